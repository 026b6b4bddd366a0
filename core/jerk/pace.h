/* Slowing a motion down to a given duration. */
#pragma once

#include "core/jerk/run.h"

/* Stretches the fastest runs until together they take `duration`. Infeasible if it is out of reach.
 */
bool pace_runs(struct run *runs, size_t count, double duration);

/* Slows a solved run until it keeps as close to the request's nominal speed as it can. */
bool pace_to_nominal(struct run *run);

/* `sides` has a bit for each moving end at which the joints' speed is not steady. */
void pace_warn_of_loose_ends(struct workspace *workspace, unsigned sides);
