/* Motions of a given duration. */
#pragma once

#include "core/solve/solution.h"

/* Slows the solution's profile so that it takes exactly `duration`, or faults with what is
 * possible. */
bool duration_meet(struct solution *solution, double duration);

/* Lowers ṡ² by about twice this fraction, wherever the slowest profile is at rest. */
bool duration_ease(struct solution *solution, double fraction);

/* The fault for a duration out of reach, of which `nearest` is possible. Returns false. */
bool duration_fail(struct workspace *workspace, double duration, double shortest, double nearest);
