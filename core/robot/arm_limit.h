/* What the torque and tool limits have in common. Each samples the mechanism at the nodes of a
 * span, imposes its limit on the interpolant through Bernstein coefficients, and leaves room for
 * the remainder. */
#pragma once

#include "core/limits/limit.h"
#include "core/robot/interpolant.h"
#include "core/robot/remainder.h"

/* One stage to be filled. `nodes` has the sampler's terms at NODES consecutive points, or under a
 * published scheme at its two ends. */
struct stage_job {
    const struct window *window;
    struct row_block block;
    struct stage *stage;
    size_t piece;
    const double *nodes;
};

struct arm_limit;
typedef void stage_filler(struct arm_limit *limit, const struct stage_job *job);

struct arm_limit {
    struct limit limit;
    struct sampler sampler;
    struct remainder remainder;
    stage_filler *fill_stage;

    /* [region][lower, upper][sampler.width]: the bounds on each row. For a tool limit, only the
     * first is finite, and bounds the square of the norm. */
    double *bounds;
    /* [region]: see remainder_allowance. Infinite where nothing is limited. */
    double *headroom;

    double *layers; /* room for [STRICT_LAYERS][TERM_COUNT][sampler.width] */
    struct terms groups[2];
    double guard[TERM_COUNT][2];
};

/* Along an interval ṡ² is linear, so a·s̈ + b·ṡ² + c has one degree more than its terms. */
enum { STRICT_LAYERS = NODES + 1 };

/* A new limit of `size` bytes, added to the problem, with no bounds yet; or NULL. */
void *arm_limit_add(struct problem *problem, const struct mechanism *mechanism,
                    enum limit_kind kind, const struct limit_ops *ops, size_t size);

static inline size_t arm_limit_region(const struct arm_limit *limit, size_t piece) {
    const struct path *path = &limit->limit.problem->path;
    return path->count ? path->pieces[piece].region : 0;
}

static inline double *arm_limit_bounds(const struct arm_limit *limit, size_t region) {
    return limit->bounds + region * 2 * limit->sampler.width;
}

/* How many spans an interpolant needs to follow a width of a piece; none if nothing is limited. */
size_t arm_limit_spans(const struct arm_limit *limit, size_t piece, double width);

/* Samples one span, and returns the terms at its nodes. */
const double *arm_limit_sample(struct arm_limit *limit, size_t piece, double from, double to);

/* Each of these returns the margin that a span's limits must leave for the remainder, for a row of
 * size 1, having stated the conditions for that: on the stage, or as groups[1]. */
double arm_limit_guard_stage(const struct arm_limit *limit, const struct stage_job *job);
double arm_limit_guard_span(struct arm_limit *limit, size_t piece, double width);

/* For struct limit_ops. */
size_t arm_limit_layers(const struct limit *limit, enum scheme scheme);
void arm_limit_fill(struct limit *limit, const struct window *window, struct row_block block);
double arm_limit_widest(const struct limit *limit, size_t piece);
bool arm_limit_measure(struct limit *limit, const struct motion *motion, double *usage);

/* The limits themselves. */
bool torque_add_limit(struct problem *problem, const struct mechanism *mechanism);
bool tool_add_speed_limit(struct problem *problem, const struct mechanism *mechanism,
                          enum limit_kind kind);
bool tool_add_acceleration_limit(struct problem *problem, const struct mechanism *mechanism);

/* The bound on the tool's acceleration is a polygon with twice this many sides, inside the circle.
 * It gives up at most 1 − cos(π/64) = 0.12% of the acceleration, and so 0.06% of the time. */
enum { POLYGON_BANDS = 32 };

/* The cosines and sines of the sides' normals. There are corners on both axes. */
extern double polygon_normals[2][POLYGON_BANDS];

SIMD_DECLARE(stage_filler, torque_fill_stage);
SIMD_DECLARE(stage_filler, polygon_fill_stage);

typedef bool peak_finder(struct arm_limit *limit, const struct motion *motion, double *usage);
SIMD_DECLARE(peak_finder, peaks_find);
