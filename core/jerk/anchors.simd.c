/* The bound m = (3w - w³·x)/2 on 1/√x; see program.h. */
#include "core/jerk/program.h"

/* An anchor off by this fraction gives up 3/2 of its square of the limit. Leaving such anchors
 * alone lets the last steps of the iteration run on rows that do not change. */
static const double ANCHOR_DRIFT = 0.006;
/* With w²·x at most this, and so below 3, on the whole cell, all of m's coefficients are positive:
 * a slow enough x always keeps its rows. */
static const double ANCHOR_REACH = 2.5;
/* Velocity's rows are at most this times w, and so below m = 3w/2 at x = 0. Otherwise only a
 * negative x would keep them. */
static const double ANCHOR_DEMAND = 1.25;

static void find_bound(struct block *block) {
    vec w = block->anchor[0];
    vec rise = block->anchor[1] - w;
    const vec cube[CUBIC] = {w * w * w, 3 * w * w * rise, 3 * w * rise * rise, rise * rise * rise};
    UNROLLED
    for (int column = 0; column <= CUBIC; column++) {
        vec m[RATE_DEGREE + 1] = {{0}};
        UNROLLED
        for (int k = 0; k < CUBIC; k++)
            if (column < CUBIC)
                m[column + k] = -0.5 * cube[k];
        if (column == CUBIC) {
            m[0] = 1.5 * w;
            m[1] = 1.5 * rise;
        }
        rates_to_bernstein(m, RATE_DEGREE);
        UNROLLED
        for (int k = 0; k <= RATE_DEGREE; k++)
            block->m[k][column] = m[k];
    }
    block->speed = 2 / (block->anchor[0] + block->anchor[1]);
}

/* The slack takes up any room that the row gains; what it loses becomes a residual. */
static void move_row(const struct block *block, size_t slot, vec_mask lanes) {
    struct row *row = &block->rows[slot];
    const struct origin *origin = &block->origins[slot];
    lanes &= origin->anchored >= 0;
    vec m[CUBIC + 1] = {{0}};
    UNROLLED
    for (int k = 0; k <= RATE_DEGREE; k++) {
        UNROLLED
        for (int column = 0; column <= CUBIC; column++)
            m[column] = vec_select(origin->anchored == k, block->m[k][column], m[column]);
    }
    vec before = row->bound - vec_dot(row->factors, block->x);
    UNROLLED
    for (int k = 0; k < CUBIC; k++)
        row->factors[k] =
            vec_select(lanes, (origin->factors[k] - m[k]) * block->speed, row->factors[k]);
    row->bound = vec_select(lanes, (origin->bound + m[CUBIC]) * block->speed, row->bound);
    vec after = row->bound - vec_dot(row->factors, block->x);
    row->slack += vec_max(vec_min(after - before, after - row->slack), vec_all(0));
}

void SIMD(anchors_follow)(const struct program *program, struct block *block) {
    vec x[CUBIC];
    cubic_bernstein(block->x, x);
    vec floor = vec_max(vec_max(x[0], x[1]), vec_max(x[2], x[3])) * (1 / ANCHOR_REACH);
    vec wanted[2] = {1 / vec_sqrt(vec_max(x[0], floor)), 1 / vec_sqrt(vec_max(x[3], floor))};
    vec raise = vec_all(1);
    UNROLLED
    for (int k = 0; k <= RATE_DEGREE; k++) {
        vec w = wanted[0] + (wanted[1] - wanted[0]) * ((double)k / RATE_DEGREE);
        vec demand = group_row(block, &program->groups[LIMIT_VELOCITY], 0, k)[CUBIC];
        if (vec_above(demand, ANCHOR_DEMAND * w))
            raise = vec_max(demand / (ANCHOR_DEMAND * w), raise);
    }
    wanted[0] *= raise;
    wanted[1] *= raise;
    vec drift = vec_max(vec_abs(block->anchor[0] - wanted[0]) - ANCHOR_DRIFT * wanted[0],
                        vec_abs(block->anchor[1] - wanted[1]) - ANCHOR_DRIFT * wanted[1]);
    if (!vec_above(drift, vec_all(0)))
        return;
    for (int side = 0; side < 2; side++)
        block->anchor[side] = vec_select(drift > 0, wanted[side], block->anchor[side]);
    find_bound(block);
    for (size_t slot = 0; slot < block->row_count; slot++)
        move_row(block, slot, drift > 0);
}
