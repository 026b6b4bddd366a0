/* Joint acceleration limits as rows: at an interval's start, at both its ends, or one for each
 * Bernstein coefficient, which proves the limit on the whole interval. */
#include "core/limits/joint_simd.h"
#include "core/limits/stage_simd.h"

static ALWAYS_INLINE void fill(const struct problem *problem, int degree, enum scheme scheme,
                               const struct window *window, struct row_block block) {
    const struct path path = problem->path;
    for (size_t i = 0; i < window->count; i++) {
        const struct interval *interval = &window->grid->intervals[window->first + i];
        struct stage *stage = &window->stages[i];
        struct bounds bounds = problem_bounds(problem, interval->from.piece, LIMIT_ACCELERATION);
        for (size_t j = 0; j < path.stride; j += LANES) {
            vec lower = vec_load(bounds.lower + j);
            vec upper = vec_load(bounds.upper + j);
            vec tangent[PATH_MAX_DEGREE];
            tangent_powers(&path, degree, interval->from, j, tangent);
            if (scheme == SCHEME_STRICT) {
                vec a[PATH_MAX_DEGREE];
                vec b[PATH_MAX_DEGREE];
                acceleration_bernstein(tangent, degree, interval->width, a, b);
                UNROLLED
                for (int k = 0; k < degree; k++)
                    stage_set_rows(stage, block, (size_t)k, j, a[k], b[k], lower, upper, true);
                continue;
            }
            stage_set_rows(stage, block, 0, j, tangent[0], tangent[1], lower, upper, true);
            if (scheme == SCHEME_INTERPOLATION) {
                tangent_powers(&path, degree, interval->to, j, tangent);
                stage_set_rows(stage, block, 1, j, tangent[0] + 2 * interval->width * tangent[1],
                               tangent[1], lower, upper, true);
            }
        }
    }
}

void SIMD(acceleration_fill)(struct limit *limit, const struct window *window,
                             struct row_block block) {
    if (limit->problem->path.degree == 3)
        fill(limit->problem, 3, window->scheme, window, block);
    else
        fill(limit->problem, PATH_MAX_DEGREE, window->scheme, window, block);
}
