/* The parts of a result that are given per gridpoint or per waypoint. */
#include "core/report/report.h"

/* A path of no length has one gridpoint, at rest. */
static double scale_at(const struct problem *problem, const struct grid *grid, size_t point) {
    return grid->count ? problem->path.pieces[grid_point(grid, point).piece].scale : 1;
}

double *report_gridpoints(const struct problem *problem, const struct grid *grid) {
    double *s = TAKE(problem->workspace, double, grid->count + 1);
    for (size_t i = 0; s && i <= grid->count; i++)
        s[i] =
            grid->count ? path_s(&problem->path, grid_point(grid, i)) : problem->path.domain.least;
    return s;
}

bool report_sets(const struct problem *problem, const struct grid *grid, const struct range *sets,
                 struct speed_sets *speeds) {
    speeds->min_speed = TAKE(problem->workspace, double, grid->count + 1);
    speeds->max_speed = TAKE(problem->workspace, double, grid->count + 1);
    if (!speeds->min_speed || !speeds->max_speed)
        return false;
    for (size_t i = 0; i <= grid->count; i++) {
        double scale = range_is_empty(sets[i]) ? NAN : scale_at(problem, grid, i);
        speeds->min_speed[i] = (sets[i].least > 0 ? sqrt(sets[i].least) : 0) * scale;
        speeds->max_speed[i] = (sets[i].most > 0 ? sqrt(sets[i].most) : 0) * scale;
    }
    return true;
}

static void time_waypoints(const struct path *path, const struct motion *motion, double *times) {
    size_t segment = 0;
    for (size_t i = 0; i < path->waypoint_count; i++)
        times[i] = greater(motion_at_place(motion, path->waypoints[i], &segment).time,
                           i ? times[i - 1] : 0);
}

/* The profile's own motion has a segment for each piece that an interval touches. */
static void copy_profile(const struct problem *problem, const struct profile *profile,
                         const struct motion *motion, struct result *result) {
    const struct grid *grid = &profile->grid;
    size_t segment = 0;
    double scale = 1;
    for (size_t i = 0; i < grid->count; i++) {
        const struct interval *interval = &grid->intervals[i];
        scale = problem->path.pieces[interval->from.piece].scale;
        result->t[i] = motion->times[segment];
        result->speed[i] = sqrt(profile->x[i]) * scale;
        result->acceleration[i] = profile->u[i] * scale;
        segment += 1 + interval->to.piece - interval->from.piece;
    }
    result->t[grid->count] = motion->times[segment];
    result->speed[grid->count] = sqrt(profile->x[grid->count]) * scale;
}

/* Where s̈ varies within an interval, as it does under jerk limits, its mean over s is given. */
static void time_gridpoints(const struct problem *problem, const struct grid *grid,
                            const struct motion *motion, struct result *result) {
    size_t segment = 0;
    double last_x = 0;
    for (size_t i = 0; i <= grid->count; i++) {
        struct motion_state state = motion_at_place(motion, grid_point(grid, i), &segment);
        result->t[i] = state.time;
        result->speed[i] = state.speed * scale_at(problem, grid, i);
        double x = state.speed * state.speed;
        if (i > 0)
            result->acceleration[i - 1] =
                (x - last_x) / (2 * grid->intervals[i - 1].width) * scale_at(problem, grid, i - 1);
        last_x = x;
    }
}

bool report_timing(const struct problem *problem, const struct profile *profile,
                   const struct motion *motion, struct result *result) {
    struct workspace *workspace = problem->workspace;
    result->waypoints = problem->path.waypoint_count;
    result->waypoint_times = TAKE_ZEROED(workspace, double, result->waypoints);
    result->gridpoints = profile->grid.count + 1;
    result->s = report_gridpoints(problem, &profile->grid);
    result->t = TAKE(workspace, double, result->gridpoints);
    result->speed = TAKE(workspace, double, result->gridpoints);
    result->acceleration = TAKE(workspace, double, profile->grid.count);
    if (!result->waypoint_times || !result->s || !result->t || !result->speed ||
        !result->acceleration)
        return false;
    result->t[0] = result->speed[0] = 0;
    if (motion) {
        result->duration = motion_duration(motion);
        time_waypoints(&problem->path, motion, result->waypoint_times);
        if (motion->u)
            copy_profile(problem, profile, motion, result);
        else
            time_gridpoints(problem, &profile->grid, motion, result);
    }
    return true;
}
