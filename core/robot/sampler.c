#include "core/robot/sampler.h"

#include <string.h>

bool sampler_prepare(struct workspace *workspace, const struct mechanism *mechanism,
                     enum quantity quantity, struct sampler *sampler) {
    size_t rows = quantity == QUANTITY_TORQUE ? mechanism->payloads * mechanism->rows : 3;
    size_t vectors = (mechanism->count + 1) * VECTORS_PER_BODY + rows * TERM_COUNT;
    *sampler = (struct sampler){
        .mechanism = mechanism,
        .quantity = quantity,
        .lanes = workspace->lanes,
        .rows = rows,
        .width = padded(rows),
        .stride = padded(mechanism->joints),
        .rates =
            TAKE_ZEROED(workspace, double, padded(mechanism->joints) * RATE_COUNT * BATCH_POINTS),
        .terms = TAKE_ZEROED(workspace, double, padded(rows) * TERM_COUNT * BATCH_POINTS),
        .scratch = workspace_take_zeroed(workspace, vectors, MAX_LANES * sizeof(double))};
    return sampler->rates && sampler->terms && sampler->scratch;
}

static double *next_rates(struct sampler *sampler) {
    return sampler->rates + sampler->count++ * RATE_COUNT * sampler->stride;
}

size_t sampler_add_place(struct sampler *sampler, const struct path *path, struct place place,
                         bool may_share) {
    if (!may_share || !sampler->count || place.piece != sampler->last.piece ||
        place.offset != sampler->last.offset)
        path_evaluate(path, place, RATE_COUNT - 1, next_rates(sampler));
    sampler->last = place;
    return sampler->count - 1;
}

size_t sampler_add_state(struct sampler *sampler, const double *position, const double *velocity,
                         const double *acceleration) {
    const double *given[RATE_COUNT] = {position, velocity, acceleration};
    size_t size = sampler->mechanism->joints * sizeof(double);
    double *rates = next_rates(sampler);
    for (size_t order = 0; order < RATE_COUNT; order++, rates += sampler->stride)
        if (given[order])
            memcpy(rates, given[order], size);
        else
            memset(rates, 0, size);
    sampler->last.offset = NAN;
    return sampler->count - 1;
}

void sampler_run(struct sampler *sampler) {
    SIMD_PICK(dynamics_run, sampler->lanes)(sampler);
    sampler->count = 0;
}
