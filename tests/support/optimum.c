/* With x and y the squared speeds at a cell's ends, acceleration is imposed at its middle alone:
 * q′·(y − x)/2Δ + q″·(x + y)/2. That is of second order in Δ where the core's scheme is of first.
 * Each bound then reads y ≤ a + b·x or x ≤ a + b·y with b ≥ 0, and so there is a greatest profile,
 * which a sweep each way finds. */
#include "tests/support/optimum.h"

#include <stdint.h>

/* Refinement ends when two in a row change the duration by less than this fraction. */
static const double SETTLED = 1e-4;

enum { FIRST_PARTS = 8, FIRST_TARGET = 1024, MOST_PARTS = 8, MOST_CELLS = 4000000 };

struct cell {
    const struct curve_piece *piece;
    double from, to; /* offsets in the piece */
    double x, y, time;
};

struct line {
    double at_zero, slope;
};

struct sweep {
    const struct request *request;
    struct curve curve;
    struct cell *cells;
    size_t count;
    double start_cap;
    size_t waypoint; /* the one after which these limits are in force */
    struct range *velocity, *acceleration;
    /* The current cell's bounds: on y by x, on x by y, and on both. */
    struct line *rises, *falls;
    size_t rise_count, fall_count;
    double cap;
};

/* p·x + q·y ≤ bound. Where both count against it, q′ is about 0, and it bounds the speed. */
static void add_row(struct sweep *sweep, double p, double q, double bound) {
    if (isinf(bound) || (p <= 0 && q <= 0))
        return;
    if (p >= 0 && q >= 0)
        sweep->cap = lesser(bound / (p + q), sweep->cap);
    else if (q > 0)
        sweep->rises[sweep->rise_count++] = (struct line){bound / q, -p / q};
    else
        sweep->falls[sweep->fall_count++] = (struct line){bound / p, -q / p};
}

static void find_limits(struct sweep *sweep, size_t waypoint) {
    sweep->waypoint = waypoint;
    for (size_t j = 0; j < sweep->curve.joints; j++) {
        sweep->velocity[j] = limit_after(sweep->request, LIMIT_VELOCITY, j, waypoint);
        sweep->acceleration[j] = limit_after(sweep->request, LIMIT_ACCELERATION, j, waypoint);
    }
}

static void find_rows(struct sweep *sweep, const struct cell *cell) {
    sweep->rise_count = sweep->fall_count = 0;
    sweep->cap = INFINITY;
    if (sweep->waypoint != cell->piece->waypoint)
        find_limits(sweep, cell->piece->waypoint);
    for (size_t j = 0; j < sweep->curve.joints; j++) {
        struct range limit = sweep->acceleration[j];
        struct curve_point at = curve_evaluate(cell->piece, j, (cell->from + cell->to) / 2);
        double push = at.slope / (2 * (cell->to - cell->from));
        add_row(sweep, at.bend / 2 - push, at.bend / 2 + push, limit.most);
        add_row(sweep, push - at.bend / 2, -push - at.bend / 2, -limit.least);
    }
}

/* The cap on ṡ² from velocity limits. Next to a cusp it has none, and the middle's stands in. */
static double velocity_cap(const struct sweep *sweep, const struct cell *cell, double offset) {
    double cap = INFINITY;
    for (size_t j = 0; j < sweep->curve.joints; j++) {
        struct range limit = sweep->velocity[j];
        double slope = curve_evaluate(cell->piece, j, offset).slope;
        double speed = (slope > 0 ? limit.most : limit.least) / slope;
        cap = slope == 0 ? cap : lesser(speed * speed, cap);
    }
    return cap;
}

static double lowest(const struct line *lines, size_t count, double at) {
    double least = INFINITY;
    for (size_t k = 0; k < count; k++)
        least = lesser(lines[k].at_zero + lines[k].slope * at, least);
    return least;
}

/* The greatest x that leaves some y between the two kinds of bound. */
static double crossing(const struct sweep *sweep, double x) {
    for (size_t k = 0; k < sweep->fall_count; k++)
        for (size_t m = 0; m < sweep->rise_count; m++) {
            struct line fall = sweep->falls[k];
            struct line rise = sweep->rises[m];
            double room = 1 - fall.slope * rise.slope;
            double bound = fall.at_zero + fall.slope * rise.at_zero;
            if (room * x > bound)
                x = bound / room;
        }
    return x;
}

/* ṡ² just after cell i's start over ṡ² just before it, which keeps the joints' velocities. */
static double gain(const struct sweep *sweep, size_t i) {
    const struct cell *cell = &sweep->cells[i];
    if (cell->from > 0 || sweep->request->path.kind != PATH_PIECEWISE)
        return 1;
    return pow(curve_tangent_length(&sweep->curve, cell[-1].piece, cell[-1].to) /
                   curve_tangent_length(&sweep->curve, cell->piece, 0),
               2);
}

static bool stops_at(const struct cell *cell) {
    return cell->from == 0 && cell->piece->stop;
}

static double boundary_state(const struct sweep *sweep, struct boundary boundary,
                             const struct curve_piece *piece, double offset) {
    double speed = boundary.velocity ? 0 : boundary.speed.most;
    for (size_t j = 0; boundary.velocity && j < sweep->curve.joints; j++)
        speed =
            hypot(speed, boundary.velocity[j] / curve_tangent_length(&sweep->curve, piece, offset));
    return speed * speed;
}

static void sweep_backward(struct sweep *sweep) {
    const struct cell *last = &sweep->cells[sweep->count - 1];
    double y = boundary_state(sweep, sweep->request->end, last->piece, last->to);
    for (size_t i = sweep->count; i-- > 0;) {
        struct cell *cell = &sweep->cells[i];
        find_rows(sweep, cell);
        double cap = lesser(4 * velocity_cap(sweep, cell, (cell->from + cell->to) / 2), sweep->cap);
        cell->y = lesser(lesser(y, cap), velocity_cap(sweep, cell, cell->to));
        double x = lesser(lowest(sweep->falls, sweep->fall_count, cell->y), cap);
        cell->x = crossing(sweep, lesser(x, velocity_cap(sweep, cell, cell->from)));
        y = i == 0 || stops_at(cell) ? 0 : cell->x / gain(sweep, i);
    }
    sweep->start_cap = sweep->cells[0].x;
}

static double sweep_forward(struct sweep *sweep) {
    double x = boundary_state(sweep, sweep->request->start, sweep->cells[0].piece, 0);
    double duration = 0;
    for (size_t i = 0; i < sweep->count; i++) {
        struct cell *cell = &sweep->cells[i];
        find_rows(sweep, cell);
        if (i > 0)
            x = stops_at(cell) ? 0 : cell[-1].y * gain(sweep, i);
        cell->x = lesser(x, cell->x);
        cell->y = lesser(lowest(sweep->rises, sweep->rise_count, cell->x), cell->y);
        cell->time = 2 * (cell->to - cell->from) / (sqrt(cell->x) + sqrt(cell->y));
        duration += cell->time;
    }
    return duration;
}

/* A cell is cut if it takes longer than `longest`, and also if it counts at all and the speed
 * changes much across it: a corner's effect spreads over every scale. */
static size_t parts_of(const struct cell *cell, double longest) {
    double parts = ceil(cell->time / longest);
    bool steep = greater(cell->x, cell->y) > 1.1 * lesser(cell->x, cell->y);
    if (steep && cell->time > longest / 10)
        parts += 1;
    return cell->to - cell->from < 1e-13 * cell->to ? 1
                                                    : (size_t)lesser(greater(parts, 1), MOST_PARTS);
}

static void refine(struct arena *scratch, struct sweep *sweep, double longest) {
    size_t count = 0;
    for (size_t i = 0; i < sweep->count; i++)
        count += parts_of(&sweep->cells[i], longest);
    struct cell *cells = SCRATCH(scratch, struct cell, count);
    struct cell *next = cells;
    for (size_t i = 0; i < sweep->count; i++) {
        const struct cell *cell = &sweep->cells[i];
        size_t parts = parts_of(cell, longest);
        double width = (cell->to - cell->from) / (double)parts;
        for (size_t k = 0; k < parts; k++)
            *next++ = (struct cell){.piece = cell->piece,
                                    .from = cell->from + width * (double)k,
                                    .to = cell->from + width * (double)(k + 1)};
    }
    sweep->cells = cells;
    sweep->count = count;
}

struct optimum optimum_find(struct arena *scratch, const struct request *request) {
    struct sweep sweep = {.request = request,
                          .curve = curve_build(scratch, request),
                          .waypoint = SIZE_MAX,
                          .velocity = SCRATCH(scratch, struct range, request->joints),
                          .acceleration = SCRATCH(scratch, struct range, request->joints),
                          .rises = SCRATCH(scratch, struct line, 2 * request->joints),
                          .falls = SCRATCH(scratch, struct line, 2 * request->joints)};
    struct optimum optimum = {0};
    sweep.count = sweep.curve.count;
    if (sweep.count == 0)
        return optimum;
    sweep.cells = SCRATCH(scratch, struct cell, sweep.count);
    for (size_t i = 0; i < sweep.count; i++)
        sweep.cells[i] = (struct cell){
            .piece = &sweep.curve.pieces[i], .to = (double)sweep.curve.pieces[i].length, .time = 1};
    refine(scratch, &sweep, 1.0 / FIRST_PARTS);

    double earlier_change = INFINITY;
    for (size_t target = FIRST_TARGET; sweep.count < MOST_CELLS; target *= 2) {
        sweep_backward(&sweep);
        double duration = sweep_forward(&sweep);
        double change = fabs(optimum.duration / duration - 1);
        optimum = (struct optimum){duration, fmax(change, earlier_change), sqrt(sweep.start_cap)};
        if (optimum.change < SETTLED)
            break;
        earlier_change = change;
        refine(scratch, &sweep, duration / (double)(target + sweep.count));
    }
    return optimum;
}
