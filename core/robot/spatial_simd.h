/* Vectors in space, for LANES poses at once. */
#pragma once

#include "core/base/simd.h"

struct vec3 {
    vec x, y, z;
};

/* A rigid body's velocity or acceleration: its angular part, and the linear part of the point that
 * is passing through the origin. Or a force: its moment about the origin, and its linear part. */
struct spatial {
    struct vec3 angular, linear;
};

/* The axes of a frame, and its origin. */
struct pose {
    struct vec3 x, y, z, origin;
};

static ALWAYS_INLINE struct vec3 add(struct vec3 a, struct vec3 b) {
    return (struct vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static ALWAYS_INLINE struct vec3 scale(struct vec3 a, vec factor) {
    return (struct vec3){a.x * factor, a.y * factor, a.z * factor};
}

static ALWAYS_INLINE vec dot(struct vec3 a, struct vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static ALWAYS_INLINE struct vec3 cross(struct vec3 a, struct vec3 b) {
    return (struct vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* sum + a × b, in fused steps. */
static ALWAYS_INLINE struct vec3 add_cross(struct vec3 sum, struct vec3 a, struct vec3 b) {
    return (struct vec3){sum.x + a.y * b.z - a.z * b.y, sum.y + a.z * b.x - a.x * b.z,
                         sum.z + a.x * b.y - a.y * b.x};
}

static ALWAYS_INLINE struct vec3 everywhere(const double value[3]) {
    return (struct vec3){vec_all(value[0]), vec_all(value[1]), vec_all(value[2])};
}

/* From the pose's coordinates to the root's, and back. */
static ALWAYS_INLINE struct vec3 outward(const struct pose *pose, struct vec3 local) {
    return add(add(scale(pose->x, local.x), scale(pose->y, local.y)), scale(pose->z, local.z));
}

static ALWAYS_INLINE struct vec3 inward(const struct pose *pose, struct vec3 a) {
    return (struct vec3){dot(pose->x, a), dot(pose->y, a), dot(pose->z, a)};
}

static ALWAYS_INLINE struct vec3 locate(const struct pose *pose, const double point[3]) {
    return add(pose->origin, outward(pose, everywhere(point)));
}

static ALWAYS_INLINE struct spatial add_scaled(struct spatial sum, struct spatial a, vec factor) {
    return (struct spatial){add(sum.angular, scale(a.angular, factor)),
                            add(sum.linear, scale(a.linear, factor))};
}

/* The power of a force along a motion. */
static ALWAYS_INLINE vec power(struct spatial motion, struct spatial force) {
    return dot(motion.angular, force.angular) + dot(motion.linear, force.linear);
}

/* Taylor series, after taking out whole quarter turns. What is left is at most π/4, where the
 * first term left out is below 1e-16. */
static ALWAYS_INLINE void vec_sincos(vec angle, vec *sine, vec *cosine) {
    const double rounder = 0x1.8p52; /* adding it leaves the nearest integer in the low bits */
    const double quarter_turn[2] = {0x1.921fb544p0, 0x1.0b4611a626331p-34};
    vec shifted = angle * M_2_PI + rounder;
    vec quarters = shifted - rounder;
    vec rest = angle - quarters * quarter_turn[0] - quarters * quarter_turn[1];
    vec square = rest * rest;
    vec odd = vec_all(0);
    vec even = vec_all(0);
    double reciprocal = 1 / 20922789888000.0; /* of 16!, and then of each lower factorial */
    UNROLLED
    for (int k = 16; k > 0; k -= 2) {
        even = reciprocal - even * square;
        reciprocal *= k;
        odd = reciprocal - odd * square;
        reciprocal *= k - 1;
    }
    even = 1 - even * square;
    odd *= rest;
    vec_mask quadrant = (vec_mask)shifted;
    vec_mask swapped = -(quadrant & 1);
    *sine = (vec)((vec_mask)vec_select(swapped, even, odd) ^ (-(quadrant >> 1 & 1) & INT64_MIN));
    *cosine =
        (vec)((vec_mask)vec_select(swapped, odd, even) ^ (-((quadrant + 1) >> 1 & 1) & INT64_MIN));
}
