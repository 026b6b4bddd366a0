/* Newton's equations on a window: the change in x that minimises a quadratic on each cell, and
 * leaves x and x′ continuous and the ends as they must be.
 *
 * This is a Riccati recursion. A cell's first two coefficients follow from the cell before, and its
 * last two are eliminated, from the last cell back. Unlike a banded factorisation in values at the
 * gridpoints, it loses no digits to a tiny cell beside a wide one. */
#pragma once

#include "core/base/simd.h"
#include "core/jerk/run.h"

enum { TRIANGLE = CUBIC * (CUBIC + 1) / 2 };

/* Where element (i, j) of a symmetric matrix is, for j <= i. */
static inline int triangle(int i, int j) {
    return i * (i + 1) / 2 + j;
}

/* A coefficient's change is gains·(changes of the lower ones) - give·(its gradient). */
struct elimination {
    double gains[CUBIC - 1], give;
};

struct link {
    /* The next cell's dx/dτ is stretch·(dx/dτ) + twist·x of this one's end. */
    double stretch, twist;
    double gaps[2]; /* by how much that x and dx/dτ exceed the next cell's own */
    double pull[2]; /* the gradient that those gaps add */
    struct elimination third, second;
    double gradients[2]; /* of the two eliminated coefficients */
};

/* Of one block of LANES cells. */
struct quadratic {
    vec hessian[TRIANGLE], gradient[CUBIC];
    vec step[CUBIC];
};

struct chain {
    const struct run *window;
    struct link *links;
    struct quadratic *quadratics;
    struct elimination first[2]; /* the first cell's coefficients 0 and 1 */
};

bool SIMD(chain_build)(const struct run *window, struct chain *chain);

/* Shifts and tilts x on the window's end cells to meet the conditions there. */
void SIMD(chain_hold_ends)(const struct run *window);

/* Measures the gaps between the window's cells, and returns the widest as a fraction. */
double SIMD(chain_measure_gaps)(const struct chain *chain);

/* Takes in the hessians and the gaps. */
void SIMD(chain_factor)(struct chain *chain);

/* Finds the steps for the gradients. A whole step closes the gaps. */
void SIMD(chain_solve)(const struct chain *chain);
