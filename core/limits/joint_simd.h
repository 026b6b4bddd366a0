/* The path's derivatives over one interval, for LANES joints at once. `degree` is the path's, and
 * must be a constant where these are called, so that their loops unroll. */
#pragma once

#include "core/base/simd.h"
#include "core/limits/joint.h"

/* q′ about a place, as `degree` coefficients of powers of the distance from there. */
static ALWAYS_INLINE void tangent_powers(const struct path *path, int degree, struct place place,
                                         size_t joint, vec *out) {
    vec q[PATH_MAX_DEGREE + 1];
    vec_taylor(path->coefficients + place.piece * (size_t)(degree + 1) * path->stride + joint,
               path->stride, degree, place.offset, q);
    UNROLLED
    for (int k = 0; k < degree; k++)
        out[k] = (double)(k + 1) * q[k + 1];
}

/* Turns `count` coefficients of powers into Bernstein coefficients over [0, width]. */
static ALWAYS_INLINE void to_bernstein(vec *coefficients, int count, double width) {
    double factor = 1; /* width^k over the binomial coefficient */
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

/* At a distance τ into an interval, q̈ = q′·u + q″·(x + 2uτ) = a(τ)·u + b(τ)·x. From the powers of
 * q′, this gives the Bernstein coefficients of a and b. */
static ALWAYS_INLINE void acceleration_bernstein(const vec *tangent, int degree, double width,
                                                 vec *a, vec *b) {
    UNROLLED
    for (int k = 0; k < degree; k++) {
        a[k] = (double)(2 * k + 1) * tangent[k];
        b[k] = k + 1 < degree ? (double)(k + 1) * tangent[k + 1] : vec_all(0);
    }
    to_bernstein(a, degree, width);
    to_bernstein(b, degree, width);
}

/* As joint_fraction. */
static ALWAYS_INLINE vec fraction_of_limit(vec value, const double *inverses, size_t stride) {
    return vec_max(value * vec_load(inverses), value * vec_load(inverses + stride));
}
