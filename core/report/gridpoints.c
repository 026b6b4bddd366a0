/* The parts of a result that are given per gridpoint or per waypoint. */
#include "core/report/report.h"

/* A path of no length has one gridpoint, at rest. */
static double scale_at(const struct problem *problem, const struct grid *grid, size_t point) {
    return grid->count ? problem->path.pieces[grid_point(grid, point).piece].scale : 1;
}

double *report_gridpoints(const struct problem *problem, const struct grid *grid) {
    const struct path *path = &problem->path;
    double *s = TAKE(problem->workspace, double, grid->count + 1);
    if (!s)
        return NULL;
    for (size_t i = 0; i < grid->count; i++)
        s[i] = path_s(path, grid->intervals[i].from);
    s[grid->count] = grid->count ? path_s(path, grid_point(grid, grid->count)) : path->domain.least;
    return s;
}

static inline void report_set(struct range set, double scale, struct speed_sets speeds,
                              size_t point) {
    bool empty = range_is_empty(set);
    speeds.min_speed[point] = empty ? NAN : set.least > 0 ? sqrt(set.least) * scale : 0;
    speeds.max_speed[point] = empty ? NAN : set.most > 0 ? sqrt(set.most) * scale : 0;
}

bool report_sets(const struct problem *problem, const struct grid *grid, const struct range *sets,
                 struct speed_sets *speeds) {
    speeds->min_speed = TAKE(problem->workspace, double, grid->count + 1);
    speeds->max_speed = TAKE(problem->workspace, double, grid->count + 1);
    if (!speeds->min_speed || !speeds->max_speed)
        return false;
    for (size_t i = 0; i < grid->count; i++)
        report_set(sets[i], problem->path.pieces[grid->intervals[i].from.piece].scale, *speeds, i);
    report_set(sets[grid->count], scale_at(problem, grid, grid->count), *speeds, grid->count);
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
