#include "core/solve/refinement.h"

#include "core/solve/loss.h"
#include "core/solve/near_miss.h"

/* A default grid is good enough once its estimated loss is this fraction of the duration. The
 * promise is 0.5%; the rest is room for error in the estimate. */
static const double ACCEPTED_LOSS = 0.002;
/* Refinement aims lower, so that one more round is usually the last. */
static const double AIM = 0.95;
/* A given duration that is just out of reach on the default grid may be met on a finer one. */
static const double FINEST_LOSS = 0.0001;
/* An interval below this fraction of its offset is not cut for loss: where the tangent vanishes,
 * its parts would show rounding rather than the path. */
static const double NARROWEST = 1e-8;
/* A bound on ṡ² that a finer grid changes by less than this fraction has settled. */
static const double SETTLED = 0.0002;

enum {
    MOST_PARTS = 16, /* for one interval in one round: a coarse estimate is not trusted further */
    /* Refinement stops at this many intervals, and so many more for each piece of the path. */
    AFFORDABLE = 250000,
    AFFORDABLE_A_PIECE = 2000,
    /* A grid this many times finer must gain something, or refinement ends. */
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
};

struct refinement {
    const struct problem *problem;
    struct grid grid;
    unsigned *parts; /* how the grid is to be refined */
    unsigned round, searches;
    double last_duration, last_highest;
    /* The last grid on which the duration changed to speak of. */
    size_t gainful_count;
    double gainful_duration;
};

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
static void spread_parts(const struct refinement *refinement, const double *roots,
                         double per_root) {
    const struct interval *intervals = refinement->grid.intervals;
    size_t reach = (size_t)SPREAD_A_ROUND * (refinement->round - USUAL_ROUNDS);
    for (size_t i = 0; i < refinement->grid.count; i++) {
        double parts = lesser(roots[i] * per_root, MOST_PARTS);
        for (size_t k = i > reach ? i - reach : 0;
             parts >= SPREAD_FROM_PARTS && k <= i + reach && k < refinement->grid.count; k++)
            if (intervals[k].from.piece == intervals[i].from.piece)
                refinement->parts[k] =
                    (unsigned)greater(lesser(intervals[k].width / intervals[i].width, 1) * parts,
                                      refinement->parts[k]);
    }
}

/* Cut into n parts, an interval loses 1/n as much. The fewest parts that bring the total down to a
 * target are in proportion to the square roots of the losses. */
static bool refine_by_loss(const struct refinement *refinement, struct solution *solution,
                           bool *finished) {
    size_t count = refinement->grid.count;
    double *losses = TAKE(refinement->problem->workspace, double, count);
    if (!losses || !loss_estimate(solution, losses))
        return false;
    double total = 0;
    bool unknown = false;
    for (size_t i = 0; i < count; i++) {
        const struct interval *interval = &refinement->grid.intervals[i];
        if (interval->width < NARROWEST * interval->to.offset)
            losses[i] = 0;
        unknown |= isnan(losses[i]);
        refinement->parts[i] = isnan(losses[i]) ? MOST_PARTS : 1;
        total += losses[i] = greater(losses[i], 0);
    }
    double accepted = accepted_loss(refinement->problem, solution->duration, total);
    *finished = total <= accepted && !unknown;
    if (total <= accepted)
        return true;
    double roots = 0;
    for (size_t i = 0; i < count; i++)
        roots += losses[i] = sqrt(losses[i]);
    double per_root = roots / (AIM * accepted);
    for (size_t i = 0; i < count; i++)
        refinement->parts[i] += (unsigned)lesser(losses[i] * per_root, MOST_PARTS - 1);
    if (refinement->round > USUAL_ROUNDS)
        spread_parts(refinement, losses, per_root);
    return true;
}

/* Rows do not show the use of cones and slack variables. But as the loss is of first order, halving
 * every interval gains as much as remains. */
static void refine_by_halving(const struct refinement *refinement, const struct solution *solution,
                              bool *finished) {
    *finished =
        fabs(refinement->last_duration - solution->duration) <= ACCEPTED_LOSS * solution->duration;
    for (size_t i = 0; i < refinement->grid.count; i++)
        refinement->parts[i] = 2;
}

static size_t obstacle(const struct solution *solution) {
    size_t i = solution->profile.grid.count;
    if (solution->outcome == OUTCOME_STALLED)
        return profile_stall(&solution->profile);
    while (i > 0 && !range_is_empty(solution->controllable[i]))
        i--;
    return i;
}

/* Whether the first cap that holds the start speed down may be a monotone one. That does not move
 * as the grid gets finer, until it suddenly goes. */
static bool start_is_held_by_steep_row(struct solution *solution) {
    const struct range *sets = solution->controllable;
    for (size_t i = 0; i < solution->profile.grid.count; i++) {
        const struct stage *stage = stages_at(&solution->stages, i, true);
        if (!stage || sets[i].most == stage->states[SIDE_START].most ||
            sets[i + 1].most == stage->states[SIDE_END].most)
            return stage && stage->steep;
    }
    return false;
}

/* Whether the highest start speed is known well enough to report, and is far from the given one. */
static bool start_is_clearly_too_fast(struct refinement *refinement, struct solution *solution) {
    double highest = solution->controllable[0].most;
    double gain = fabs(highest - refinement->last_highest);
    refinement->last_highest = highest;
    return isfinite(highest) && gain < SETTLED * highest &&
           refinement->problem->start.least > highest * (1 + ACCEPTED_LOSS) &&
           !start_is_held_by_steep_row(solution);
}

/* The strict scheme is cautious, so a coarse grid may have no motion though the path has one. */
static void refine_to_search(struct refinement *refinement, struct solution *solution,
                             bool *finished) {
    *finished = refinement->searches++ >=
                    (solution->method.solver == SOLVER_PLANAR ? SEARCHES : LP_SEARCHES) ||
                start_is_clearly_too_fast(refinement, solution);
    size_t count = refinement->grid.count;
    size_t centre = obstacle(solution);
    bool end_moves = refinement->problem->end.least > 0;
    for (size_t i = 0; i < count; i++) {
        bool near = (i > centre ? i - centre : centre - i) < SEARCH_REACH ||
                    (end_moves && count - i < SEARCH_REACH);
        refinement->parts[i] = near ? SEARCH_PARTS : 1;
    }
}

/* A step that weighs effort against a nominal speed depends on its width, so it has no limit as the
 * grid gets finer. */
static bool converges(const struct request *request) {
    return request->objective.kind != OBJECTIVE_NOMINAL_SPEED ||
           request->objective.effort_weight == 0;
}

/* The estimate may see a loss that is not there. A far finer grid that gained nothing shows so. */
static bool gained_nothing(struct refinement *refinement, const struct solution *solution) {
    if (fabs(refinement->gainful_duration - solution->duration) >
        FINEST_LOSS * solution->duration) {
        refinement->gainful_count = refinement->grid.count;
        refinement->gainful_duration = solution->duration;
    }
    return refinement->grid.count >= FAR_FINER * refinement->gainful_count;
}

/* Cuts the refinement down to what the request may cost. False if that leaves too little of it. */
static bool afford_parts(const struct refinement *refinement) {
    const struct problem *problem = refinement->problem;
    double most = lesser(AFFORDABLE + AFFORDABLE_A_PIECE * (double)problem->path.count +
                             (double)problem->request.grid.intervals,
                         (double)problem->workspace->capacity.gridpoints - 1);
    double count = (double)refinement->grid.count;
    double added = 0;
    for (size_t i = 0; i < refinement->grid.count; i++)
        added += refinement->parts[i] - 1;
    double share = (most - count) / added;
    for (size_t i = 0; share > 0 && share < 1 && i < refinement->grid.count; i++)
        refinement->parts[i] = 1 + (unsigned)((refinement->parts[i] - 1) * share);
    return share >= 1 || most > 2 * count;
}

static bool choose_parts(struct refinement *refinement, struct solution *solution, bool *finished) {
    if (solution->outcome != OUTCOME_MOTION)
        refine_to_search(refinement, solution, finished);
    else if (refinement->problem->request.grid.intervals ||
             !converges(&refinement->problem->request) || gained_nothing(refinement, solution))
        *finished = true;
    else if (!solution_is_planar(refinement->problem))
        refine_by_halving(refinement, solution, finished);
    else if (!refine_by_loss(refinement, solution, finished))
        return false;
    refinement->last_duration = solution->duration;
    return true;
}

bool refinement_solve(const struct problem *problem, struct grid grid, enum solver_kind solver,
                      struct solution *solution) {
    struct workspace *workspace = problem->workspace;
    struct refinement refinement = {.problem = problem, .grid = grid};
    struct method method = {.scheme = SCHEME_STRICT, .monotone = true, .solver = solver};
    for (refinement.round = 1;; refinement.round++) {
        refinement.parts = TAKE(workspace, unsigned, refinement.grid.count);
        struct arena_mark scratch = arena_mark(&workspace->arena);
        bool finished = false;
        if (!refinement.parts ||
            !solution_find_profile(problem, refinement.grid, method, solution) ||
            !choose_parts(&refinement, solution, &finished))
            return false;
        bool gave_up = !finished && (refinement.round == MOST_ROUNDS || !afford_parts(&refinement));
        if (gave_up)
            warn_not_converged(workspace);
        if (finished || gave_up)
            return true;
        arena_rewind(&workspace->arena, scratch);
        if (!grid_split(problem, &refinement.grid, refinement.parts))
            return false;
    }
}
