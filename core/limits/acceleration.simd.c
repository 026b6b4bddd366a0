/* Joint acceleration limits as rows: at an interval's start, at both its ends, or one for each
 * Bernstein coefficient, which proves the limit on the whole interval. */
#include "core/limits/joint_simd.h"
#include "core/limits/stage_simd.h"

/* At a distance τ into an interval, q̈ = q′·u + q″·(x + 2uτ) = a(τ)·u + b(τ)·x. From the powers of
 * q′, this gives the Bernstein coefficients of a and b. */
static ALWAYS_INLINE void acceleration_bernstein(const vec *tangent, int degree, vec width, vec *a,
                                                 vec *b) {
    UNROLLED
    for (int k = 0; k < degree; k++) {
        a[k] = (double)(2 * k + 1) * tangent[k];
        b[k] = k + 1 < degree ? (double)(k + 1) * tangent[k + 1] : vec_all(0);
    }
    to_bernstein(a, degree, width);
    to_bernstein(b, degree, width);
}

/* Fills `count` stages that begin in one piece, for the joints from j. */
static ALWAYS_INLINE void fill_run(const struct problem *problem, int degree, enum scheme scheme,
                                   const struct interval *interval, struct stage *stage,
                                   size_t count, struct row_block block, size_t j) {
    size_t piece = interval->from.piece;
    struct bounds bounds = problem_bounds(problem, piece, LIMIT_ACCELERATION);
    vec lower = vec_load(bounds.lower + j);
    vec upper = vec_load(bounds.upper + j);
    vec of_piece[PATH_MAX_DEGREE];
    vec tangent[PATH_MAX_DEGREE];
    tangent_of_piece(&problem->path, degree, piece, j, of_piece);
    tangent_about(of_piece, degree, interval->from.offset, tangent);
    for (; count > 0; count--, interval++, stage++) {
        if (scheme == SCHEME_STRICT) {
            vec a[PATH_MAX_DEGREE];
            vec b[PATH_MAX_DEGREE];
            acceleration_bernstein(tangent, degree, vec_all(interval->width), a, b);
            UNROLLED
            for (int k = 0; k < degree; k++)
                stage_set_rows(stage, block, (size_t)k, j, a[k], b[k], lower, upper, true);
        } else {
            stage_set_rows(stage, block, 0, j, tangent[0], tangent[1], lower, upper, true);
        }
        if (interval->to.piece != piece)
            tangent_of_piece(&problem->path, degree, interval->to.piece, j, of_piece);
        tangent_about(of_piece, degree, interval->to.offset, tangent);
        if (scheme == SCHEME_INTERPOLATION)
            stage_set_rows(stage, block, 1, j, tangent[0] + 2 * interval->width * tangent[1],
                           tangent[1], lower, upper, true);
    }
}

static ALWAYS_INLINE void fill(const struct problem *problem, int degree, enum scheme scheme,
                               const struct window *window, struct row_block block) {
    const struct interval *intervals = window->grid->intervals + window->first;
    for (size_t i = 0, run = 0; i < window->count; i += run) {
        run = run_within_piece(intervals + i, window->count - i, RUN_LENGTH);
        for (size_t j = 0; j < problem->path.stride; j += LANES)
            fill_run(problem, degree, scheme, intervals + i, window->stages + i, run, block, j);
    }
}

void SIMD(acceleration_fill)(struct limit *limit, const struct window *window,
                             struct row_block block) {
    const struct problem *problem = limit->problem;
    if (problem->path.degree != 3)
        fill(problem, PATH_MAX_DEGREE, window->scheme, window, block);
    else if (window->scheme == SCHEME_STRICT)
        fill(problem, 3, SCHEME_STRICT, window, block);
    else if (window->scheme == SCHEME_INTERPOLATION)
        fill(problem, 3, SCHEME_INTERPOLATION, window, block);
    else
        fill(problem, 3, SCHEME_COLLOCATION, window, block);
}
