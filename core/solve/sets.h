/* Chooses the grid for the admissible, reachable and controllable sets, and finds them. */
#pragma once

#include "core/solve/solution.h"

/* On the request's grid, or on a fine one. */
bool sets_find(const struct problem *problem, struct solution *solution);
