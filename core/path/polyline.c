/* Straight legs with rounded corners. s is the distance along the legs themselves.
 *
 * A corner C between unit directions d₁ and d₂ is rounded over a reach ℓ on either leg. At a
 * distance r from where the blend leaves a leg, the path is off that leg by (d₂ − d₁)·r²/4ℓ: a
 * parabola. For continuous curvature it is off by (d₂ − d₁)·r³/6ℓ². */
#include "core/path/kinds.h"

struct corner {
    size_t waypoint;
    double leg;   /* the length of the leg that leaves it */
    double reach; /* ℓ; 0 for a stop */
};

struct polyline {
    const double *waypoints;
    size_t joints, count;
    struct corner *corners; /* the two ends included */
    double *directions;     /* [leg][joints] */
    bool smooth;
};

static const double *point(const struct polyline *line, size_t waypoint) {
    return line->waypoints + waypoint * line->joints;
}

/* Whether b lies on the way from a to c, but for rounding. */
static bool lies_between(const double *a, const double *b, const double *c, size_t joints) {
    double length = waypoint_distance(a, c, joints);
    double along = 0;
    for (size_t j = 0; j < joints; j++)
        along += (b[j] - a[j]) / length * ((c[j] - a[j]) / length);
    if (!(along >= 0 && along <= 1))
        return false;
    double off = 0;
    double size = 0;
    for (size_t j = 0; j < joints; j++) {
        off = greater(fabs(b[j] - a[j] - along * (c[j] - a[j])), off);
        if (a[j] != b[j] || b[j] != c[j])
            size = greater(greater(fabs(a[j]), fabs(c[j])), size);
    }
    return off <= POSITION_ROUNDING * size;
}

static bool find_corners(struct workspace *workspace, const struct request *request,
                         struct polyline *line) {
    size_t joints = line->joints;
    size_t *kept = TAKE(workspace, size_t, request->path.count);
    if (!kept)
        return false;
    size_t distinct = distinct_waypoints(request, kept);
    line->count = 1;
    for (size_t i = 1; i < distinct; i++)
        if (i + 1 == distinct ||
            !lies_between(point(line, kept[line->count - 1]), point(line, kept[i]),
                          point(line, kept[i + 1]), joints))
            kept[line->count++] = kept[i];

    line->corners = TAKE_ZEROED(workspace, struct corner, line->count);
    line->directions = TAKE(workspace, double, line->count *joints);
    if (!line->corners || !line->directions)
        return false;
    for (size_t i = 0; i + 1 < line->count; i++) {
        const double *from = point(line, kept[i]);
        const double *to = point(line, kept[i + 1]);
        line->corners[i].leg = waypoint_distance(from, to, joints);
        line->corners[i + 1].waypoint = kept[i + 1];
        for (size_t j = 0; j < joints; j++)
            line->directions[i * joints + j] = (to[j] - from[j]) / line->corners[i].leg;
    }
    return true;
}

/* The blend passes its corner at ℓ·|d₂ − d₁|/4, or /6 if smooth. */
static void choose_reaches(struct workspace *workspace, const struct polyline *line,
                           double max_deviation) {
    for (size_t i = 1; i + 1 < line->count; i++) {
        struct corner *corner = &line->corners[i];
        const double *leaving = line->directions + i * line->joints;
        double turn = waypoint_distance(leaving - line->joints, leaving, line->joints);
        double room = lesser(corner[-1].leg, corner->leg) / 2;
        corner->reach = lesser((line->smooth ? 6 : 4) * max_deviation / turn, room);
        if (corner->reach <= POSITION_ROUNDING * room)
            corner->reach = 0;
        if (corner->reach == 0 && turn < SLIGHT_TURN)
            add_warning(
                workspace, "stop_at_slight_corner",
                "The motion stops at waypoint %zu, where the path turns by only %.2g rad. To pass "
                "such points at speed, give a small max_deviation.",
                corner->waypoint, turn);
    }
}

static double *append_part(struct path *path, double length) {
    double from_s = path->domain.most;
    path->domain.most += length;
    double *coefficients = path_append(path, from_s, path->domain.most, length);
    path->pieces[path->count - 1].needs_gridpoint = true;
    return coefficients;
}

/* The half of corner i's blend that lies before or after the corner. */
static void append_half_blend(const struct polyline *line, size_t i, bool after,
                              struct path *path) {
    double reach = line->corners[i].reach;
    if (reach == 0)
        return;
    size_t stride = path->stride;
    double *c = append_part(path, reach);
    const double *corner = point(line, line->corners[i].waypoint);
    const double *leaving = line->directions + i * line->joints;
    const double *arriving = leaving - line->joints;
    for (size_t j = 0; j < line->joints; j++) {
        double turn = leaving[j] - arriving[j];
        c[j] = corner[j] + reach * (after ? turn / (line->smooth ? 6 : 4) : -arriving[j]);
        c[stride + j] = after ? (arriving[j] + leaving[j]) / 2 : arriving[j];
        if (line->smooth) {
            c[2 * stride + j] = after ? turn / (2 * reach) : 0;
            c[3 * stride + j] = (after ? -turn : turn) / (6 * reach) / reach;
        } else {
            c[2 * stride + j] = turn / (4 * reach);
        }
    }
}

/* Two blends that each take half of a leg may leave a sliver of it, from rounding in the waypoints.
 */
static bool is_sliver(const struct polyline *line, size_t i, double length) {
    const struct corner *corner = &line->corners[i];
    double size = corner->leg;
    for (size_t j = 0; j < line->joints; j++)
        size = greater(
            fabs(line->directions[i * line->joints + j] * point(line, corner->waypoint)[j]), size);
    return length <= POSITION_ROUNDING * size && length < corner->leg / 2;
}

static void append_leg(const struct polyline *line, size_t i, struct path *path) {
    const struct corner *corner = &line->corners[i];
    size_t first = path->count;
    append_half_blend(line, i, true, path);
    double straight = corner->leg - corner->reach - corner[1].reach;
    if (!is_sliver(line, i, straight)) {
        double *c = append_part(path, straight);
        for (size_t j = 0; j < line->joints; j++) {
            c[path->stride + j] = line->directions[i * line->joints + j];
            c[j] = point(line, corner->waypoint)[j] + corner->reach * c[path->stride + j];
        }
    }
    append_half_blend(line, i + 1, false, path);
    path->pieces[first].stop = i > 0 && corner->reach == 0;
}

/* The waypoints of leg i, whose pieces run from `first` to the path's end, lie at their own s. */
static void place_waypoints(const struct polyline *line, size_t i, size_t first,
                            struct path *path) {
    const struct corner *corner = &line->corners[i];
    double along = 0;
    for (size_t k = corner->waypoint; k < corner[1].waypoint; k++) {
        along = greater(
            waypoint_distance(point(line, corner->waypoint), point(line, k), line->joints), along);
        struct place place = {along < corner->leg ? first : path->count, along};
        for (; place.piece < path->count && place.offset >= path->pieces[place.piece].length;
             place.piece++)
            place.offset -= path->pieces[place.piece].length;
        if (place.piece == path->count || place.offset <= POSITION_ROUNDING * corner->leg)
            place.offset = 0;
        path->waypoints[k] = place;
    }
}

bool polyline_build(struct workspace *workspace, const struct request *request, bool smooth_corners,
                    struct path *path) {
    struct polyline line = {
        .waypoints = request->path.waypoints, .joints = request->joints, .smooth = smooth_corners};
    size_t pieces_a_leg = request->path.max_deviation > 0 ? 3 : 1;
    if (!find_corners(workspace, request, &line) ||
        !path_reserve(workspace, path, pieces_a_leg * (line.count - 1), 3))
        return false;
    choose_reaches(workspace, &line, request->path.max_deviation);
    for (size_t i = 0; i + 1 < line.count; i++) {
        if (!isfinite(line.corners[i].leg))
            return fail_extreme_path(workspace);
        size_t first = path->count;
        append_leg(&line, i, path);
        place_waypoints(&line, i, first, path);
    }
    for (size_t k = line.corners[line.count - 1].waypoint; k < path->waypoint_count; k++)
        path->waypoints[k] = (struct place){path->count, 0};
    return true;
}
