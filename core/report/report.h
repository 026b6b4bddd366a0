/* From a motion to the parts of a result. A path of no length has no motion: pass NULL where that
 * is allowed. */
#pragma once

#include "core/limits/limit.h"
#include "core/result.h"

/* Makes the result's usage arrays, zeroed. */
bool report_prepare_usage(const struct problem *problem, struct result *result);

/* Measures each limit along the motion, and says whether all are established at every instant. */
bool report_usage(const struct problem *problem, const struct motion *motion,
                  struct result *result);

/* The largest fraction by which the result's usage passes a limit, and that limit's kind; or 0. */
double report_excess(const struct result *result, enum limit_kind *worst);

/* The duration, waypoint times, and the state at each gridpoint. `motion` may be NULL. */
bool report_timing(const struct problem *problem, const struct profile *profile,
                   const struct motion *motion, struct result *result);

/* Sets of ṡ² at the gridpoints, as speeds in the request's terms. */
bool report_sets(const struct problem *problem, const struct grid *grid, const struct range *sets,
                 struct speed_sets *speeds);

/* The request's s at each gridpoint; NULL on a fault. */
double *report_gridpoints(const struct problem *problem, const struct grid *grid);

/* Samples the motion, which may be NULL, at the request's period. */
bool report_trajectory(const struct problem *problem, const struct motion *motion,
                       struct trajectory *trajectory);

/* The limits in force over time, and which of them holds the motion back where. */
bool report_explanation(const struct problem *problem, const struct motion *motion,
                        struct result *result);
