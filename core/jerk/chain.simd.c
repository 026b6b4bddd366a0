#include "core/jerk/chain.h"

#include <float.h>

#include "core/jerk/rates.h"

/* A gap this small, relative to the numbers that it is the difference of, is their rounding. */
static const double GAP_ROUNDING = 8 * DBL_EPSILON;
/* This fraction of a hessian's diagonal is its rounding, and is added to keep it positive. */
static const double LEAST_PIVOT = 1e-14;

bool SIMD(chain_build)(const struct run *window, struct chain *chain) {
    struct workspace *workspace = window->course->problem->workspace;
    *chain = (struct chain){window, TAKE_ZEROED(workspace, struct link, window->count),
                            .quadratics = TAKE_ZEROED(workspace, struct quadratic,
                                                      (window->count + LANES - 1) / LANES)};
    if (!chain->links || !chain->quadratics)
        return false;
    for (size_t i = 0; i + 1 < window->count; i++) {
        const struct cell *next = &window->cells[i + 1];
        chain->links[i].stretch = cell_width(next) / cell_width(next - 1);
        chain->links[i].twist = cell_width(next) * cell_twist(window->course, next);
    }
    return true;
}

void SIMD(chain_hold_ends)(const struct run *window) {
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        const struct end *end = &window->ends[side];
        struct cell *cell = run_end_cell(window, side);
        double x = cell_x(cell, side);
        double rise = run_end_rise(window, side);
        if (end->kind == END_HELD || end->kind == END_MOVING)
            x = end->x;
        cell->x[1] = side == SIDE_START ? rise : rise - 2 * cell->x[2] - 3 * cell->x[3];
        cell->x[0] = side == SIDE_START ? x : x - (cell->x[1] + cell->x[2] + cell->x[3]);
        if (!(cell_hull(cell).least > 0)) {
            rise = end->kind == END_HELD || end->kind == END_REST ? rise : 0;
            cell->x[0] = side == SIDE_START ? x : x - rise;
            cell->x[1] = rise;
            cell->x[2] = cell->x[3] = 0;
        }
    }
}

double SIMD(chain_measure_gaps)(const struct chain *chain) {
    double widest = 0;
    for (size_t i = 0; i + 1 < chain->window->count; i++) {
        const struct cell *cell = &chain->window->cells[i];
        struct link *link = &chain->links[i];
        double x = cell_x(cell, SIDE_END);
        double rises = fabs(cell->x[1]) + 2 * fabs(cell->x[2]) + 3 * fabs(cell->x[3]);
        const double gaps[2] = {x - cell[1].x[0], link->stretch * cell_rise(cell, SIDE_END) +
                                                      link->twist * x - cell[1].x[1]};
        const double sizes[2] = {x + rises, link->stretch * rises + fabs(link->twist) * x};
        for (int k = 0; k < 2; k++)
            link->gaps[k] = fabs(gaps[k]) > GAP_ROUNDING * sizes[k] ? gaps[k] : 0;
        widest = greater(fabs(link->gaps[0]) / sizes[0], widest);
        widest = greater(fabs(link->gaps[1]) / (sizes[1] + x * lesser(link->stretch, 1)), widest);
    }
    return widest;
}

/* A cell's quadratic as a sum of squares: pivots[j]·(coefficient j - gains[j]·(the lower ones))².
 */
struct squares {
    double pivots[CUBIC], gains[CUBIC][CUBIC - 1];
};

/* Completes the squares of the lowest `count` coefficients. */
static ALWAYS_INLINE void complete_squares(double *hessian, int count, struct squares *squares) {
    double floors[CUBIC];
    UNROLLED
    for (int j = 0; j < count; j++)
        floors[j] = LEAST_PIVOT * fabs(hessian[triangle(j, j)]);
    UNROLLED
    for (int j = count - 1; j >= 0; j--) {
        squares->pivots[j] = greater(hessian[triangle(j, j)], 0) + floors[j];
        double give = 1 / squares->pivots[j];
        UNROLLED
        for (int a = 0; a < j; a++) {
            squares->gains[j][a] = -hessian[triangle(j, a)] * give;
            UNROLLED
            for (int b = 0; b <= a; b++)
                hessian[triangle(a, b)] += squares->gains[j][a] * hessian[triangle(j, b)];
        }
    }
}

/* Adds weight·(factors·coefficients)² by rotations without square roots. No pivot is found by a
 * subtraction, however much heavier the later cells are. */
static ALWAYS_INLINE void add_square(struct squares *squares, double weight, double *factors) {
    UNROLLED
    for (int j = CUBIC - 1; j >= 0; j--) {
        double pivot = squares->pivots[j] + weight * factors[j] * factors[j];
        double give = 1 / pivot;
        double kept = squares->pivots[j] * give;
        double taken = weight * factors[j] * give;
        squares->pivots[j] = pivot;
        weight *= kept;
        UNROLLED
        for (int a = 0; a < j; a++) {
            double gain = squares->gains[j][a];
            squares->gains[j][a] = kept * gain - taken * factors[a];
            factors[a] += factors[j] * gain;
        }
    }
}

static ALWAYS_INLINE struct elimination minimise(const struct squares *squares, int j) {
    const double *gains = squares->gains[j];
    return (struct elimination){{gains[0], gains[1], gains[2]}, 1 / squares->pivots[j]};
}

/* Eliminates coefficient j where an end makes it follow from the lower ones. */
static struct elimination substitute(double *hessian, int j, struct elimination given) {
    const double *gains = given.gains;
    for (int a = 0; a < j; a++)
        for (int b = 0; b <= a; b++)
            hessian[triangle(a, b)] += gains[a] * hessian[triangle(j, b)] +
                                       gains[b] * hessian[triangle(j, a)] +
                                       gains[a] * gains[b] * hessian[triangle(j, j)];
    return given;
}

static ALWAYS_INLINE void own_hessian(const struct chain *chain, size_t cell, double *hessian) {
    UNROLLED_FULLY
    for (int k = 0; k < TRIANGLE; k++)
        hessian[k] = chain->quadratics[cell / LANES].hessian[k][cell % LANES];
}

static struct squares eliminate_last(const struct chain *chain) {
    const struct run *window = chain->window;
    struct link *link = &chain->links[window->count - 1];
    enum end_kind kind = window->ends[SIDE_END].kind;
    struct squares squares = {0};
    double hessian[TRIANGLE];
    own_hessian(chain, window->count - 1, hessian);
    if (kind == END_OPEN) {
        complete_squares(hessian, 4, &squares);
        link->third = minimise(&squares, 3);
    } else {
        struct elimination third = {{-1, -1, -1}, 0}; /* x stays as it is at τ = 1 */
        double rise = kind == END_REST ? -run_ramp_rise(window, SIDE_END) : 0;
        for (int k = 0; kind == END_REST && k < CUBIC - 1; k++)
            third.gains[k] = -(k + rise) / (3 + rise);
        link->third = substitute(hessian, 3, third);
        if (kind == END_HELD) {
            link->second = substitute(hessian, 2, (struct elimination){{-3, -2}, 0});
            complete_squares(hessian, 2, &squares);
            return squares;
        }
        complete_squares(hessian, 3, &squares);
    }
    link->second = minimise(&squares, 2);
    return squares;
}

static void eliminate_first(struct chain *chain, const struct squares *squares) {
    enum end_kind kind = chain->window->ends[SIDE_START].kind;
    chain->first[0] = chain->first[1] = (struct elimination){{0}, 0};
    if (kind == END_MOVING)
        chain->first[1] = minimise(squares, 1);
    if (kind == END_REST) {
        double rise = chain->first[1].gains[0] = run_ramp_rise(chain->window, SIDE_START);
        double off = rise - squares->gains[1][0];
        chain->first[0].give = 1 / (squares->pivots[0] + squares->pivots[1] * off * off);
    }
}

void SIMD(chain_factor)(struct chain *chain) {
    struct squares squares = eliminate_last(chain);
    for (size_t i = chain->window->count - 1; i-- > 0;) {
        /* All later cells cost level·x² + tilt·(dx/dτ - gain·x)², in the next one's terms. */
        double level = squares.pivots[0];
        double tilt = squares.pivots[1];
        double gain = squares.gains[1][0];
        struct link *link = &chain->links[i];
        link->pull[1] = tilt * (link->gaps[1] - gain * link->gaps[0]);
        link->pull[0] = level * link->gaps[0] - gain * link->pull[1];

        double hessian[TRIANGLE];
        double lean = link->twist - gain;
        own_hessian(chain, i, hessian);
        complete_squares(hessian, CUBIC, &squares);
        add_square(&squares, tilt,
                   (double[]){lean, lean + link->stretch, lean + 2 * link->stretch,
                              lean + 3 * link->stretch});
        add_square(&squares, level, (double[]){1, 1, 1, 1});
        link->third = minimise(&squares, 3);
        link->second = minimise(&squares, 2);
    }
    eliminate_first(chain, &squares);
}

void SIMD(chain_solve)(const struct chain *chain) {
    size_t count = chain->window->count;
    /* The gradient of the later cells' cost, and then the step, in the next one's x and dx/dτ. */
    double x = 0;
    double rise = 0;
    for (size_t i = count; i-- > 0;) {
        struct link *link = &chain->links[i];
        const vec *own = chain->quadratics[i / LANES].gradient;
        size_t lane = i % LANES;
        rise += link->pull[1];
        x += link->pull[0] + link->twist * rise;
        rise *= link->stretch;
        double third = own[3][lane] + x + 3 * rise;
        double second = own[2][lane] + x + 2 * rise + link->third.gains[2] * third;
        rise += own[1][lane] + x + link->third.gains[1] * third + link->second.gains[1] * second;
        x += own[0][lane] + link->third.gains[0] * third + link->second.gains[0] * second;
        link->gradients[0] = second;
        link->gradients[1] = third;
    }
    x = -chain->first[0].give * (x + chain->first[1].gains[0] * rise);
    rise = chain->first[1].gains[0] * x - chain->first[1].give * rise;
    for (size_t i = 0; i < count; i++) {
        const struct link *link = &chain->links[i];
        vec *step = chain->quadratics[i / LANES].step;
        size_t lane = i % LANES;
        double second = link->second.gains[0] * x - link->second.give * link->gradients[0] +
                        link->second.gains[1] * rise;
        double third = link->third.gains[0] * x - link->third.give * link->gradients[1] +
                       link->third.gains[1] * rise + link->third.gains[2] * second;
        step[0][lane] = x;
        step[1][lane] = rise;
        step[2][lane] = second;
        step[3][lane] = third;
        x += rise + second + third;
        rise = link->stretch * (rise + 2 * second + 3 * third) + link->twist * x + link->gaps[1];
        x += link->gaps[0];
    }
}
