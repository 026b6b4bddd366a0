#include "core/limits/joint.h"
#include "core/report/report.h"

bool report_prepare_usage(const struct problem *problem, struct result *result) {
    for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++) {
        if (!problem_limits(problem, kind))
            continue;
        result->usage[kind] =
            TAKE_ZEROED(problem->workspace, double, limit_kind_size(kind, problem->path.joints));
        if (!result->usage[kind])
            return false;
    }
    return true;
}

static bool measure_joints(const struct problem *problem, const struct motion *motion,
                           struct result *result) {
    const struct limit *limits[2] = {NULL, NULL};
    for (size_t k = 0; k < problem->limit_count; k++)
        if (problem->limits[k]->kind <= LIMIT_ACCELERATION)
            limits[problem->limits[k]->kind] = problem->limits[k];
    if (!limits[LIMIT_VELOCITY] && !limits[LIMIT_ACCELERATION])
        return true;
    size_t stride = problem->path.stride;
    double *peaks = TAKE_ZEROED(problem->workspace, double, 2 * stride);
    if (!peaks || !SIMD_PICK(joint_measure, problem->workspace->lanes)(
                      limits[LIMIT_VELOCITY], limits[LIMIT_ACCELERATION], motion, peaks))
        return false;
    for (size_t kind = LIMIT_VELOCITY; kind <= LIMIT_ACCELERATION; kind++)
        result->usage[kind] = limits[kind] ? peaks + kind * stride : NULL;
    return true;
}

double report_excess(const struct result *result, enum limit_kind *worst) {
    double excess = 0;
    for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++)
        for (size_t j = 0; result->usage[kind] && j < limit_kind_size(kind, result->joints); j++) {
            double own = isnan(result->usage[kind][j]) ? INFINITY : result->usage[kind][j] - 1;
            *worst = own > excess ? kind : *worst;
            excess = greater(own, excess);
        }
    return excess;
}

bool report_usage(const struct problem *problem, const struct motion *motion,
                  struct result *result) {
    if (motion->u && !measure_joints(problem, motion, result))
        return false;
    result->continuous = problem->request.scheme == SCHEME_STRICT;
    for (size_t k = 0; k < problem->limit_count; k++) {
        struct limit *limit = problem->limits[k];
        result->continuous &= limit->continuous;
        if (limit->kind < LIMIT_KINDS && limit->ops->measure &&
            !limit->ops->measure(limit, motion, result->usage[limit->kind]))
            return false;
    }
    return true;
}
