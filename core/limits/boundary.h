/* The states in which a motion starts and ends. */
#pragma once

#include "core/problem.h"

/* Sets problem->start and problem->end from the request's speeds or joint velocities. */
bool boundary_find_states(struct problem *problem);
