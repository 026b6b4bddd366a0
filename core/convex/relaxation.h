/* Optimises over a convex program by cutting planes.
 *
 * lp_solve is given the equations, and only those inequalities and tangent planes that some answer
 * has violated. They are kept, with the basis, for the next program, which is usually that of the
 * next stage and so much alike. */
#pragma once

#include "core/convex/program.h"

struct relaxation;

/* For programs with the same columns, rows and cones as this one. NULL on a fault. */
struct relaxation *relaxation_prepare(struct workspace *workspace, const struct program *program);

/* Finds the highest (`sign` 1) or lowest (-1) value of a column, which its bounds must limit. The
 * point that has it is checked against the whole program. `afresh` forgets what was kept. */
enum answer relaxation_solve(struct relaxation *relaxation, const struct program *program,
                             size_t column, int sign, bool afresh, double *value);

/* Another column's value at the point that was last found. */
double relaxation_value(const struct relaxation *relaxation, size_t column);
