/* Evaluates a mechanism at a batch of points, all at once.
 *
 * Along a path, a torque is a·s̈ + b·ṡ² + c. So is each coordinate of the tip's acceleration, with
 * c = 0; the tip's velocity is then a·ṡ. */
#pragma once

#include "core/base/lanes.h"
#include "core/path/path.h"
#include "core/robot/mechanism.h"

enum { BATCH_POINTS = 48 };

enum quantity {
    QUANTITY_TORQUE,       /* mechanism->rows rows for each payload */
    QUANTITY_TIP_POSITION, /* rows x, y and z, in the root's frame */
    QUANTITY_TIP_ROTATION, /* likewise; a·ṡ is the angular velocity */
};

enum term { TERM_A, TERM_B, TERM_C, TERM_COUNT };

/* Each point is a polynomial for every joint, laid out as in a piece of a path, and an offset. */
struct sampler {
    const struct mechanism *mechanism;
    enum quantity quantity;
    unsigned lanes;
    size_t rows, width; /* width is padded(rows) */
    size_t stride;      /* padded(joints) */
    int degree;
    size_t count; /* points in the batch */
    const double *polynomials[BATCH_POINTS];
    double offsets[BATCH_POINTS];
    double *states; /* [point][PATH_MAX_DEGREE + 1][stride]: the polynomials of given states */
    double *terms;  /* [point][TERM_COUNT][width]; the padding is zero */
    void *scratch;
};

bool sampler_prepare(struct workspace *workspace, const struct mechanism *mechanism,
                     enum quantity quantity, struct sampler *sampler);

/* Adds a point to the batch, which must have room, and returns its index. With `may_share`, a place
 * that is the same as the last one shares its point. */
static inline size_t sampler_add_place(struct sampler *sampler, const struct path *path,
                                       struct place place, bool may_share) {
    const double *polynomials = path_coefficients(path, place.piece);
    size_t next = sampler->count;
    if (may_share && next && polynomials == sampler->polynomials[next - 1] &&
        place.offset == sampler->offsets[next - 1])
        return next - 1;
    sampler->polynomials[next] = polynomials;
    sampler->offsets[next] = place.offset;
    sampler->degree = path->degree;
    return sampler->count++;
}

/* Adds a point at which time takes the part of s. `velocity` and `acceleration` may be NULL. */
void sampler_add_state(struct sampler *sampler, const double *position, const double *velocity,
                       const double *acceleration);

/* Finds the terms at every point, which stay valid until the next run, and empties the batch. At a
 * point given as a state, the quantity itself is b + c. */
void sampler_run(struct sampler *sampler);

static inline const double *sampler_terms(const struct sampler *sampler, size_t point) {
    return sampler->terms + point * TERM_COUNT * sampler->width;
}

/* The kernel behind sampler_run. Its scratch holds this many vectors for each body and the ground,
 * and then TERM_COUNT for each row. */
enum { VECTORS_PER_BODY = 46 };
typedef void sampler_kernel(const struct sampler *sampler);
SIMD_DECLARE(sampler_kernel, dynamics_run);
