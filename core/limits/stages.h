/* All the stages of a grid. They are held a window at a time, so that memory does not grow with the
 * number of gridpoints times the number of rows. */
#pragma once

#include "core/limits/limit.h"

struct stages {
    const struct problem *problem;
    bool monotone; /* see struct stage */
    size_t rows;
    struct row_block *blocks; /* one for each of the problem's limits */
    size_t capacity;          /* of the window */
    struct window window;
};

bool stages_prepare(const struct problem *problem, const struct grid *grid, enum scheme scheme,
                    bool monotone, struct stages *stages);

/* Moves the window to hold a stage and those that follow it, or precede it. False on a fault.
 */
bool stages_load(struct stages *stages, size_t index, bool forward);

/* NULL on a fault. The stage is valid until the next call. */
static inline const struct stage *stages_at(struct stages *stages, size_t index, bool forward) {
    if (index - stages->window.first >= stages->window.count &&
        !stages_load(stages, index, forward))
        return NULL;
    return &stages->window.stages[index - stages->window.first];
}

/* A stage as one limit alone would make it; only that limit's rows mean anything. */
const struct stage *stages_of_limit(struct stages *stages, size_t index, size_t limit);
