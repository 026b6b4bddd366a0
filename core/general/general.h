/* The paper's general first-order and second-order constraints. */
#pragma once

#include "core/limits/limit.h"

/* Adds one limit for each of the request's constraints, or refuses what cannot be supported. */
bool general_add_limits(struct problem *problem);
