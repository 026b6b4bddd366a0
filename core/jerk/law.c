#include "core/jerk/law.h"

#include "core/base/polynomial.h"
#include "core/jerk/ramp.h"

/* A cell is cut until x varies by at most this factor, for the sake of cell_time. */
static const double SEGMENT_RATIO = 1.5;
/* Newton's method doubles the digits of τ, so a step this small leaves only rounding. */
static const double LAST_STEP = 1e-9;
enum { MOST_HALVINGS = 48, MOST_STEPS = 12 };

static double segment_time(const struct segment *segment) {
    const struct cell *cell = &segment->cell;
    return segment->kind == SEGMENT_CUBIC ? cell_time(cell, 1)
                                          : ramp_time(cell_width(cell), cell->x[0]);
}

/* Receives segments in order: it counts them, and keeps them or adds up their time. */
struct tally {
    struct segment *segments; /* optional */
    bool timed;
    size_t count;
    double time;
};

static void add_segment(struct tally *tally, const struct segment *segment) {
    if (tally->segments)
        tally->segments[tally->count] = *segment;
    if (tally->timed)
        tally->time += segment_time(segment);
    tally->count++;
}

static void add_cell(struct tally *tally, const struct cell *cell) {
    double ends[MOST_HALVINGS]; /* of the parts still to come, nearest last */
    ends[0] = cell->to;
    double from = cell->from;
    for (int top = 0; top >= 0;) {
        struct segment part = {cell_part(cell, from, ends[top]), SEGMENT_CUBIC};
        struct range hull = cell_hull(&part.cell);
        double middle = (from + ends[top]) / 2;
        if (hull.most > SEGMENT_RATIO * hull.least && top + 1 < MOST_HALVINGS && from < middle &&
            middle < ends[top]) {
            ends[++top] = middle;
        } else {
            add_segment(tally, &part);
            from = ends[top--];
        }
    }
}

static void add_ramp(struct tally *tally, const struct run *run, enum side side) {
    if (run->ends[side].kind != END_REST)
        return;
    const struct cell *beside = run_end_cell(run, side);
    double stop = run_end_place(run, side).offset;
    struct segment ramp = {{.piece = beside->piece,
                            .from = side == SIDE_START ? stop : beside->to,
                            .to = side == SIDE_START ? beside->from : stop,
                            .x = {cell_x(beside, side)}},
                           side == SIDE_START ? SEGMENT_LEAVING : SEGMENT_ARRIVING};
    add_segment(tally, &ramp);
}

static struct tally add_runs(struct tally tally, const struct run *runs, size_t count) {
    for (const struct run *run = runs; run < runs + count; run++) {
        add_ramp(&tally, run, SIDE_START);
        for (size_t i = 0; i < run->count; i++)
            add_cell(&tally, &run->cells[i]);
        add_ramp(&tally, run, SIDE_END);
    }
    return tally;
}

double law_total_duration(const struct run *runs, size_t count) {
    return add_runs((struct tally){.timed = true}, runs, count).time;
}

/* All but the time. */
static struct motion_state cubic_state(const struct cell *cell, double tau) {
    const double *x = cell->x;
    double width = cell_width(cell);
    double speed = sqrt(polynomial_value(x, CUBIC - 1, tau));
    return (struct motion_state){
        .place = {cell->piece, tau < 1 ? lesser(cell->from + tau * width, cell->to) : cell->to},
        .speed = speed,
        .acceleration = (x[1] + tau * (2 * x[2] + 3 * tau * x[3])) / (2 * width),
        .jerk = speed * (x[2] + 3 * tau * x[3]) / (width * width)};
}

/* Likewise, where τ is the fraction of the ramp's time that lies between here and its stop. */
static struct motion_state ramp_state(const struct segment *ramp, double tau) {
    const struct cell *cell = &ramp->cell;
    bool leaving = ramp->kind == SEGMENT_LEAVING;
    double stop = leaving ? cell->from : cell->to;
    double far = leaving ? cell->to : cell->from;
    double reach = far - stop;
    double x = cell->x[0];
    return (struct motion_state){
        .place = {cell->piece, tau < 1 ? stop + reach * tau * tau * tau : far},
        .speed = sqrt(x) * tau * tau,
        .acceleration = 2 * x * tau / (3 * reach) + 0.0,
        .jerk = 2 * x * sqrt(x) / (9 * reach * reach)};
}

static double find_tau(const struct cell *cell, double elapsed, double share) {
    double tau = share;
    for (int k = 0; k < MOST_STEPS; k++) {
        double speed = sqrt(polynomial_value(cell->x, CUBIC - 1, tau));
        double step = (elapsed - cell_time(cell, tau)) * speed / cell_width(cell);
        tau = range_clamp((struct range){0, 1}, tau + step);
        if (fabs(step) < LAST_STEP)
            break;
    }
    return tau;
}

static struct motion_state state_after(const struct motion *motion, size_t index, double elapsed) {
    const struct segment *segment = (const struct segment *)motion->law + index;
    const double *times = motion->times + index;
    bool ended = elapsed >= times[1] - times[0];
    double share = ended ? 1 : greater(elapsed, 0) / (times[1] - times[0]);
    struct motion_state state;
    if (segment->kind != SEGMENT_CUBIC)
        state = ramp_state(segment, segment->kind == SEGMENT_LEAVING ? share : 1 - share);
    else
        state = cubic_state(&segment->cell,
                            ended || share == 0 ? share : find_tau(&segment->cell, elapsed, share));
    state.time = ended ? times[1] : times[0] + greater(elapsed, 0);
    return state;
}

static struct motion_state state_at(const struct motion *motion, size_t index, double offset) {
    const struct segment *segment = (const struct segment *)motion->law + index;
    const struct cell *cell = &segment->cell;
    const double *times = motion->times + index;
    if (offset <= cell->from || offset >= cell->to)
        return state_after(motion, index, offset <= cell->from ? -1 : INFINITY);
    double passed = (offset - cell->from) / cell_width(cell);
    struct motion_state state;
    if (segment->kind == SEGMENT_CUBIC) {
        state = cubic_state(cell, passed);
        state.time = times[0] + cell_time(cell, passed);
    } else {
        bool leaving = segment->kind == SEGMENT_LEAVING;
        double tau = cbrt(leaving ? passed : (cell->to - offset) / cell_width(cell));
        state = ramp_state(segment, tau);
        state.time = times[0] + (leaving ? tau : 1 - tau) * (times[1] - times[0]);
    }
    state.time = lesser(state.time, times[1]);
    state.place.offset = offset;
    return state;
}

bool law_build(const struct run *runs, size_t count, struct motion *motion) {
    struct workspace *workspace = runs->course->problem->workspace;
    size_t total = add_runs((struct tally){0}, runs, count).count;
    struct segment *segments = TAKE(workspace, struct segment, total);
    struct interval *spans = TAKE(workspace, struct interval, total);
    double *times = TAKE(workspace, double, total + 1);
    if (!segments || !spans || !times)
        return false;
    add_runs((struct tally){.segments = segments}, runs, count);
    times[0] = 0;
    for (size_t i = 0; i < total; i++) {
        const struct cell *cell = &segments[i].cell;
        spans[i] = (struct interval){cell_place(cell, SIDE_START), cell_place(cell, SIDE_END),
                                     cell_width(cell)};
        times[i + 1] = times[i] + segment_time(&segments[i]);
    }
    *motion = (struct motion){.segments = total,
                              .times = times,
                              .spans = spans,
                              .after = state_after,
                              .at = state_at,
                              .law = segments};
    return true;
}
