/* Motions of a given duration. */
#pragma once

#include "core/solve/solution.h"

/* Slows the solution's profile so that it takes exactly `duration`, or faults with what is
 * possible. */
bool duration_meet(struct solution *solution, double duration);
