/* The iteration on a window: move the anchors, check the table, take a step. */
#include "core/jerk/window.h"

#include <string.h>

#include "core/jerk/newton.h"
#include "core/jerk/working.h"

/* No row of the table may be passed by more than this fraction: a tenth of what is promised. */
static const double EXCESS_TOLERANCE = 1e-10;
/* Gaps between cells count as closed below this fraction. */
static const double GAP_TOLERANCE = 1e-13;
/* The iteration ends once the cost is within about this fraction of the least on these cells, */
static const double ACCURACY = 5e-4;
/* and a step changes the time by less than this fraction. */
static const double AT_REST = 4e-3;
/* The products aim no lower than this part of the accuracy. What slack that leaves absorbs
 * rounding, and the small excess of rows beside the working ones. */
static const double LOWEST_AIM = 0.4;
/* Products of this many times the cost mean that the duals grow without bound. */
static const double DIVERGED = 1e6;
/* The first barrier for a guess, and for a motion that was optimised before. */
static const double COLD_BARRIER = 0.05;
static const double WARM_BARRIER = 0.01;
/* Rows with an excess above this may become working rows. At the start any may. */
static const double NEAR = -0.3;
static const double ANY = -2;

enum { MOST_BOLD_STEPS = 60, MOST_STEPS = 200 };
/* Anchors and x may chase each other for ever. After this many steps the anchors stay where they
 * next find x within its limits, which leaves a convex problem that has a solution. */
enum { RESTLESS_STEPS = 40 };

/* The greatest excess of any row. */
static double check(const struct program *program, bool anchored, double near) {
    const struct run *window = program->window;
    vec worst = vec_all(-INFINITY);
    for (size_t i = 0; i < program->block_count; i++) {
        if (!anchored)
            SIMD(anchors_follow)(program, &program->blocks[i]);
        worst = vec_max(SIMD(screen_block)(program, i, near), worst);
    }
    double excess = vec_most(worst);
    for (enum side side = SIDE_START; side <= SIDE_END; side++)
        if (window->ends[side].kind == END_REST)
            excess = greater(cell_x(run_end_cell(window, side), side) / window->ends[side].x - 1,
                             excess);
    return excess;
}

static enum progress iterate(struct newton *newton) {
    struct program *program = &newton->program;
    const struct course *course = program->window->course;
    bool warm = SIMD(chain_measure_gaps)(&newton->chain) <= sqrt(GAP_TOLERANCE);
    program->barrier = warm ? WARM_BARRIER : COLD_BARRIER;
    SIMD(newton_weigh)(newton);
    SIMD(working_add_caps)(program);
    bool anchored = false;
    for (int steps = 0; steps < (newton->bold ? MOST_BOLD_STEPS : MOST_STEPS); steps++) {
        double excess = check(program, anchored, steps ? NEAR : ANY);
        anchored |= steps >= RESTLESS_STEPS && excess <= EXCESS_TOLERANCE;
        double gap = SIMD(chain_measure_gaps)(&newton->chain);
        SIMD(newton_linearise)(newton);
        if (excess <= EXCESS_TOLERANCE && gap <= GAP_TOLERANCE && newton->unrest <= AT_REST &&
            newton->products <= ACCURACY * newton->cost)
            return PROGRESS_DONE;
        if (newton->products > DIVERGED * newton->cost)
            return PROGRESS_BLOCKED;
        if (!workspace_on_time(course->problem->workspace))
            return PROGRESS_FAULT;
        if (clock_ns() > course->hurry_ns)
            return PROGRESS_HURRIED;
        if (!SIMD(newton_step)(newton, LOWEST_AIM * ACCURACY * newton->cost))
            break;
    }
    return PROGRESS_STUCK;
}

static enum progress attempt(const struct run *window, size_t settled, bool bold) {
    struct newton newton = {.bold = bold, .unrest = INFINITY};
    SIMD(chain_hold_ends)(window);
    if (!SIMD(table_build)(window, settled, &newton.program) ||
        !SIMD(chain_build)(window, &newton.chain))
        return PROGRESS_FAULT;
    enum progress progress = iterate(&newton);
    if (progress == PROGRESS_DONE)
        SIMD(working_estimate_losses)(&newton.program);
    return progress;
}

/* Only the careful iteration is believed when it finds nothing. */
static enum progress optimise(const struct run *window, size_t settled) {
    struct arena *arena = &window->course->problem->workspace->arena;
    struct arena_mark outer = arena_mark(arena);
    struct run original;
    if (!run_copy(window, &original))
        return PROGRESS_FAULT;
    struct arena_mark inner = arena_mark(arena);
    enum progress progress = PROGRESS_STUCK;
    for (int bold = 1; bold >= 0 && progress_found_none(progress); bold--) {
        progress = attempt(window, settled, bold);
        if (progress != PROGRESS_DONE)
            memcpy(window->cells, original.cells, window->count * sizeof *window->cells);
        arena_rewind(arena, inner);
    }
    arena_rewind(arena, outer);
    return progress;
}

static bool find_excess(const struct run *window, double *excess) {
    struct arena *arena = &window->course->problem->workspace->arena;
    struct arena_mark mark = arena_mark(arena);
    struct program program;
    if (!SIMD(table_build)(window, window->count, &program))
        return false;
    *excess = check(&program, false, INFINITY) - EXCESS_TOLERANCE;
    arena_rewind(arena, mark);
    return true;
}

const struct window_solver SIMD(window_solver) = {optimise, find_excess};
