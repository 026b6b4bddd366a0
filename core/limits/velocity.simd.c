/* Joint velocity limits need no rows. With r(s) the largest fraction of its limit that any joint
 * reaches at ṡ = 1, they say r²·ṡ² <= 1. */
#include "core/limits/joint_simd.h"
#include "core/limits/speed_cap.h"

static ALWAYS_INLINE double cap_at(const struct limit *limit, int degree, struct place place) {
    const struct path *path = &limit->problem->path;
    const double *inverses = joint_inverses(limit, place.piece);
    vec most = {0};
    for (size_t j = 0; j < path->joints; j += LANES) {
        vec tangent[PATH_MAX_DEGREE];
        tangent_powers(path, degree, place, j, tangent);
        most = vec_max(fraction_of_limit(tangent[0], inverses + j, path->stride), most);
    }
    double r = vec_most(most);
    return 1 / (r * r);
}

static ALWAYS_INLINE void cap_gridpoints(const struct limit *limit, int degree,
                                         const struct window *window) {
    const struct interval *interval = window->grid->intervals + window->first;
    double cap = 0;
    for (size_t i = 0; i < window->count; i++, interval++) {
        if (i == 0 || interval->from.offset == 0)
            cap = cap_at(limit, degree, interval->from);
        stage_cap_state(&window->stages[i], SIDE_START, cap, -1);
        cap = cap_at(limit, degree, interval->to);
        stage_cap_state(&window->stages[i], SIDE_END, cap, -1);
    }
}

/* r is convex in q′, so it lies below the polynomial whose Bernstein coefficients are r of those of
 * q′. If that lies below a line, r² lies below the chord of the line's square. */
static ALWAYS_INLINE void cap_interval(const struct limit *limit, int degree,
                                       const struct grid *grid, struct stage *stage) {
    const struct path *path = &limit->problem->path;
    struct place from = grid->intervals[stage->index].from;
    const double *inverses = joint_inverses(limit, from.piece);
    vec most[PATH_MAX_DEGREE] = {0};
    vec most_midway = {0};
    for (size_t j = 0; j < path->joints; j += LANES) {
        vec tangent[PATH_MAX_DEGREE];
        tangent_powers(path, degree, from, j, tangent);
        vec midway = tangent[degree - 1];
        UNROLLED
        for (int k = degree - 2; k >= 0; k--)
            midway = midway * (stage->width / 2) + tangent[k];
        most_midway = vec_max(fraction_of_limit(midway, inverses + j, path->stride), most_midway);
        to_bernstein(tangent, degree, vec_all(stage->width));
        UNROLLED
        for (int k = 0; k < degree; k++)
            most[k] = vec_max(fraction_of_limit(tangent[k], inverses + j, path->stride), most[k]);
    }
    double r[PATH_MAX_DEGREE];
    UNROLLED
    for (int k = 0; k < degree; k++)
        r[k] = vec_most(most[k]);
    enum anchor anchor = speed_cap_anchor(limit->problem, grid, stage->index);
    struct line line = line_above(r, degree - 1, &anchor);
    cap_below_line(stage, (struct line){{line.at[0] * line.at[0], line.at[1] * line.at[1]}}, anchor,
                   -1);
    double midway = vec_most(most_midway);
    note_load(stage, r[0] * r[0], midway * midway, r[degree - 1] * r[degree - 1]);
}

static ALWAYS_INLINE void fill(const struct limit *limit, int degree, const struct window *window) {
    if (window->scheme != SCHEME_STRICT)
        cap_gridpoints(limit, degree, window);
    else
        for (size_t i = 0; i < window->count; i++)
            cap_interval(limit, degree, window->grid, &window->stages[i]);
}

void SIMD(velocity_fill)(struct limit *limit, const struct window *window, struct row_block block) {
    (void)block;
    if (limit->problem->path.degree == 3)
        fill(limit, 3, window);
    else
        fill(limit, PATH_MAX_DEGREE, window);
}
