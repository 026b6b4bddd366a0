/* A stage is one interval of the grid with all that the limits demand of it. Its unknowns are
 * x = ṡ² at its start and u = s̈, which give y = x + 2·width·u at its end. */
#pragma once

#include "core/grid/grid.h"

enum side { SIDE_START, SIDE_END };

struct stage {
    size_t index; /* of its interval */
    double width;
    struct range states[2]; /* what x and y may be, by side */

    /* Each row is a band: lower + slope·x <= u <= upper + slope·x. A side that is free is
     * infinite; a row that is free has slope 0. */
    size_t rows; /* a multiple of MAX_LANES */
    double *lower, *upper, *slope;

    bool restful;  /* x = u = 0 satisfies every row */
    bool monotone; /* rows by which a higher x would force a lower y are to become caps on both */
    bool steep;    /* and there is such a row */
    /* The mean fraction of the tightest speed limit, squared, is about load[0]·x + load[1]·y. */
    double load[2];
    /* The components that last raised and lowered `states`; -1 for a stop, or if unknown. */
    int floor_component, cap_component;
};

/* Where one limit's rows lie in each stage: `layers` runs of `lanes` rows, from `first`. A layer
 * has one row a component, such as a joint, and stands for one point or one Bernstein coefficient
 * of the interval. */
struct row_block {
    size_t first, layers, lanes;
};

/* Demands bounds.least <= a·u + b·x <= bounds.most. A term in y is b·y = b·x + 2·width·b·u. */
void stage_set_row(struct stage *stage, struct row_block block, size_t layer, size_t component,
                   double a, double b, struct range bounds);

/* Narrows what x or y may be. */
void stage_bound_state(struct stage *stage, enum side side, struct range allowed, int component);

/* Demands w(s)·ṡ² <= 1 on the whole interval, for w in Bernstein form, by capping x and y. The
 * caps lose only to second order in the width, and lose nothing at a moving end of the path. */
void stage_cap_speed(struct stage *stage, const struct problem *problem, const struct grid *grid,
                     const double *w, int degree, int component);

static inline void stage_cap_state(struct stage *stage, enum side side, double most,
                                   int component) {
    if (most < stage->states[side].most) {
        stage->states[side].most = most;
        stage->cap_component = component;
    }
}

/* The upper side of a row says y <= (1 + 2Δ·slope)·x + 2Δ·upper. If that weight on x is negative, a
 * greedy x can force y to 0; with both below the row's bound on x = y, it never can. */
static inline void stage_cap_steep_row(struct stage *stage, size_t row, size_t component) {
    if (stage->upper[row] <= 0)
        return;
    stage->steep = true;
    double cap = -stage->upper[row] / stage->slope[row];
    stage_cap_state(stage, SIDE_START, cap, (int)component);
    stage_cap_state(stage, SIDE_END, cap, (int)component);
}

/* A row whose |a| is below this times 2·width·|b| bounds x alone, to within rounding. */
static const double FLAT_ROW = 0x1p-52;
