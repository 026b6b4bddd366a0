/* A stage as seen from one of its sides: from the state z there, a control v leads to z + 2Δ·v on
 * the other. So v is s̈ from the start, and −s̈ from the end. */
#pragma once

#include "core/general/conic.h"

struct crossing {
    const struct stage *stage;
    enum side side;
};

static inline double crossing_span(struct crossing crossing) {
    return 2 * crossing.stage->width;
}

static inline double crossing_sign(struct crossing crossing) {
    return crossing.side == SIDE_START ? 1 : -1;
}

/* One of the stage's rows, in v and z. */
static inline struct band crossing_band(struct crossing crossing, size_t row) {
    const struct stage *stage = crossing.stage;
    double slope = stage->slope[row];
    return (struct band){crossing.side == SIDE_START ? 1 : -1 - crossing_span(crossing) * slope,
                         -slope,
                         {stage->lower[row], stage->upper[row]}};
}

/* How a constraint at one end of the stage sees the motion. */
struct frame crossing_frame(struct crossing crossing, const struct station stations[2],
                            enum side end);

/* The controls that the rows admit at a state that crossing_settle has passed. */
struct range crossing_controls(struct crossing crossing, double state);

/* The largest size of control that the rows admit at any state up to this one. */
double crossing_reach(struct crossing crossing, double state);

/* Moves the ends of an estimate, usually by a few units in the last place, so that the rows lead
 * from them into `other`. They move outward no further than `within`. Empty if nothing leads on. */
struct range crossing_settle(struct crossing crossing, struct range estimate, struct range within,
                             struct range other);
