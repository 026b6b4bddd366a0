#include "core/solve/solution.h"

#include "core/solve/lp_solver.h"
#include "core/solve/planar.h"

bool solution_is_planar(const struct problem *problem) {
    for (size_t k = 0; k < problem->limit_count; k++)
        if (problem->limits[k]->beyond_plane)
            return false;
    return true;
}

bool solution_choose_solver(const struct problem *problem, enum solver_kind *solver) {
    bool planar = solution_is_planar(problem);
    if (problem->request.solver == SOLVER_PLANAR && !planar)
        return fail_invalid(problem->workspace, "/solver",
                            "The planar solver cannot take cones, ellipsoids or slack variables. "
                            "Use \"auto\" or \"lp_solve\".");
    *solver =
        planar && problem->request.solver != SOLVER_LP_SOLVE ? SOLVER_PLANAR : SOLVER_LP_SOLVE;
    return true;
}

bool solution_accept(const struct problem *problem, enum verdict verdict) {
    if (verdict == VERDICT_FAILED)
        return fail_with(
            problem->workspace, FAULT_SOLVER,
            "The solver ran into numerical trouble. The request may still be feasible: "
            "try another grid, or coefficients of more similar sizes.");
    return verdict == VERDICT_SOLVED;
}

/* The boundary state may be lower than given by the fraction `allowance`. */
static enum verdict propagate(struct solution *solution, enum side from, double allowance) {
    const struct problem *problem = solution->stages.problem;
    struct range **sets = from == SIDE_END ? &solution->controllable : &solution->reachable;
    *sets = TAKE(problem->workspace, struct range, solution->profile.grid.count + 1);
    if (!*sets)
        return VERDICT_ABORTED;
    workspace_enter(problem->workspace, from == SIDE_END ? PHASE_BACKWARD : PHASE_FORWARD);
    struct range boundary = from == SIDE_END ? problem->end : problem->start;
    boundary.least *= 1 - allowance;
    return passes_propagate(&solution->stages, solution->solver, from, boundary, *sets);
}

/* The second pass: forward through the controllable sets or, in the dual algorithm, backward
 * through the reachable ones. */
static enum verdict follow(struct solution *solution, double speed, struct profile *profile) {
    const struct problem *problem = solution->stages.problem;
    bool dual = problem->request.dual_passes;
    const struct range *sets = dual ? solution->reachable : solution->controllable;
    struct range first = dual ? boundary_within(problem->end, sets[profile->grid.count])
                              : boundary_within(problem->start, sets[0]);
    if (range_is_empty(first)) {
        solution->outcome = OUTCOME_NO_WAY;
        return VERDICT_SOLVED;
    }
    workspace_enter(problem->workspace, dual ? PHASE_BACKWARD : PHASE_FORWARD);
    return passes_follow(&solution->stages, solution->solver, dual ? SIDE_END : SIDE_START,
                         first.least, speed, sets, profile);
}

static enum verdict run_both_passes(struct solution *solution, double allowance) {
    const struct request *request = &solution->stages.problem->request;
    solution->outcome = OUTCOME_MOTION;
    enum verdict verdict = propagate(solution, SIDE_END, allowance);
    if (verdict == VERDICT_SOLVED && request->dual_passes)
        verdict = propagate(solution, SIDE_START, allowance);
    double speed =
        request->objective.kind == OBJECTIVE_NOMINAL_SPEED ? request->objective.value : INFINITY;
    return verdict == VERDICT_SOLVED ? follow(solution, speed, &solution->profile) : verdict;
}

static enum verdict run_profile_passes(struct solution *solution) {
    const struct problem *problem = solution->stages.problem;
    if (!profile_take(problem->workspace, solution->profile.grid, &solution->profile))
        return VERDICT_ABORTED;
    enum verdict verdict = run_both_passes(solution, 0);
    /* By rounding, the highest speed that can be reached from rest may need more than rest. */
    if (verdict == VERDICT_SOLVED && solution->outcome == OUTCOME_NO_WAY &&
        (problem->request.dual_passes ? problem->start : problem->end).least > 0)
        verdict = run_both_passes(solution, BOUNDARY_ROUNDING);
    if (verdict == VERDICT_SOLVED && solution->outcome == OUTCOME_MOTION) {
        solution->duration = profile_duration(&solution->profile);
        solution->outcome = isinf(solution->duration) ? OUTCOME_STALLED : OUTCOME_MOTION;
    }
    return verdict;
}

static enum verdict run_set_passes(struct solution *solution) {
    size_t count = solution->profile.grid.count;
    solution->admissible = TAKE(solution->stages.problem->workspace, struct range, count + 1);
    enum verdict verdict =
        solution->admissible ? propagate(solution, SIDE_END, 0) : VERDICT_ABORTED;
    if (verdict == VERDICT_SOLVED)
        verdict = propagate(solution, SIDE_START, 0);
    if (verdict == VERDICT_SOLVED)
        verdict = passes_admit(&solution->stages, solution->solver, solution->admissible);
    /* A reachable state is, by the paper's definition, also admissible. */
    for (size_t i = 0; verdict == VERDICT_SOLVED && i < count; i++)
        solution->reachable[i] = boundary_within(solution->reachable[i], solution->admissible[i]);
    return verdict;
}

static enum verdict attempt(const struct problem *problem, struct grid grid, struct method method,
                            enum verdict (*passes)(struct solution *), struct solution *solution) {
    workspace_enter(problem->workspace, PHASE_SETUP);
    *solution = (struct solution){.method = method, .profile.grid = grid};
    if (!stages_prepare(problem, &solution->profile.grid, method.scheme, method.monotone,
                        &solution->stages))
        return VERDICT_ABORTED;
    size_t rows = solution->stages.rows;
    solution->solver =
        method.solver == SOLVER_PLANAR
            ? planar_prepare(problem->workspace, rows)
            : lp_solver_prepare(problem, &solution->profile.grid, method.scheme, rows);
    return solution->solver ? passes(solution) : VERDICT_ABORTED;
}

static bool run(const struct problem *problem, struct grid grid, struct method method,
                enum verdict (*passes)(struct solution *), struct solution *solution) {
    enum verdict verdict = attempt(problem, grid, method, passes, solution);
    if (verdict == VERDICT_FAILED && method.solver == SOLVER_PLANAR) {
        add_warning(problem->workspace, "solver_fallback",
                    "The planar kernel's answer failed its residual check, so lp_solve took over.");
        method.solver = SOLVER_LP_SOLVE;
        verdict = attempt(problem, grid, method, passes, solution);
    }
    workspace_enter(problem->workspace, PHASE_SETUP);
    return solution_accept(problem, verdict);
}

bool solution_find_profile(const struct problem *problem, struct grid grid, struct method method,
                           struct solution *solution) {
    return run(problem, grid, method, run_profile_passes, solution);
}

bool solution_find_sets(const struct problem *problem, struct grid grid, struct method method,
                        struct solution *solution) {
    return run(problem, grid, method, run_set_passes, solution);
}

bool solution_find_slowest(struct solution *solution, struct profile *slowest) {
    const struct problem *problem = solution->stages.problem;
    return profile_take(problem->workspace, solution->profile.grid, slowest) &&
           solution_accept(problem, follow(solution, 0, slowest));
}
