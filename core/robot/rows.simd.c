/* From the terms at a stage's nodes to its rows, for torque and for the tool's acceleration. */
#include "core/limits/stage_simd.h"
#include "core/robot/arm_limit.h"
#include "core/robot/interpolant_simd.h"

static ALWAYS_INLINE void store_layer(const struct arm_limit *limit, size_t layer, size_t row,
                                      vec a, vec b, vec c) {
    size_t width = limit->sampler.width;
    double *terms = limit->layers + layer * TERM_COUNT * width + row;
    vec_store(terms + TERM_A * width, a);
    vec_store(terms + TERM_B * width, b);
    vec_store(terms + TERM_C * width, c);
}

/* Coefficient k of a polynomial raised by one degree: the parts from (1 − t)·p and from t·p. */
static ALWAYS_INLINE vec falling_part(const vec *p, int k) {
    return k < NODES ? p[k] * ((double)(NODES - k) / NODES) : vec_all(0);
}

static ALWAYS_INLINE vec rising_part(const vec *p, int k) {
    return k > 0 ? p[k - 1] * ((double)k / NODES) : vec_all(0);
}

static ALWAYS_INLINE vec raised(const vec *p, int k) {
    return falling_part(p, k) + rising_part(p, k);
}

/* At a fraction t of the interval ṡ² = x + 2Δ·u·t, so the quantity is (a + 2Δ·t·b)·u + b·x + c.
 * Its layers are its Bernstein coefficients in t, or under a published scheme its two ends. */
static void find_layers(const struct arm_limit *limit, const struct stage_job *job) {
    size_t width = limit->sampler.width;
    size_t point = TERM_COUNT * width;
    double reach = 2 * job->stage->width;
    for (size_t row = 0; row < limit->sampler.rows; row += LANES) {
        const double *nodes = job->nodes + row;
        if (job->window->scheme != SCHEME_STRICT) {
            for (size_t end = 0; end < 2; end++, nodes += point) {
                vec b = vec_load(nodes + TERM_B * width);
                store_layer(limit, end, row, vec_load(nodes) + (double)end * reach * b, b,
                            vec_load(nodes + TERM_C * width));
            }
            continue;
        }
        vec terms[TERM_COUNT][NODES];
        UNROLLED
        for (size_t term = 0; term < TERM_COUNT; term++)
            vec_interpolate(nodes + term * width, point, terms[term]);
        UNROLLED
        for (int k = 0; k < STRICT_LAYERS; k++)
            store_layer(limit, (size_t)k, row,
                        raised(terms[TERM_A], k) + reach * rising_part(terms[TERM_B], k),
                        raised(terms[TERM_B], k), raised(terms[TERM_C], k));
    }
}

void SIMD(torque_fill_stage)(struct arm_limit *limit, const struct stage_job *job) {
    size_t width = limit->sampler.width;
    const double *bounds = arm_limit_bounds(limit, arm_limit_region(limit, job->piece));
    double margin = arm_limit_guard_stage(limit, job);
    find_layers(limit, job);
    for (size_t row = 0; row < width; row += LANES) {
        vec room = margin * vec_load(limit->remainder.row_size + row);
        vec lower = vec_load(bounds + row) + room;
        vec upper = vec_load(bounds + width + row) - room;
        vec_mask limited = (lower > -INFINITY) | (upper < INFINITY);
        for (size_t layer = 0; layer < job->block.layers; layer++) {
            const double *terms = limit->layers + layer * TERM_COUNT * width + row;
            vec a = vec_select(limited, vec_load(terms + TERM_A * width), vec_all(0));
            vec b = vec_select(limited, vec_load(terms + TERM_B * width), vec_all(0));
            vec c = vec_select(limited, vec_load(terms + TERM_C * width), vec_all(0));
            stage_set_rows(job->stage, job->block, layer, row, a, b, lower - c, upper - c, false);
        }
    }
}

/* The acceleration A·u + B·x lies in a plane: it is |A|·u + along·x in the direction of A, and
 * across·x at right angles to that. */
struct in_plane {
    double size, along, across;
};

static struct in_plane resolve(const double *A, const double *B) {
    double size = length_of(A);
    if (size == 0)
        return (struct in_plane){0, 0, length_of(B)};
    double direction[3] = {A[0] / size, A[1] / size, A[2] / size};
    double along = direction[0] * B[0] + direction[1] * B[1] + direction[2] * B[2];
    double rest[3] = {B[0] - along * direction[0], B[1] - along * direction[1],
                      B[2] - along * direction[2]};
    return (struct in_plane){size, along, length_of(rest)};
}

/* The ball is convex, so it holds the whole curve if it holds each Bernstein coefficient. */
void SIMD(polygon_fill_stage)(struct arm_limit *limit, const struct stage_job *job) {
    size_t width = limit->sampler.width;
    double radius = limit->headroom[arm_limit_region(limit, job->piece)];
    vec half_width = vec_all((radius - arm_limit_guard_stage(limit, job)) * polygon_normals[0][0]);
    find_layers(limit, job);
    for (size_t layer = 0; layer < job->block.layers; layer++) {
        const double *terms = limit->layers + layer * TERM_COUNT * width;
        struct in_plane plane = {0};
        if (isfinite(radius))
            plane = resolve(terms, terms + TERM_B * width);
        for (size_t band = 0; band < POLYGON_BANDS; band += LANES) {
            vec cosine = vec_load(polygon_normals[0] + band);
            vec b = cosine * plane.along + vec_load(polygon_normals[1] + band) * plane.across;
            stage_set_rows(job->stage, job->block, layer, band, cosine * plane.size, b, -half_width,
                           half_width, true);
        }
    }
}
