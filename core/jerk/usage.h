/* The true peaks of joint velocity, acceleration and jerk. They are found from the path and the
 * motion alone, not from the solver's rows, so they check the solver too. */
#pragma once

#include "core/base/lanes.h"
#include "core/motion/motion.h"

/* For a motion from law_build. Fills in each of the three kinds that has an array. */
typedef bool usage_measure_function(const struct problem *problem, const struct motion *motion,
                                    double *const usage[LIMIT_KINDS]);
SIMD_DECLARE(usage_measure_function, usage_measure);
