/* Stops cut the path into runs, which are solved one by one. See docs/jerk.md for the method. */
#include "core/jerk/jerk.h"

#include <stdlib.h>
#include <string.h>

#include "core/jerk/curvature.h"
#include "core/jerk/law.h"
#include "core/jerk/pace.h"
#include "core/jerk/solve.h"
#include "core/jerk/usage.h"

/* The share of the time to the deadline that may go on making the motion faster. The rest is for
 * making it safe, sampling it and writing it out. */
static const double PATIENCE = 0.6;

static bool check_scheme(const struct problem *problem) {
    return problem->request.scheme == SCHEME_STRICT ||
           fail_invalid(problem->workspace, "/scheme",
                        "The published schemes hold the acceleration constant on each interval, so "
                        "they cannot limit jerk. Leave the scheme out.");
}

static bool joint_moves(const struct path *path, size_t piece, size_t joint) {
    for (size_t power = 1; power <= (size_t)path->degree; power++)
        if (path_coefficients(path, piece)[power * path->stride + joint] != 0)
            return true;
    return false;
}

static bool fail_zero_limit(const struct problem *problem, size_t piece, size_t joint) {
    struct bounds given = problem->request.limits[LIMIT_JERK];
    bool everywhere = given.upper && (given.lower[joint] == 0 || given.upper[joint] == 0);
    struct joint_label label = problem_joint_label(problem, joint);
    if (!everywhere || problem->start.least > 0 || problem->end.least > 0)
        return fail_invalid(problem->workspace, everywhere ? "/limits/jerk" : "/zones",
                            "A jerk limit of 0 is supported only on a joint that stays still, and "
                            "%s moves. Give it a limit above 0 each way.",
                            label.text);
    fail_with(problem->workspace, FAULT_INFEASIBLE,
              "The jerk limit of %s is 0, so it cannot leave rest and return to it. Give it a "
              "limit above 0 each way.",
              label.text);
    return problem_locate_fault(problem, (struct place){piece, 0}, LIMIT_JERK, (long)joint);
}

static bool check_zero_limits(const struct problem *problem) {
    for (size_t i = 0; i < problem->path.count; i++) {
        struct bounds bounds = problem_bounds(problem, i, LIMIT_JERK);
        for (size_t j = 0; j < problem->path.joints; j++)
            if ((bounds.lower[j] == 0 || bounds.upper[j] == 0) && joint_moves(&problem->path, i, j))
                return fail_zero_limit(problem, i, j);
    }
    return true;
}

bool jerk_prepare(struct problem *problem) {
    return check_scheme(problem) && check_zero_limits(problem) && curvature_mark_stops(problem);
}

static bool chart_course(const struct problem *problem, const struct profile *fastest,
                         struct course *course) {
    struct workspace *workspace = problem->workspace;
    int64_t now = clock_ns();
    *course = (struct course){problem, fastest, curvature_twists(problem),
                              TAKE(workspace, double, 4 * problem->path.stride),
                              now + (int64_t)(PATIENCE * (double)(workspace->deadline_ns - now))};
    return course->twists && course->derivatives;
}

static struct run *find_runs(const struct course *course, size_t *count) {
    const struct problem *problem = course->problem;
    const struct path *path = &problem->path;
    *count = 1;
    for (size_t i = 1; i < path->count; i++)
        *count += path->pieces[i].stop;
    struct run *runs = TAKE(problem->workspace, struct run, *count);
    for (size_t k = 0, end = 0; runs && k < *count; k++) {
        size_t first = end++;
        while (end < path->count && !path->pieces[end].stop)
            end++;
        runs[k] = (struct run){course, first, end, .speed_cap = INFINITY};
        runs[k].ends[SIDE_START].x = first == 0 ? problem->start.least : 0;
        runs[k].ends[SIDE_END].x = end == path->count ? problem->end.least : 0;
    }
    return runs;
}

/* Releases all that was taken since the mark but the run's cells. Earlier meshes are several times
 * their size, which matters on a path of many runs. */
static bool keep_only_cells(struct run *run, struct arena_mark mark) {
    struct workspace *workspace = run->course->problem->workspace;
    size_t bytes = run->count * sizeof *run->cells;
    struct cell *parked = malloc(bytes);
    if (!parked)
        return fail_with(workspace, FAULT_NO_MEMORY,
                         "There is not enough memory for this request.");
    memcpy(parked, run->cells, bytes);
    arena_rewind(&workspace->arena, mark);
    run->cells = parked;
    bool kept = run_copy(run, run);
    free(parked);
    return kept;
}

static bool solve_runs(struct run *runs, size_t count) {
    for (struct run *run = runs; run < runs + count; run++) {
        struct arena_mark mark = arena_mark(&run->course->problem->workspace->arena);
        if (!solve_run(run) || (count > 1 && !keep_only_cells(run, mark)))
            return false;
    }
    return true;
}

bool jerk_retime(const struct problem *problem, const struct profile *fastest,
                 struct motion *motion, double *const usage[LIMIT_KINDS]) {
    struct objective objective = problem->request.objective;
    struct course course;
    size_t count = 0;
    if (!chart_course(problem, fastest, &course))
        return false;
    struct run *runs = find_runs(&course, &count);
    return runs && solve_runs(runs, count) &&
           (objective.kind != OBJECTIVE_DURATION || pace_runs(runs, count, objective.value)) &&
           law_build(runs, count, motion) &&
           SIMD_PICK(usage_measure, problem->workspace->lanes)(problem, motion, usage);
}
