/* The least duration under velocity and acceleration limits, found independently of the core: on
 * the checker's own curve, by another discretisation, on grids refined until they agree. */
#pragma once

#include "tests/support/curve.h"

struct optimum {
    double duration;
    double change;      /* relative, in the last refinement: an estimate of the error */
    double start_speed; /* the highest from which the end can be met */
};

struct optimum optimum_find(struct arena *scratch, const struct request *request);
