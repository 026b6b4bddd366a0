/* Checks x against the whole table, and chooses the working rows. */
#include "core/base/bernstein.h"
#include "core/jerk/working.h"

/* A row inside a cell is of use only when it is this near to its limit. */
static const double NEAR_INSIDE = -0.1;
/* A cone is cut by another plane once x is this near to it, as a fraction, and the plane lies this
 * far inside it. So a few planes are enough for x to keep within the cone itself. */
static const double CUT_DEPTH = 1e-4;

/* Of each group, each way, only the worst row at each station of the cell is a candidate. */
enum { STATION_START, STATION_MIDDLE, STATION_END, STATIONS };

struct candidate {
    vec excess, name;
};

static void adopt(const struct program *program, size_t index, const struct group *group,
                  struct candidate candidate, double near) {
    const struct block *block = &program->blocks[index];
    unsigned lanes = vec_above(candidate.excess, vec_all(near));
    vec distance = vec_all(1);
    for (size_t slot = 0; lanes && slot < block->row_count; slot++)
        distance = vec_min(vec_abs(block->origins[slot].name - candidate.name), distance);
    for (lanes &= vec_above(distance, vec_all(0)); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        double name = candidate.name[lane];
        int k = (int)((size_t)name % NAMES_A_WAY);
        const struct term *term = &block->terms[named_term(name)];
        const vec *row = group_row(block, group, named_term(name) - group->first_term, k);
        double gain = term->gain[named_way(name)][lane];
        struct choice choice = {.bound = -term->base[named_way(name)][lane],
                                .anchored = group->kind == GROUP_ANCHORED ? k : -1,
                                .name = name};
        for (int j = 0; j < CUBIC; j++)
            choice.factors[j] = gain * row[j][lane];
        if (group->columns > CUBIC)
            choice.bound -= gain * row[CUBIC][lane];
        SIMD(working_add)(program, index, lane, &choice, candidate.excess[lane]);
    }
}

/* The excess that a candidate needs. Those at a cell's end give a frame for x from the first step.
 * Only jerk jumps between cells, so the rest have that same row at the next cell's start. */
static double threshold(const struct program *program, const struct group *group, int station) {
    if (station == STATION_MIDDLE)
        return NEAR_INSIDE;
    return station == STATION_START && group != &program->groups[LIMIT_JERK] ? 0 : -INFINITY;
}

static ALWAYS_INLINE vec row_value(const vec *row, size_t columns, const vec *x) {
    return columns > CUBIC ? vec_dot(row, x) + row[CUBIC] : vec_dot(row, x);
}

static ALWAYS_INLINE void consider(struct candidate *candidate, vec excess, double name) {
    candidate->name = vec_select(excess > candidate->excess, vec_all(name), candidate->name);
    candidate->excess = vec_max(excess, candidate->excess);
}

static ALWAYS_INLINE void consider_row(const vec *row, size_t columns, const vec *x,
                                       const struct term *term, vec m, double name, vec *sum,
                                       struct candidate worst[WAYS]) {
    vec value = row_value(row, columns, x);
    *sum += value;
    UNROLLED
    for (int way = 0; way < WAYS; way++)
        consider(&worst[way], term->gain[way] * value + term->base[way] - m,
                 name + way * NAMES_A_WAY);
}

static ALWAYS_INLINE vec screen_terms(const struct program *program, size_t index,
                                      const struct group *group, size_t columns, double near) {
    const struct block *block = &program->blocks[index];
    const vec x[CUBIC] = {block->x[0], block->x[1], block->x[2], block->x[3]};
    int degree = group->degree;
    bool anchored = group->kind == GROUP_ANCHORED;
    vec m[BERNSTEIN_MAX_DEGREE + 1];
    for (int k = 0; k <= degree; k++)
        m[k] = anchored ? row_value(block->m[k], CUBIC + 1, x) : vec_all(0);
    struct candidate worst[STATIONS][WAYS];
    for (int station = 0; station < STATIONS; station++)
        worst[station][0] = worst[station][1] = (struct candidate){vec_all(-INFINITY), {0}};

    const vec *row = group_row(block, group, 0, 0);
    for (size_t t = group->first_term; t < group->first_term + group->terms; t++) {
        struct term *term = &block->terms[t];
        double name = row_name(t, 0, 0);
        vec sum = vec_all(0);
        consider_row(row, columns, x, term, m[0], name, &sum, worst[STATION_START]);
        row += columns;
        for (int k = 1; k < degree; k++, row += columns)
            consider_row(row, columns, x, term, m[k], ++name, &sum, worst[STATION_MIDDLE]);
        consider_row(row, columns, x, term, m[degree], ++name, &sum, worst[STATION_END]);
        row += columns;
        term->mean = sum * (1.0 / (degree + 1));
    }
    vec excess = vec_all(-INFINITY);
    UNROLLED
    for (int k = 0; k < STATIONS * WAYS; k++) {
        struct candidate candidate = worst[k / WAYS][k % WAYS];
        if (anchored)
            candidate.excess *= block->speed;
        excess = vec_max(candidate.excess, excess);
        adopt(program, index, group, candidate, greater(threshold(program, group, k / WAYS), near));
    }
    return excess;
}

/* The plane that touches the cone where the k-th coefficients of its terms point. */
static void cut_cone(const struct program *program, size_t index, const struct group *group, int k,
                     int lane, double norm, double excess) {
    const struct block *block = &program->blocks[index];
    double gain = block->terms[group->first_term].gain[WAY_PUSH][lane];
    struct choice choice = {
        .bound = -CUT_DEPTH, .anchored = -1, .name = row_name(group->first_term, WAY_PUSH, k)};
    for (size_t t = 0; t < group->terms; t++) {
        const vec *row = group_row(block, group, t, k);
        double weight = t == 0 ? gain : -gain * row_value(row, CUBIC + 1, block->x)[lane] / norm;
        for (int j = 0; j < CUBIC; j++)
            choice.factors[j] += weight * row[j][lane];
        choice.bound -= weight * row[CUBIC][lane];
    }
    SIMD(working_add)(program, index, lane, &choice, excess + CUT_DEPTH);
}

/* Whether no working row from this cone stands for it well, where x is now. */
static bool needs_cut(const struct block *block, const struct group *group, int lane,
                      double excess) {
    for (size_t slot = 0; slot < block->lane_rows[lane]; slot++) {
        const struct row *row = &block->rows[slot];
        double name = block->origins[slot].name[lane];
        if (name != NO_NAME && named_term(name) == group->first_term &&
            vec_dot(row->factors, block->x)[lane] - row->bound[lane] >
                excess + CUT_DEPTH / 2 - fabs(excess) / 4)
            return false;
    }
    return true;
}

static vec screen_cone(const struct program *program, size_t index, const struct group *group,
                       double near) {
    const struct block *block = &program->blocks[index];
    struct term *first = &block->terms[group->first_term];
    struct candidate worst = {vec_all(-INFINITY), {0}};
    vec norms[BERNSTEIN_MAX_DEGREE + 1];
    first->mean = vec_all(0);
    for (int k = 0; k <= group->degree; k++) {
        vec squares = vec_all(0);
        for (size_t t = 1; t < group->terms; t++) {
            vec value = row_value(group_row(block, group, t, k), CUBIC + 1, block->x);
            squares += value * value;
        }
        norms[k] = vec_sqrt(squares);
        vec room = row_value(group_row(block, group, 0, k), CUBIC + 1, block->x) - norms[k];
        first->mean += room * (1.0 / (group->degree + 1));
        consider(&worst, first->gain[WAY_PUSH] * room + first->base[WAY_PUSH], k);
    }
    for (unsigned lanes = vec_above(worst.excess, vec_all(near)); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        int k = (int)worst.name[lane];
        if (needs_cut(block, group, lane, worst.excess[lane]))
            cut_cone(program, index, group, k, lane, norms[k][lane] > 0 ? norms[k][lane] : 1,
                     worst.excess[lane]);
    }
    return worst.excess;
}

vec SIMD(screen_block)(const struct program *program, size_t index, double near) {
    vec excess = vec_all(-INFINITY);
    for (size_t g = 0; g < program->group_count; g++) {
        const struct group *group = &program->groups[g];
        if (group->kind == GROUP_CONE)
            excess = vec_max(screen_cone(program, index, group, near), excess);
        else if (group->columns == CUBIC)
            excess = vec_max(screen_terms(program, index, group, CUBIC, near), excess);
        else
            excess = vec_max(screen_terms(program, index, group, CUBIC + 1, near), excess);
    }
    return excess;
}
