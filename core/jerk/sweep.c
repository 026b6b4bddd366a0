#include "core/jerk/sweep.h"

#include "core/jerk/window.h"

/* A window looks ahead, past the cells that it settles, this many times as far as a ramp would take
 * to stop. A stop with limited jerk takes about four times as far. */
static const double LOOK_AHEAD = 8;
/* This share of it is enough once x is known. */
static const double FORESIGHT = 0.6;
/* A window that cannot go on from where the last one left off is merged with it, and looks twice as
 * far ahead, up to this many times as far. */
enum { MOST_CAUTION = 16 };
static const size_t SETTLED_CELLS = 192;
static const size_t LEAST_OVERLAP = 32;

static const struct window_solver *solver_for(const struct run *run) {
    return SIMD_PICK(window_solver, run->course->problem->workspace->lanes);
}

/* Cells [first, end) as a run, which begins in the state that its first cell has now. */
static struct run window_of(const struct run *run, size_t first, size_t end) {
    struct run window = *run;
    window.cells += first;
    window.count = end - first;
    if (first > 0)
        window.ends[SIDE_START] = (struct end){
            END_HELD, window.cells->x[0], .slope = window.cells->x[1] / cell_width(window.cells)};
    if (end < run->count) {
        size_t interval = SIZE_MAX;
        struct place place = cell_place(&run->cells[end - 1], SIDE_END);
        window.ends[SIDE_END] =
            (struct end){END_OPEN, .x = course_fastest(run->course, place, &interval)};
    }
    return window;
}

/* Where a window must end for the cells before `cut` not to depend on what lies beyond. */
static size_t horizon(const struct run *run, size_t cut, double caution) {
    if (cut >= run->count)
        return run->count;
    double needed = LOOK_AHEAD * caution * pow(run->cells[cut].x[0], 0.75);
    size_t end = cut;
    for (;
         end < run->count && (needed > 0 || (double)(end - cut) < (double)LEAST_OVERLAP * caution);
         end++)
        needed -= run->cells[end].reach * cell_width(&run->cells[end]);
    return end;
}

/* `starts` has room for where each window begins. */
static enum progress sweep(const struct run *run, size_t *starts) {
    size_t windows = 0;
    double caution = 1;
    size_t obstacle = 0; /* the end of the last window that failed */
    for (starts[0] = 0;;) {
        size_t first = starts[windows];
        size_t cut = first + SETTLED_CELLS > obstacle ? first + SETTLED_CELLS : obstacle;
        size_t end = horizon(run, cut, caution);
        /* The overlap is done twice, so it is never the larger part. */
        while (end < run->count && end - cut > cut - first) {
            cut = end;
            end = horizon(run, cut, caution);
        }
        if (run->count - end < SETTLED_CELLS / 2)
            cut = end = run->count;
        struct run window = window_of(run, first, end);
        enum progress progress = solver_for(run)->optimise(&window, cut - first);
        if (progress == PROGRESS_DONE && cut < run->count) {
            /* The horizon was judged from a guess of x, which may have been far too low. */
            if (horizon(run, cut, caution * FORESIGHT) > end) {
                obstacle = cut + 1;
                continue;
            }
            starts[++windows] = cut;
            caution = 1;
        } else if (progress_found_none(progress) && window.count < run->count &&
                   caution < MOST_CAUTION) {
            windows -= windows > 0;
            caution *= 2;
            obstacle = end;
        } else {
            return progress;
        }
    }
}

enum progress sweep_optimise(const struct run *run) {
    size_t *starts = TAKE(run->course->problem->workspace, size_t, run->count / SETTLED_CELLS + 1);
    return starts ? sweep(run, starts) : PROGRESS_FAULT;
}

bool sweep_excess(const struct run *run, double *excess) {
    *excess = -INFINITY;
    for (size_t first = 0, end = 0; first < run->count; first = end) {
        end = run->count - first < 2 * SETTLED_CELLS ? run->count : first + SETTLED_CELLS;
        struct run window = window_of(run, first, end);
        double own = 0;
        if (!solver_for(run)->excess(&window, &own))
            return false;
        *excess = greater(own, *excess);
    }
    return true;
}
