/* Says why a request has no motion. */
#pragma once

#include "core/solve/solution.h"

/* For a solution without a motion, sets a fault that names the place, the limit and the joint, and
 * the feasible range if a boundary speed is the cause. Returns false. */
bool diagnose(struct solution *solution);
