/* Limits on the speed of the tip and on its angular speed. Either is |a|·ṡ, so w = |a|² caps ṡ². */
#include "core/robot/arm_limit.h"

struct tool_speed {
    struct arm_limit base;
    double w[NODES];
};

/* The factor that makes w a fraction of the limit. */
static double per_limit(const struct arm_limit *limit, size_t piece) {
    double most = limit->headroom[arm_limit_region(limit, piece)];
    return 1 / (most * most);
}

static double w_at(const struct arm_limit *limit, const double *nodes, size_t node) {
    const double *a = nodes + node * TERM_COUNT * limit->sampler.width;
    return a[0] * a[0] + a[1] * a[1] + a[2] * a[2];
}

/* A polynomial above w on the span, as a fraction of the limit, that touches it at the ends. */
static void bound_above(const struct arm_limit *limit, size_t piece, double width,
                        const double *nodes, double w[NODES]) {
    double values[NODES];
    for (size_t node = 0; node < NODES; node++)
        values[node] = w_at(limit, nodes, node);
    interpolate(values, 1, w);
    double root =
        remainder_root(&limit->remainder, piece, width) * limit->remainder.pieces[piece].a;
    double factor = per_limit(limit, piece);
    for (int k = 0; k < NODES; k++)
        w[k] =
            factor > 0 ? factor * greater(w[k] + k * (INTERPOLANT_DEGREE - k) * root * root, 0) : 0;
}

static void fill_stage(struct arm_limit *limit, const struct stage_job *job) {
    struct stage *stage = job->stage;
    if (job->window->scheme != SCHEME_STRICT) {
        for (enum side side = SIDE_START; side <= SIDE_END; side++)
            stage_cap_state(stage, side,
                            1 / (per_limit(limit, job->piece) * w_at(limit, job->nodes, side)), 0);
        return;
    }
    double w[NODES];
    bound_above(limit, job->piece, stage->width, job->nodes, w);
    stage_cap_speed(stage, limit->limit.problem, job->window->grid, w, INTERPOLANT_DEGREE, 0);
}

static const struct terms *enclose(struct limit *limit, size_t piece, double from, double to) {
    static const double none[NODES];
    static const struct range up_to_one = {-INFINITY, 1};
    struct tool_speed *own = (struct tool_speed *)limit;
    bound_above(&own->base, piece, to - from, arm_limit_sample(&own->base, piece, from, to),
                own->w);
    own->base.groups[0] =
        (struct terms){TERMS_SPEED, 1, INTERPOLANT_DEGREE, none, own->w, none, &up_to_one};
    return own->base.groups;
}

bool tool_add_speed_limit(struct problem *problem, const struct mechanism *mechanism,
                          enum limit_kind kind) {
    static const struct limit_ops ops = {.layers = arm_limit_layers,
                                         .fill = arm_limit_fill,
                                         .enclose = enclose,
                                         .widest = arm_limit_widest,
                                         .measure = arm_limit_measure};
    struct arm_limit *limit =
        arm_limit_add(problem, mechanism, kind, &ops, sizeof(struct tool_speed));
    if (limit)
        limit->fill_stage = fill_stage;
    return limit != NULL;
}
