#include "core/solve/passes.h"

struct range boundary_within(struct range boundary, struct range allowed) {
    if (range_is_empty(allowed) || range_is_empty(boundary) ||
        boundary.least * (1 - BOUNDARY_ROUNDING) > allowed.most ||
        boundary.most * (1 + BOUNDARY_ROUNDING) < allowed.least)
        return RANGE_EMPTY;
    return (struct range){range_clamp(allowed, boundary.least),
                          range_clamp(allowed, boundary.most)};
}

/* Stage i lies between gridpoints i + SIDE_START and i + SIDE_END. */
static inline size_t nth_stage(size_t count, enum side from, size_t n) {
    return from == SIDE_START ? n : count - 1 - n;
}

enum verdict passes_propagate(struct stages *stages, struct stage_solver *solver, enum side from,
                              struct range boundary, struct range *sets) {
    size_t count = stages->window.grid->count;
    enum side to = !from;
    struct range known = boundary;
    size_t n = 0;
    for (; n < count && !range_is_empty(known); n++) {
        size_t i = nth_stage(count, from, n);
        const struct stage *stage = stages_at(stages, i, from == SIDE_START);
        if (!stage)
            return VERDICT_ABORTED;
        struct range states[2];
        states[from] = n ? range_meet(known, stage->states[from])
                         : boundary_within(known, stage->states[from]);
        states[to] = range_is_empty(states[from]) ? RANGE_EMPTY : stage->states[to];
        sets[i + from] = states[from];
        enum verdict verdict =
            range_is_empty(states[to]) ? VERDICT_SOLVED : solver->extent(solver, stage, to, states);
        if (verdict != VERDICT_SOLVED)
            return verdict;
        known = states[to];
        if (from == SIDE_END && known.least == 0 && solver->glide_back) {
            size_t first = stages->window.first;
            sets[i] = known;
            size_t crossed =
                solver->glide_back(solver, stages->window.stages, i - first, sets + first);
            known = sets[i - crossed];
            n += crossed;
        }
    }
    for (; n <= count; n++)
        sets[nth_stage(count + 1, from, n)] = known;
    return VERDICT_SOLVED;
}

static enum verdict fail_unbounded(const struct problem *problem, struct place place) {
    struct workspace *workspace = problem->workspace;
    double s = path_s(&problem->path, place);
    const char *advice = "Give a constraint that bounds it there.";
    if (problem->path.joints)
        advice =
            problem->request.scheme == SCHEME_STRICT
                ? "Give a velocity or acceleration limit for a joint that moves there."
                : "Give an acceleration limit for a joint that moves there. If the joints only "
                  "reverse there, the strict scheme needs no more than a velocity limit.";
    fail_with(workspace, FAULT_UNBOUNDED, "Nothing limits the speed at s = %.6g. %s", s, advice);
    workspace->fault.s = s;
    workspace->fault.waypoint = path_nearest_waypoint(&problem->path, place);
    return VERDICT_ABORTED;
}

enum verdict passes_follow(struct stages *stages, struct stage_solver *solver, enum side from,
                           double state, double speed, const struct range *sets,
                           struct profile *profile) {
    const struct grid *grid = stages->window.grid;
    const struct piece *pieces = stages->problem->path.pieces;
    enum side to = !from;
    double fallen_from = 0; /* the state before the last step, if that step came to rest */
    profile->x[from == SIDE_START ? 0 : grid->count] = state;
    for (size_t n = 0; n < grid->count; n++) {
        size_t i = nth_stage(grid->count, from, n);
        const struct stage *stage = stages_at(stages, i, from == SIDE_START);
        if (!stage)
            return VERDICT_ABORTED;
        double own_speed =
            isinf(speed) ? speed : speed / pieces[grid->intervals[i].from.piece].scale;
        struct step step = {
            .from = from, .state = state, .allowed = sets[i + to], .wanted = own_speed * own_speed};
        enum verdict verdict = solver->step(solver, stage, &step);
        if (verdict != VERDICT_SOLVED)
            return verdict;
        if (isinf(step.reached))
            return fail_unbounded(stages->problem, grid_point(grid, i + to));
        /* Two states in a row that are rest but for rounding are a stall. */
        if (step.reached < HALTED * fallen_from)
            profile->x[i + from] = step.reached = 0;
        bool falls = !stages->monotone && step.reached < lesser(HALTED * state, step.allowed.most);
        fallen_from = falls ? state : 0;
        profile->x[i + to] = state = step.reached;
        profile->u[i] = step.u;
        if (from == SIDE_START && isinf(speed) && solver->glide_forward && !falls) {
            size_t next = i + 1;
            n += solver->glide_forward(solver, stage + 1,
                                       stages->window.first + stages->window.count - next,
                                       sets + next, profile->x + next, profile->u + next);
            state = profile->x[n + 1];
        }
    }
    return VERDICT_SOLVED;
}

static enum verdict admit(struct stage_solver *solver, const struct stage *stage, enum side side,
                          struct range *set) {
    struct stage open = *stage;
    open.states[!side] = (struct range){-INFINITY, INFINITY};
    struct range states[2] = {open.states[SIDE_START], open.states[SIDE_END]};
    enum verdict verdict =
        range_is_empty(states[side]) ? VERDICT_SOLVED : solver->extent(solver, &open, side, states);
    *set = states[side];
    return verdict;
}

enum verdict passes_admit(struct stages *stages, struct stage_solver *solver, struct range *sets) {
    size_t count = stages->window.grid->count;
    struct range arriving = RANGE_NON_NEGATIVE;
    for (size_t i = 0; i < count; i++) {
        const struct stage *stage = stages_at(stages, i, true);
        enum verdict verdict = stage ? admit(solver, stage, SIDE_START, &sets[i]) : VERDICT_ABORTED;
        if (verdict == VERDICT_SOLVED && i + 1 == count)
            verdict = admit(solver, stage, SIDE_END, &sets[count]);
        if (verdict != VERDICT_SOLVED)
            return verdict;
        sets[i] = range_meet(sets[i], arriving);
        arriving = stage->states[SIDE_END];
    }
    return VERDICT_SOLVED;
}
