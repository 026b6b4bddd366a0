/* Seeded random numbers (SplitMix64), the same on every machine. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct draw {
    uint64_t state; /* the seed, to begin with */
};

static inline uint64_t draw_bits(struct draw *draw) {
    uint64_t bits = draw->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
}

static inline double draw_between(struct draw *draw, double least, double most) {
    return least + (most - least) * (double)(draw_bits(draw) >> 11U) * 0x1p-53;
}

/* Uniform in the logarithm. */
static inline double draw_magnitude(struct draw *draw, double least, double most) {
    return exp(draw_between(draw, log(least), log(most)));
}

/* Both bounds are included. */
static inline size_t draw_count(struct draw *draw, size_t least, size_t most) {
    return least + draw_bits(draw) % (most - least + 1);
}

static inline bool draw_chance(struct draw *draw, double probability) {
    return draw_between(draw, 0, 1) < probability;
}
