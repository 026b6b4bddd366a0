#include "core/robot/arm_limit.h"

static enum quantity quantity_of(enum limit_kind kind) {
    if (kind == LIMIT_TORQUE)
        return QUANTITY_TORQUE;
    return kind == LIMIT_TOOL_ANGULAR_SPEED ? QUANTITY_TIP_ROTATION : QUANTITY_TIP_POSITION;
}

static void set_bounds(struct arm_limit *limit, size_t region) {
    const struct problem *problem = limit->limit.problem;
    size_t width = limit->sampler.width;
    double *bounds = arm_limit_bounds(limit, region);
    for (size_t row = 0; row < width; row++) {
        bounds[row] = -INFINITY;
        bounds[width + row] = INFINITY;
    }
    limit->headroom[region] = INFINITY;
    if (limit->limit.kind != LIMIT_TORQUE) {
        limit->headroom[region] = problem->regions[region].limits[limit->limit.kind].upper[0];
        bounds[width] = limit->headroom[region] * limit->headroom[region];
    }
}

void *arm_limit_add(struct problem *problem, const struct mechanism *mechanism,
                    enum limit_kind kind, const struct limit_ops *ops, size_t size) {
    struct workspace *workspace = problem->workspace;
    struct arm_limit *limit = workspace_take_zeroed(workspace, 1, size);
    bool of_speed = kind == LIMIT_TOOL_SPEED || kind == LIMIT_TOOL_ANGULAR_SPEED;
    if (!limit || !sampler_prepare(workspace, mechanism, quantity_of(kind), &limit->sampler) ||
        !remainder_bound(problem, &limit->sampler, of_speed, &limit->remainder))
        return NULL;
    size_t width = limit->sampler.width;
    limit->limit = (struct limit){.ops = ops,
                                  .problem = problem,
                                  .kind = kind,
                                  .groups = of_speed ? 1 : 2,
                                  .fills_padding = true,
                                  .continuous = true};
    limit->bounds = TAKE(workspace, double, 2 * width * problem->region_count);
    limit->headroom = TAKE(workspace, double, problem->region_count);
    limit->layers = workspace_take(workspace, width * STRICT_LAYERS * TERM_COUNT, sizeof(double));
    if (!limit->bounds || !limit->headroom || !limit->layers)
        return NULL;
    for (size_t region = 0; region < problem->region_count; region++)
        set_bounds(limit, region);
    problem_add_limit(problem, &limit->limit);
    return limit;
}

size_t arm_limit_spans(const struct arm_limit *limit, size_t piece, double width) {
    if (isinf(limit->headroom[arm_limit_region(limit, piece)]))
        return 0;
    double needed = ceil(width / limit->remainder.pieces[piece].widest);
    return (size_t)range_clamp((struct range){1, UINT32_MAX}, needed);
}

/* Returns the first of the span's points. Nodes that rounding makes equal still get one each. */
static size_t add_span(struct arm_limit *limit, struct interval span, enum scheme scheme) {
    const struct path *path = &limit->limit.problem->path;
    size_t first = sampler_add_place(&limit->sampler, path, span.from, true);
    for (int node = 1; scheme == SCHEME_STRICT && node < INTERPOLANT_DEGREE; node++) {
        struct place place = {span.from.piece, span.from.offset + NODE_AT[node] * span.width};
        sampler_add_place(&limit->sampler, path, place, false);
    }
    sampler_add_place(&limit->sampler, path, span.to, false);
    return first;
}

const double *arm_limit_sample(struct arm_limit *limit, size_t piece, double from, double to) {
    add_span(limit, (struct interval){{piece, from}, {piece, to}, to - from}, SCHEME_STRICT);
    sampler_run(&limit->sampler);
    return sampler_terms(&limit->sampler, 0);
}

static struct allowance allowance_for(const struct arm_limit *limit, size_t piece, double width) {
    return remainder_allowance(&limit->remainder, piece, width,
                               limit->headroom[arm_limit_region(limit, piece)]);
}

/* Caps on x and y bound s̈ too, which is (y − x)/2Δ. */
double arm_limit_guard_stage(const struct arm_limit *limit, const struct stage_job *job) {
    if (job->window->scheme != SCHEME_STRICT)
        return 0;
    struct stage *stage = job->stage;
    struct allowance allowance = allowance_for(limit, job->piece, stage->width);
    double cap = 1 / greater(allowance.by_a / (2 * stage->width), allowance.by_b);
    stage_cap_state(stage, SIDE_START, cap, 0);
    stage_cap_state(stage, SIDE_END, cap, 0);
    return allowance.margin;
}

double arm_limit_guard_span(struct arm_limit *limit, size_t piece, double width) {
    static const struct range within_one[2] = {{-1, 1}, {-INFINITY, 1}};
    struct allowance allowance = allowance_for(limit, piece, width);
    limit->guard[TERM_A][0] = allowance.by_a;
    limit->guard[TERM_B][1] = allowance.by_b;
    limit->groups[1] = (struct terms){.shape = TERMS_BOX,
                                      .count = 2,
                                      .a = limit->guard[TERM_A],
                                      .b = limit->guard[TERM_B],
                                      .c = limit->guard[TERM_C],
                                      .bounds = within_one};
    return allowance.margin;
}

size_t arm_limit_layers(const struct limit *limit, enum scheme scheme) {
    if (limit->components == 0)
        return 0;
    if (scheme == SCHEME_STRICT)
        return STRICT_LAYERS;
    return scheme == SCHEME_INTERPOLATION ? 2 : 1;
}

void arm_limit_fill(struct limit *limit, const struct window *window, struct row_block block) {
    struct arm_limit *own = (struct arm_limit *)limit;
    const struct interval *intervals = window->grid->intervals + window->first;
    for (size_t done = 0; done < window->count;) {
        size_t first_points[BATCH_POINTS];
        size_t count = 0;
        for (; done + count < window->count && own->sampler.count + NODES <= BATCH_POINTS; count++)
            first_points[count] = add_span(own, intervals[done + count], window->scheme);
        sampler_run(&own->sampler);
        for (size_t k = 0; k < count; k++, done++)
            own->fill_stage(own,
                            &(struct stage_job){window, block, &window->stages[done],
                                                intervals[done].from.piece,
                                                sampler_terms(&own->sampler, first_points[k])});
    }
}

double arm_limit_widest(const struct limit *limit, size_t piece) {
    const struct arm_limit *own = (const struct arm_limit *)limit;
    bool limited = isfinite(own->headroom[arm_limit_region(own, piece)]);
    return limited ? own->remainder.pieces[piece].widest : INFINITY;
}

bool arm_limit_measure(struct limit *limit, const struct motion *motion, double *usage) {
    return SIMD_PICK(peaks_find, limit->problem->workspace->lanes)((struct arm_limit *)limit,
                                                                   motion, usage);
}
