/* How a path is traversed in time. */
#pragma once

#include "core/grid/grid.h"

/* What the passes find on a grid. */
struct profile {
    struct grid grid;
    double *x; /* ṡ² at each gridpoint */
    double *u; /* s̈ on each interval */
};

struct motion_state {
    double time;
    struct place place;
    double speed, acceleration, jerk; /* ṡ, s̈ and its rate, in the path's own parameter */
};

struct joint_rates {
    double velocity, acceleration, jerk;
};

/* The chain rule, from one joint's q, q′, q″ and q‴, `stride` apart. Adding 0 turns -0 into 0. */
static inline struct joint_rates motion_joint_rates(const double *q, size_t stride,
                                                    struct motion_state state) {
    double x = state.speed * state.speed;
    return (struct joint_rates){
        q[stride] * state.speed + 0.0, q[stride] * state.acceleration + q[2 * stride] * x + 0.0,
        q[stride] * state.jerk +
            (3 * q[2 * stride] * state.acceleration + q[3 * stride] * x) * state.speed + 0.0};
}

/* A motion is a run of segments. Each lies within one piece of the path, and is smooth. */
struct motion {
    size_t segments;
    const double *times;          /* [segments + 1], from 0 to the duration */
    const struct interval *spans; /* [segments] */

    /* The state within a segment, `elapsed` seconds or `offset` along its piece into it. Both are
     * exact at the segment's ends. */
    struct motion_state (*after)(const struct motion *motion, size_t segment, double elapsed);
    struct motion_state (*at)(const struct motion *motion, size_t segment, double offset);
    const void *law; /* for those two */

    /* Set only if s̈ is constant on each segment: ṡ² at each boundary, and s̈ on each. */
    const double *x, *u;
};

static inline double motion_duration(const struct motion *motion) {
    return motion->times[motion->segments];
}

/* The motion that a profile describes. The profile must not stall: see profile_duration. */
bool motion_from_profile(const struct problem *problem, const struct profile *profile,
                         struct motion *motion);

/* The state at a place. `segment` is where the search starts and ends, so that ascending places
 * cost little; start it at 0. */
struct motion_state motion_at_place(const struct motion *motion, struct place place,
                                    size_t *segment);

/* INFINITY if the profile is at rest at both ends of an interval. */
double profile_duration(const struct profile *profile);

/* The first such interval, or the number of intervals if there is none. */
size_t profile_stall(const struct profile *profile);

/* Makes room for a profile on a grid. */
bool profile_take(struct workspace *workspace, struct grid grid, struct profile *profile);
