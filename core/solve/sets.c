#include "core/solve/sets.h"

#include "core/solve/refinement.h"

/* A speed at an end has settled when a finer grid there changes its square by less than this. */
static const double SETTLED = 0.002;

enum {
    /* A default grid has at least about this many intervals. */
    INTERVALS = 2048,
    LP_INTERVALS = 256,
    /* On the kernel, an interval is cut into at least this many parts; fewer if it is refined. */
    FIRST_PARTS = 16,
    REFINED_PARTS = 2,
    /* Each further round cuts so many intervals at either end into so many parts. */
    END_INTERVALS = 128,
    END_PARTS = 4,
    MOST_ROUNDS = 12,
};

/* Cuts the intervals within `reach` of either end. */
static bool split(const struct problem *problem, struct grid *grid, size_t reach, size_t each) {
    unsigned *parts = TAKE(problem->workspace, unsigned, grid->count);
    for (size_t i = 0; parts && i < grid->count; i++)
        parts[i] = i < reach || grid->count - i <= reach ? (unsigned)each : 1;
    return parts && grid_split(problem, grid, parts);
}

/* The grid on which the request would be retimed is fine where the speed is hard to follow. The
 * sets on any finer one hold that motion. */
static bool refine_as_for_a_motion(const struct problem *problem, struct grid *grid,
                                   size_t *least_parts) {
    struct workspace *workspace = problem->workspace;
    size_t warnings = workspace->warning_count;
    struct solution solution;
    bool solved = refinement_solve(problem, *grid, SOLVER_PLANAR, &solution);
    workspace->warning_count = warnings;
    if (!solved && workspace->fault.code != FAULT_UNBOUNDED)
        return false;
    workspace_recover(workspace);
    bool moves = solved && solution.outcome == OUTCOME_MOTION;
    *least_parts = moves ? REFINED_PARTS : FIRST_PARTS;
    *grid = moves ? solution.profile.grid : *grid;
    return true;
}

static bool has_changed(double before, double after) {
    return before != after && !(fabs(after - before) <= SETTLED * lesser(before, after));
}

/* The highest speeds at the ends may be set within a short way of them, as at a clamped end. */
static bool refine_ends(const struct problem *problem, struct method method,
                        struct solution *solution) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        struct grid grid = solution->profile.grid;
        double start = solution->controllable[0].most;
        double end = solution->reachable[grid.count].most;
        if (!split(problem, &grid, END_INTERVALS, END_PARTS) ||
            !solution_find_sets(problem, grid, method, solution))
            return false;
        if (!has_changed(start, solution->controllable[0].most) &&
            !has_changed(end, solution->reachable[grid.count].most))
            break;
    }
    return true;
}

bool sets_find(const struct problem *problem, struct solution *solution) {
    struct method method = {.scheme = problem->request.scheme};
    struct grid grid;
    if (!solution_choose_solver(problem, &method.solver) || !grid_build(problem, &grid))
        return false;
    if (problem->request.grid.intervals)
        return solution_find_sets(problem, grid, method, solution);

    bool planar = solution_is_planar(problem);
    size_t least_parts = 1;
    if (planar && !refine_as_for_a_motion(problem, &grid, &least_parts))
        return false;
    size_t parts = (planar ? INTERVALS : LP_INTERVALS) / grid.count + 1;
    return split(problem, &grid, SIZE_MAX, parts > least_parts ? parts : least_parts) &&
           solution_find_sets(problem, grid, method, solution) &&
           (!planar || refine_ends(problem, method, solution));
}
