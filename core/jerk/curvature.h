/* Where pieces meet, joint acceleration q″·x + q′·x′/2 must not jump.
 *
 * If q″ jumps by λ·q′, only the path's parameter is uneven, and a jump of -2λ·x in x′ makes up for
 * it: -2λ is the breakpoint's twist. Any other jump is one of curvature, and needs x = 0. */
#pragma once

#include "core/problem.h"

/* Marks a stop, with a warning, wherever the curvature jumps. */
bool curvature_mark_stops(struct problem *problem);

/* For each piece, the twist where it begins. NULL if there is no memory. */
const double *curvature_twists(const struct problem *problem);
