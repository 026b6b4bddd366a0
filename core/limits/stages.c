#include "core/limits/stages.h"

#include "core/base/lanes.h"

enum {
    /* Up to this size all stages are kept, and filled once. */
    WHOLE_BYTES = 4 << 20,
    /* Beyond it, each pass fills them anew in windows that stay in the processor's cache. */
    WINDOW_BYTES = 256 << 10,
};

static void free_padding(const struct stages *stages, struct stage *stage) {
    for (size_t k = 0; k < stages->problem->limit_count; k++) {
        const struct limit *limit = stages->problem->limits[k];
        struct row_block block = stages->blocks[k];
        for (size_t layer = 0; !limit->fills_padding && layer < block.layers; layer++)
            for (size_t spare = limit->components; spare < block.lanes; spare++)
                stage_set_row(stage, block, layer, spare, 0, 0, (struct range){0, 0});
    }
}

bool stages_prepare(const struct problem *problem, const struct grid *grid, enum scheme scheme,
                    bool monotone, struct stages *stages) {
    struct workspace *workspace = problem->workspace;
    *stages = (struct stages){
        .problem = problem, .monotone = monotone, .window = {.grid = grid, .scheme = scheme}};
    stages->blocks = TAKE(workspace, struct row_block, problem->limit_count);
    if (!stages->blocks)
        return false;
    bool has_padding = false;
    for (size_t k = 0; k < problem->limit_count; k++) {
        const struct limit *limit = problem->limits[k];
        stages->blocks[k] = (struct row_block){stages->rows, limit->ops->layers(limit, scheme),
                                               padded(limit->components)};
        stages->rows += stages->blocks[k].layers * stages->blocks[k].lanes;
        has_padding |= !limit->fills_padding;
    }

    size_t rows = stages->rows;
    size_t stage_bytes = sizeof(struct stage) + 3 * rows * sizeof(double);
    stages->capacity =
        grid->count <= WHOLE_BYTES / stage_bytes ? grid->count : WINDOW_BYTES / stage_bytes + 1;
    stages->window.stages = TAKE(workspace, struct stage, stages->capacity);
    double *values = TAKE(workspace, double, stages->capacity * 3 * rows);
    if (!stages->window.stages || !values)
        return false;
    for (size_t i = 0; i < stages->capacity; i++, values += 3 * rows) {
        struct stage *stage = &stages->window.stages[i];
        stage->width = 1;
        stage->rows = rows;
        stage->lower = values;
        stage->upper = values + rows;
        stage->slope = values + 2 * rows;
        stage->monotone = monotone;
        if (has_padding)
            free_padding(stages, stage);
    }
    return true;
}

static void clear_window(struct stages *stages, size_t first, size_t count) {
    const struct piece *pieces = stages->problem->path.pieces;
    struct window *window = &stages->window;
    window->first = first;
    window->count = count;
    for (size_t i = 0; i < count; i++) {
        const struct interval *interval = &window->grid->intervals[first + i];
        struct stage *stage = &window->stages[i];
        bool stops_before = interval->from.offset == 0 && pieces[interval->from.piece].stop;
        bool stops_after = first + i + 1 < window->grid->count && interval[1].from.offset == 0 &&
                           pieces[interval[1].from.piece].stop;
        stage->index = first + i;
        stage->width = interval->width;
        stage->states[SIDE_START] = (struct range){0, stops_before ? 0 : INFINITY};
        stage->states[SIDE_END] = (struct range){0, stops_after ? 0 : INFINITY};
        stage->restful = true;
        stage->steep = false;
        stage->load[0] = stage->load[1] = 0;
        stage->floor_component = stage->cap_component = -1;
    }
}

bool stages_load(struct stages *stages, size_t index, bool forward) {
    const struct problem *problem = stages->problem;
    enum phase phase = workspace_enter(problem->workspace, PHASE_SETUP);
    size_t last_first = stages->window.grid->count - stages->capacity;
    size_t first =
        forward ? index : index + 1 - (index + 1 < stages->capacity ? index + 1 : stages->capacity);
    clear_window(stages, first < last_first ? first : last_first, stages->capacity);
    for (size_t k = 0; k < problem->limit_count; k++)
        problem->limits[k]->ops->fill(problem->limits[k], &stages->window, stages->blocks[k]);
    workspace_enter(problem->workspace, phase);
    return problem->workspace->fault.code == FAULT_NONE && workspace_on_time(problem->workspace);
}

const struct stage *stages_of_limit(struct stages *stages, size_t index, size_t limit) {
    struct limit *only = stages->problem->limits[limit];
    clear_window(stages, index, 1);
    only->ops->fill(only, &stages->window, stages->blocks[limit]);
    stages->window.count = 0;
    return stages->window.stages;
}
