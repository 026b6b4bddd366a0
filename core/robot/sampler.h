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

/* A joint's position, and its first two derivatives with respect to s or to time. */
enum { RATE_COUNT = 3 };

struct sampler {
    const struct mechanism *mechanism;
    enum quantity quantity;
    unsigned lanes;
    size_t rows, width; /* width is padded(rows) */
    size_t stride;      /* padded(joints) */
    size_t count;       /* points in the batch */
    struct place last;  /* where the last of them lies */
    double *rates;      /* [point][RATE_COUNT][stride] */
    double *terms;      /* [point][TERM_COUNT][width]; the padding is zero */
    void *scratch;
};

bool sampler_prepare(struct workspace *workspace, const struct mechanism *mechanism,
                     enum quantity quantity, struct sampler *sampler);

/* Each adds a point to the batch, which must have room, and returns its index. With `may_share`, a
 * place that is the same as the last one shares its point. `velocity` and `acceleration` may be
 * NULL for rest. */
size_t sampler_add_place(struct sampler *sampler, const struct path *path, struct place place,
                         bool may_share);
size_t sampler_add_state(struct sampler *sampler, const double *position, const double *velocity,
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
