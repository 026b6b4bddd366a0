#include "core/solve/diagnose.h"

#include <float.h>
#include <stdio.h>

#include "core/solve/blame.h"

/* More than a reported speed changes between the finest grids that are tried. */
static const double GRID_MARGIN = 1e-4;

struct finding {
    struct blame blame;
    struct place place;
    enum side side;        /* the boundary whose speed is the cause, if `feasible` is not empty */
    struct range feasible; /* ṡ² */
    bool capped;           /* a limit on speed at that boundary sets the highest of those */
};

static long blamed_joint(const struct problem *problem, struct blame blame) {
    bool of_joint = blame.limit->kind < JOINT_LIMIT_KINDS && blame.component >= 0;
    return of_joint ? (long)((size_t)blame.component % problem->path.joints) : -1;
}

static void name_limit(const struct problem *problem, struct blame blame, char *text, size_t size) {
    const struct limit *limit = blame.limit;
    if (!limit)
        (void)snprintf(text, size, "its limits");
    else if (limit->kind == LIMIT_CONSTRAINT &&
             problem->request.constraints[limit->constraint].name)
        (void)snprintf(text, size, "constraint %zu (%.60s)", limit->constraint,
                       problem->request.constraints[limit->constraint].name);
    else if (limit->kind == LIMIT_CONSTRAINT)
        (void)snprintf(text, size, "constraint %zu", limit->constraint);
    else if (blamed_joint(problem, blame) >= 0)
        (void)snprintf(text, size, "the %s limit of %s", limit_kind_name(limit->kind),
                       problem_joint_label(problem, (size_t)blamed_joint(problem, blame)).text);
    else
        (void)snprintf(text, size, "the %s limit", limit_kind_name(limit->kind));
}

/* To six digits for a message, rounded so that the number is still feasible. */
static double rounded_inward(double speed, double (*round_off)(double)) {
    if (speed == 0 || isinf(speed))
        return speed;
    double unit = pow(10, floor(log10(speed)) - 5);
    double nearest = round(speed / unit) * unit;
    return fabs(nearest - speed) <= 1e-12 * speed ? nearest : round_off(speed / unit) * unit;
}

/* On a curve, the very edge of the range would need the same grid again to be feasible. */
static struct range feasible_speeds(const struct problem *problem, const struct finding *finding,
                                    double scale) {
    struct range speeds = {sqrt(finding->feasible.least) * scale,
                           sqrt(finding->feasible.most) * scale};
    bool curved = false;
    for (size_t i = 0; i < problem->path.count; i++)
        curved |= !problem->path.pieces[i].straight;
    bool exact = !curved || problem->request.scheme != SCHEME_STRICT || finding->capped;
    struct range inner = {speeds.least * (1 + GRID_MARGIN), speeds.most * (1 - GRID_MARGIN)};
    return exact || range_is_empty(inner) ? speeds : inner;
}

static void describe(const struct problem *problem, const struct finding *finding) {
    const struct path *path = &problem->path;
    char limit[160];
    name_limit(problem, finding->blame, limit, sizeof limit);
    double s = path_s(path, finding->place);
    if (range_is_empty(finding->feasible)) {
        fail_with(problem->workspace, FAULT_INFEASIBLE,
                  "No motion gets past s = %.6g within %s. Relax that, or change the path there.",
                  s, limit);
        return;
    }
    bool at_start = finding->side == SIDE_START;
    double scale = path->pieces[at_start ? 0 : path->count - 1].scale;
    struct range speeds = feasible_speeds(problem, finding, scale);
    double given = sqrt((at_start ? problem->start : problem->end).least) * scale;
    char velocity[96] = "";
    if (given > 0 && (at_start ? problem->request.start : problem->request.end).velocity)
        (void)snprintf(velocity, sizeof velocity, " (%.6g to %.6g times the velocity given)",
                       rounded_inward(speeds.least / given, ceil),
                       rounded_inward(speeds.most / given, floor));
    fail_with(problem->workspace, FAULT_INFEASIBLE,
              "With a path speed of %.9g at the %s, the motion cannot keep %s at s = %.6g. Give a "
              "speed from %.9g to %.9g%s, or relax that limit.",
              given, at_start ? "start" : "end", limit, s, rounded_inward(speeds.least, ceil),
              rounded_inward(speeds.most, floor), velocity);
    problem->workspace->fault.feasible_speed = speeds;
}

static bool report(const struct problem *problem, const struct finding *finding) {
    if (problem->workspace->fault.code != FAULT_NONE)
        return false;
    describe(problem, finding);
    struct fault *fault = &problem->workspace->fault;
    struct blame blame = finding->blame;
    if (!blame.limit) {
        problem_locate_fault(problem, finding->place, LIMIT_CONSTRAINT, -1);
        fault->limit = NULL;
        return false;
    }
    problem_locate_fault(problem, finding->place, blame.limit->kind, blamed_joint(problem, blame));
    if (blame.limit->kind == LIMIT_CONSTRAINT) {
        fault->constraint = (long)blame.limit->constraint;
        fault->constraint_name = problem->request.constraints[blame.limit->constraint].name;
        fault->component = blame.component;
    }
    for (size_t k = 0; k < problem->limit_count; k++)
        if (problem->limits[k] == blame.limit && blame.limit->ops->explain)
            blame.limit->ops->explain(problem->limits[k], finding->place, blame.component, fault);
    return false;
}

/* A stall is the doing of a limit that leaves no room to speed up here, or to brake further on. */
static bool diagnose_stall(struct solution *solution) {
    const struct problem *problem = solution->stages.problem;
    const struct grid *grid = &solution->profile.grid;
    size_t stall = profile_stall(&solution->profile);
    for (size_t i = stall; i < grid->count; i++) {
        struct finding finding = {blame_at_rest(&solution->stages, i, true), grid_point(grid, i),
                                  .feasible = RANGE_EMPTY};
        if (finding.blame.limit)
            return report(problem, &finding);
    }
    if (problem->workspace->fault.code != FAULT_NONE)
        return false;
    const struct range ways[2][2] = {{{0, 0}, {DBL_MIN, INFINITY}}, {{DBL_MIN, INFINITY}, {0, 0}}};
    for (size_t way = 0; way < 2 && !solution_is_planar(problem); way++) {
        size_t i = way == 0 ? stall : grid->count - 1;
        struct finding finding = {blame_dead_end(solution, i, ways[way]), grid_point(grid, i),
                                  .feasible = RANGE_EMPTY};
        if (finding.blame.limit)
            return report(problem, &finding);
    }
    return fail_invalid(problem->workspace, "/grid",
                        "On this grid the motion would be at rest for a whole interval, from s = "
                        "%.6g. Use more intervals.",
                        path_s(&problem->path, grid_point(grid, stall)));
}

static bool propagate(struct solution *solution, enum side from, struct range boundary,
                      struct range *sets) {
    return solution_accept(
        solution->stages.problem,
        passes_propagate(&solution->stages, solution->solver, from, boundary, sets));
}

/* The speeds at one end of some sets, unless those sets would have the motion stand still. */
static struct range boundary_of(const struct range *sets, size_t count, enum side side) {
    for (size_t i = 0; i < count; i++)
        if (sets[i].most == 0 && sets[i + 1].most == 0)
            return RANGE_EMPTY;
    return sets[side == SIDE_START ? 0 : count];
}

/* A boundary speed is the cause if another there would do. If both must change, the start's range
 * is the one for any end speed. `sets` are the reachable ones, and then scratch. */
static bool find_boundary_cause(struct solution *solution, struct range *sets,
                                struct finding *finding) {
    const struct problem *problem = solution->stages.problem;
    size_t count = solution->profile.grid.count;
    struct range arriving = boundary_of(sets, count, SIDE_END);
    struct range leaving = boundary_of(solution->controllable, count, SIDE_START);
    bool start_too_fast = !range_is_empty(leaving) && problem->start.least > leaving.most;
    if (!start_too_fast && !range_is_empty(arriving) &&
        (problem->end.least > 0 || range_is_empty(leaving))) {
        finding->side = SIDE_END;
        finding->feasible = arriving;
        return true;
    }
    if (range_is_empty(leaving)) {
        if (!propagate(solution, SIDE_END, RANGE_NON_NEGATIVE, sets))
            return false;
        leaving = boundary_of(sets, count, SIDE_START);
        if (!range_is_empty(boundary_within(problem->start, leaving)))
            leaving = RANGE_EMPTY;
    }
    finding->side = SIDE_START;
    finding->feasible = leaving;
    return true;
}

/* Follows every motion from the start to where the last of them ends. */
static bool diagnose_no_way(struct solution *solution) {
    const struct problem *problem = solution->stages.problem;
    const struct grid *grid = &solution->profile.grid;
    struct range *reachable = TAKE(problem->workspace, struct range, grid->count + 1);
    if (!reachable || !propagate(solution, SIDE_START, problem->start, reachable))
        return false;
    size_t last = 0;
    while (last + 1 < grid->count && !range_is_empty(reachable[last + 1]))
        last++;
    /* The reachable set at `last` may be empty for the next stage's sake: see what arrives there.
     */
    struct range states[2] = {range_is_empty(reachable[last]) ? problem->start : reachable[last],
                              last + 1 == grid->count ? problem->end : RANGE_NON_NEGATIVE};
    struct finding finding = {.place =
                                  grid_point(grid, range_is_empty(reachable[last]) ? 0 : last + 1)};
    const struct stage *stage = stages_at(&solution->stages, last, true);
    struct range onward[2] = {states[SIDE_START],
                              stage ? range_meet(states[SIDE_END], stage->states[SIDE_END])
                                    : RANGE_EMPTY};
    if (last + 1 < grid->count && !range_is_empty(reachable[last]) &&
        !range_is_empty(onward[SIDE_END]) &&
        solution->solver->extent(solution->solver, stage, SIDE_END, onward) == VERDICT_SOLVED &&
        !range_is_empty(onward[SIDE_END])) {
        states[SIDE_START] = onward[SIDE_END];
        last++;
    }
    finding.blame = blame_dead_end(solution, last, states);
    if (!find_boundary_cause(solution, reachable, &finding))
        return false;

    stage = stages_at(&solution->stages, finding.side == SIDE_START ? 0 : grid->count - 1, true);
    finding.capped = stage && finding.feasible.most == stage->states[finding.side].most;

    /* Unless a boundary is too fast, the root cause is a limit that does not allow waiting. */
    bool too_fast =
        !range_is_empty(finding.feasible) &&
        (finding.side == SIDE_START ? problem->start : problem->end).least > finding.feasible.most;
    bool blames_kinematics = !finding.blame.limit || finding.blame.limit->kind == LIMIT_VELOCITY ||
                             finding.blame.limit->kind == LIMIT_ACCELERATION;
    for (size_t i = last + 1; !too_fast && blames_kinematics && i-- > 0;) {
        struct blame blame = blame_at_rest(&solution->stages, i, false);
        if (blame.limit) {
            finding.blame = blame;
            finding.place = grid_point(grid, i);
            break;
        }
    }
    return report(problem, &finding);
}

bool diagnose(struct solution *solution) {
    return solution->outcome == OUTCOME_STALLED ? diagnose_stall(solution)
                                                : diagnose_no_way(solution);
}
