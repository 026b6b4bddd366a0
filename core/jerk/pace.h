/* Slowing a motion down to a given duration. */
#pragma once

#include "core/jerk/run.h"

/* Stretches the fastest runs until together they take `duration`. Infeasible if it is out of reach.
 */
bool pace_runs(struct run *runs, size_t count, double duration);
