/* stage_set_row for LANES rows at once, for *.simd.c files. */
#pragma once

#include "core/base/simd.h"
#include "core/limits/stage.h"

/* Kept out of line, so that the usual case has its registers to itself. */
__attribute__((noinline, cold, unused)) static void
stage_set_rows_singly(struct stage *stage, const struct row_block *block, size_t layer,
                      size_t first, vec a, vec b, vec lower, vec upper) {
    for (size_t k = 0; k < LANES; k++)
        stage_set_row(stage, *block, layer, first + k, a[k], b[k],
                      (struct range){lower[k], upper[k]});
}

/* Sets the rows of components `first` to first + LANES. Ordinary rows, and those of still joints
 * and padding, are done here; a vector with any other goes row by row. `restful` promises that the
 * bounds include 0. */
static ALWAYS_INLINE void stage_set_rows(struct stage *stage, struct row_block block, size_t layer,
                                         size_t first, vec a, vec b, vec lower, vec upper,
                                         bool restful) {
    const vec zero = {0};
    size_t row = block.first + layer * block.lanes + first;
    vec inverse = 1 / a;
    vec slope = -b * inverse; /* infinite if only a is 0, and NaN if b is too */
    vec steepness = slope * (-2 * stage->width);
    unsigned unusual = vec_above(vec_abs(steepness), vec_all(1 / FLAT_ROW));
    if (!restful)
        unusual |= vec_above(lower, zero) | vec_above(zero, upper);
    if (__builtin_expect(unusual != 0, 0)) {
        struct row_block copy = block;
        stage_set_rows_singly(stage, &copy, layer, first, a, b, lower, upper);
        return;
    }
    vec one_side = lower * inverse;
    vec other_side = upper * inverse;
    vec_store(stage->lower + row,
              vec_if_zero(a, vec_all(-INFINITY), vec_min(one_side, other_side)));
    vec_store(stage->upper + row, vec_if_zero(a, vec_all(INFINITY), vec_max(one_side, other_side)));
    vec_store(stage->slope + row, vec_if_zero(a, zero, slope));
    unsigned steep = stage->monotone ? vec_above(steepness, vec_all(1)) : 0;
    for (; __builtin_expect(steep != 0, 0); steep &= steep - 1) {
        size_t lane = (size_t)__builtin_ctz(steep);
        stage_cap_steep_row(stage, row + lane, first + lane);
    }
}
