/* A joint's rates on a cell, as polynomials in τ, for *.simd.c files. Degrees, kinds and powers
 * must be constants where these are called, so that their loops unroll. */
#pragma once

#include "core/base/simd.h"
#include "core/jerk/run.h"

/* The highest degree of q′, of acceleration and of jerk over √x. */
enum { RATE_DEGREE = PATH_MAX_DEGREE + 1 };

#define UNROLLED_FULLY _Pragma("GCC unroll 16")

/* Rewrites powers of the offset in a piece as powers of τ on a cell. */
static ALWAYS_INLINE void rates_localise(vec *q, int degree, vec from, vec width) {
    vec_shift(q, degree, from);
    vec scale = width;
    UNROLLED
    for (int k = 1; k <= degree; k++) {
        q[k] *= scale;
        scale *= width;
    }
}

/* Adds to `out` what x = weight·τ^power contributes to acceleration, or to jerk over √x. Velocity
 * over √x does not depend on x, and takes power 0 and weight 1. */
static ALWAYS_INLINE void rates_add(const vec *q, int degree, vec per_width, enum limit_kind kind,
                                    int power, vec weight, vec *out) {
    int order = (int)kind + 1;
    UNROLLED
    for (int k = 0; k < order; k++)
        weight *= per_width;
    UNROLLED
    for (int p = 1; p <= degree; p++) {
        /* Each derivative in time multiplies τ^n by n·√x/τ. */
        double factor = p * (order > 1 ? p - 1 + power / 2.0 : 1) * (order > 2 ? p - 2 + power : 1);
        if (p + power >= order)
            out[p + power - order] += factor * weight * q[p];
    }
}

static ALWAYS_INLINE void rates_to_bernstein(vec *coefficients, int degree) {
    double factor = 1; /* over the binomial coefficient */
    UNROLLED_FULLY
    for (int k = 1; k < degree; k++) {
        factor *= (double)k / (degree + 1 - k);
        coefficients[k] *= factor;
    }
    UNROLLED_FULLY
    for (int round = 1; round <= degree; round++) {
        UNROLLED_FULLY
        for (int k = degree; k >= round; k--)
            coefficients[k] += coefficients[k - 1];
    }
}
