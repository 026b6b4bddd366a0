/* Cutting a run into cells, and cutting them finer. */
#pragma once

#include "core/jerk/run.h"

/* Gives a run, whose pieces and kinds of end are set, its ramps and first cells with a guess of x.
 * They follow a grid given in the request. */
bool mesh_build(struct run *run);

/* Cuts the cells that lose most time, into new memory, and keeps x as it is. If together they lose
 * at most `accepted` seconds, the run stays as it is. */
bool mesh_refine(struct run *run, double accepted);

/* Cuts every cell in two, into new memory, and keeps x as it is. */
bool mesh_halve(struct run *run);

/* Guesses x afresh, and cuts the cells on which it varies much. */
bool mesh_grade(struct run *run);
