#include "core/jerk/run.h"

#include <string.h>

#include "core/base/polynomial.h"

struct range cell_hull(const struct cell *cell) {
    const double *x = cell->x;
    struct range hull = {x[0], x[0]};
    hull = range_including(hull, x[0] + x[1] / 3);
    hull = range_including(hull, x[0] + (2 * x[1] + x[2]) / 3);
    return range_including(hull, cell_x(cell, SIDE_END));
}

struct cell cell_part(const struct cell *cell, double from, double to) {
    struct cell part = *cell;
    double origin = (from - cell->from) / cell_width(cell);
    double share = (to - from) / cell_width(cell);
    part.from = from;
    part.to = to;
    polynomial_shift(part.x, CUBIC - 1, origin);
    part.x[1] *= share;
    part.x[2] *= share * share;
    part.x[3] *= share * share * share;
    part.pace[0] = (1 - origin) * cell->pace[0] + origin * cell->pace[1];
    double end = (to - cell->from) / cell_width(cell);
    part.pace[1] = (1 - end) * cell->pace[0] + end * cell->pace[1];
    return part;
}

void cell_interpolate(struct cell *cell, const double x[2], const double rise[2]) {
    cell->x[0] = x[0];
    cell->x[1] = rise[0];
    cell->x[2] = 3 * (x[1] - x[0]) - 2 * rise[0] - rise[1];
    cell->x[3] = rise[0] + rise[1] - 2 * (x[1] - x[0]);
}

/* Gauss-Legendre quadrature of ds/√x with eight points, which lie in pairs about the middle. */
double cell_time(const struct cell *cell, double tau) {
    static const double nodes[] = {0.18343464249564980, 0.52553240991632899, 0.79666647741362674,
                                   0.96028985649753623};
    static const double weights[] = {0.36268378337836198, 0.31370664587788729, 0.22238103445337447,
                                     0.10122853629037626};
    double half = tau / 2;
    double sum = 0;
    for (size_t k = 0; k < sizeof nodes / sizeof *nodes; k++) {
        double before = sqrt(polynomial_value(cell->x, CUBIC - 1, half - half * nodes[k]));
        double after = sqrt(polynomial_value(cell->x, CUBIC - 1, half + half * nodes[k]));
        sum += weights[k] * (before + after) / (before * after);
    }
    return sum * half * cell_width(cell);
}

double run_end_rise(const struct run *run, enum side side) {
    const struct end *end = &run->ends[side];
    const struct cell *cell = run_end_cell(run, side);
    if (end->kind == END_REST)
        return cell_x(cell, side) * run_ramp_rise(run, side);
    return end->kind == END_HELD ? end->slope * cell_width(cell) : cell_rise(cell, side);
}

double run_loss(const struct run *run) {
    double loss = 0;
    for (size_t i = 0; i < run->count; i++)
        loss += run->cells[i].loss;
    return loss;
}

void run_scale(struct run *run, double factor) {
    for (size_t i = 0; i < run->count; i++)
        for (int k = 0; k < CUBIC; k++)
            run->cells[i].x[k] *= factor;
}

bool run_copy(const struct run *run, struct run *copy) {
    struct cell *cells = TAKE(run->course->problem->workspace, struct cell, run->count);
    if (!cells)
        return false;
    memcpy(cells, run->cells, run->count * sizeof *cells);
    *copy = *run;
    copy->cells = cells;
    return true;
}

static bool ends_before(const struct interval *interval, struct place place) {
    return interval->to.piece < place.piece ||
           (interval->to.piece == place.piece && interval->to.offset < place.offset);
}

static size_t find_interval(const struct grid *grid, struct place place) {
    size_t low = 0;
    for (size_t high = grid->count - 1; low < high;) {
        size_t middle = (low + high) / 2;
        if (ends_before(&grid->intervals[middle], place))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double course_fastest(const struct course *course, struct place place, size_t *interval) {
    const struct grid *grid = &course->fastest->grid;
    if (*interval == SIZE_MAX)
        *interval = find_interval(grid, place);
    while (ends_before(&grid->intervals[*interval], place))
        ++*interval;
    const struct interval *span = &grid->intervals[*interval];
    const double *x = course->fastest->x + *interval;
    if (isinf(x[0] + x[1]))
        return INFINITY;
    return (x[0] * (span->to.offset - place.offset) + x[1] * (place.offset - span->from.offset)) /
           span->width;
}
