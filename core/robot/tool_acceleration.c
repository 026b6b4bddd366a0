/* The limit on the norm of the tip's acceleration, p′·s̈ + p″·ṡ². Gravity is no part of it. */
#include "core/robot/arm_limit.h"

/* The cone's terms: its radius, then x, y and z. */
enum { CONE_TERMS = 4 };

struct tool_acceleration {
    struct arm_limit base;
    double cone[TERM_COUNT][CONE_TERMS * NODES];
};

double polygon_normals[2][POLYGON_BANDS];

__attribute__((constructor)) static void find_polygon_normals(void) {
    for (int band = 0; band < POLYGON_BANDS; band++) {
        double angle = (band + 0.5) * M_PI / POLYGON_BANDS;
        polygon_normals[0][band] = cos(angle);
        polygon_normals[1][band] = sin(angle);
    }
}

static const struct terms *enclose(struct limit *limit, size_t piece, double from, double to) {
    static const double still[NODES];
    struct tool_acceleration *own = (struct tool_acceleration *)limit;
    struct arm_limit *base = &own->base;
    size_t width = base->sampler.width;
    const double *nodes = arm_limit_sample(base, piece, from, to);
    double radius = base->headroom[arm_limit_region(base, piece)];
    bool limited = isfinite(radius);
    radius = (limited ? radius : 1) - arm_limit_guard_span(base, piece, to - from);
    for (size_t k = 0; k < NODES; k++)
        own->cone[TERM_C][k] = radius;
    for (size_t term = TERM_A; term <= TERM_B; term++)
        for (size_t row = 0; row < base->sampler.rows; row++)
            interpolate(limited ? nodes + term * width + row : still,
                        limited ? TERM_COUNT * width : 1, &own->cone[term][(row + 1) * NODES]);
    base->groups[0] = (struct terms){.shape = TERMS_CONE,
                                     .count = CONE_TERMS,
                                     .degree = INTERPOLANT_DEGREE,
                                     .a = own->cone[TERM_A],
                                     .b = own->cone[TERM_B],
                                     .c = own->cone[TERM_C]};
    return base->groups;
}

bool tool_add_acceleration_limit(struct problem *problem, const struct mechanism *mechanism) {
    static const struct limit_ops ops = {.layers = arm_limit_layers,
                                         .fill = arm_limit_fill,
                                         .enclose = enclose,
                                         .widest = arm_limit_widest,
                                         .measure = arm_limit_measure};
    struct arm_limit *limit = arm_limit_add(problem, mechanism, LIMIT_TOOL_ACCELERATION, &ops,
                                            sizeof(struct tool_acceleration));
    if (!limit)
        return false;
    limit->limit.components = POLYGON_BANDS;
    limit->fill_stage = SIMD_PICK(polygon_fill_stage, problem->workspace->lanes);
    return true;
}
