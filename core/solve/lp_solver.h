/* The general stage solver: lp_solve, with cutting planes for cones. */
#pragma once

#include "core/result.h"
#include "core/solve/stage_solver.h"

/* A solver for stages of `rows` rows on this grid, which also imposes the problem's limits that
 * are beyond the plane, and weighs its effort_weight in each step. It lives in the workspace until
 * the next call. NULL on a fault. */
struct stage_solver *lp_solver_prepare(const struct problem *problem, const struct grid *grid,
                                       enum scheme scheme, size_t rows);

/* For a stage with no solution within `states`, though its rows alone have one: the limit beyond
 * the plane that is at fault. */
struct blame lp_solver_blame(struct stage_solver *solver, const struct stage *stage,
                             const struct range states[2]);

/* Sets result->slack: values that satisfy each constraint along the finished profile, with the
 * least norm. */
bool lp_solver_find_slack(const struct problem *problem, const struct profile *profile,
                          struct result *result);
