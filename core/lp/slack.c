#include "core/lp/slack.h"

#include <string.h>

#include "core/solve/lp_solver.h"

static void write_program(struct slack_finder *finder, struct frame frame, double state,
                          double control) {
    struct motion_scales scales = {state, fabs(control)};
    conic_begin(&finder->program, scales, (struct range){state, state},
                (struct range){control, control});
    conic_impose_nominal(finder->general, frame, scales, &finder->program);
}

bool slack_prepare(const struct general_limit *general, struct slack_finder *finder) {
    struct workspace *workspace = general->limit.problem->workspace;
    *finder = (struct slack_finder){.general = general, .program.cone_margin = MARGIN_OF_SLACK};
    write_program(finder, (struct frame){0}, 0, 0);
    finder->solver = least_norm_prepare(workspace, &finder->program, MOTION_COLUMNS);
    finder->point = TAKE(workspace, double, finder->program.column_count);
    return finder->solver && finder->point && program_allocate(workspace, &finder->program);
}

enum answer slack_find(struct slack_finder *finder, struct frame frame, double state,
                       double control) {
    double slopes[MOTION_COLUMNS];
    write_program(finder, frame, state, control);
    enum answer answer = least_norm_solve(finder->solver, &finder->program, finder->point, slopes);
    finder->slope = slopes[COLUMN_CONTROL];
    return answer;
}

static bool find_along(const struct general_limit *general, const struct profile *profile,
                       struct slack *slack) {
    const struct problem *problem = general->limit.problem;
    size_t variables = general->constraint->slacks;
    *slack = (struct slack){general->limit.constraint, variables,
                            TAKE(problem->workspace, double, profile->grid.count *variables)};
    struct slack_finder finder;
    if (!slack->values || !slack_prepare(general, &finder))
        return false;
    for (size_t i = 0; i < profile->grid.count; i++) {
        struct place place = profile->grid.intervals[i].from;
        double x = profile->x[i];
        enum answer answer =
            slack_find(&finder, (struct frame){station_at(problem, place), 1, 0}, x,
                       general->constraint->first_order ? sqrt(x) : profile->u[i]);
        if (answer == ANSWER_ABORTED)
            return false;
        if (answer != ANSWER_FOUND)
            return fail_with(problem->workspace, FAULT_SOLVER,
                             "The solver ran into numerical trouble with the slack variables of "
                             "constraint %zu at s = %.6g. Try coefficients of more similar sizes.",
                             general->limit.constraint, path_s(&problem->path, place));
        memcpy(slack->values + i * variables, finder.point + MOTION_COLUMNS,
               variables * sizeof(double));
    }
    return true;
}

bool lp_solver_find_slack(const struct problem *problem, const struct profile *profile,
                          struct result *result) {
    result->slack = TAKE(problem->workspace, struct slack, problem->request.constraint_count);
    if (!result->slack)
        return false;
    for (size_t k = 0; k < problem->limit_count; k++)
        if (problem->limits[k]->has_slack &&
            !find_along(general_limit_of(problem->limits[k]), profile,
                        &result->slack[result->slack_count++]))
            return false;
    return true;
}
