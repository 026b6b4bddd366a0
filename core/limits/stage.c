#include "core/limits/stage.h"

#include "core/base/bernstein.h"
#include "core/limits/speed_cap.h"

void stage_bound_state(struct stage *stage, enum side side, struct range allowed, int component) {
    stage_cap_state(stage, side, allowed.most, component);
    if (allowed.least > stage->states[side].least) {
        stage->states[side].least = allowed.least;
        stage->floor_component = component;
    }
}

static struct range divided(struct range range, double divisor) {
    double inverse = 1 / divisor;
    return divisor > 0 ? (struct range){range.least * inverse, range.most * inverse}
                       : (struct range){range.most * inverse, range.least * inverse};
}

static void bound_x_alone(struct stage *stage, int component, double b, struct range bounds) {
    if (b != 0)
        stage_bound_state(stage, SIDE_START, divided(bounds, b), component);
    else if (bounds.least > 0 || bounds.most < 0)
        stage_cap_state(stage, SIDE_START, -INFINITY, component);
}

/* A component that bounds x alone in every layer, up to its last `row`, is a limit on speed. */
static void note_speed_limit(struct stage *stage, struct row_block block, size_t row, double cap) {
    for (size_t layer = 1; layer < block.layers; layer++)
        if (stage->slope[row - layer * block.lanes] != 0)
            return;
    if (cap > 0)
        note_load(stage, 1 / cap, 1 / cap, 1 / cap);
}

void stage_set_row(struct stage *stage, struct row_block block, size_t layer, size_t component,
                   double a, double b, struct range bounds) {
    size_t row = block.first + layer * block.lanes + component;
    double reach = 2 * stage->width * b;
    if (fabs(a) <= FLAT_ROW * fabs(reach)) {
        stage->lower[row] = -INFINITY;
        stage->upper[row] = INFINITY;
        stage->slope[row] = 0;
        bound_x_alone(stage, (int)component, b, bounds);
        if (b != 0 && layer + 1 == block.layers)
            note_speed_limit(stage, block, row, divided(bounds, b).most);
        return;
    }
    struct range band = divided(bounds, a);
    stage->lower[row] = band.least;
    stage->upper[row] = band.most;
    stage->slope[row] = -b * (1 / a);
    stage->restful &= bounds.least <= 0 && bounds.most >= 0;
    if (stage->monotone && -2 * stage->width * stage->slope[row] > 1)
        stage_cap_steep_row(stage, row, component);
}

void stage_cap_speed(struct stage *stage, const struct problem *problem, const struct grid *grid,
                     const double *w, int degree, int component) {
    enum anchor anchor = speed_cap_anchor(problem, grid, stage->index);
    struct line m = line_above(w, degree, &anchor);
    cap_below_line(stage, m, anchor, component);
    note_load(stage, w[0], bernstein_value(w, degree, 0.5), w[degree]);
}
