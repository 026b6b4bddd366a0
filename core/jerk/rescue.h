/* The last resort from rest to rest: any smooth x is safe once it is small enough. */
#pragma once

#include "core/jerk/run.h"

/* Makes a safe motion on the cells of a run that has a ramp at each end, without optimising.
 * Blocked if some limit forbids going slowly. */
enum progress rescue_run(struct run *run);
