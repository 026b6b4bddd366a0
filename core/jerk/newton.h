/* One step of a primal-dual interior-point method on the working rows, with Mehrotra's corrector.
 *
 * It minimises the time ∫ds/√x, taken as the mean over x's Bernstein coefficients. A paced run adds
 * ∫x/(2r^(3/2))·ds, which puts the least of the sum at x = r. */
#pragma once

#include "core/jerk/chain.h"
#include "core/jerk/program.h"

struct newton {
    struct program program;
    struct chain chain;
    /* A bold step goes on past the few slacks and duals that would stop it, and holds only those
     * back. It needs half as many steps, but may lose its way. */
    bool bold;
    double cost;     /* about the objective's value */
    double products; /* of slacks and duals: about how far the cost is from the least */
    double weights;  /* of all working rows */
    double
        unrest; /* the fraction by which the last step, taken whole, would have changed the time */
};

/* Sets `cost`, and the cells' times and weights, from x. */
void SIMD(newton_weigh)(struct newton *newton);

/* Sets up Newton's equations at x, and `products`. */
void SIMD(newton_linearise)(struct newton *newton);

/* Solves them and moves x, in the window's cells too. The products are to fall no lower than
 * `least`. False, with x as it was, if the step is not finite. */
bool SIMD(newton_step)(struct newton *newton, double least);
