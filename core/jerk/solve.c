#include "core/jerk/solve.h"

#include "core/jerk/pace.h"
#include "core/jerk/refine.h"
#include "core/jerk/rescue.h"

/* Where x would change by more than this factor over a piece's length to keep the joints' speed
 * steady, the tangent is zero but for rounding. */
static const double STEEPEST = 1e9;

enum { HALVINGS = 3, BISECTION_HALVINGS = 1, BISECTIONS = 10, MOST_BISECTIONS = 40 };

static bool moves(const struct run *run, enum side side) {
    return run->ends[side].x > 0;
}

/* The x′ at which the joints have no acceleration along the path: q′·q̈ = 0. */
static double steady_slope(const struct run *run, enum side side) {
    const struct path *path = &run->course->problem->path;
    struct place place = run_end_place(run, side);
    const double *tangent = run->course->derivatives + path->stride;
    path_evaluate(path, place, 2, run->course->derivatives);
    double along = 0;
    double square = 0;
    for (size_t j = 0; j < path->joints; j++) {
        along += tangent[j] * tangent[path->stride + j];
        square += tangent[j] * tangent[j];
    }
    bool steep = !(fabs(along) * path->pieces[place.piece].length < STEEPEST * square);
    return steep ? 0 : -2 * run->ends[side].x * along / square;
}

/* `loose` has a bit for each side on which a moving end may have any acceleration. */
static enum progress attempt(const struct run *asked, unsigned loose, int halvings,
                             struct run *run) {
    *run = *asked;
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        if (!moves(asked, side))
            continue;
        run->ends[side].kind = loose >> side & 1 ? END_MOVING : END_HELD;
        run->ends[side].slope = steady_slope(run, side);
    }
    return refine_first(run, halvings);
}

static unsigned moving_sides(const struct run *run) {
    return (unsigned)moves(run, SIDE_START) << SIDE_START | (unsigned)moves(run, SIDE_END)
                                                                << SIDE_END;
}

/* Moving ends are steady if they can be. Otherwise as few as possible are let loose. */
static enum progress attempt_each_way(const struct run *asked, struct run *run, unsigned *loose) {
    struct arena *arena = &asked->course->problem->workspace->arena;
    struct arena_mark mark = arena_mark(arena);
    unsigned sides = moving_sides(asked);
    for (*loose = 0;; ++*loose) {
        if (*loose & ~sides)
            continue;
        enum progress progress = attempt(asked, *loose, sides ? HALVINGS : 1, run);
        if (!progress_found_none(progress) || *loose == sides)
            return progress;
        arena_rewind(arena, mark);
    }
}

/* A nominal speed is a cap where it can be. Otherwise the fastest motion comes first, and is paced
 * afterwards. */
static enum progress attempt_objective(struct run *asked, struct run *run, unsigned *loose) {
    const struct problem *problem = asked->course->problem;
    struct objective objective = problem->request.objective;
    if (objective.kind != OBJECTIVE_NOMINAL_SPEED)
        return attempt_each_way(asked, run, loose);
    bool within = true;
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        double nominal =
            objective.value / problem->path.pieces[run_end_place(asked, side).piece].scale;
        within &= asked->ends[side].x <= nominal * nominal;
    }
    if (within) {
        asked->speed_cap = objective.value;
        enum progress progress = attempt(asked, *loose = 0, 1, run);
        if (!progress_found_none(progress))
            return progress;
    }
    asked->speed_cap = INFINITY;
    return attempt_each_way(asked, run, loose);
}

/* Whether there is a motion with one end at this x. A rest that some limit forbids is a no. */
static enum progress probe(const struct run *asked, enum side side, double x) {
    struct workspace *workspace = asked->course->problem->workspace;
    struct arena_mark mark = arena_mark(&workspace->arena);
    struct run changed = *asked;
    struct run run;
    changed.ends[side].x = x;
    enum progress progress = attempt(&changed, moving_sides(&changed), BISECTION_HALVINGS, &run);
    arena_rewind(&workspace->arena, mark);
    if (progress != PROGRESS_FAULT || workspace->fault.code != FAULT_INFEASIBLE)
        return progress;
    workspace_recover(workspace);
    return PROGRESS_BLOCKED;
}

/* Given that rest at this end has a motion, finds about the highest speed that has one. */
static bool fail_too_fast(const struct run *asked, enum side side) {
    const struct problem *problem = asked->course->problem;
    struct place place = run_end_place(asked, side);
    double given = sqrt(asked->ends[side].x);
    struct range speeds = {0, given};
    for (int k = 0, known = 0; known < BISECTIONS && k < MOST_BISECTIONS; k++) {
        double speed = (speeds.least + speeds.most) / 2;
        enum progress progress = probe(asked, side, speed * speed);
        if (progress == PROGRESS_FAULT)
            return false;
        if (progress == PROGRESS_HURRIED)
            break;
        *(progress == PROGRESS_DONE ? &speeds.least : &speeds.most) = speed;
        known += speeds.least > 0;
    }
    double scale = problem->path.pieces[place.piece].scale;
    fail_with(problem->workspace, FAULT_INFEASIBLE,
              "Within the jerk limits, no way was found to %s a speed of %.6g. Speeds up to %.6g "
              "can be met: lower the %s speed, raise the jerk limits, or lengthen the path.",
              side == SIDE_START ? "go on from" : "arrive at", given * scale, speeds.least * scale,
              side == SIDE_START ? "start" : "end");
    problem->workspace->fault.feasible_speed = (struct range){0, speeds.least * scale};
    return problem_locate_fault(problem, place, LIMIT_JERK, -1);
}

static bool fail_no_motion(const struct run *asked, enum progress progress) {
    const struct problem *problem = asked->course->problem;
    if (progress == PROGRESS_HURRIED)
        return fail_with(problem->workspace, FAULT_TIMEOUT,
                         "No motion within the jerk limits was found in the time allowed. Allow a "
                         "longer timeout.");
    if (progress == PROGRESS_STUCK)
        return fail_with(problem->workspace, FAULT_SOLVER,
                         "The search for a motion within the jerk limits did not converge. The "
                         "request may still be feasible: try a little more room in its limits.");
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        enum progress at_rest = moves(asked, side) ? probe(asked, side, 0) : PROGRESS_BLOCKED;
        if (at_rest == PROGRESS_DONE || at_rest == PROGRESS_FAULT)
            return at_rest == PROGRESS_DONE && fail_too_fast(asked, side);
    }
    struct place from = run_end_place(asked, SIDE_START);
    fail_with(problem->workspace, FAULT_INFEASIBLE,
              "The other limits and the start and end speeds can be met between s = %.9g and "
              "s = %.9g, but no way was found to meet the jerk limits as well. Raise the jerk "
              "limits, lower those speeds, or ease the other limits.",
              path_s(&problem->path, from), path_s(&problem->path, run_end_place(asked, SIDE_END)));
    return problem_locate_fault(problem, from, LIMIT_JERK, -1);
}

bool solve_run(struct run *run) {
    struct run asked = *run;
    unsigned loose = 0;
    enum progress progress = attempt_objective(&asked, run, &loose);
    if (progress == PROGRESS_FAULT)
        return false;
    if (progress != PROGRESS_DONE) {
        enum progress rescued = moving_sides(&asked) ? PROGRESS_BLOCKED : rescue_run(run);
        if (rescued != PROGRESS_DONE)
            return rescued != PROGRESS_FAULT && fail_no_motion(&asked, progress);
        refine_warn(run, progress);
        return true;
    }
    if (loose)
        pace_warn_of_loose_ends(run->course->problem->workspace, loose);
    bool needs_pacing = run->course->problem->request.objective.kind == OBJECTIVE_NOMINAL_SPEED &&
                        isinf(run->speed_cap);
    return refine_further(run) && (!needs_pacing || pace_to_nominal(run));
}
