/* The planar kernel.
 *
 * At a given x the rows leave u an interval: from the lower edge, the highest of their lower lines,
 * to the upper edge, the lowest of their upper lines. x is possible if that interval is not empty
 * and leads to an allowed y = x + 2Δu. The lower edge is convex in x and the upper edge concave, so
 * the extreme possible x is found from outside, by moving to where the violated lines cross. */
#include <float.h>

#include "core/limits/stage_simd.h"
#include "core/solve/planar.h"

/* Edges are loosened by this fraction of their terms, the rounding in a crossing. A step loosens
 * them more than the search for its set did, so that it cannot fail for rounding. */
static const double SEARCH_ROUNDING = 8 * DBL_EPSILON;
static const double STEP_ROUNDING = 32 * DBL_EPSILON;
/* The residual check: how far outside its set a step may land, relative to the states. */
static const double STEP_RESIDUAL = 1e-11;
/* Stands in for an unbounded x: so large that only the slopes of the rows matter there. */
static const double FAR = 1e170;

static ALWAYS_INLINE struct range edges(const struct stage *stage, double x, double rounding) {
    vec lower = vec_all(-INFINITY);
    vec upper = vec_all(INFINITY);
    for (size_t row = 0; row < stage->rows; row += LANES) {
        vec slope = vec_load(stage->slope + row);
        vec doubt = vec_abs(slope) * rounding;
        lower = vec_max(vec_load(stage->lower + row) + (slope - doubt) * x, lower);
        upper = vec_min(vec_load(stage->upper + row) + (slope + doubt) * x, upper);
    }
    return (struct range){vec_most(lower), vec_least(upper)};
}

/* Whether u lies between the edges at x. This is far quicker than finding them. */
static ALWAYS_INLINE bool admits(const struct stage *stage, double x, double u, double rounding) {
    unsigned outside = 0;
    double u_doubt = rounding * fabs(u);
    for (size_t row = 0; row < stage->rows; row += LANES) {
        vec shift = vec_load(stage->slope + row) * x;
        vec doubt = vec_abs(shift) * rounding + u_doubt;
        vec value = u - shift;
        outside |= vec_above(vec_load(stage->lower + row), value + doubt) |
                   vec_above(value - doubt, vec_load(stage->upper + row));
    }
    return !outside;
}

/* The edges at x, if the rows that were last active still form them. */
static ALWAYS_INLINE struct range
guess_edges(const struct planar *planar, const struct stage *stage, double x, double rounding) {
    double lower_shift = stage->slope[planar->lower_row] * x;
    double upper_shift = stage->slope[planar->upper_row] * x;
    return (struct range){
        stage->lower[planar->lower_row] + lower_shift - rounding * fabs(lower_shift),
        stage->upper[planar->upper_row] + upper_shift + rounding * fabs(upper_shift)};
}

static ALWAYS_INLINE bool exceeds(double a, double b, double rounding) {
    return a - b > rounding * (fabs(a) + fabs(b));
}

/* The row that forms the lower edge at x (`sign` 1), or the upper edge (`sign` -1). */
static size_t active_row(const struct stage *stage, const double *offsets, double sign, double x) {
    vec best = vec_all(-INFINITY);
    vec best_first = {0};
    for (size_t row = 0; row < stage->rows; row += LANES) {
        vec slope = vec_load(stage->slope + row);
        vec value =
            sign * vec_load(offsets + row) + (sign * slope - vec_abs(slope) * SEARCH_ROUNDING) * x;
        best_first = vec_select(value > best, vec_all((double)(long)row), best_first);
        best = vec_max(value, best);
    }
    int lane = __builtin_ctz(~vec_above(vec_all(vec_most(best)), best));
    return (size_t)((long)best_first[lane] + lane);
}

static void note_active_rows(struct planar *planar, const struct stage *stage, double x) {
    planar->lower_row = active_row(stage, stage->lower, 1, x);
    planar->upper_row = active_row(stage, stage->upper, -1, x);
}

/* weight·x <= bound */
struct cut {
    double weight, bound;
};

static ALWAYS_INLINE struct cut edges_must_not_cross(const struct stage *stage, size_t lower_row,
                                                     size_t upper_row) {
    return (struct cut){stage->slope[lower_row] - stage->slope[upper_row],
                        stage->upper[upper_row] - stage->lower[lower_row]};
}

static ALWAYS_INLINE struct cut must_brake_to(const struct stage *stage, size_t lower_row,
                                              double y) {
    return (struct cut){1 + 2 * stage->width * stage->slope[lower_row],
                        y - 2 * stage->width * stage->lower[lower_row]};
}

static struct cut must_speed_up_to(const struct stage *stage, size_t upper_row, double y) {
    return (struct cut){-1 - 2 * stage->width * stage->slope[upper_row],
                        2 * stage->width * stage->upper[upper_row] - y};
}

/* False if x is possible. Otherwise `cut` holds for every possible x, and not for this one. */
static ALWAYS_INLINE bool find_cut(struct planar *planar, const struct stage *stage, double x,
                                   struct range y, struct cut *cut) {
    struct range u = edges(stage, x, SEARCH_ROUNDING);
    double doubt = SEARCH_ROUNDING * x;
    bool too_fast = exceeds(x - doubt + 2 * stage->width * u.least, y.most, SEARCH_ROUNDING);
    bool too_slow = exceeds(y.least, x + doubt + 2 * stage->width * u.most, SEARCH_ROUNDING);
    bool crossed = exceeds(u.least, u.most, SEARCH_ROUNDING);
    if (!(too_fast || too_slow || crossed))
        return false;
    note_active_rows(planar, stage, x);
    *cut = too_fast  ? must_brake_to(stage, planar->lower_row, y.most)
           : crossed ? edges_must_not_cross(stage, planar->lower_row, planar->upper_row)
                     : must_speed_up_to(stage, planar->upper_row, y.least);
    return true;
}

/* Moves *x down (`sign` 1) or up (`sign` -1) to the first possible value, but not past `last`;
 * NAN if there is none. Each cut is from other lines than those before, so there are few. */
static ALWAYS_INLINE enum verdict walk(struct planar *planar, const struct stage *stage,
                                       struct range y, double sign, double last, double *x) {
    for (size_t cuts = 0; cuts < 4 * stage->rows + 16; cuts++) {
        struct cut cut;
        if (!find_cut(planar, stage, *x, y, &cut))
            return VERDICT_SOLVED;
        if (*x == last || !(sign * cut.weight > 0)) {
            *x = NAN;
            return VERDICT_SOLVED;
        }
        double nudged = *x * (1 - sign * DBL_EPSILON);
        *x = sign * greater(lesser(sign * cut.bound / cut.weight, sign * nudged), sign * last);
    }
    return VERDICT_FAILED;
}

static ALWAYS_INLINE double under(struct cut cut, double x) {
    return cut.weight > 0 && cut.weight * x > cut.bound ? cut.bound / cut.weight : x;
}

static ALWAYS_INLINE bool can_rest(const struct stage *stage, struct range x, struct range y) {
    return stage->restful && x.least == 0 && y.least <= 0;
}

__attribute__((noinline)) static enum verdict search(struct planar *planar,
                                                     const struct stage *stage, double most,
                                                     struct range *x, struct range y) {
    if (walk(planar, stage, y, 1, x->least, &most) != VERDICT_SOLVED)
        return VERDICT_FAILED;
    double least = x->least;
    if (!isnan(most)) {
        note_active_rows(planar, stage, most);
        if (!can_rest(stage, *x, y) && walk(planar, stage, y, -1, most, &least) != VERDICT_SOLVED)
            return VERDICT_FAILED;
    }
    *x = least <= most ? (struct range){least, most < FAR ? most : INFINITY} : RANGE_EMPTY;
    return VERDICT_SOLVED;
}

/* The rows that were active in the last stage give cuts, which lower *x, and a control. Usually
 * that control works, which proves that no further cut is needed. */
static ALWAYS_INLINE bool guess_highest(const struct planar *planar, const struct stage *stage,
                                        struct range y, double *x) {
    double most = under(edges_must_not_cross(stage, planar->lower_row, planar->upper_row), *x);
    *x = most = under(must_brake_to(stage, planar->lower_row, y.most), most);
    double span = 2 * stage->width;
    double u =
        range_clamp(guess_edges(planar, stage, most, SEARCH_ROUNDING / 2), (y.most - most) / span);
    return most < FAR && most + span * u >= y.least &&
           most + span * u <= y.most + SEARCH_ROUNDING * (most + y.most) &&
           admits(stage, most, u, SEARCH_ROUNDING);
}

static ALWAYS_INLINE enum verdict extent_of_x(struct planar *planar, const struct stage *stage,
                                              struct range *x, struct range y) {
    double most = lesser(x->most, FAR);
    if (stage->rows && guess_highest(planar, stage, y, &most) && can_rest(stage, *x, y)) {
        x->most = most;
        return VERDICT_SOLVED;
    }
    return search(planar, stage, greater(most, x->least), x, y);
}

static size_t glide_back(struct stage_solver *solver, const struct stage *stages, size_t count,
                         struct range *sets) {
    const struct planar planar = *(struct planar *)solver;
    double known = sets[count].most;
    size_t left = count;
    for (; left > 0 && stages->rows; left--) {
        const struct stage *stage = &stages[left - 1];
        struct range y = {0, lesser(known, stage->states[SIDE_END].most)};
        known = lesser(stage->states[SIDE_START].most, FAR);
        if (!can_rest(stage, stage->states[SIDE_START], stage->states[SIDE_END]) ||
            lesser(known, y.most) < 0 || !guess_highest(&planar, stage, y, &known))
            break;
        sets[left] = y;
        sets[left - 1] = (struct range){0, known};
    }
    return count - left;
}

/* The same stage traversed backward, with y as its state and −u as its control:
 * u − slope·x = −(1 + 2Δ·slope)·(−u) − slope·y. */
__attribute__((noinline)) static const struct stage *mirrored(struct planar *planar,
                                                              const struct stage *stage) {
    struct stage *mirror = &planar->mirror;
    mirror->width = stage->width;
    mirror->states[SIDE_START] = (struct range){-INFINITY, INFINITY};
    mirror->restful = true;
    for (size_t row = 0; row < stage->rows; row += LANES) {
        vec slope = vec_load(stage->slope + row);
        stage_set_rows(mirror, (struct row_block){0}, 0, row, -1 - 2 * stage->width * slope, -slope,
                       vec_load(stage->lower + row), vec_load(stage->upper + row), false);
    }
    return mirror;
}

static enum verdict extent(struct stage_solver *solver, const struct stage *stage, enum side side,
                           struct range states[2]) {
    struct planar *planar = (struct planar *)solver;
    if (side == SIDE_END) {
        stage = mirrored(planar, stage);
        states[side] = range_meet(states[side], stage->states[SIDE_START]);
        if (range_is_empty(states[side]))
            return VERDICT_SOLVED;
    }
    return extent_of_x(planar, stage, &states[side], states[!side]);
}

/* The control nearest to `direct` that the rows admit at x, if the same rows are still active. */
static ALWAYS_INLINE bool guess_control(const struct planar *planar, const struct stage *stage,
                                        double x, double direct, double *u) {
    *u = range_clamp(guess_edges(planar, stage, x, STEP_ROUNDING), direct);
    return *u < INFINITY && admits(stage, x, *u, STEP_ROUNDING + SEARCH_ROUNDING);
}

/* The same whichever rows are active; NAN if there is none. */
static ALWAYS_INLINE double nearest_control(struct planar *planar, const struct stage *stage,
                                            double x, double direct) {
    double u = direct;
    if (!stage->rows || guess_control(planar, stage, x, direct, &u))
        return u;
    note_active_rows(planar, stage, x);
    struct range edge = edges(stage, x, STEP_ROUNDING);
    return exceeds(edge.least, edge.most, STEP_RESIDUAL) ? NAN : range_clamp(edge, direct);
}

/* Where rounding makes the rows and the allowed set disagree, u keeps to the rows. */
static enum verdict step(struct stage_solver *solver, const struct stage *stage,
                         struct step *step) {
    struct planar *planar = (struct planar *)solver;
    if (step->from == SIDE_END)
        stage = mirrored(planar, stage);
    double x = step->state;
    double span = 2 * stage->width;
    double goal = range_clamp(step->allowed, step->wanted);
    double direct = (goal - x) / span;
    double u = nearest_control(planar, stage, x, direct);
    step->u = step->from == SIDE_END ? -u : u;
    step->reached = goal;
    if (u == direct)
        return VERDICT_SOLVED;
    double y = x + span * u;
    step->reached = range_clamp(step->allowed, y);
    return fabs(y - step->reached) <= STEP_RESIDUAL * (x + y) ? VERDICT_SOLVED : VERDICT_FAILED;
}

static size_t glide_forward(struct stage_solver *solver, const struct stage *stages, size_t count,
                            const struct range *sets, double *x, double *u) {
    const struct planar planar = *(struct planar *)solver;
    double state = x[0];
    size_t i = 0;
    for (; i < count && stages->rows; i++) {
        struct range allowed = sets[i + 1];
        double span = 2 * stages[i].width;
        double direct = (allowed.most - state) / span;
        double control = 0;
        if (!guess_control(&planar, &stages[i], state, direct, &control))
            break;
        double y = control == direct ? allowed.most : state + span * control;
        if (!(y <= allowed.most && y >= greater(allowed.least, HALTED * state)))
            break;
        u[i] = control;
        x[i + 1] = state = y;
    }
    return i;
}

const struct stage_solver SIMD(planar_kernel) = {.kind = SOLVER_PLANAR,
                                                 .extent = extent,
                                                 .step = step,
                                                 .glide_back = glide_back,
                                                 .glide_forward = glide_forward};
