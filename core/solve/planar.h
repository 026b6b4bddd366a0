/* The stage solver for two unknowns. */
#pragma once

#include "core/base/lanes.h"
#include "core/solve/stage_solver.h"

/* A solver for stages of `rows` rows, in the workspace's arena. NULL on a fault. */
struct stage_solver *planar_prepare(struct workspace *workspace, size_t rows);

struct planar {
    struct stage_solver solver;
    struct stage mirror;         /* room for a stage as seen from its end */
    size_t lower_row, upper_row; /* those last active, which are likely to be so again */
};

SIMD_DECLARE(const struct stage_solver, planar_kernel);
