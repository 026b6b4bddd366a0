/* Joint velocity and acceleration limits: q′·ṡ and q′·s̈ + q″·ṡ² stay within bounds. */
#pragma once

#include "core/base/lanes.h"
#include "core/limits/limit.h"

/* Adds those that the problem has. Refuses a path that moves a joint in a direction in which its
 * velocity limit is 0. */
bool joint_add_limits(struct problem *problem);

struct joint_limit {
    struct limit limit;
    /* [region][lower, upper][stride]: 1/bound, which turns a value into a fraction of its limit;
     * 0 for a bound that is 0 or infinite. */
    const double *inverses;
};

static inline const double *joint_inverses(const struct limit *limit, size_t piece) {
    const struct path *path = &limit->problem->path;
    return ((const struct joint_limit *)limit)->inverses +
           path->pieces[piece].region * 2 * path->stride;
}

/* The fraction of its limit that a value is; `inverses` is from joint_inverses, at this joint. */
static inline double joint_fraction(double value, const double *inverses, size_t stride) {
    return greater(value * inverses[0], value * inverses[stride]);
}

/* The joint that is nearest to its velocity limit at a place, whatever the speed. */
int joint_fastest(const struct limit *velocity, struct place place);

typedef void limit_fill(struct limit *limit, const struct window *window, struct row_block block);
SIMD_DECLARE(limit_fill, velocity_fill);
SIMD_DECLARE(limit_fill, acceleration_fill);

/* The exact peak fractions that a motion with constant s̈ on each segment reaches. Either limit may
 * be NULL. `peaks` is [velocity, acceleration][stride], and starts at zero. */
typedef bool joint_measurer(const struct limit *velocity, const struct limit *acceleration,
                            const struct motion *motion, double *peaks);
SIMD_DECLARE(joint_measurer, joint_measure);
