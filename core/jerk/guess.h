/* A first x for the solver, right to within a small factor. It need not keep the limits. */
#pragma once

#include "core/jerk/run.h"

/* Makes x linear on each cell, and sets the cells' `reach` and their `pace` to the nominal speed.
 * At a rest that has no ramp yet, x is 0. Unbounded if no limit bounds x somewhere. */
bool guess_speeds(struct run *run);

/* What the guess would be in the middle of a cell. `interval` is as for course_fastest. */
double guess_middle(const struct run *run, const struct cell *cell, size_t *interval);

/* Rounds the corners of a guess, so that x′ is continuous and meets the ends. */
void guess_smooth(struct run *run);
