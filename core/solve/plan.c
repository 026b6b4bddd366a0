#include "core/solve/plan.h"

#include "core/solve/diagnose.h"
#include "core/solve/refinement.h"

/* A grid is refined under the strict scheme, and by the kernel if it can: a default grid always,
 * and a given one if it has no motion. */
static bool solve(const struct problem *problem, struct method method, struct solution *solution) {
    struct grid grid;
    if (!grid_build(problem, &grid))
        return false;
    enum solver_kind refiner = solution_is_planar(problem) ? SOLVER_PLANAR : method.solver;
    bool strict = method.scheme == SCHEME_STRICT;
    if (problem->request.grid.intervals && !(strict && refiner == method.solver)) {
        if (!solution_find_profile(problem, grid, method, solution))
            return false;
        if (!strict || solution->outcome == OUTCOME_MOTION)
            return true;
    }
    if (!refinement_solve(problem, grid, refiner, solution))
        return false;
    return (strict && (refiner == method.solver || solution->outcome != OUTCOME_MOTION)) ||
           solution_find_profile(problem, solution->profile.grid, method, solution);
}

bool plan_profile(const struct problem *problem, struct solution *solution) {
    enum scheme scheme = problem->request.scheme;
    struct method method = {.scheme = scheme, .monotone = scheme == SCHEME_STRICT};
    if (!solution_choose_solver(problem, &method.solver) || !solve(problem, method, solution))
        return false;

    /* Monotone caps cure a stall, but may exclude the only way through: try the other choice. */
    if (solution->outcome == (method.monotone ? OUTCOME_NO_WAY : OUTCOME_STALLED)) {
        method = (struct method){scheme, !method.monotone, solution->method.solver};
        if (!solution_find_profile(problem, solution->profile.grid, method, solution))
            return false;
        if (method.monotone && solution->outcome == OUTCOME_MOTION)
            add_warning(problem->workspace, "stall_avoided",
                        "On this grid the published algorithm comes to a halt near a point of zero "
                        "inertia, so the speed was capped there.");
    }
    return solution->outcome == OUTCOME_MOTION || diagnose(solution);
}
