/* The working rows of a program. */
#pragma once

#include "core/jerk/program.h"

enum { NAMES_A_WAY = 32 };
#define NO_NAME (-1.0)

/* Tells which row of a block's table, and which way. */
static inline double row_name(size_t term, int way, int k) {
    return (double)((term * WAYS + (size_t)way) * NAMES_A_WAY + (size_t)k);
}

static inline size_t named_term(double name) {
    return (size_t)name / NAMES_A_WAY / WAYS;
}

static inline size_t named_way(double name) {
    return (size_t)name / NAMES_A_WAY % WAYS;
}

/* One lane of a `struct origin`. */
struct choice {
    double factors[CUBIC], bound, anchored, name;
};

/* Adds a row, which has this excess now, to a lane of a block. */
void SIMD(working_add)(const struct program *program, size_t index, int lane,
                       const struct choice *choice, double excess);

/* Adds the caps at the window's ends. */
void SIMD(working_add_caps)(const struct program *program);

/* Sets each cell's loss, from the duals and the last check. */
void SIMD(working_estimate_losses)(const struct program *program);
