/* TOPP-RA's two passes. They allocate nothing, and do not know which solver answers them. */
#pragma once

#include "core/limits/stages.h"
#include "core/solve/stage_solver.h"

/* A boundary state this near to its set, relatively, is in it. Rounding over a million stages stays
 * below this, and a step in velocity of this size is far below any limit's tolerance. */
static const double BOUNDARY_ROUNDING = 1e-10;

/* Propagates a set of ṡ² from one end of the path to every gridpoint: from the end it gives the
 * controllable sets, and from the start the reachable ones. After one is empty, all are. */
enum verdict passes_propagate(struct stages *stages, struct stage_solver *solver, enum side from,
                              struct range boundary, struct range *sets);

/* Steps along the path from `state` at one end, staying within `sets`, which were propagated from
 * the other, and as near to `speed` as they allow: INFINITY is the greedy pass. If nothing bounds
 * the speed somewhere, that is a fault. */
enum verdict passes_follow(struct stages *stages, struct stage_solver *solver, enum side from,
                           double state, double speed, const struct range *sets,
                           struct profile *profile);

/* The ṡ² at each gridpoint for which there is any control at all: the maximum velocity curve. */
enum verdict passes_admit(struct stages *stages, struct stage_solver *solver, struct range *sets);

/* The part of a given boundary set that is allowed. One that misses by rounding, as a start at
 * exactly the speed limit may, becomes the nearest allowed state. */
struct range boundary_within(struct range boundary, struct range allowed);
