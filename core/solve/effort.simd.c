#include "core/base/simd.h"
#include "core/solve/loss.h"

/* The mean of a polynomial is the mean of its Bernstein coefficients, so of a component's rows. */
struct effort SIMD(loss_find_effort)(const struct stages *stages, const struct stage *stage,
                                     double x, double u) {
    const vec zero = {0};
    vec best = zero;
    vec best_room = zero;
    for (size_t k = 0; k < stages->problem->limit_count; k++) {
        struct row_block block = stages->blocks[k];
        for (size_t lane = 0; block.layers && lane < block.lanes; lane += LANES) {
            vec sum = zero;
            vec room = zero;
            for (size_t layer = 0; layer < block.layers; layer++) {
                size_t row = block.first + layer * block.lanes + lane;
                vec value = u - vec_load(stage->slope + row) * x;
                vec lower = vec_load(stage->lower + row);
                vec upper = vec_load(stage->upper + row);
                vec_mask nearer_upper = upper - value < value - lower;
                vec size = vec_max(vec_abs(vec_select(nearer_upper, upper, lower)), vec_abs(value));
                sum += vec_max(1 - vec_min(upper - value, value - lower) / size, zero);
                if (layer == block.layers / 2)
                    room = vec_select(nearer_upper, size, -size);
            }
            vec mean = sum * (1 / (double)block.layers);
            best_room = vec_select(mean > best, room, best_room);
            best = vec_max(mean, best);
        }
    }
    double usage = vec_most(best);
    return (struct effort){usage, best_room[__builtin_ctz(~vec_above(vec_all(usage), best))]};
}
