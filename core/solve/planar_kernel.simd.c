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
    if (too_fast || crossed)
        planar->lower_row = active_row(stage, stage->lower, 1, x);
    if (!too_fast)
        planar->upper_row = active_row(stage, stage->upper, -1, x);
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
    return cut.weight > 0 ? lesser(cut.bound / cut.weight, x) : x;
}

static ALWAYS_INLINE enum verdict extent_of_x(struct planar *planar, const struct stage *stage,
                                              struct range *x, struct range y) {
    /* The cuts that ended the last search are usually all that this one needs. */
    double most = lesser(x->most, FAR);
    if (stage->rows) {
        most = under(edges_must_not_cross(stage, planar->lower_row, planar->upper_row), most);
        most = greater(under(must_brake_to(stage, planar->lower_row, y.most), most), x->least);
    }
    if (walk(planar, stage, y, 1, x->least, &most) != VERDICT_SOLVED)
        return VERDICT_FAILED;
    double least = x->least;
    bool rest_is_possible = stage->restful && least == 0 && y.least <= 0;
    if (!rest_is_possible && !isnan(most) &&
        walk(planar, stage, y, -1, most, &least) != VERDICT_SOLVED)
        return VERDICT_FAILED;
    *x = least <= most ? (struct range){least, most < FAR ? most : INFINITY} : RANGE_EMPTY;
    return VERDICT_SOLVED;
}

/* The same stage traversed backward, with y as its state and −u as its control:
 * u − slope·x = −(1 + 2Δ·slope)·(−u) − slope·y. */
static const struct stage *mirrored(struct planar *planar, const struct stage *stage) {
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

/* Where rounding makes the rows and the allowed set disagree, u keeps to the rows. */
static enum verdict step(struct stage_solver *solver, const struct stage *stage,
                         struct step *step) {
    if (step->from == SIDE_END)
        stage = mirrored((struct planar *)solver, stage);
    double x = step->state;
    double span = 2 * stage->width;
    double goal = range_clamp(step->allowed, step->wanted);
    double direct = (goal - x) * (1 / span);
    struct range edge = edges(stage, x, STEP_ROUNDING);
    double u = range_clamp(edge, direct);
    double y = u == direct ? goal : x + span * u;
    step->reached = range_clamp(step->allowed, y);
    step->u = step->from == SIDE_END ? -u : u;
    bool missed = fabs(y - step->reached) > STEP_RESIDUAL * (x + y);
    return missed || isnan(y) || exceeds(edge.least, edge.most, STEP_RESIDUAL) ? VERDICT_FAILED
                                                                               : VERDICT_SOLVED;
}

const struct stage_solver SIMD(planar_kernel) = {
    .kind = SOLVER_PLANAR, .extent = extent, .step = step};
