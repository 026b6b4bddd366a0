/* Where a joint reverses, its velocity is 0, and a monotone cap there costs next to nothing. Where
 * it only almost does, a coarse grid cannot tell: the cap brings the joint to rest, though with a
 * high enough ṡ it could pass at speed. No limit looks unused, so the loss does not show. */
#pragma once

#include "core/grid/grid.h"

/* Whether an interval with a monotone cap at ṡ² = x is such a place, and so must be cut.
 * Warns if cutting may not be enough. */
bool is_near_miss(const struct problem *problem, const struct interval *interval, double x);

/* Says that the motion is not shown to be near the fastest. */
void warn_not_converged(struct workspace *workspace);
