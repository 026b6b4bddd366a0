/* The optimisation problem on a window, for *.simd.c files. A vector holds LANES successive cells,
 * which make a block.
 *
 * Every limit becomes terms: polynomials in τ that are linear in x. Each Bernstein coefficient of a
 * term is a row of the table, and bounding the rows bounds the term at every instant.
 *
 * Velocity and jerk are √x times such a term, so their bound is a multiple of 1/√x. That is convex,
 * so for any w > 0 it is at least m = (3w - w³·x)/2, with equality at w = 1/√x. The anchor w is
 * linear in τ and follows x as the iteration goes, and m's Bernstein coefficients are linear in x.
 *
 * Few rows of the table can bind. Those that come near to it are copied to the working rows, on
 * which the interior-point method runs, and the whole table is checked after each of its steps. */
#pragma once

#include "core/jerk/rates.h"

enum group_kind {
    GROUP_PLAIN,    /* gain·term + base <= 0 */
    GROUP_ANCHORED, /* gain·term + base <= m */
    GROUP_CONE, /* gain·(norm of the later terms - the first) + base <= 0, with the first's gain */
};

/* Terms of one kind and degree. */
struct group {
    enum group_kind kind;
    int degree;
    size_t columns;    /* of a row: CUBIC factors of x's coefficients, then perhaps a constant */
    size_t terms;      /* each of degree + 1 rows */
    size_t first_term; /* in a block's `terms` */
    size_t first;      /* in a block's `table` */
};

/* The two ways in which a term is bounded. Where it depends on s̈, PUSH is what limits a rising x.
 */
enum way { WAY_PUSH, WAY_BRAKE, WAYS };

/* The `base` of a way that is free. */
#define FREE (-1e30)

struct term {
    vec gain[WAYS], base[WAYS];
    vec mean; /* over the cell, at the last check */
};

/* factors·x + slack = bound, with slack > 0. A lane with no row has a dual of 0. */
struct row {
    vec factors[CUBIC], bound, slack, dual;
    vec per_slack, residual, aim; /* for one step of the iteration */
};

/* Where a working row came from. */
struct origin {
    vec factors[CUBIC], bound; /* without m */
    vec anchored;              /* which coefficient of m it takes; -1 for none */
    vec name;                  /* see row_name */
};

enum { MOST_ROWS = 64 }; /* working rows in a cell */

struct block {
    vec x[CUBIC], width;
    vec time, cost;                    /* roughly */
    vec real;                          /* 1 in lanes that hold a cell; the others repeat the last */
    vec price[2];                      /* by side: (the x to keep close to)^(-3/2), or 0 */
    vec weight;                        /* of the barrier */
    vec anchor[2], speed;              /* w by side, and 1 over its mean */
    vec m[RATE_DEGREE + 1][CUBIC + 1]; /* factors of x's coefficients, and a constant */
    vec *table;
    struct term *terms;
    size_t row_count; /* the most in any lane */
    size_t lane_rows[LANES];
    struct row *rows;
    struct origin *origins;
};

struct program {
    const struct run *window;
    size_t group_count, block_count;
    struct group *groups;
    struct block *blocks;
    double time;    /* of all cells, roughly */
    double barrier; /* slack times dual, for a weight of 1 */
};

static inline struct cell *program_cell(const struct program *program, size_t block, int lane) {
    size_t i = block * LANES + (size_t)lane;
    return &program->window->cells[i < program->window->count ? i : program->window->count - 1];
}

static inline vec *group_row(const struct block *block, const struct group *group, size_t term,
                             int k) {
    return block->table + group->first +
           (term * (size_t)(group->degree + 1) + (size_t)k) * group->columns;
}

static ALWAYS_INLINE vec vec_dot(const vec *factors, const vec *x) {
    return factors[0] * x[0] + factors[1] * x[1] + factors[2] * x[2] + factors[3] * x[3];
}

static ALWAYS_INLINE void cubic_bernstein(const vec *x, vec *out) {
    for (int k = 0; k < CUBIC; k++)
        out[k] = x[k];
    rates_to_bernstein(out, CUBIC - 1);
}

static inline double vec_sum(vec value) {
    double sum = 0;
    UNROLLED
    for (int lane = 0; lane < LANES; lane++)
        sum += value[lane];
    return sum;
}

/* Makes the blocks and their tables, with x from the window's cells and no working rows.
 * `settled` is as for a window_solver. */
bool SIMD(table_build)(const struct run *window, size_t settled, struct program *program);

/* Moves the anchors of cells whose x has left them behind, and with them the working rows. */
void SIMD(anchors_follow)(const struct program *program, struct block *block);

/* Evaluates a block's whole table. Returns each cell's greatest excess, as a fraction of a limit.
 * Rows with an excess above `near` may become working rows. */
vec SIMD(screen_block)(const struct program *program, size_t index, double near);
