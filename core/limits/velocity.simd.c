/* Joint velocity limits need no rows. With r(s) the largest fraction of its limit that any joint
 * reaches at ṡ = 1, they say r²·ṡ² <= 1. Here each lane is an interval, not a joint. */
#include "core/limits/joint_simd.h"
#include "core/limits/speed_cap.h"

/* r of each Bernstein coefficient of q′, and r itself midway. As r is convex in q′, it lies below
 * the polynomial with these coefficients. */
struct crowding {
    vec hull[PATH_MAX_DEGREE], midway;
};

static ALWAYS_INLINE vec crowded(vec slope, const double *inverses, size_t stride, vec known) {
    return vec_max(vec_max(slope * inverses[0], slope * inverses[stride]), known);
}

/* For up to LANES intervals that begin in one piece; spare lanes repeat the last of them. Unless
 * `whole`, only the two ends of the hull are found. */
static ALWAYS_INLINE struct crowding crowding(const struct limit *limit, int degree,
                                              const struct interval *intervals, size_t count,
                                              bool whole) {
    const struct path *path = &limit->problem->path;
    const double *coefficients = path_coefficients(path, intervals->from.piece);
    const double *inverses = joint_inverses(limit, intervals->from.piece);
    size_t stride = path->stride;
    vec from = {0};
    vec width = {0};
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++) {
        from[lane] = intervals[lane < count ? lane : count - 1].from.offset;
        width[lane] = intervals[lane < count ? lane : count - 1].width;
    }
    struct crowding r = {0};
    for (size_t j = 0; j < path->joints; j++) {
        vec tangent[PATH_MAX_DEGREE];
        UNROLLED
        for (int k = 1; k <= degree; k++)
            tangent[k - 1] = vec_all(k * coefficients[(size_t)k * stride + j]);
        vec_shift(tangent, degree - 1, from);
        if (whole)
            r.midway = crowded(vec_polynomial(tangent, degree - 1, width / 2), inverses + j, stride,
                               r.midway);
        to_bernstein(tangent, degree, width);
        UNROLLED
        for (int k = 0; k < degree; k++)
            if (whole || k == 0 || k == degree - 1)
                r.hull[k] = crowded(tangent[k], inverses + j, stride, r.hull[k]);
    }
    return r;
}

static ALWAYS_INLINE void cap_gridpoints(const struct limit *limit, int degree,
                                         const struct interval *intervals, struct stage *stages,
                                         size_t count) {
    struct crowding r = crowding(limit, degree, intervals, count, false);
    vec starts = 1 / (r.hull[0] * r.hull[0]);
    vec ends = 1 / (r.hull[degree - 1] * r.hull[degree - 1]);
    struct place to = intervals[count - 1].to;
    if (to.piece != intervals->from.piece) {
        double beyond = crowding(limit, degree, &(struct interval){to, to, 0}, 1, false).hull[0][0];
        ends[count - 1] = 1 / (beyond * beyond);
    }
    for (size_t i = 0; i < count; i++) {
        stage_cap_state(&stages[i], SIDE_START, starts[i], -1);
        stage_cap_state(&stages[i], SIDE_END, ends[i], -1);
    }
}

/* If r lies below a line, r² lies below the chord of the line's square. */
static ALWAYS_INLINE void cap_intervals(const struct limit *limit, int degree,
                                        const struct grid *grid, struct stage *stages,
                                        size_t count) {
    struct crowding all = crowding(limit, degree, &grid->intervals[stages->index], count, true);
    for (size_t i = 0; i < count; i++) {
        double r[PATH_MAX_DEGREE];
        UNROLLED
        for (int k = 0; k < degree; k++)
            r[k] = all.hull[k][i];
        enum anchor anchor = speed_cap_anchor(limit->problem, grid, stages[i].index);
        struct line line = line_above(r, degree - 1, &anchor);
        cap_below_line(&stages[i],
                       (struct line){{line.at[0] * line.at[0], line.at[1] * line.at[1]}}, anchor,
                       -1);
        note_load(&stages[i], r[0] * r[0], all.midway[i] * all.midway[i],
                  r[degree - 1] * r[degree - 1]);
    }
}

static ALWAYS_INLINE void fill(const struct limit *limit, int degree, const struct window *window) {
    const struct interval *intervals = window->grid->intervals + window->first;
    for (size_t i = 0, run = 0; i < window->count; i += run) {
        run = run_within_piece(intervals + i, window->count - i, LANES);
        if (window->scheme == SCHEME_STRICT)
            cap_intervals(limit, degree, window->grid, window->stages + i, run);
        else
            cap_gridpoints(limit, degree, intervals + i, window->stages + i, run);
    }
}

void SIMD(velocity_fill)(struct limit *limit, const struct window *window, struct row_block block) {
    (void)block;
    if (limit->problem->path.degree == 3)
        fill(limit, 3, window);
    else
        fill(limit, PATH_MAX_DEGREE, window);
}
