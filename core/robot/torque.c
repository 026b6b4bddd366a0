/* Torque limits. Torque is linear in the payload's mass, so a limit that holds for the lightest and
 * the heaviest holds for all between. */
#include "core/robot/arm_limit.h"
#include "core/robot/holding.h"

/* The margin for the remainder, at most 0.02% of a limit, costs no time to speak of while gravity
 * leaves this much of the limit to move with. Where it leaves less, the margin must shrink in step,
 * down to the second fraction. */
static const struct range SPARE = {.most = 0.2, .least = 1e-5};

struct torque {
    struct arm_limit base;
    double *spare;        /* [piece]: see holding_find_spare */
    double *coefficients; /* [TERM_COUNT][row][NODES] */
    struct range *within; /* [row] */
};

static void set_bounds(struct arm_limit *limit, size_t region) {
    const struct mechanism *mechanism = limit->sampler.mechanism;
    struct bounds given = limit->limit.problem->regions[region].limits[LIMIT_TORQUE];
    for (size_t payload = 0; payload < mechanism->payloads; payload++) {
        double *lower = arm_limit_bounds(limit, region) + payload * mechanism->rows;
        double *upper = lower + limit->sampler.width;
        for (const struct body *body = mechanism->bodies;
             body < mechanism->bodies + mechanism->count; body++) {
            lower[body->joint] = given.lower[body->joint];
            upper[body->joint] = given.upper[body->joint];
            if (body->own_row != NO_ROW &&
                (isfinite(lower[body->joint]) || isfinite(upper[body->joint]))) {
                upper[body->own_row] = body->source->limits[LIMIT_TORQUE];
                lower[body->own_row] = -upper[body->own_row];
            }
        }
    }
}

/* A row whose only bound is 0 takes its scale from gravity, or failing that from the unit. */
static double find_headroom(const struct arm_limit *limit, size_t region) {
    const double *lower = arm_limit_bounds(limit, region);
    const double *upper = lower + limit->sampler.width;
    double headroom = INFINITY;
    for (size_t row = 0; row < limit->sampler.rows; row++) {
        if (isinf(lower[row]) && isinf(upper[row]))
            continue;
        double scale =
            greater(isinf(lower[row]) ? 0 : -lower[row], isinf(upper[row]) ? 0 : upper[row]);
        double by_gravity = limit->remainder.weight > 0 ? limit->remainder.weight : 1;
        headroom =
            lesser(scale > 0 ? scale / limit->remainder.row_size[row] : by_gravity, headroom);
    }
    return headroom;
}

static const struct terms *enclose(struct limit *limit, size_t piece, double from, double to) {
    struct torque *own = (struct torque *)limit;
    struct arm_limit *base = &own->base;
    size_t rows = base->sampler.rows;
    size_t width = base->sampler.width;
    const double *nodes = arm_limit_sample(base, piece, from, to);
    const double *bounds = arm_limit_bounds(base, arm_limit_region(base, piece));
    double margin = arm_limit_guard_span(base, piece, to - from);
    for (size_t row = 0; row < rows; row++) {
        double room = margin * base->remainder.row_size[row];
        own->within[row] = (struct range){bounds[row] + room, bounds[width + row] - room};
        for (size_t term = 0; term < TERM_COUNT; term++)
            interpolate(nodes + term * width + row, TERM_COUNT * width,
                        own->coefficients + (term * rows + row) * NODES);
    }
    base->groups[0] = (struct terms){.shape = TERMS_BOX,
                                     .count = rows,
                                     .degree = INTERPOLANT_DEGREE,
                                     .a = own->coefficients + TERM_A * rows * NODES,
                                     .b = own->coefficients + TERM_B * rows * NODES,
                                     .c = own->coefficients + TERM_C * rows * NODES,
                                     .bounds = own->within};
    return base->groups;
}

/* The margin goes with the cube of the width. */
static double widest(const struct limit *limit, size_t piece) {
    double spare = ((const struct torque *)limit)->spare[piece];
    return arm_limit_widest(limit, piece) *
           (spare < SPARE.most ? cbrt(range_clamp(SPARE, spare) / SPARE.most) : 1);
}

static bool measure(struct limit *limit, const struct motion *motion, double *usage) {
    holding_warn_at_ends((struct arm_limit *)limit);
    return arm_limit_measure(limit, motion, usage);
}

bool torque_add_limit(struct problem *problem, const struct mechanism *mechanism) {
    static const struct limit_ops ops = {.layers = arm_limit_layers,
                                         .fill = arm_limit_fill,
                                         .enclose = enclose,
                                         .widest = widest,
                                         .measure = measure,
                                         .explain = holding_explain};
    struct workspace *workspace = problem->workspace;
    struct torque *own = arm_limit_add(problem, mechanism, LIMIT_TORQUE, &ops, sizeof *own);
    if (!own)
        return false;
    struct arm_limit *base = &own->base;
    size_t rows = base->sampler.rows;
    base->limit.components = rows;
    base->fill_stage = SIMD_PICK(torque_fill_stage, workspace->lanes);
    for (size_t region = 0; region < problem->region_count; region++) {
        set_bounds(base, region);
        base->headroom[region] = find_headroom(base, region);
    }
    own->coefficients = workspace_take(workspace, rows * TERM_COUNT * NODES, sizeof(double));
    own->within = TAKE(workspace, struct range, rows);
    own->spare = TAKE(workspace, double, problem->path.count);
    return own->coefficients && own->within && own->spare &&
           (problem->path.count ? holding_find_spare(base, own->spare) : holding_check_still(base));
}
