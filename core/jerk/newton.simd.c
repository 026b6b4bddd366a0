#include "core/jerk/newton.h"

/* A cell's share of the barrier is its own cost plus this much of the mean time of a cell: a brief
 * cell may still be what holds the motion back. */
static const double SHARED_WEIGHT = 0.9;
/* A step leaves at least these fractions of a slack, a dual and a coefficient of x. */
static const double LEAST_SLACK = 0.15;
static const double LEAST_DUAL = 0.3;
static const double LEAST_X = 0.3;
/* And it multiplies a coefficient of x by at most this, beyond which m is no guide. */
static const double MOST_X = 3.3;
/* How many times further a bold step goes than the first slack, or dual, would let it. */
static const double BOLD_PRIMAL = 30;
static const double BOLD_DUAL = 6;
/* A row that is passed keeps a slack of this fraction of its excess, or it would jam the steps. */
static const double PASSED_SLACK = 0.3;
/* No product of a slack and its dual falls below this fraction of its aim. */
static const double LEAST_PRODUCT = 0.1;
/* The range of factors by which one step aims to shrink the products. */
static const struct range SHRINKING = {0.1, 0.9};

void SIMD(newton_weigh)(struct newton *newton) {
    const struct program *program = &newton->program;
    vec times = vec_all(0);
    vec costs = vec_all(0);
    for (size_t i = 0; i < program->block_count; i++) {
        struct block *block = &program->blocks[i];
        vec mean = block->x[0] + block->x[1] / 2 + block->x[2] * (1.0 / 3) + block->x[3] / 4;
        vec width = block->real * block->width;
        block->time = width / vec_sqrt(mean);
        block->cost = block->time + width * mean * (block->price[0] + block->price[1]) / 4;
        times += block->time;
        costs += block->cost;
    }
    newton->program.time = vec_sum(times);
    newton->cost = vec_sum(costs);
    double shared = SHARED_WEIGHT * program->time / (double)program->window->count;
    for (size_t i = 0; i < program->block_count; i++)
        program->blocks[i].weight = program->blocks[i].cost + shared;
}

static ALWAYS_INLINE void add_outer(vec *hessian, vec weight, const vec *factors) {
    UNROLLED
    for (int a = 0; a < CUBIC; a++) {
        vec weighted = weight * factors[a];
        UNROLLED
        for (int b = 0; b <= a; b++)
            hessian[triangle(a, b)] += weighted * factors[b];
    }
}

static ALWAYS_INLINE void add_multiple(vec *gradient, vec weight, const vec *factors) {
    UNROLLED
    for (int a = 0; a < CUBIC; a++)
        gradient[a] += weight * factors[a];
}

/* With a logarithmic barrier that keeps each Bernstein coefficient of x above 0. Where the price
 * outweighs the saving, the curvature is raised so that a step cannot take x far below 0. */
static ALWAYS_INLINE void add_objective(const struct block *block, double barrier, vec *hessian,
                                        vec *gradient) {
    static const double bernstein[CUBIC][CUBIC] = {
        {1, 0, 0, 0}, {1, 1.0 / 3, 0, 0}, {1, 2.0 / 3, 1.0 / 3, 0}, {1, 1, 1, 1}};
    vec share = block->width / (2 * CUBIC);
    UNROLLED
    for (int k = 0; k < CUBIC; k++) {
        const double *row = bernstein[k];
        const vec factors[CUBIC] = {vec_all(row[0]), vec_all(row[1]), vec_all(row[2]),
                                    vec_all(row[3])};
        vec per_x = 1 / vec_dot(factors, block->x);
        vec price = share * (block->price[0] * (1 - row[1]) + block->price[1] * row[1]);
        vec saving = share * per_x * vec_sqrt(per_x);
        vec lift = barrier * block->weight * per_x;
        add_multiple(gradient, price - saving - lift, factors);
        add_outer(hessian, (vec_max(price, saving) + saving / 2 + lift) * per_x, factors);
    }
}

/* The equations are those of the step that aims at products of 0. */
void SIMD(newton_linearise)(struct newton *newton) {
    vec products = vec_all(0);
    vec weights = vec_all(0);
    for (size_t i = 0; i < newton->program.block_count; i++) {
        const struct block *block = &newton->program.blocks[i];
        struct quadratic *quadratic = &newton->chain.quadratics[i];
        vec hessian[TRIANGLE] = {{0}};
        vec gradient[CUBIC] = {{0}};
        add_objective(block, newton->program.barrier, hessian, gradient);
        for (struct row *row = block->rows; row < block->rows + block->row_count; row++) {
            vec excess = vec_dot(row->factors, block->x) - row->bound;
            row->slack = vec_max(excess * PASSED_SLACK, row->slack);
            row->per_slack = 1 / row->slack;
            row->residual = excess + row->slack;
            vec stiffness = row->dual * row->per_slack;
            add_outer(hessian, stiffness, row->factors);
            add_multiple(gradient, stiffness * row->residual, row->factors);
            products += row->dual * row->slack;
            weights += vec_select(row->dual > 0, block->weight, vec_all(0));
        }
        UNROLLED_FULLY
        for (int k = 0; k < TRIANGLE; k++)
            quadratic->hessian[k] = hessian[k];
        UNROLLED
        for (int k = 0; k < CUBIC; k++)
            quadratic->gradient[k] = gradient[k];
    }
    newton->products = vec_sum(products);
    newton->weights = vec_sum(weights);
}

static ALWAYS_INLINE vec slack_step(const struct row *row, const vec *step) {
    return -row->residual - vec_dot(row->factors, step);
}

/* The products that would be left if each row went as far along the predicted step as it can. Sets
 * each `aim` to make up for the product's second-order term, less so where the row is overrun. */
static double predict(const struct newton *newton) {
    vec left = vec_all(0);
    for (size_t i = 0; i < newton->program.block_count; i++) {
        const struct block *block = &newton->program.blocks[i];
        const vec *step = newton->chain.quadratics[i].step;
        for (struct row *row = block->rows; row < block->rows + block->row_count; row++) {
            vec change = slack_step(row, step) * row->per_slack; /* the dual's is -1 - change */
            vec reach = 1 / vec_max(-change, 1 + change);
            vec trusted = vec_min(2 * reach, vec_all(1));
            vec product = row->dual * row->slack;
            row->aim = product * change * (1 + change) * trusted * trusted;
            left += product * vec_max(1 - reach, vec_all(0));
        }
    }
    return vec_sum(left);
}

/* Aims each product at its share of the barrier. */
static void correct(const struct newton *newton) {
    for (size_t i = 0; i < newton->program.block_count; i++) {
        const struct block *block = &newton->program.blocks[i];
        vec share = newton->program.barrier * block->weight;
        vec more[CUBIC] = {{0}};
        for (struct row *row = block->rows; row < block->rows + block->row_count; row++) {
            row->aim = vec_select(row->dual > 0, share + row->aim, vec_all(0));
            add_multiple(more, row->aim * row->per_slack, row->factors);
        }
        for (int k = 0; k < CUBIC; k++)
            newton->chain.quadratics[i].gradient[k] += more[k];
    }
}

static ALWAYS_INLINE vec dual_step(const struct row *row, vec slack_change) {
    return (row->aim - row->dual * slack_change) * row->per_slack - row->dual;
}

struct lengths {
    double primal, dual;
};

/* How much of the step to take; NAN if it is not finite. Sets `unrest`. */
static struct lengths measure_step(struct newton *newton) {
    vec slack_fall = vec_all(0);
    vec dual_fall = vec_all(0);
    vec x_change = vec_all(1);
    vec time_change = vec_all(0);
    for (size_t i = 0; i < newton->program.block_count; i++) {
        const struct block *block = &newton->program.blocks[i];
        const vec *step = newton->chain.quadratics[i].step;
        vec x[CUBIC];
        vec changes[CUBIC];
        cubic_bernstein(block->x, x);
        cubic_bernstein(step, changes);
        UNROLLED
        for (int k = 0; k < CUBIC; k++) {
            vec change = changes[k] / x[k];
            x_change = vec_max(vec_max(change * (1 / (LEAST_X - 1)), change * (1 / (MOST_X - 1))),
                               x_change);
            time_change += vec_abs(change) * block->time / (2 * CUBIC);
        }
        for (const struct row *row = block->rows; row < block->rows + block->row_count; row++) {
            vec change = slack_step(row, step);
            slack_fall = vec_max(-change * row->per_slack, slack_fall);
            dual_fall = vec_max(-dual_step(row, change) / row->dual, dual_fall);
        }
    }
    newton->unrest = vec_sum(time_change) / newton->program.time;
    if (!isfinite(newton->unrest))
        return (struct lengths){NAN, NAN};
    double primal = (newton->bold ? BOLD_PRIMAL : 1) * (1 - LEAST_SLACK) / vec_most(slack_fall);
    double dual = (newton->bold ? BOLD_DUAL : 1) * (1 - LEAST_DUAL) / vec_most(dual_fall);
    return (struct lengths){lesser(fabs(primal), 1 / vec_most(x_change)), lesser(fabs(dual), 1)};
}

static void move_block(struct block *block, const vec *step, struct lengths lengths,
                       double barrier) {
    vec least_product = LEAST_PRODUCT * barrier * block->weight;
    for (struct row *row = block->rows; row < block->rows + block->row_count; row++) {
        vec change = slack_step(row, step);
        vec dual = row->dual + lengths.dual * dual_step(row, change);
        row->slack = vec_max(row->slack + lengths.primal * change, LEAST_SLACK * row->slack);
        dual = vec_max(vec_max(dual, LEAST_DUAL * row->dual), least_product / row->slack);
        row->dual = vec_select(row->dual > 0, dual, vec_all(0));
    }
    for (int k = 0; k < CUBIC; k++)
        block->x[k] += lengths.primal * step[k];
}

/* Copies x to the cells, where the ends are rid of rounding, and those back again. */
static void update_cells(const struct program *program) {
    const struct run *window = program->window;
    for (size_t i = 0; i < window->count; i++)
        for (int k = 0; k < CUBIC; k++)
            window->cells[i].x[k] = program->blocks[i / LANES].x[k][i % LANES];
    SIMD(chain_hold_ends)(window);
    for (size_t i = 0; i < window->count; i += window->count - 1)
        for (int k = 0; k < CUBIC; k++)
            program->blocks[i / LANES].x[k][i % LANES] = window->cells[i].x[k];
}

bool SIMD(newton_step)(struct newton *newton, double least) {
    struct program *program = &newton->program;
    SIMD(chain_factor)(&newton->chain);
    SIMD(chain_solve)(&newton->chain);
    double aim = newton->products * range_clamp(SHRINKING, predict(newton) / newton->products);
    program->barrier = greater(aim, least) / greater(newton->weights, newton->cost);
    correct(newton);
    SIMD(chain_solve)(&newton->chain);
    struct lengths lengths = measure_step(newton);
    if (isnan(lengths.primal))
        return false;
    for (size_t i = 0; i < program->block_count; i++)
        move_block(&program->blocks[i], newton->chain.quadratics[i].step, lengths,
                   program->barrier);
    update_cells(program);
    SIMD(newton_weigh)(newton);
    return true;
}
