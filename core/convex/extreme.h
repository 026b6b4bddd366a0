/* The extreme values of one column, whatever their size.
 *
 * lp_solve's tolerances are absolute, so a program must be written at the scale of its answer. It
 * is solved at a guess, and written again until the two agree. */
#pragma once

#include "core/convex/relaxation.h"

/* How far one solve looks beyond its scale. */
static const double HORIZON = 0x1p12;

/* A value above this is unbounded, and one this many times below the first guess is 0. */
static const double FAR = 1e100;

/* A family of programs that differ only in their scales. */
struct scalable {
    struct program *program;
    void (*write)(const struct scalable *scalable);
    void *context;
    size_t column, partner; /* the one to push, and one that may grow with it */
    double scale;           /* a guess, which each search improves */
    double partner_scale;   /* the least that it needs, or 0 */
    double most_looseness;  /* that may be used before there is said to be no solution */
};

/* The highest (`sign` 1) or lowest (-1) value, which may be infinite. */
enum answer extreme_value(struct scalable *scalable, struct relaxation *relaxation, int sign,
                          double *value);

/* Both extremes of a column that is never negative, by one relaxation for each. With `from_zero`,
 * 0 is known to be a solution. */
enum answer extreme_range(struct scalable *scalable, struct relaxation *const relaxations[2],
                          bool from_zero, struct range *range);
