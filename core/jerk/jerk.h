/* Motions with bounded jerk. */
#pragma once

#include "core/limits/limit.h"
#include "core/result.h"

/* Before the grid is built. Refuses what cannot be combined with jerk limits, and marks a stop,
 * with a warning, wherever the path's curvature jumps. */
bool jerk_prepare(struct problem *problem);

/* A motion that keeps every limit of the problem and meets its objective, found from `fastest`,
 * the least-time profile without jerk limits. Fills in the usage of velocity, acceleration and
 * jerk, whose arrays exist, zeroed, wherever there is such a limit. */
bool jerk_retime(const struct problem *problem, const struct profile *fastest,
                 struct motion *motion, double *const usage[LIMIT_KINDS]);
