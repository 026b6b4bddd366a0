/* One run from its ends to a motion that keeps every limit, or to the reason why there is none. */
#pragma once

#include "core/jerk/run.h"

/* The run needs only its pieces, and the `x` of its ends, 0 for rest. It becomes the fastest, or
 * with a nominal speed the nearest to that. */
bool solve_run(struct run *run);
