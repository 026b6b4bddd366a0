/* The torques along a trajectory. */
#include "core/robot/arm.h"
#include "core/robot/binding.h"
#include "core/robot/sampler.h"

/* The first rows are those of the request's joints, with the heaviest payload. */
static void find_batch(struct sampler *sampler, size_t first, size_t count,
                       struct trajectory *trajectory) {
    size_t joints = sampler->mechanism->joints;
    for (size_t at = first * joints; at < (first + count) * joints; at += joints)
        sampler_add_state(sampler, trajectory->position + at, trajectory->velocity + at,
                          trajectory->acceleration + at);
    sampler_run(sampler);
    for (size_t point = 0; point < count; point++) {
        const double *terms = sampler_terms(sampler, point);
        for (size_t joint = 0; joint < joints; joint++)
            trajectory->torque[(first + point) * joints + joint] =
                terms[TERM_B * sampler->width + joint] + terms[TERM_C * sampler->width + joint];
    }
}

bool arm_find_torques(const struct problem *problem, struct trajectory *trajectory) {
    struct workspace *workspace = problem->workspace;
    struct sampler sampler;
    trajectory->torque = TAKE(workspace, double, trajectory->samples * problem->path.joints);
    if (!trajectory->torque ||
        !sampler_prepare(workspace, &problem->arm->mechanism, QUANTITY_TORQUE, &sampler))
        return false;
    for (size_t first = 0; first < trajectory->samples; first += BATCH_POINTS) {
        size_t left = trajectory->samples - first;
        find_batch(&sampler, first, left < BATCH_POINTS ? left : BATCH_POINTS, trajectory);
        if (!workspace_on_time(workspace))
            return false;
    }
    return true;
}
