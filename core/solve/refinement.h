/* Solves under the strict scheme, and makes the grid finer for as long as that is needed and
 * affordable: a default grid until it loses little time, and any grid while it has no motion. */
#pragma once

#include "core/solve/solution.h"

/* False is a fault; finding no motion is an outcome. */
bool refinement_solve(const struct problem *problem, struct grid grid, enum solver_kind solver,
                      struct solution *solution);
