/* A proven bound on how far a quantity strays from its interpolant between the nodes.
 *
 * Write f ≪ F if no Taylor coefficient of f, about any place of a piece, exceeds that of F in size.
 *
 * The tip's velocity is Σ Jⱼ(q)·q′ⱼ, and a torque's `a` is Σ Mᵢⱼ(q)·q′ⱼ. In each joint angle, J is
 * a trigonometric polynomial of order n = 1, and M one of order n = 2. By Bernstein's inequality a
 * derivative by an angle multiplies the bound on such a function by at most n. A slide enters as a
 * polynomial of degree n, which by Cauchy's estimate behaves no worse than an angle, if distance is
 * counted in units of its greatest extension and the bound holds out to twice that. Hence
 *
 *     a ≪ size·A,    b ≪ size·A′,    c ≪ size·weight·E,
 *     where  E = exp(n·Σ|Δqⱼ|)  and  A = E·Σ sizeⱼ·|q′ⱼ|.
 *
 * For the tip, a joint's size is how far away the tip can be, and a row's is 1. For torque it is
 * √∫r² dm over all that the joint carries, so that |Mᵢⱼ| <= sizeᵢ·sizeⱼ by Cauchy-Schwarz. The
 * sixth coefficients of these series bound the error of interpolation. */
#pragma once

#include "core/problem.h"
#include "core/robot/sampler.h"

/* Over one piece, the bounds on |a| and |b| for a row of size 1. */
struct piece_bound {
    double a, b;
    double widest; /* span on which the relative error is still LARGEST_ERROR; may be infinite */
};

struct remainder {
    double *row_size; /* [sampler->width] */
    double weight;    /* the bound on |c| */
    struct piece_bound *pieces;
};

/* Spans are kept so narrow that the error is at most this fraction of the bounds. */
static const double LARGEST_ERROR = 1e-8;

/* With `of_speed` the function that is interpolated is |a|², whose bound is the square of a's. */
bool remainder_bound(const struct problem *problem, const struct sampler *sampler, bool of_speed,
                     struct remainder *remainder);

/* The square root of the relative error on a span. The error goes with the width's sixth power. */
static inline double remainder_root(const struct remainder *remainder, size_t piece, double width) {
    double fraction = width / remainder->pieces[piece].widest;
    return sqrt(LARGEST_ERROR) * fraction * fraction * fraction;
}

/* The error in a·s̈ + b·ṡ² + c grows with s̈ and ṡ². While by_a·|s̈| and by_b·ṡ² are at most 1, it
 * is at most `margin` times a row's size. */
struct allowance {
    double margin, by_a, by_b;
};

/* `headroom` is the least, over the rows, of a limit over its row's size; infinite if there are no
 * limits. With a relative error of r², the margin takes about 2r of a limit, and the conditions
 * bind only at 1/r times the motion that the bounds would put at that limit: 10,000 or more. */
struct allowance remainder_allowance(const struct remainder *remainder, size_t piece, double width,
                                     double headroom);
