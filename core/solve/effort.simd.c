#include <float.h>

#include "core/base/simd.h"
#include "core/solve/loss.h"

/* A row that is used this much is one of those that determined the profile. */
static const double BINDING = 1 - 1e-7;

/* One value a component. A binding component's rank is 1 more than its usage. */
struct efforts {
    vec rank, room, least_slope;
};

/* The mean of a polynomial is the mean of its Bernstein coefficients, so of a component's rows.
 * Rows at opposite limits cancel. A row's band in u is upside down where its joint runs backward,
 * which shows in its slope; but so does a change in curvature, so the kinder reading counts. */
static inline struct efforts find_efforts(const struct stage *stage, struct row_block block,
                                          size_t lane, double x, double u, double cap_usage) {
    const vec zero = {0};
    struct efforts efforts = {0};
    vec sum = zero;
    vec turned_sum = zero;
    vec free_rows = zero;
    vec peak = zero;
    for (size_t layer = 0; layer < block.layers; layer++) {
        size_t row = block.first + layer * block.lanes + lane;
        vec slope = vec_load(stage->slope + row);
        vec lower = vec_load(stage->lower + row);
        vec upper = vec_load(stage->upper + row);
        vec value = u - slope * x;
        vec_mask nearer_upper = upper - value < value - lower;
        vec size =
            vec_max(vec_abs(vec_select(nearer_upper, upper, lower)), vec_abs(value) + DBL_MIN);
        vec usage = vec_max(1 - vec_min(upper - value, value - lower) / size, zero);
        efforts.room =
            vec_select(usage > peak, vec_select(nearer_upper, size, -size), efforts.room);
        efforts.least_slope = vec_min(slope, efforts.least_slope);
        peak = vec_max(usage, peak);
        vec signed_usage = vec_select(nearer_upper, usage, -usage);
        free_rows += vec_select(size < INFINITY, zero, vec_all(1));
        sum += signed_usage;
        turned_sum += vec_select(slope < zero, -signed_usage, signed_usage);
    }
    /* Beside other rows, a free one is where q′ is 0. It has become a cap on x. */
    double layers = (double)block.layers;
    sum = vec_max(vec_abs(sum), vec_abs(turned_sum)) +
          vec_select(free_rows < layers, free_rows * cap_usage, zero);
    efforts.rank = vec_min(sum * (1 / layers), vec_all(1)) +
                   vec_select(peak > vec_all(BINDING), vec_all(1), zero);
    return efforts;
}

struct effort SIMD(loss_find_effort)(const struct stages *stages, const struct stage *stage,
                                     double x, double u) {
    struct efforts best = {0};
    vec least_binding = vec_all(2);
    double cap_usage = lesser(x / stage->states[SIDE_START].most, 1);
    for (size_t k = 0; k < stages->problem->limit_count; k++) {
        struct row_block block = stages->blocks[k];
        for (size_t lane = 0; block.layers && lane < block.lanes; lane += LANES) {
            struct efforts own = find_efforts(stage, block, lane, x, u, cap_usage);
            least_binding =
                vec_select(own.rank >= 1, vec_min(own.rank, least_binding), least_binding);
            vec_mask better = own.rank > best.rank;
            best = (struct efforts){vec_max(own.rank, best.rank),
                                    vec_select(better, own.room, best.room),
                                    vec_select(better, own.least_slope, best.least_slope)};
        }
    }
    double rank = vec_most(best.rank);
    int lane = __builtin_ctz(~vec_above(vec_all(rank), best.rank));
    return (struct effort){.binds = rank >= 1,
                           .usage = rank >= 1 ? vec_least(least_binding) - 1 : rank,
                           .room = best.room[lane],
                           .capped = -2 * stage->width * best.least_slope[lane] > 1};
}
