/* Vectors of LANES doubles, for *.simd.c files; see lanes.h. Arithmetic uses the usual operators.
 */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "core/base/lanes.h"

#ifndef LANES
#define LANES 2
#endif

#define SIMD_JOIN(name, lanes) name##_x##lanes
#define SIMD_NAMED(name, lanes) SIMD_JOIN(name, lanes)
#define SIMD(name) SIMD_NAMED(name, LANES)

#define ALWAYS_INLINE inline __attribute__((always_inline))
/* Before a short loop of known length, so that its vectors stay in registers. */
#define UNROLLED _Pragma("GCC unroll 8")

typedef double vec __attribute__((vector_size(LANES * 8)));
typedef double vec_unaligned __attribute__((vector_size(LANES * 8), aligned(8)));
/* What a comparison gives: all ones in the lanes where it holds. */
typedef __typeof__((vec){0} < (vec){0}) vec_mask;

static inline vec vec_load(const double *from) {
    return *(const vec_unaligned *)from;
}

static inline void vec_store(double *to, vec value) {
    *(vec_unaligned *)to = value;
}

static inline vec vec_all(double value) {
    return value - (vec){0};
}

static inline vec vec_select(vec_mask mask, vec yes, vec no) {
    return (vec)((mask & (vec_mask)yes) | (~mask & (vec_mask)no));
}

static inline vec vec_abs(vec value) {
    return (vec)((vec_mask)value & INT64_MAX);
}

/* vec_min and vec_max give `b` where `a` is NaN. vec_above has bit k set where a[k] > b[k]. */
#if defined(__x86_64__)
#if LANES == 8
#include <immintrin.h>
#define X86_NAME(name) _mm512_##name
#elif LANES == 4
#include <immintrin.h>
#define X86_NAME(name) _mm256_##name
#else
#include <emmintrin.h>
#define X86_NAME(name) _mm_##name
#endif
#define X86(operation) X86_NAME(operation##_pd)

static inline vec vec_min(vec a, vec b) {
    return X86(min)(a, b);
}

static inline vec vec_max(vec a, vec b) {
    return X86(max)(a, b);
}

static inline vec vec_sqrt(vec value) {
    return X86(sqrt)(value);
}

static inline unsigned vec_above(vec a, vec b) {
#if LANES == 8
    return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ);
#else
    return (unsigned)X86(movemask)((vec)(a > b));
#endif
}
#else
static inline vec vec_min(vec a, vec b) {
    return vec_select(a < b, a, b);
}

static inline vec vec_max(vec a, vec b) {
    return vec_select(a > b, a, b);
}

static inline vec vec_sqrt(vec value) {
    return (vec){sqrt(value[0]), sqrt(value[1])};
}

static inline unsigned vec_above(vec a, vec b) {
    return (unsigned)(a[0] > b[0]) | (unsigned)(a[1] > b[1]) << 1;
}
#endif

/* `yes` where `test` is 0, else `no`. */
static inline vec vec_if_zero(vec test, vec yes, vec no) {
#if LANES == 8
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(test, vec_all(0), _CMP_EQ_OQ), no, yes);
#else
    return vec_select(test == vec_all(0), yes, no);
#endif
}

/* Combines all the lanes of `v`, leaving the outcome in each. */
#if LANES == 8
#define VEC_FOLD(combine, v)                                                 \
    (v) = combine(v, __builtin_shufflevector(v, v, 4, 5, 6, 7, 0, 1, 2, 3)); \
    (v) = combine(v, __builtin_shufflevector(v, v, 2, 3, 0, 1, 6, 7, 4, 5)); \
    (v) = combine(v, __builtin_shufflevector(v, v, 1, 0, 3, 2, 5, 4, 7, 6))
#elif LANES == 4
#define VEC_FOLD(combine, v)                                     \
    (v) = combine(v, __builtin_shufflevector(v, v, 2, 3, 0, 1)); \
    (v) = combine(v, __builtin_shufflevector(v, v, 1, 0, 3, 2))
#else
#define VEC_FOLD(combine, v) (v) = combine(v, __builtin_shufflevector(v, v, 1, 0))
#endif

static inline double vec_least(vec value) {
    VEC_FOLD(vec_min, value);
    return value[0];
}

static inline double vec_most(vec value) {
    VEC_FOLD(vec_max, value);
    return value[0];
}

/* As polynomial_shift. */
static ALWAYS_INLINE void vec_shift(vec *powers, int degree, vec origin) {
    UNROLLED
    for (int done = 0; done < degree; done++) {
        UNROLLED
        for (int k = degree - 1; k >= done; k--)
            powers[k] += origin * powers[k + 1];
    }
}

/* The polynomials whose coefficients of powers lie `stride` apart, rewritten about `origin`. */
static ALWAYS_INLINE void vec_taylor(const double *powers, size_t stride, int degree, double origin,
                                     vec *out) {
    UNROLLED
    for (int k = 0; k <= degree; k++)
        out[k] = vec_load(powers + (size_t)k * stride);
    vec_shift(out, degree, vec_all(origin));
}
