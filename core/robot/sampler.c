#include "core/robot/sampler.h"

bool sampler_prepare(struct workspace *workspace, const struct mechanism *mechanism,
                     enum quantity quantity, struct sampler *sampler) {
    size_t rows = quantity == QUANTITY_TORQUE ? mechanism->payloads * mechanism->rows : 3;
    size_t stride = padded(mechanism->joints);
    size_t vectors = (mechanism->count + 1) * VECTORS_PER_BODY + rows * TERM_COUNT;
    *sampler = (struct sampler){
        .mechanism = mechanism,
        .quantity = quantity,
        .lanes = workspace->lanes,
        .rows = rows,
        .width = padded(rows),
        .stride = stride,
        .degree = 2,
        .states = TAKE_ZEROED(workspace, double, (PATH_MAX_DEGREE + 1) * stride * BATCH_POINTS),
        .terms = TAKE_ZEROED(workspace, double, padded(rows) * TERM_COUNT * BATCH_POINTS),
        .scratch = workspace_take_zeroed(workspace, vectors, MAX_LANES * sizeof(double))};
    return sampler->states && sampler->terms && sampler->scratch;
}

void sampler_add_state(struct sampler *sampler, const double *position, const double *velocity,
                       const double *acceleration) {
    size_t stride = sampler->stride;
    double *powers = sampler->states + sampler->count * (PATH_MAX_DEGREE + 1) * stride;
    for (size_t joint = 0; joint < sampler->mechanism->joints; joint++) {
        powers[joint] = position[joint];
        powers[stride + joint] = velocity ? velocity[joint] : 0;
        powers[2 * stride + joint] = acceleration ? acceleration[joint] / 2 : 0;
    }
    sampler->polynomials[sampler->count] = powers;
    sampler->offsets[sampler->count++] = 0;
}

/* The last vector is filled up with copies of the last point. */
void sampler_run(struct sampler *sampler) {
    for (size_t spare = sampler->count; spare % sampler->lanes; spare++) {
        sampler->polynomials[spare] = sampler->polynomials[spare - 1];
        sampler->offsets[spare] = sampler->offsets[spare - 1];
    }
    SIMD_PICK(dynamics_run, sampler->lanes)(sampler);
    sampler->count = 0;
}
