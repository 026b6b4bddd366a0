#include "core/solve/plan.h"

#include "core/solve/diagnose.h"
#include "core/solve/loss.h"
#include "core/solve/near_miss.h"

/* A default grid is good enough once its estimated loss is this fraction of the duration. The
 * promise is 0.5%; the rest is room for error in the estimate. */
static const double ACCEPTED_LOSS = 0.002;
/* Refinement aims lower, so that one more round is usually the last. */
static const double AIM = 0.95;
/* A given duration that is just out of reach on the default grid may be met on a finer one. */
static const double FINEST_LOSS = 0.0001;
/* A bound on ṡ² that a finer grid changes by less than this fraction has settled. */
static const double SETTLED = 0.0002;

enum {
    MOST_PARTS = 16, /* for one interval in one round: a coarse estimate is not trusted further */
    /* Refinement stops at this many intervals, and so many more for each piece of the path. */
    AFFORDABLE = 250000,
    AFFORDABLE_A_PIECE = 2000,
    /* A grid this many times finer than the last must gain something, or refinement ends. */
    FAR_FINER = 8,
    /* After the usual rounds, an interval that needs this many parts has its neighbours cut too,
     * so many more of them each round; see spread_parts. */
    USUAL_ROUNDS = 3,
    SPREAD_FROM_PARTS = 4,
    SPREAD_A_ROUND = 64,
    MOST_ROUNDS = 40, /* enough to reach the resolution of a double */
    /* A grid that has no motion is made finer this many times, this much, over this many intervals
     * on either side of the obstacle. lp_solve, a hundred times slower, gets fewer. */
    SEARCHES = 6,
    SEARCH_PARTS = 4,
    SEARCH_REACH = 2048,
    LP_SEARCHES = 2,
    /* Sets have no duration to refine by. Their default grid has about this many intervals, and on
     * the kernel at least this many parts of each first interval. */
    SETS_INTERVALS = 2048,
    SETS_PARTS = 16,
    LP_SETS_INTERVALS = 256,
};

struct plan {
    const struct problem *problem;
    struct grid grid;
    unsigned *parts; /* how the grid is to be refined */
    unsigned round, searches;
    size_t last_count;
    double last_duration, last_highest;
};

static void split_evenly(const struct plan *plan, unsigned parts) {
    for (size_t i = 0; i < plan->grid.count; i++)
        plan->parts[i] = parts;
}

static double accepted_loss(const struct problem *problem, double duration, double loss) {
    struct objective objective = problem->request.objective;
    double excess = objective.kind == OBJECTIVE_DURATION ? duration - objective.value : 0;
    if (excess > 0 && excess < 2 * loss)
        return range_clamp((struct range){FINEST_LOSS * duration, ACCEPTED_LOSS * duration},
                           loss / 2);
    return ACCEPTED_LOSS * duration;
}

/* Where the speed is held down by the coarseness of a whole stretch, one interval takes the blame,
 * and once it is cut the next one does. So if refinement drags on, an interval that needs many
 * parts has its neighbours cut as finely. It needs roots[i]·per_root parts. */
static void spread_parts(const struct plan *plan, const double *roots, double per_root) {
    const struct interval *intervals = plan->grid.intervals;
    size_t reach = (size_t)SPREAD_A_ROUND * (plan->round - USUAL_ROUNDS);
    for (size_t i = 0; i < plan->grid.count; i++) {
        double parts = lesser(roots[i] * per_root, MOST_PARTS);
        for (size_t k = i > reach ? i - reach : 0;
             parts >= SPREAD_FROM_PARTS && k <= i + reach && k < plan->grid.count; k++)
            if (intervals[k].from.piece == intervals[i].from.piece)
                plan->parts[k] = (unsigned)greater(
                    lesser(intervals[k].width / intervals[i].width, 1) * parts, plan->parts[k]);
    }
}

/* Cut into n parts, an interval loses 1/n as much. The fewest parts that bring the total down to a
 * target are in proportion to the square roots of the losses. */
static bool refine_by_loss(const struct plan *plan, struct solution *solution, bool *finished) {
    size_t count = plan->grid.count;
    double *losses = TAKE(plan->problem->workspace, double, count);
    if (!losses || !loss_estimate(solution, losses))
        return false;
    double total = 0;
    bool unknown = false;
    for (size_t i = 0; i < count; i++) {
        unknown |= isnan(losses[i]);
        plan->parts[i] = isnan(losses[i]) ? MOST_PARTS : 1;
        total += losses[i] = greater(losses[i], 0);
    }
    double accepted = accepted_loss(plan->problem, solution->duration, total);
    *finished = total <= accepted && !unknown;
    if (total <= accepted)
        return true;
    double roots = 0;
    for (size_t i = 0; i < count; i++)
        roots += losses[i] = sqrt(losses[i]);
    double per_root = roots / (AIM * accepted);
    for (size_t i = 0; i < count; i++)
        plan->parts[i] += (unsigned)lesser(losses[i] * per_root, MOST_PARTS - 1);
    if (plan->round > USUAL_ROUNDS)
        spread_parts(plan, losses, per_root);
    return true;
}

/* Rows do not show the use of cones and slack variables. But as the loss is of first order, halving
 * every interval gains as much as remains. */
static void refine_by_halving(const struct plan *plan, const struct solution *solution,
                              bool *finished) {
    *finished =
        fabs(plan->last_duration - solution->duration) <= ACCEPTED_LOSS * solution->duration;
    split_evenly(plan, 2);
}

static size_t obstacle(const struct solution *solution) {
    size_t i = solution->profile.grid.count;
    if (solution->outcome == OUTCOME_STALLED)
        return profile_stall(&solution->profile);
    while (i > 0 && !range_is_empty(solution->controllable[i]))
        i--;
    return i;
}

/* Whether the highest start speed is known well enough to report, and is far from the given one. */
static bool start_is_clearly_too_fast(struct plan *plan, const struct solution *solution) {
    double highest = solution->controllable[0].most;
    double gain = fabs(highest - plan->last_highest);
    plan->last_highest = highest;
    return isfinite(highest) && gain < SETTLED * highest &&
           plan->problem->start.least > highest * (1 + ACCEPTED_LOSS);
}

/* The strict scheme is cautious, so a coarse grid may have no motion though the path has one. */
static void refine_to_search(struct plan *plan, const struct solution *solution, bool *finished) {
    *finished =
        plan->searches++ >= (solution->method.solver == SOLVER_PLANAR ? SEARCHES : LP_SEARCHES) ||
        start_is_clearly_too_fast(plan, solution);
    size_t count = plan->grid.count;
    size_t centre = obstacle(solution);
    bool end_moves = plan->problem->end.least > 0;
    for (size_t i = 0; i < count; i++) {
        bool near = (i > centre ? i - centre : centre - i) < SEARCH_REACH ||
                    (end_moves && count - i < SEARCH_REACH);
        plan->parts[i] = near ? SEARCH_PARTS : 1;
    }
}

/* A step that weighs effort against a nominal speed depends on its width, so it has no limit as the
 * grid gets finer. */
static bool converges(const struct request *request) {
    return request->objective.kind != OBJECTIVE_NOMINAL_SPEED ||
           request->objective.effort_weight == 0;
}

/* The estimate may see a loss that is not there. A far finer grid that gained nothing shows so. */
static bool refinement_gained_nothing(const struct plan *plan, const struct solution *solution) {
    return plan->grid.count >= FAR_FINER * plan->last_count &&
           fabs(plan->last_duration - solution->duration) <= FINEST_LOSS * solution->duration;
}

/* Cuts the refinement down to what the request may cost. False if that leaves too little of it. */
static bool afford_parts(const struct plan *plan) {
    const struct problem *problem = plan->problem;
    double most = lesser(AFFORDABLE + AFFORDABLE_A_PIECE * (double)problem->path.count +
                             (double)problem->request.grid.intervals,
                         (double)problem->workspace->capacity.gridpoints - 1);
    double count = (double)plan->grid.count;
    double added = 0;
    for (size_t i = 0; i < plan->grid.count; i++)
        added += plan->parts[i] - 1;
    double share = (most - count) / added;
    for (size_t i = 0; share > 0 && share < 1 && i < plan->grid.count; i++)
        plan->parts[i] = 1 + (unsigned)((plan->parts[i] - 1) * share);
    return share >= 1 || most > 2 * count;
}

static bool choose_parts(struct plan *plan, struct solution *solution, bool *finished) {
    if (solution->outcome != OUTCOME_MOTION)
        refine_to_search(plan, solution, finished);
    else if (plan->problem->request.grid.intervals || !converges(&plan->problem->request) ||
             refinement_gained_nothing(plan, solution))
        *finished = true;
    else if (!solution_is_planar(plan->problem))
        refine_by_halving(plan, solution, finished);
    else if (!refine_by_loss(plan, solution, finished))
        return false;
    plan->last_duration = solution->duration;
    plan->last_count = plan->grid.count;
    return true;
}

static bool solve_strictly(const struct problem *problem, struct grid grid, enum solver_kind solver,
                           struct solution *solution) {
    struct workspace *workspace = problem->workspace;
    struct plan plan = {.problem = problem, .grid = grid};
    struct method method = {.scheme = SCHEME_STRICT, .monotone = true, .solver = solver};
    for (plan.round = 1;; plan.round++) {
        plan.parts = TAKE(workspace, unsigned, plan.grid.count);
        struct arena_mark scratch = arena_mark(&workspace->arena);
        bool finished = false;
        if (!plan.parts || !solution_find_profile(problem, plan.grid, method, solution) ||
            !choose_parts(&plan, solution, &finished))
            return false;
        bool gave_up = !finished && (plan.round == MOST_ROUNDS || !afford_parts(&plan));
        if (gave_up)
            warn_not_converged(workspace);
        if (finished || gave_up)
            return true;
        arena_rewind(&workspace->arena, scratch);
        if (!grid_split(problem, &plan.grid, plan.parts))
            return false;
    }
}

/* A default grid is found under the strict scheme, by the kernel if it can. */
static bool solve(const struct problem *problem, struct method method, struct solution *solution) {
    struct grid grid;
    if (!grid_build(problem, &grid))
        return false;
    bool adapts = problem->request.grid.intervals == 0;
    if (adapts || method.scheme == SCHEME_STRICT) {
        enum solver_kind solver =
            solution_is_planar(problem) && adapts ? SOLVER_PLANAR : method.solver;
        if (!solve_strictly(problem, grid, solver, solution))
            return false;
        if (method.scheme == SCHEME_STRICT &&
            (solver == method.solver || solution->outcome != OUTCOME_MOTION))
            return true;
        grid = solution->profile.grid;
    }
    return solution_find_profile(problem, grid, method, solution);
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

bool plan_sets(const struct problem *problem, struct solution *solution) {
    struct method method = {.scheme = problem->request.scheme};
    struct plan plan = {.problem = problem};
    if (!solution_choose_solver(problem, &method.solver) || !grid_build(problem, &plan.grid))
        return false;
    if (problem->request.grid.intervals == 0) {
        bool planar = solution_is_planar(problem);
        size_t parts = (planar ? SETS_INTERVALS : LP_SETS_INTERVALS) / plan.grid.count + 1;
        plan.parts = TAKE(problem->workspace, unsigned, plan.grid.count);
        if (!plan.parts)
            return false;
        split_evenly(&plan, planar && parts < SETS_PARTS ? SETS_PARTS : (unsigned)parts);
        if (!grid_split(problem, &plan.grid, plan.parts))
            return false;
    }
    return solution_find_sets(problem, plan.grid, method, solution);
}
