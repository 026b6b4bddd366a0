/* The intervals into which a path is cut. On each, s̈ is constant, so x = ṡ² is linear in s. */
#pragma once

#include "core/problem.h"

/* Under the strict scheme an interval lies within one piece. Under the published schemes it may
 * run over breakpoints, but never over a stop, a change of scale or the edge of a zone. */
struct interval {
    struct place from, to;
    double width;
};

struct grid {
    size_t count; /* intervals; there is one more gridpoint */
    struct interval *intervals;
};

/* The grid that the request gives, with the points that its scheme has to add; without one, a
 * coarse grid to refine. */
bool grid_build(const struct problem *problem, struct grid *grid);

/* Cuts interval i, which must lie within one piece, into parts[i] equal ones. */
bool grid_split(const struct problem *problem, struct grid *grid, const unsigned *parts);

static inline struct place grid_point(const struct grid *grid, size_t point) {
    return point < grid->count ? grid->intervals[point].from : grid->intervals[point - 1].to;
}
