/* The point of a convex program that is nearest to the origin. lp_solve has no quadratic objective,
 * and cuts on one would give only half the digits. */
#pragma once

#include "core/convex/program.h"

struct least_norm;

/* For programs with the same columns, rows and cones as this one. Their first `given` columns are
 * fixed at their lower bounds. NULL on a fault. */
struct least_norm *least_norm_prepare(struct workspace *workspace, const struct program *program,
                                      size_t given);

/* Sets `point`, one value a column, and `slopes`: the derivative of the least squared norm of the
 * other columns by each given one. A program that rounding has left without a solution is loosened.
 */
enum answer least_norm_solve(struct least_norm *solver, struct program *program, double *point,
                             double *slopes);
