#include "core/jerk/working.h"

#include "core/base/polynomial.h"

/* Part of a row's factors, relative to them all, that is zero but for rounding. */
static const double NO_INFLUENCE = 1e-9;
/* A new row's slack is at least this times the barrier, or this fraction of its limit. */
static const double FRESH_SLACK = 3;
static const double AMPLE_SLACK = 0.5;
/* A row that is passed already starts with a dual of this times its cell's weight, which is enough
 * for the next step to heed it. */
static const double PASSED_DUAL = 0.1;
/* A dual may belong to a single point, however small its cell. So a cell is taken to lose at most
 * this fraction of its own time. */
static const double MOST_LOSS = 0.25;
/* As does one on which x varies by this factor, whatever its duals. */
static const double UNRESOLVED = 5;

/* A row at a moving end may depend on nothing but what is given there. It needs no slack, and may
 * have none: a motion can start at its velocity limit. */
static bool is_settled(const struct run *window, size_t cell, const double *factors) {
    static const double powers[2][CUBIC][CUBIC] = {
        {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}},     /* of τ */
        {{1, 0, 0, 0}, {1, -1, 0, 0}, {1, -2, 1, 0}, {1, -3, 3, -1}}, /* of 1 - τ */
    };
    enum side side = cell == 0 ? SIDE_START : SIDE_END;
    enum end_kind kind = window->ends[side].kind;
    if ((cell > 0 && cell + 1 < window->count) || (kind != END_HELD && kind != END_MOVING))
        return false;
    double sizes[2] = {0, 0}; /* of what is given, and of what is free */
    for (int j = 0; j < CUBIC; j++) {
        double sum = 0;
        for (int k = 0; k < CUBIC; k++)
            sum += factors[k] * powers[side][j][k];
        sizes[j >= (kind == END_HELD ? 2 : 1)] += fabs(sum);
    }
    return sizes[1] <= NO_INFLUENCE * sizes[0];
}

/* A free slot in a lane, or else the one whose row is furthest from binding. */
static size_t find_slot(struct block *block, int lane) {
    if (block->lane_rows[lane] == MOST_ROWS) {
        size_t slackest = 0;
        for (size_t slot = 1; slot < MOST_ROWS; slot++)
            if (block->origins[slot].name[lane] != NO_NAME &&
                block->rows[slot].dual[lane] < block->rows[slackest].dual[lane])
                slackest = slot;
        return slackest;
    }
    if (block->lane_rows[lane] == block->row_count) {
        block->rows[block->row_count] = (struct row){.bound = vec_all(1), .slack = vec_all(1)};
        block->origins[block->row_count++] =
            (struct origin){.anchored = vec_all(-1), .name = vec_all(NO_NAME)};
    }
    return block->lane_rows[lane]++;
}

void SIMD(working_add)(const struct program *program, size_t index, int lane,
                       const struct choice *choice, double excess) {
    struct block *block = &program->blocks[index];
    const vec *m = choice->anchored < 0 ? NULL : block->m[(int)choice->anchored];
    double factors[CUBIC];
    for (int k = 0; k < CUBIC; k++)
        factors[k] =
            m ? (choice->factors[k] - m[k][lane]) * block->speed[lane] : choice->factors[k];
    if (is_settled(program->window, index * LANES + (size_t)lane, factors))
        return;
    size_t slot = find_slot(block, lane);
    struct row *row = &block->rows[slot];
    struct origin *origin = &block->origins[slot];
    for (int k = 0; k < CUBIC; k++) {
        row->factors[k][lane] = factors[k];
        origin->factors[k][lane] = choice->factors[k];
    }
    row->bound[lane] = m ? (choice->bound + m[CUBIC][lane]) * block->speed[lane] : choice->bound;
    origin->bound[lane] = choice->bound;
    origin->anchored[lane] = choice->anchored;
    origin->name[lane] = choice->name;
    double product = program->barrier * block->weight[lane];
    double slack = greater(fabs(excess), lesser(FRESH_SLACK * program->barrier, AMPLE_SLACK));
    row->slack[lane] = slack;
    row->dual[lane] =
        greater(product / slack, excess > 0 ? PASSED_DUAL * block->weight[lane] / (1 + excess) : 0);
}

void SIMD(working_add_caps)(const struct program *program) {
    const struct run *window = program->window;
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        const struct end *end = &window->ends[side];
        if ((end->kind != END_REST && end->kind != END_OPEN) || isinf(end->x))
            continue;
        size_t cell = side == SIDE_START ? 0 : window->count - 1;
        struct choice choice = {.bound = 1, .anchored = -1, .name = NO_NAME};
        for (int k = 0; k < (side == SIDE_START ? 1 : CUBIC); k++)
            choice.factors[k] = 1 / end->x;
        SIMD(working_add)
        (program, cell / LANES, (int)(cell % LANES), &choice,
         cell_x(&window->cells[cell], side) / end->x - 1);
    }
}

/* The mean of 1/√x, by Simpson's rule. */
static double mean_slowness(const struct cell *cell) {
    return (1 / sqrt(cell_x(cell, SIDE_START)) + 1 / sqrt(cell_x(cell, SIDE_END)) +
            4 / sqrt(polynomial_value(cell->x, CUBIC - 1, 0.5))) /
           6;
}

/* A dual is the time that a row's limit costs, by its fraction. With finer cells the term could
 * keep to that limit all along, where now it falls short on average. */
void SIMD(working_estimate_losses)(const struct program *program) {
    for (size_t i = 0; i < program->window->count; i++) {
        const struct block *block = &program->blocks[i / LANES];
        struct cell *cell = &program->window->cells[i];
        size_t lane = i % LANES;
        double slowness = mean_slowness(cell);
        cell->loss = 0;
        for (size_t slot = 0; slot < block->lane_rows[lane]; slot++) {
            const struct origin *origin = &block->origins[slot];
            double name = origin->name[lane];
            if (name == NO_NAME)
                continue;
            const struct term *term = &block->terms[named_term(name)];
            double mean = term->gain[named_way(name)][lane] * term->mean[lane] +
                          term->base[named_way(name)][lane];
            double shortfall = origin->anchored[lane] < 0 ? -mean : 1 - mean / slowness;
            cell->loss += block->rows[slot].dual[lane] *
                          greater(shortfall - block->rows[slot].slack[lane], 0);
        }
        struct range hull = cell_hull(cell);
        if (hull.most > UNRESOLVED * hull.least)
            cell->loss = INFINITY;
        cell->loss = block->time[lane] * lesser(cell->loss / block->cost[lane], MOST_LOSS);
    }
}
