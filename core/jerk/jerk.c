#include "core/jerk/jerk.h"

bool jerk_prepare(struct problem *problem) {
    return fail_invalid(problem->workspace, "/limits/jerk", "Jerk limits are not supported yet.");
}

bool jerk_retime(const struct problem *problem, const struct profile *fastest,
                 struct motion *motion, double *const usage[LIMIT_KINDS]) {
    (void)fastest, (void)motion, (void)usage;
    return fail_invalid(problem->workspace, "/limits/jerk", "Jerk limits are not supported yet.");
}
