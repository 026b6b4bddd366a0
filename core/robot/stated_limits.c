/* The limits that a robot states, for the joints of a request. */
#include <stdio.h>

#include "core/robot/binding.h"

struct limit_field limit_field(long zone, enum limit_kind kind) {
    struct limit_field field;
    if (zone < 0)
        (void)snprintf(field.text, sizeof field.text, "/limits/%s", limit_kind_name(kind));
    else
        (void)snprintf(field.text, sizeof field.text, "/zones/%ld/limits/%s", zone,
                       limit_kind_name(kind));
    return field;
}

struct limit_field first_limit_field(const struct request *request, enum limit_kind kind) {
    for (size_t zone = 0; !request->limits[kind].upper && zone < request->zone_count; zone++)
        if (request->zones[zone].limits[kind].upper)
            return limit_field((long)zone, kind);
    return limit_field(-1, kind);
}

struct stated {
    struct bounds bounds;
    size_t missing;            /* joints without a limit */
    const char *first_missing; /* one's name */
};

/* A mimic's kinematic limits bound its driver. Its effort bounds a row of its own instead. */
static bool find_stated(struct workspace *workspace, const struct mechanism *mechanism,
                        const struct request *request, enum limit_kind kind,
                        struct stated *stated) {
    double *lower = TAKE(workspace, double, 2 * request->joints);
    if (!lower)
        return false;
    double *upper = lower + request->joints;
    for (size_t joint = 0; joint < request->joints; joint++)
        upper[joint] = INFINITY;
    for (size_t k = 0; k < mechanism->count; k++) {
        const struct body *body = &mechanism->bodies[k];
        if (!body->mimics || kind != LIMIT_TORQUE)
            upper[body->joint] =
                lesser(body->source->limits[kind] / fabs(body->multiplier), upper[body->joint]);
    }
    *stated = (struct stated){.bounds = {.lower = lower, .upper = upper}};
    for (size_t joint = 0; joint < request->joints; joint++) {
        lower[joint] = -upper[joint];
        if (isinf(upper[joint]) && stated->missing++ == 0)
            stated->first_missing = request->joint_names[joint];
    }
    return true;
}

static void warn_if_partial(struct workspace *workspace, const struct stated *stated,
                            enum limit_kind kind) {
    if (stated->missing)
        add_warning(workspace, "missing_robot_limit",
                    "The robot states no %s limit for %zu of these joints, such as \"%.80s\", so "
                    "they have none from it.",
                    limit_kind_name(kind), stated->missing, stated->first_missing);
}

static bool adopt_where_asked(struct workspace *workspace, const struct stated *stated,
                              size_t joints, long zone, enum limit_kind kind,
                              struct bounds *bounds) {
    if (!bounds->from_robot)
        return true;
    if (stated->missing == joints || (stated->missing && kind == LIMIT_TORQUE))
        return fail_invalid(workspace, limit_field(zone, kind).text,
                            "The robot states no %s limit for joint \"%.80s\" (in a URDF, 0 counts "
                            "as unknown). Give the limits as numbers.",
                            kind == LIMIT_TORQUE ? "effort" : limit_kind_name(kind),
                            stated->first_missing);
    warn_if_partial(workspace, stated, kind);
    *bounds = stated->bounds;
    return true;
}

bool adopt_stated_limits(struct workspace *workspace, const struct mechanism *mechanism,
                         struct request *request) {
    struct zone *zones = TAKE(workspace, struct zone, request->zone_count);
    if (!zones)
        return false;
    for (size_t zone = 0; zone < request->zone_count; zone++)
        zones[zone] = request->zones[zone];
    request->zones = zones;
    for (enum limit_kind kind = 0; kind < JOINT_LIMIT_KINDS; kind++) {
        struct stated stated;
        struct bounds *top = &request->limits[kind];
        if (!find_stated(workspace, mechanism, request, kind, &stated))
            return false;
        top->from_robot |=
            kind <= LIMIT_ACCELERATION && !top->upper && stated.missing < request->joints;
        if (!adopt_where_asked(workspace, &stated, request->joints, -1, kind, top))
            return false;
        for (size_t zone = 0; zone < request->zone_count; zone++)
            if (!adopt_where_asked(workspace, &stated, request->joints, (long)zone, kind,
                                   &zones[zone].limits[kind]))
                return false;
    }
    return true;
}
