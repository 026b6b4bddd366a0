/* Optimising and refining in turn, until finer cells would gain too little. */
#pragma once

#include "core/jerk/run.h"

/* Gives a run, whose pieces and ends are set, its first cells that keep every limit. Where it finds
 * none it tries cells half as wide, up to `halvings` times. */
enum progress refine_first(struct run *run, int halvings);

/* Improves a run that has just been optimised. If that is cut short, the run still keeps every
 * limit, and there is a warning. False only on a fault. */
bool refine_further(struct run *run);

/* Warns that a motion is safe but may be slow. */
void refine_warn(const struct run *run, enum progress progress);
