/* lp_solve finds each vertex. The stage's rows then have the last word on it, in full precision,
 * because the passes ride the very edge of their sets. */
#include "core/solve/lp_solver.h"

#include <float.h>

#include "core/lp/effort.h"
#include "core/lp/stage_program.h"

/* How far a program may be loosened, as a fraction of its terms, before it is said to have no
 * solution. Where the rows alone decide, settling takes that back. A step starts from a state that
 * is known to lead on, so it must be allowed more than the search for its set was. */
static const double LOOSENESS_OF_SETS = 1e-10;
static const double LOOSENESS_OF_STEPS = 1e-7;
static const double LOOSENESS_OF_ROWS = 1e-7;
/* The residual check: how far outside its set a step may land, relative to the states. Rows are
 * exact, and the rest is as good as lp_solve's tolerance. */
static const double RESIDUAL_OF_ROWS = 1e-11;
static const double RESIDUAL_BEYOND_PLANE = 2e-9;

/* The share of ṡ² that the highest state must be able to keep, and how often less is tried. */
static const double SHARE_KEPT = 0.25;
enum { MOST_SHARES = 4 };

struct lp_solver {
    struct stage_solver solver;
    bool beyond_plane;
    struct stage_program sets, steps;
    struct effort_step effort;
};

static enum verdict verdict_of(enum answer answer) {
    return answer == ANSWER_FOUND     ? VERDICT_SOLVED
           : answer == ANSWER_ABORTED ? VERDICT_ABORTED
                                      : VERDICT_FAILED;
}

static enum answer find_states(struct lp_solver *lp, struct range other, struct range *states) {
    struct crossing crossing = lp->sets.crossing;
    bool can_rest =
        !lp->beyond_plane && crossing.stage->restful && states->least == 0 && other.least <= 0;
    struct range estimate = *states;
    enum answer answer =
        stage_program_states(&lp->sets, other, can_rest,
                             lp->beyond_plane ? LOOSENESS_OF_SETS : LOOSENESS_OF_ROWS, &estimate);
    if (answer != ANSWER_FOUND)
        return answer;
    /* Beyond the plane the rows cannot vouch for a wider range, so that is the last resort. */
    struct range within = *states;
    *states = crossing_settle(crossing, estimate, lp->beyond_plane ? estimate : within, other);
    if (lp->beyond_plane && range_is_empty(*states)) {
        struct range near = {estimate.least * (1 - LOOSENESS_OF_SETS),
                             estimate.most * (1 + LOOSENESS_OF_SETS)};
        *states = crossing_settle(crossing, estimate, range_meet(near, within), other);
    }
    return range_is_empty(*states) ? ANSWER_NONE : ANSWER_FOUND;
}

/* Near a point of zero inertia, the highest state may lead only to rest. Rows have their monotone
 * caps against that; here the highest state is lowered until it can keep a share of its speed. */
static enum answer keep_moving(struct lp_solver *lp, struct range other, struct range *states) {
    double next =
        states->most + crossing_span(lp->sets.crossing) * stage_program_top_control(&lp->sets);
    double wanted = lesser(states->most, other.most);
    for (int tries = 0; tries < MOST_SHARES && isfinite(states->most); tries++) {
        wanted *= SHARE_KEPT;
        if (next >= wanted || other.least >= wanted)
            break;
        struct range moving = *states;
        enum answer answer = find_states(lp, (struct range){wanted, other.most}, &moving);
        if (answer == ANSWER_FOUND)
            states->most = moving.most;
        if (answer == ANSWER_FOUND || answer == ANSWER_ABORTED)
            return answer;
    }
    return ANSWER_FOUND;
}

static enum verdict extent(struct stage_solver *solver, const struct stage *stage, enum side side,
                           struct range states[2]) {
    struct lp_solver *lp = (struct lp_solver *)solver;
    stage_program_enter(&lp->sets, (struct crossing){stage, side});
    enum answer answer = find_states(lp, states[!side], &states[side]);
    bool is_followed = (side == SIDE_END) == lp->sets.problem->request.dual_passes;
    if (answer == ANSWER_FOUND && lp->beyond_plane && stage->monotone && is_followed)
        answer = keep_moving(lp, states[!side], &states[side]);
    if (answer != ANSWER_NONE)
        return verdict_of(answer);
    states[side] = RANGE_EMPTY;
    return VERDICT_SOLVED;
}

/* Of the controls that the rows admit, those that lead into the allowed range, widened by `miss`.
 */
static struct range leading_on(const struct step *step, double span, struct range admitted,
                               double miss) {
    struct range allowed = step->allowed;
    double least = allowed.least - miss * (step->state + allowed.least);
    double most =
        isinf(allowed.most) ? INFINITY : allowed.most + miss * (step->state + allowed.most);
    return (struct range){range_clamp(admitted, (least - step->state) / span),
                          range_clamp(admitted, (most - step->state) / span)};
}

/* Narrows the controls to what the constraints allow. The lower bound is found only if it matters,
 * because `direct` is below the upper. */
static enum answer narrow(struct lp_solver *lp, double state, double direct, double looseness,
                          struct range *controls) {
    double most = NAN;
    enum answer answer = stage_program_control(&lp->steps, state, *controls, 1, looseness, &most);
    if (answer != ANSWER_FOUND)
        return answer;
    controls->most = most;
    if (direct >= most && !lp->effort.count)
        return answer;
    double least = NAN;
    answer = stage_program_control(&lp->steps, state, *controls, -1, looseness, &least);
    /* The upper bound is a solution, so only rounding can leave none. */
    controls->least = answer == ANSWER_FOUND ? least : most;
    return answer == ANSWER_NONE ? ANSWER_FOUND : answer;
}

static enum answer control_beyond_plane(struct lp_solver *lp, struct crossing crossing,
                                        const struct step *step, struct range admitted,
                                        double direct, double *control) {
    double span = crossing_span(crossing);
    stage_program_enter(&lp->steps, crossing);
    struct range possible = leading_on(step, span, admitted, 0);
    enum answer answer = narrow(lp, step->state, direct, LOOSENESS_OF_SETS, &possible);
    if (answer == ANSWER_NONE || answer == ANSWER_TROUBLE) {
        possible = leading_on(step, span, admitted, RESIDUAL_BEYOND_PLANE / 2);
        answer = narrow(lp, step->state, direct, LOOSENESS_OF_STEPS, &possible);
    }
    *control = range_clamp(possible, direct);
    if (answer != ANSWER_FOUND || !lp->effort.count)
        return answer;
    return effort_choose(&lp->effort, crossing, lp->steps.stations, step, possible, control);
}

/* Where rounding makes the rows and the allowed set disagree, the control keeps to the rows. */
static enum verdict step(struct stage_solver *solver, const struct stage *stage,
                         struct step *step) {
    struct lp_solver *lp = (struct lp_solver *)solver;
    struct crossing crossing = {stage, step->from};
    double goal = range_clamp(step->allowed, step->wanted);
    double direct = (goal - step->state) / crossing_span(crossing);
    struct range admitted = crossing_controls(crossing, step->state);
    if (!(admitted.least - admitted.most <= RESIDUAL_OF_ROWS * fabs(admitted.most)) ||
        admitted.most == -INFINITY)
        return VERDICT_FAILED;
    double control = range_clamp(admitted, direct);
    enum answer answer = lp->beyond_plane
                             ? control_beyond_plane(lp, crossing, step, admitted, direct, &control)
                             : ANSWER_FOUND;
    step->u = crossing_sign(crossing) * control;
    step->reached = goal;
    if (answer != ANSWER_FOUND || control == direct)
        return verdict_of(answer);
    double reached = step->state + crossing_span(crossing) * control;
    step->reached = range_clamp(step->allowed, reached);
    double residual = lp->beyond_plane ? RESIDUAL_BEYOND_PLANE : RESIDUAL_OF_ROWS;
    return reached == step->reached ||
                   fabs(reached - step->reached) <= residual * (step->state + step->reached)
               ? VERDICT_SOLVED
               : VERDICT_FAILED;
}

struct stage_solver *lp_solver_prepare(const struct problem *problem, const struct grid *grid,
                                       enum scheme scheme, size_t rows) {
    struct lp_solver *lp = TAKE(problem->workspace, struct lp_solver, 1);
    if (!lp)
        return NULL;
    struct stage_program question = {
        .problem = problem, .grid = grid, .ends = scheme == SCHEME_COLLOCATION ? 1 : 2};
    *lp = (struct lp_solver){.solver = {.kind = SOLVER_LP_SOLVE, .extent = extent, .step = step},
                             .sets = question,
                             .steps = question};
    for (size_t k = 0; k < problem->limit_count; k++)
        lp->beyond_plane |= stage_program_constraint(problem->limits[k]) != NULL;
    return stage_program_prepare(&lp->sets, true, rows) &&
                   stage_program_prepare(&lp->steps, false, 0) &&
                   effort_prepare(problem, question.ends, &lp->effort)
               ? &lp->solver
               : NULL;
}

/* A range from DBL_MIN asks for any motion at all, which lp_solve cannot tell from rest. */
static bool is_closed(struct lp_solver *lp, const struct stage *stage, const struct range states[2],
                      size_t items) {
    struct range left[2] = {states[SIDE_START], states[SIDE_END]};
    enum side side = left[SIDE_START].least == DBL_MIN ? SIDE_START : SIDE_END;
    bool must_move = left[side].least == DBL_MIN;
    if (must_move)
        left[side].least = 0;
    lp->sets.items = items;
    bool solved = extent(&lp->solver, stage, side, left) == VERDICT_SOLVED;
    lp->sets.items = SIZE_MAX;
    return solved && (range_is_empty(left[side]) || (must_move && left[side].most == 0));
}

/* Imposing the items one by one, the first that closes the stage is part of a conflict. */
struct blame lp_solver_blame(struct stage_solver *solver, const struct stage *stage,
                             const struct range states[2]) {
    struct lp_solver *lp = (struct lp_solver *)solver;
    const struct problem *problem = lp->sets.problem;
    size_t before = 0;
    for (size_t k = 0; k < problem->limit_count; k++) {
        const struct general_limit *general = stage_program_constraint(problem->limits[k]);
        if (!general)
            continue;
        if (!is_closed(lp, stage, states, before + general->item_count)) {
            before += general->item_count;
            continue;
        }
        size_t open = 0;
        for (size_t closed = general->item_count; closed - open > 1;) {
            size_t items = open + (closed - open) / 2;
            *(is_closed(lp, stage, states, before + items) ? &closed : &open) = items;
        }
        return (struct blame){&general->limit, item_component(general, open)};
    }
    return (struct blame){NULL, -1};
}
