/* Turns a limit on speed, w(s)·ṡ² <= 1, into caps on x and y that keep it on a whole interval.
 *
 * w lies below a line m(s). As 1/m is convex, its tangent at any point lies below it. That tangent
 * is a line in s, as ṡ² is, so its ends are the caps; and any lower ṡ² is safe too. */
#pragma once

#include "core/limits/stage.h"

/* The end of an interval at which the line must touch w, so that a path may start or end exactly
 * at its speed limit. */
enum anchor { ANCHOR_START = SIDE_START, ANCHOR_END = SIDE_END, ANCHOR_NONE };

/* A smaller w caps ṡ² beyond anything that the solvers can reach, and its inverse may overflow. */
static const double NO_WEIGHT = 1e-250;

/* Values at the two ends of an interval, by side. */
struct line {
    double at[2];
};

static inline enum anchor speed_cap_anchor(const struct problem *problem, const struct grid *grid,
                                           size_t interval) {
    if (interval == 0 && problem->start.most > 0)
        return ANCHOR_START;
    return interval + 1 == grid->count && problem->end.most > 0 ? ANCHOR_END : ANCHOR_NONE;
}

/* A line above a polynomial in Bernstein form. `anchor` is dropped if the polynomial rises so fast
 * from there that the other end's cap would suffer. */
static inline struct line line_above(const double *w, int degree, enum anchor *anchor) {
    if (*anchor != ANCHOR_NONE) {
        int touching = *anchor == ANCHOR_START ? 0 : degree;
        double far = w[degree - touching];
        for (int k = 1; k < degree; k++)
            far = greater(w[touching] + (w[touching ? degree - k : k] - w[touching]) * degree / k,
                          far);
        if (far <= 1.125 * w[touching])
            return touching ? (struct line){{far, w[degree]}} : (struct line){{w[0], far}};
        *anchor = ANCHOR_NONE;
    }
    double bulge = 0;
    for (int k = 1; k < degree; k++)
        bulge = greater(w[k] - (w[0] + (w[degree] - w[0]) * ((double)k / degree)), bulge);
    /* The inner basis polynomials add up to at most 1 − 2^(1 − degree). */
    bulge *= 1 - 2.0 / (double)(1L << degree);
    return (struct line){{w[0] + bulge, w[degree] + bulge}};
}

static inline void cap_below_line(struct stage *stage, struct line m, enum anchor anchor,
                                  int component) {
    /* The middle loses least; but if m is steep, the cap at its high end must stay well above 0. */
    double touch = anchor != ANCHOR_NONE
                       ? m.at[anchor]
                       : greater((m.at[0] + m.at[1]) / 2, 0.75 * greater(m.at[0], m.at[1]));
    if (!(touch > NO_WEIGHT))
        return;
    double inverse = 1 / touch;
    stage_cap_state(stage, SIDE_START, (2 - m.at[0] * inverse) * inverse, component);
    stage_cap_state(stage, SIDE_END, (2 - m.at[1] * inverse) * inverse, component);
}

/* Keeps the heaviest load, by Simpson's rule from w at the start, middle and end. */
static inline void note_load(struct stage *stage, double start, double middle, double end) {
    double load[2] = {(start + 2 * middle) * (1.0 / 6), (end + 2 * middle) * (1.0 / 6)};
    if (load[0] + load[1] > stage->load[0] + stage->load[1]) {
        stage->load[0] = load[0];
        stage->load[1] = load[1];
    }
}
