/* What a URDF may leave out that torque depends on. */
#include "core/robot/binding.h"

static bool has_inertia(const struct body *body) {
    return body->mass > 0 || body->inertia[0][0] + body->inertia[1][1] + body->inertia[2][2] > 0;
}

static bool torque_is_limited(const struct problem *problem, size_t joint) {
    for (size_t region = 0; region < problem->region_count; region++) {
        struct bounds bounds = problem->regions[region].limits[LIMIT_TORQUE];
        if (isfinite(bounds.lower[joint]) || isfinite(bounds.upper[joint]))
            return true;
    }
    return false;
}

/* Marks the joints that move any mass. A payload counts only if some link has mass too. */
static bool find_loaded_joints(struct workspace *workspace, const struct mechanism *mechanism,
                               bool *loaded) {
    bool *carries = TAKE_ZEROED(workspace, bool, mechanism->count);
    if (!carries)
        return false;
    bool any = false;
    for (size_t k = 0; k < mechanism->count; k++)
        any |= has_inertia(&mechanism->bodies[k]);
    for (size_t k = mechanism->count; any && k-- > 0;) {
        const struct body *body = &mechanism->bodies[k];
        carries[k] |= has_inertia(body) || (body->carries_tip && mechanism->payload_mass[0] > 0);
        loaded[body->joint] |= carries[k];
        if (body->parent != GROUND)
            carries[body->parent] |= carries[k];
    }
    return true;
}

static void warn_of_gaps(struct workspace *workspace, const struct body *body) {
    if (!has_inertia(body))
        add_warning(workspace, "missing_inertia",
                    "The link on joint \"%.80s\" has no mass in the URDF. If the real one has, the "
                    "torques are too low.",
                    body->source->name);
    if (body->source->has_friction)
        add_warning(workspace, "friction_not_modelled",
                    "The URDF states friction or damping, for example at joint \"%.80s\". They are "
                    "not modelled, so leave room for them in the torque limits.",
                    body->source->name);
}

bool check_dynamics(const struct problem *problem, const struct mechanism *mechanism) {
    struct workspace *workspace = problem->workspace;
    bool *loaded = TAKE_ZEROED(workspace, bool, mechanism->joints);
    if (!loaded || !find_loaded_joints(workspace, mechanism, loaded))
        return false;
    for (size_t joint = 0; joint < mechanism->joints; joint++)
        if (!loaded[joint] && torque_is_limited(problem, joint))
            return fail_invalid(workspace, first_limit_field(&problem->request, LIMIT_TORQUE).text,
                                "No link that %s moves has a mass, so its torque is unknown. Add "
                                "<inertial> elements to the URDF, or leave out that torque limit.",
                                problem_joint_label(problem, joint).text);
    for (size_t k = 0; k < mechanism->count; k++)
        warn_of_gaps(workspace, &mechanism->bodies[k]);
    return true;
}
