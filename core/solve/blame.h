/* Which limit closes a stage. Rows remember their origin by their place in a limit's block. */
#pragma once

#include "core/solve/solution.h"

/* For a stage that leads from no x in states[SIDE_START] to a y in states[SIDE_END]. The limit is
 * NULL if only a stop is in the way, or time ran out. */
struct blame blame_dead_end(struct solution *solution, size_t index, const struct range states[2]);

/* The limit, if any, that forbids rest on a stage, or with `or_leaving` that keeps it from leaving
 * rest or from returning to it. */
struct blame blame_at_rest(struct stages *stages, size_t index, bool or_leaving);
