/* A window is a stretch of a run's cells that is optimised at once. */
#pragma once

#include "core/base/lanes.h"
#include "core/jerk/run.h"

/* Each takes the window as a run of its own, of at least two cells. */
struct window_solver {
    /* Changes x to the best that keeps every limit, and estimates each cell's loss. The x that it
     * starts from must be positive, but need not keep the limits or be continuous. If it finds
     * none, x stays as it was. Cells from `settled` on keep a little within the limits,
     * so that a later window has room to go on from there. */
    enum progress (*optimise)(const struct run *window, size_t settled);

    /* By what fraction x may pass a limit: at most 0 if it is proved to keep them all. */
    bool (*excess)(const struct run *window, double *excess);
};

SIMD_DECLARE(const struct window_solver, window_solver);
