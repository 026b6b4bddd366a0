/* The path's derivatives over one interval, for LANES joints at once. `degree` is the path's, and
 * must be a constant where these are called, so that their loops unroll. */
#pragma once

#include "core/base/simd.h"
#include "core/limits/joint.h"

/* Intervals are taken in runs of up to this many, which share a piece's coefficients. */
enum { RUN_LENGTH = 16 };

static inline size_t run_within_piece(const struct interval *intervals, size_t count, size_t most) {
    size_t run = count < most ? count : most;
    while (intervals[run - 1].from.piece != intervals->from.piece)
        run--;
    return run;
}

/* q′ on a piece, as `degree` coefficients of powers of the offset. */
static ALWAYS_INLINE void tangent_of_piece(const struct path *path, int degree, size_t piece,
                                           size_t joint, vec *out) {
    const double *coefficients =
        path->coefficients + piece * (size_t)(degree + 1) * path->stride + joint;
    UNROLLED
    for (int k = 1; k <= degree; k++)
        out[k - 1] = (double)k * vec_load(coefficients + (size_t)k * path->stride);
}

/* The same in powers of the distance from an offset: q′, q″, q‴/2, ... there. */
static ALWAYS_INLINE void tangent_about(const vec *of_piece, int degree, double offset, vec *out) {
    UNROLLED
    for (int k = 0; k < degree; k++)
        out[k] = of_piece[k];
    vec_shift(out, degree - 1, vec_all(offset));
}

static ALWAYS_INLINE vec vec_polynomial(const vec *powers, int degree, vec t) {
    vec value = powers[degree];
    UNROLLED
    for (int k = degree - 1; k >= 0; k--)
        value = value * t + powers[k];
    return value;
}

/* Turns `count` coefficients of powers into Bernstein coefficients over [0, width]. */
static ALWAYS_INLINE void to_bernstein(vec *coefficients, int count, vec width) {
    vec factor = vec_all(1); /* width^k over the binomial coefficient */
    UNROLLED
    for (int k = 1; k < count; k++) {
        factor *= width * ((double)k / (count - k));
        coefficients[k] *= factor;
    }
    UNROLLED
    for (int round = 1; round < count; round++) {
        UNROLLED
        for (int k = count - 1; k >= round; k--)
            coefficients[k] += coefficients[k - 1];
    }
}
