/* From x(s) to a motion in time. */
#pragma once

#include "core/jerk/run.h"

/* The law of a motion is one of these for each segment. A ramp's x is the constant X of ramp.h. */
struct segment {
    struct cell cell;
    enum { SEGMENT_CUBIC, SEGMENT_LEAVING, SEGMENT_ARRIVING } kind;
};

/* The time that runs take, with their ramps, just as law_build adds it up. */
double law_total_duration(const struct run *runs, size_t count);

static inline double law_duration(const struct run *run) {
    return law_total_duration(run, 1);
}

bool law_build(const struct run *runs, size_t count, struct motion *motion);
