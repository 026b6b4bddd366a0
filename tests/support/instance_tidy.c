/* Paths as people type them and as CAD exports them. Round numbers make coincidences that random
 * ones never do: legs along an axis, equal legs, and joints that start to move at a corner. */
#include "tests/support/instance.h"

static double rounded(double value, size_t decimals) {
    double unit = pow(10, (double)decimals);
    return round(value * unit) / unit;
}

/* Each step moves some of the joints, by tenths. */
static void take_steps(struct draw *draw, size_t count, size_t joints, double *points) {
    double moving = draw_between(draw, 0.3, 0.9);
    for (size_t i = joints; i < count * joints; i++)
        points[i] = rounded(
            points[i - joints] + (draw_chance(draw, moving) ? draw_between(draw, -2, 2) : 0), 1);
}

/* Even steps along a helix, whose further joints follow waves or stay still. */
static void follow_a_curve(struct draw *draw, size_t count, size_t joints, double *points) {
    size_t decimals = draw_count(draw, 4, 18);
    double turn = draw_between(draw, 1, 8);
    for (size_t j = 0; j < joints; j++) {
        double pace = j < 2 ? turn : draw_chance(draw, 0.5) ? 0 : draw_between(draw, 0, 6);
        for (size_t i = 0; i < count; i++) {
            double u = (double)i / (double)(count - 1);
            points[i * joints + j] = rounded(j == 0   ? cos(pace * u)
                                             : j == 2 ? u
                                                      : sin(pace * u),
                                             decimals);
        }
    }
}

/* As PCHIP chooses them on even knots: the harmonic mean of the chords, or 0 at a turn. */
static void add_monotone_tangents(struct arena *arena, struct request *request) {
    struct path_request *path = &request->path;
    size_t joints = request->joints;
    double *knots = SCRATCH(arena, double, path->count);
    double *tangents = SCRATCH(arena, double, path->count *joints);
    for (size_t i = 0; i < path->count; i++)
        knots[i] = (double)i;
    for (size_t at = joints; at < (path->count - 1) * joints; at++) {
        double before = path->waypoints[at] - path->waypoints[at - joints];
        double after = path->waypoints[at + joints] - path->waypoints[at];
        tangents[at] = before * after > 0 ? 2 * before * after / (before + after) : 0;
    }
    path->kind = PATH_HERMITE;
    path->knots = knots;
    path->tangents = tangents;
}

static struct bounds round_limit(struct arena *arena, struct draw *draw, size_t joints,
                                 size_t most) {
    double *lower = SCRATCH(arena, double, joints);
    double *upper = SCRATCH(arena, double, joints);
    bool alike = draw_chance(draw, 0.7);
    for (size_t j = 0; j < joints; j++) {
        upper[j] = alike && j > 0 ? upper[0] : (double)draw_count(draw, 1, most) / 2;
        lower[j] = -upper[j];
    }
    return (struct bounds){.lower = lower, .upper = upper};
}

static struct request make_tidy(struct arena *arena, uint64_t seed) {
    static const double deviations[] = {0, 0.001, 0.01, 0.05, 0.1, 1};
    struct draw draw = {seed};
    bool dense = draw_chance(&draw, 0.25);
    size_t joints = draw_count(&draw, 2, 6);
    size_t count = dense ? (size_t)draw_magnitude(&draw, 10, 500) : draw_count(&draw, 3, 8);
    double *points = SCRATCH(arena, double, count *joints);
    (dense ? follow_a_curve : take_steps)(&draw, count, joints, points);
    struct request request = {.joints = joints,
                              .path = {.kind = PATH_SPLINE, .count = count, .waypoints = points}};
    if (draw_chance(&draw, 0.55)) {
        request.path.kind = PATH_POLYLINE;
        request.path.max_deviation = deviations[draw_count(&draw, 0, 5)];
    } else if (!dense && draw_chance(&draw, 0.5)) {
        add_monotone_tangents(arena, &request);
    }
    request.limits[LIMIT_VELOCITY] = round_limit(arena, &draw, joints, 6);
    request.limits[LIMIT_ACCELERATION] = round_limit(arena, &draw, joints, 20);
    return request;
}

const struct instance_family TIDY_INSTANCES = {"tidy", make_tidy};
