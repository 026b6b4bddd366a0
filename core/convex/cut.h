/* What a point violates, and the half-spaces that cut it off. Both solvers see a program only
 * through these. */
#pragma once

#include "core/convex/program.h"

/* Σ weights[j]·column j <= bound, or with `exact` equal to it. */
struct cut {
    double *weights; /* the caller's, one a column */
    double bound, scale;
    bool exact;
};

static inline bool row_is_equation(const struct program *program, const struct row *row) {
    return row->bounds.least == row->bounds.most && program->looseness == 0;
}

/* How far a row is above its bounds (positive) or below them (negative), relative to its size. */
double row_excess(const struct program *program, const struct row *row, const double *point);

/* How far a point is outside a cone, beyond CONE_ACCURACY and relative to the cone's size. If that
 * is positive, `direction` becomes the unit vector along which it sticks out. */
double cone_excess(const struct program *program, struct norm_bound cone, const double *point,
                   double *direction);

/* A row's upper bound (`side` 1) or its lower bound (-1). */
void cut_from_row(const struct program *program, const struct row *row, int side, struct cut *cut);

/* The cone's tangent plane along a unit vector. */
void cut_from_cone(const struct program *program, struct norm_bound cone, const double *direction,
                   struct cut *cut);
