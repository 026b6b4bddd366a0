#include "core/solve/planar.h"

struct stage_solver *planar_prepare(struct workspace *workspace, size_t rows) {
    struct planar *planar = TAKE(workspace, struct planar, 1);
    double *values = TAKE(workspace, double, 3 * rows);
    if (!planar || !values)
        return NULL;
    *planar = (struct planar){
        .solver = *SIMD_PICK(planar_kernel, workspace->lanes),
        .mirror = {
            .rows = rows, .lower = values, .upper = values + rows, .slope = values + 2 * rows}};
    return &planar->solver;
}
