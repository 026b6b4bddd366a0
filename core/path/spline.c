/* The C² cubic spline through waypoints, found from its second derivatives M at the knots. */
#include "core/base/bernstein.h"
#include "core/path/kinds.h"

/* A spline is reported when it leaves a joint's range of waypoints by this fraction of the widest
 * such range. */
static const double NOTABLE_SWING = 0.25;

struct spline {
    size_t joints, count;      /* count of knots */
    size_t *through;           /* the waypoint at each knot */
    double *lengths;           /* h, one a piece */
    double *slopes;            /* of each piece's chord: [piece][joints] */
    double *curvatures;        /* M: [knot][joints] */
    const double *tangents[2]; /* required at the start and the end, or NULL */
    bool not_a_knot;
};

/* below·M[i-1] + diagonal·M[i] + above·M[i+1] */
struct equation {
    double below, diagonal, above;
};

static const double *waypoint(const struct request *request, const struct spline *spline,
                              size_t knot) {
    return request->path.waypoints + spline->through[knot] * spline->joints;
}

static bool choose_knots(struct workspace *workspace, const struct request *request,
                         struct spline *spline) {
    const double *knots = request->path.knots;
    size_t joints = spline->joints;
    size_t count = request->path.count;
    spline->through = TAKE(workspace, size_t, count);
    spline->lengths = TAKE(workspace, double, count);
    spline->slopes = TAKE(workspace, double, count *joints);
    spline->curvatures = TAKE_ZEROED(workspace, double, count *joints);
    if (!spline->through || !spline->lengths || !spline->slopes || !spline->curvatures ||
        (knots && !check_increasing(workspace, "/path/knots", knots, count)))
        return false;
    for (size_t i = 0; i < count; i++)
        spline->through[i] = i;
    spline->count = knots ? count : distinct_waypoints(request, spline->through);
    for (size_t i = 0; i + 1 < spline->count; i++) {
        const double *from = waypoint(request, spline, i);
        const double *to = waypoint(request, spline, i + 1);
        spline->lengths[i] = knots ? knots[i + 1] - knots[i] : waypoint_distance(from, to, joints);
        for (size_t j = 0; j < joints; j++)
            spline->slopes[i * joints + j] = (to[j] - from[j]) / spline->lengths[i];
    }
    return true;
}

/* Clamped ends have a zero tangent. Unspecified ones follow a moving boundary velocity. */
static bool choose_ends(struct workspace *workspace, const struct request *request,
                        struct spline *spline) {
    size_t joints = spline->joints;
    double *zero = TAKE_ZEROED(workspace, double, 3 * joints);
    if (!zero)
        return false;
    spline->not_a_knot = request->path.ends == ENDS_NOT_A_KNOT;
    const double *velocities[2] = {request->start.velocity, request->end.velocity};
    for (size_t end = 0; end < 2; end++) {
        double speed = velocities[end] ? waypoint_distance(zero, velocities[end], joints) : 0;
        if (request->path.ends == ENDS_CLAMPED) {
            spline->tangents[end] = zero;
        } else if (request->path.ends == ENDS_UNSPECIFIED && velocities[end] && speed > 0) {
            double *direction = zero + (end + 1) * joints;
            for (size_t j = 0; j < joints; j++)
                direction[j] = velocities[end][j] / speed;
            spline->tangents[end] = direction;
        }
    }
    return true;
}

/* Continuity of the tangent at knot i, with its right-hand side left in M[i]. At an end with a
 * required tangent, that tangent stands for the missing chord; at any other end, M = 0. */
static struct equation equation_at(const struct spline *spline, size_t i) {
    size_t joints = spline->joints;
    size_t last = spline->count - 1;
    const double *before = i > 0 ? spline->slopes + (i - 1) * joints : spline->tangents[0];
    const double *after = i < last ? spline->slopes + i * joints : spline->tangents[1];
    if (!before || !after)
        return (struct equation){0, 1, 0};
    for (size_t j = 0; j < joints; j++)
        spline->curvatures[i * joints + j] = 6 * (after[j] - before[j]);
    double left = i > 0 ? spline->lengths[i - 1] : 0;
    double right = i < last ? spline->lengths[i] : 0;
    double both = left + right;
    /* Not-a-knot: M at the end continues the line through the next two, and is eliminated. Through
     * three points that leaves a parabola. */
    if (spline->not_a_knot && last == 2)
        return (struct equation){0, 3 * both, 0};
    if (spline->not_a_knot && i == 1)
        return (struct equation){0, both * (left / right + 2), both * (1 - left / right)};
    if (spline->not_a_knot && i == last - 1)
        return (struct equation){both * (1 - right / left), both * (right / left + 2), 0};
    return (struct equation){left, 2 * both, right};
}

static void extend_to_ends(const struct spline *spline) {
    size_t joints = spline->joints;
    size_t last = spline->count - 1;
    const double *h = spline->lengths;
    double first_reach = last > 2 ? h[0] / h[1] : 0;
    double last_reach = last > 2 ? h[last - 1] / h[last - 2] : 0;
    for (size_t j = 0; j < joints; j++) {
        double *m = spline->curvatures + j;
        m[0] = m[joints] + first_reach * (m[joints] - m[2 * joints]);
        double near = m[(last - 1) * joints];
        m[last * joints] = near + last_reach * (near - m[(last - 2) * joints]);
    }
}

/* The Thomas algorithm, for all joints at once. The system is diagonally dominant. */
static bool solve_curvatures(struct workspace *workspace, const struct spline *spline) {
    size_t joints = spline->joints;
    double *m = spline->curvatures;
    double *above = TAKE(workspace, double, spline->count);
    if (!above)
        return false;
    for (size_t i = 0; i < spline->count; i++) {
        struct equation equation = equation_at(spline, i);
        double inverse = 1 / (equation.diagonal - (i ? equation.below * above[i - 1] : 0));
        above[i] = equation.above * inverse;
        for (size_t j = i * joints; j < (i + 1) * joints; j++)
            m[j] = (m[j] - (i ? equation.below * m[j - joints] : 0)) * inverse;
    }
    for (size_t i = spline->count - 1; i-- > 0;)
        for (size_t j = i * joints; j < (i + 1) * joints; j++)
            m[j] -= above[i] * m[j + joints];
    if (spline->not_a_knot && spline->count > 2)
        extend_to_ends(spline);
    return true;
}

static void append_pieces(const struct request *request, const struct spline *spline,
                          struct path *path) {
    const double *knots = request->path.knots;
    size_t joints = spline->joints;
    size_t stride = path->stride;
    path->domain.least = path->domain.most = knots ? knots[0] : 0;
    for (size_t i = 0; i + 1 < spline->count; i++) {
        double h = spline->lengths[i];
        double from_s = path->domain.most;
        path->domain.most = knots ? knots[i + 1] : from_s + h;
        double *c = path_append(path, from_s, path->domain.most, h);
        const double *m = spline->curvatures + i * joints;
        const double *required = i == 0 ? spline->tangents[0] : NULL;
        for (size_t j = 0; j < joints; j++) {
            c[j] = waypoint(request, spline, i)[j];
            c[stride + j] =
                required ? required[j]
                         : spline->slopes[i * joints + j] - h * (2 * m[j] + m[joints + j]) / 6;
            c[2 * stride + j] = m[j] / 2;
            c[3 * stride + j] = (m[joints + j] - m[j]) / (6 * h);
        }
    }
}

/* A merged waypoint shares the place of the knot that it repeats. */
static void place_waypoints(const struct request *request, const struct spline *spline,
                            struct path *path) {
    size_t joints = spline->joints;
    size_t knot = 0;
    for (size_t i = 0; i < path->waypoint_count; i++) {
        if (knot + 1 < spline->count) {
            const double *here = request->path.waypoints + i * joints;
            bool repeats_next =
                !request->path.knots && knot + 2 == spline->count &&
                waypoint_distance(here, waypoint(request, spline, knot + 1), joints) <
                    waypoint_distance(here, waypoint(request, spline, knot), joints);
            knot += i == spline->through[knot + 1] || repeats_next;
        }
        path->waypoints[i] = (struct place){knot, 0};
    }
}

static struct range waypoint_range(const struct request *request, size_t joint) {
    struct range range = RANGE_EMPTY;
    for (size_t i = 0; i < request->path.count; i++)
        range = range_including(range, request->path.waypoints[i * request->joints + joint]);
    return range;
}

static void warn_of_swing(struct workspace *workspace, const struct request *request,
                          const struct spline *spline, const struct path *path) {
    double margin = 0;
    for (size_t j = 0; j < path->joints; j++) {
        struct range range = waypoint_range(request, j);
        margin = greater(NOTABLE_SWING * (range.most - range.least), margin);
    }
    for (size_t j = 0; j < path->joints; j++) {
        struct range range = waypoint_range(request, j);
        struct range usual = {range.least - margin, range.most + margin};
        for (size_t i = 0; i < path->count; i++) {
            /* A piece stays within h²·max|M|/8 of its chord. */
            const double *m = spline->curvatures + i * path->joints + j;
            double h = spline->lengths[i];
            if (h * h * greater(fabs(m[0]), fabs(m[path->joints])) <= 8 * margin)
                continue;
            double position[4];
            path_bernstein(path, i, 0, h, j, 0, position);
            struct range reached = bernstein_extent(position, 3, usual);
            if (reached.least < usual.least || reached.most > usual.most) {
                add_warning(workspace, "spline_overshoot",
                            "After waypoint %zu the spline takes joint %zu to %.6g, well outside "
                            "the range of its "
                            "waypoints, %.6g to %.6g. To stay near the straight legs, use path "
                            "type \"polyline\".",
                            spline->through[i], j,
                            reached.most > usual.most ? reached.most : reached.least, range.least,
                            range.most);
                return;
            }
        }
    }
}

bool spline_build(struct workspace *workspace, const struct request *request, struct path *path) {
    struct spline spline = {.joints = request->joints};
    if (!path_reserve(workspace, path, request->path.count - 1, 3))
        return false;
    struct arena_mark scratch = arena_mark(&workspace->arena);
    if (!choose_knots(workspace, request, &spline) || !choose_ends(workspace, request, &spline) ||
        (spline.count > 1 && !solve_curvatures(workspace, &spline)))
        return false;
    append_pieces(request, &spline, path);
    place_waypoints(request, &spline, path);
    warn_of_swing(workspace, request, &spline, path);
    arena_rewind(&workspace->arena, scratch);
    return true;
}
