/* No timing can help a path that leaves a joint's range, so this is checked before any is sought.
 */
#include "core/base/bernstein.h"
#include "core/robot/binding.h"
#include "core/robot/interpolant.h"

/* A path that touches a bound may pass it by rounding: this much of the numbers involved. */
static const double TOUCH_TOLERANCE = 1e-12;

enum { PIECES_BETWEEN_CLOCK_READS = 1024 };

struct joint_range {
    struct range range;
    bool narrowed; /* by a mimic */
};

/* The positions of its driver that keep a body in its range. */
static struct range driver_range(const struct body *body) {
    const struct robot_joint *joint = body->source;
    double one = (joint->position.least - joint->offset) / joint->multiplier;
    double other = (joint->position.most - joint->offset) / joint->multiplier;
    return joint->multiplier > 0 ? (struct range){one, other} : (struct range){other, one};
}

/* Some files copy a driver's range to a mimic that turns the other way, which would leave the
 * driver no room at all. Such a range is passed over. */
static void find_ranges(struct workspace *workspace, const struct mechanism *mechanism,
                        struct joint_range *ranges) {
    const struct body *end = mechanism->bodies + mechanism->count;
    for (const struct body *body = mechanism->bodies; body < end; body++)
        if (!body->mimics)
            ranges[body->joint] = (struct joint_range){.range = body->source->position};
    for (const struct body *body = mechanism->bodies; body < end; body++) {
        if (!body->mimics || body->multiplier == 0)
            continue;
        struct range own = ranges[body->joint].range;
        struct range both = range_meet(driver_range(body), own);
        if (own.least < own.most && !(both.least < both.most))
            add_warning(
                workspace, "mimic_range_not_kept",
                "The range of joint \"%.80s\" would leave the joint that it mimics no room to "
                "move, so it is not kept. Check its limits, multiplier and offset.",
                body->source->name);
        else if (both.least > own.least || both.most < own.most)
            ranges[body->joint] = (struct joint_range){both, true};
    }
}

static double excess(struct range range, double position) {
    return greater(range.least - position, position - range.most);
}

static bool refuse(const struct problem *problem, size_t joint, struct joint_range allowed,
                   struct place place, double position) {
    const struct path *path = &problem->path;
    bool at_waypoint =
        !path->count || place.offset == 0 || place.offset == path->pieces[place.piece].length;
    bool swings = !at_waypoint && problem->request.path.kind == PATH_SPLINE;
    fail_with(
        problem->workspace, FAULT_INFEASIBLE,
        "The path takes %s to %.9g at s = %.6g, outside its range of %.9g to %.9g%s. %s",
        problem_joint_label(problem, joint).text, position,
        path->count ? path_s(path, place) : path->domain.least, allowed.range.least,
        allowed.range.most, allowed.narrowed ? " (as narrowed by a joint that mimics it)" : "",
        !(allowed.range.least < allowed.range.most)
            ? "That range leaves it no room: check the robot's lower and upper limits."
        : swings ? "That is between waypoints, where a spline can swing out: move them inward, "
                   "or use a path of type \"polyline\"."
                 : "Change the path there.");
    problem_locate_fault(problem, place, LIMIT_VELOCITY, (long)joint);
    problem->workspace->fault.limit = "position";
    return false;
}

static bool check_piece(const struct problem *problem, size_t piece, size_t joint,
                        struct joint_range allowed) {
    const struct path *path = &problem->path;
    double length = path->pieces[piece].length;
    double coefficients[PATH_MAX_DEGREE + 1];
    path_bernstein(path, piece, 0, length, joint, 0, coefficients);
    double size = 0;
    double hull_excess = -INFINITY;
    for (int k = 0; k <= path->degree; k++) {
        size = greater(fabs(coefficients[k]), size);
        hull_excess = greater(excess(allowed.range, coefficients[k]), hull_excess);
    }
    double worst = TOUCH_TOLERANCE * size;
    if (hull_excess <= worst)
        return true;
    double places[NODES];
    int count = extreme_places(coefficients, path->degree, places);
    int culprit = -1;
    for (int k = 0; k < count; k++) {
        double beyond =
            excess(allowed.range, bernstein_value(coefficients, path->degree, places[k]));
        culprit = beyond > worst ? k : culprit;
        worst = greater(beyond, worst);
    }
    return culprit < 0 ||
           refuse(problem, joint, allowed, (struct place){piece, places[culprit] * length},
                  bernstein_value(coefficients, path->degree, places[culprit]));
}

/* A waypoint that is out of range itself is a plainer cause than the curve around it. */
static bool check_waypoints(const struct problem *problem, const struct joint_range *ranges) {
    const struct path *path = &problem->path;
    const struct path_request *given = &problem->request.path;
    bool passes_all = given->kind == PATH_SPLINE || given->kind == PATH_HERMITE;
    for (size_t k = 0; k < (passes_all ? given->count : 1); k++) {
        const double *waypoint = passes_all ? given->waypoints + k * path->joints : path->first;
        for (size_t joint = 0; joint < path->joints; joint++)
            if (excess(ranges[joint].range, waypoint[joint]) >
                TOUCH_TOLERANCE * fabs(waypoint[joint]))
                return refuse(problem, joint, ranges[joint],
                              k && path->count ? path->waypoints[k] : (struct place){0},
                              waypoint[joint]);
    }
    return true;
}

bool check_position_ranges(const struct problem *problem, const struct mechanism *mechanism) {
    const struct path *path = &problem->path;
    struct joint_range *ranges = TAKE_ZEROED(problem->workspace, struct joint_range, path->joints);
    if (!ranges)
        return false;
    find_ranges(problem->workspace, mechanism, ranges);
    if (!check_waypoints(problem, ranges))
        return false;
    for (size_t piece = 0; piece < path->count; piece++) {
        for (size_t joint = 0; joint < path->joints; joint++)
            if (!check_piece(problem, piece, joint, ranges[joint]))
                return false;
        if (piece % PIECES_BETWEEN_CLOCK_READS == 0 && !workspace_on_time(problem->workspace))
            return false;
    }
    return true;
}
