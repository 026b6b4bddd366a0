/* Motions of a given duration. */
#pragma once

#include "core/solve/solution.h"

/* Durations that differ by this fraction are equal: about the rounding in a sum over intervals. */
static const double DURATION_ROUNDING = 1e-13;

/* Makes ṡ² this share of a fast motion's, and the rest a slow one's. Returns the duration. */
typedef double duration_mixer(void *mixture, double share);

/* Leaves the mixture at the share that takes `duration`, which must lie between that of the fast
 * motion, `shortest`, and that of the slow one. */
bool duration_search(struct workspace *workspace, duration_mixer *mix, void *mixture,
                     double shortest, double duration);

/* Slows the solution's profile so that it takes exactly `duration`, or faults with what is
 * possible. */
bool duration_meet(struct solution *solution, double duration);

/* Lowers ṡ² by about twice this fraction, wherever the slowest profile is at rest. */
bool duration_ease(struct solution *solution, double fraction);

/* The fault for a duration out of reach, of which `nearest` is possible. Returns false. */
bool duration_fail(struct workspace *workspace, double duration, double shortest, double nearest);
