/* Optimising a run on the cells that it has. A long one is done in overlapping windows, so that
 * time is linear in its length and the solver's memory is bounded. */
#pragma once

#include "core/jerk/run.h"

/* As a window_solver's two functions, for a run of any length. */
enum progress sweep_optimise(const struct run *run);
bool sweep_excess(const struct run *run, double *excess);
