/* `interpolate` for LANES functions at once. */
#pragma once

#include "core/base/simd.h"
#include "core/robot/interpolant.h"

static ALWAYS_INLINE void vec_interpolate(const double *values, size_t step,
                                          vec coefficients[NODES]) {
    coefficients[0] = vec_load(values);
    coefficients[INTERPOLANT_DEGREE] = vec_load(values + INTERPOLANT_DEGREE * step);
    UNROLLED
    for (size_t k = 1; k < INTERPOLANT_DEGREE; k++) {
        coefficients[k] = vec_all(0);
        UNROLLED
        for (size_t node = 0; node < NODES; node++)
            coefficients[k] += node_weights[k][node] * vec_load(values + node * step);
    }
}
