/* Chooses the grid, the solver and the method for a request, and runs them. */
#pragma once

#include "core/solve/solution.h"

/* On success the solution has a motion. An infeasible request gets a fault that names its cause. */
bool plan_profile(const struct problem *problem, struct solution *solution);
