#include "core/retime.h"

#include "core/jerk/jerk.h"
#include "core/report/report.h"
#include "core/solve/duration.h"
#include "core/solve/lp_solver.h"
#include "core/solve/near_miss.h"
#include "core/solve/plan.h"
#include "core/solve/sets.h"

/* What the strict scheme promises: no limit is passed by more than this fraction. */
static const double LIMIT_TOLERANCE = 1e-9;
/* Where q′ and q″ both vanish, s̈ grows without bound on a fine grid, and magnifies the rounding in
 * q′. A motion that passes a limit by such noise is slowed by a few times as much. */
static const struct range NOISE = {1e-11, 1};
static const double NOISE_MARGIN = 3, NOTABLE_SLOWING = 0.002;

/* A path of no length has one gridpoint, at rest. */
static bool stand_still(const struct problem *problem, struct solution *solution) {
    struct range *rest = TAKE_ZEROED(problem->workspace, struct range, 1);
    *solution = (struct solution){.controllable = rest, .reachable = rest, .admissible = rest};
    return rest && solution_choose_solver(problem, &solution->method.solver);
}

static bool check_still_objective(const struct problem *problem) {
    return problem->request.objective.kind != OBJECTIVE_DURATION ||
           fail_invalid(problem->workspace, "/objective/duration",
                        "The path has no length, so its duration is 0. Leave the duration out.");
}

/* If only jerk bounds the speed somewhere, there is no second-order profile. The highest ṡ² that is
 * both reachable and controllable stands in for it, and is infinite there. */
static bool plan_without_jerk(const struct problem *problem, struct solution *solution) {
    if (plan_profile(problem, solution))
        return true;
    if (problem->workspace->fault.code != FAULT_UNBOUNDED)
        return false;
    workspace_recover(problem->workspace);
    if (!sets_find(problem, solution))
        return false;
    size_t points = solution->profile.grid.count + 1;
    double *x = solution->profile.x = TAKE(problem->workspace, double, points);
    for (size_t i = 0; x && i < points; i++)
        x[i] = greater(lesser(solution->reachable[i].most, solution->controllable[i].most), 0);
    return x != NULL;
}

static bool find_jerk_limited_motion(struct problem *problem, struct solution *solution,
                                     struct motion *motion, struct result *result) {
    struct objective objective = problem->request.objective;
    problem->request.objective.kind = OBJECTIVE_LEAST_TIME; /* the others are the jerk solver's */
    if (!jerk_prepare(problem) || !plan_without_jerk(problem, solution))
        return false;
    problem->request.objective = objective;
    workspace_enter(problem->workspace, PHASE_JERK);
    if (!jerk_retime(problem, &solution->profile, motion, result->usage))
        return false;
    workspace_enter(problem->workspace, PHASE_EXTRACT);
    return report_usage(problem, motion, result);
}

static bool measure(const struct problem *problem, const struct solution *solution,
                    struct motion *motion, struct result *result) {
    workspace_enter(problem->workspace, PHASE_EXTRACT);
    return motion_from_profile(problem, &solution->profile, motion) &&
           report_prepare_usage(problem, result) && report_usage(problem, motion, result);
}

static bool find_motion(const struct problem *problem, struct solution *solution,
                        struct motion *motion, struct result *result) {
    struct objective objective = problem->request.objective;
    if (!plan_profile(problem, solution))
        return false;
    if (objective.kind == OBJECTIVE_DURATION)
        return duration_meet(solution, objective.value) &&
               measure(problem, solution, motion, result);
    if (!measure(problem, solution, motion, result))
        return false;

    enum limit_kind kind = LIMIT_VELOCITY;
    double excess = report_excess(result, &kind);
    if (problem->request.scheme != SCHEME_STRICT || excess < NOISE.least || excess > NOISE.most)
        return true;
    if (NOISE_MARGIN * excess > NOTABLE_SLOWING)
        warn_not_converged(problem->workspace);
    return duration_ease(solution, NOISE_MARGIN * excess) &&
           measure(problem, solution, motion, result);
}

/* The last line of defence: the usage was found without the solvers. */
static bool check_limits(const struct problem *problem, const struct result *result) {
    enum limit_kind kind = LIMIT_VELOCITY;
    double excess = report_excess(result, &kind);
    return problem->request.scheme != SCHEME_STRICT || excess <= LIMIT_TOLERANCE ||
           fail_with(problem->workspace, FAULT_SOLVER,
                     "The motion that was found passes a limit on %s by a fraction of %.3g, so it "
                     "is withheld. "
                     "The request may still be feasible: try another grid.",
                     limit_kind_name(kind), excess);
}

static bool has_slack(const struct problem *problem) {
    for (size_t k = 0; k < problem->limit_count; k++)
        if (problem->limits[k]->has_slack)
            return true;
    return false;
}

static bool report(const struct problem *problem, const struct solution *solution,
                   const struct motion *motion, struct result *result) {
    const struct request *request = &problem->request;
    const struct profile *profile = &solution->profile;
    workspace_enter(problem->workspace, PHASE_EXTRACT);
    result->joint_names = request->joint_names;
    result->solver = solution->method.solver;
    return report_timing(problem, profile, motion, result) &&
           report_sets(problem, &profile->grid, solution->controllable, &result->controllable) &&
           (!request->dual_passes ||
            report_sets(problem, &profile->grid, solution->reachable, &result->reachable)) &&
           (!has_slack(problem) || lp_solver_find_slack(problem, profile, result)) &&
           (request->sample_period == 0 ||
            report_trajectory(problem, motion, &result->trajectory)) &&
           (!request->explain || report_explanation(problem, motion, result));
}

bool retime(struct workspace *workspace, const struct request *request, struct result *result) {
    struct problem problem;
    struct solution solution;
    struct motion motion;
    *result = (struct result){.joints = request->joints, .continuous = true};
    workspace_enter(workspace, PHASE_SETUP);
    if (!problem_build(workspace, request, &problem) || !report_prepare_usage(&problem, result))
        return false;
    if (problem.path.count == 0)
        return check_still_objective(&problem) && stand_still(&problem, &solution) &&
               report(&problem, &solution, NULL, result);
    bool found = problem_limits(&problem, LIMIT_JERK)
                     ? find_jerk_limited_motion(&problem, &solution, &motion, result)
                     : find_motion(&problem, &solution, &motion, result);
    return found && check_limits(&problem, result) && report(&problem, &solution, &motion, result);
}

static struct range speeds_at(const struct speed_sets *sets, size_t point) {
    return isnan(sets->min_speed[point])
               ? RANGE_EMPTY
               : (struct range){sets->min_speed[point], sets->max_speed[point]};
}

bool find_sets(struct workspace *workspace, const struct request *request,
               struct sets_result *result) {
    struct problem problem;
    struct solution solution;
    workspace_enter(workspace, PHASE_SETUP);
    if (!problem_build(workspace, request, &problem))
        return false;
    if (problem_limits(&problem, LIMIT_JERK))
        return fail_invalid(workspace,
                            request->limits[LIMIT_JERK].upper ||
                                    request->limits[LIMIT_JERK].from_robot
                                ? "/limits/jerk"
                                : "/zones",
                            "These sets are of speeds alone, and cannot take jerk limits into "
                            "account. Leave the jerk limits out.");
    if (!(problem.path.count ? sets_find(&problem, &solution) : stand_still(&problem, &solution)))
        return false;

    workspace_enter(workspace, PHASE_EXTRACT);
    const struct grid *grid = &solution.profile.grid;
    *result = (struct sets_result){.gridpoints = grid->count + 1,
                                   .s = report_gridpoints(&problem, grid),
                                   .solver = solution.method.solver};
    if (!result->s || !report_sets(&problem, grid, solution.admissible, &result->admissible) ||
        !report_sets(&problem, grid, solution.reachable, &result->reachable) ||
        !report_sets(&problem, grid, solution.controllable, &result->controllable))
        return false;
    result->start_speed = speeds_at(&result->controllable, 0);
    result->end_speed = speeds_at(&result->reachable, grid->count);
    return true;
}
