/* From a request to a finished path: its kind builds the pieces, and the rest is common. */
#include <string.h>

#include "core/base/lanes.h"
#include "core/base/polynomial.h"
#include "core/path/kinds.h"

/* Lengths and coefficients stay below this, and lengths above its inverse, so that the products of
 * a few of them cannot overflow. */
static const double EXTREME = 1e100;

static bool span_grid(struct workspace *workspace, const struct grid_request *grid,
                      struct path *path) {
    if (!grid->points)
        return fail_invalid(workspace, "/path",
                            "A request needs a path, unless it has only constraints and its grid "
                            "is a list of positions.");
    if (!check_increasing(workspace, "/grid", grid->points, grid->intervals + 1) ||
        !path_reserve(workspace, path, 1, 3))
        return false;
    path->domain = (struct range){grid->points[0], grid->points[grid->intervals]};
    path_append(path, path->domain.least, path->domain.most,
                path->domain.most - path->domain.least);
    return true;
}

static bool build_pieces(struct workspace *workspace, const struct request *request,
                         bool smooth_corners, struct path *path) {
    switch (request->path.kind) {
    case PATH_SPLINE:
        return spline_build(workspace, request, path);
    case PATH_HERMITE:
        return hermite_build(workspace, request, path);
    case PATH_POLYLINE:
        return polyline_build(workspace, request, smooth_corners, path);
    case PATH_PIECEWISE:
        return piecewise_build(workspace, request, path);
    default:
        return span_grid(workspace, &request->grid, path);
    }
}

/* The highest power that a piece uses, or -1 if its numbers are out of range. */
static int degree_in_use(const struct path *path, size_t piece) {
    const double *c = path_coefficients(path, piece);
    double length = path->pieces[piece].length;
    bool ordinary = length < EXTREME && length > 1 / EXTREME;
    int degree = 0;
    for (int k = 0; k <= path->degree; k++, c += path->stride)
        for (size_t j = 0; j < path->joints; j++) {
            ordinary &= fabs(c[j]) < EXTREME;
            degree = c[j] != 0 ? k : degree;
        }
    return ordinary ? degree : -1;
}

/* A piece on which no joint moves takes no time, unless general constraints give s a meaning of
 * its own. */
static bool drop_still_pieces(struct workspace *workspace, bool keep_still, struct path *path) {
    size_t size = (size_t)(path->degree + 1) * path->stride;
    size_t kept = 0;
    size_t waypoint = 0;
    for (size_t i = 0; i <= path->count; i++) {
        for (; waypoint < path->waypoint_count && path->waypoints[waypoint].piece == i; waypoint++)
            path->waypoints[waypoint].piece = kept;
        if (i == path->count)
            break;
        int degree = degree_in_use(path, i);
        if (degree < 0)
            return fail_extreme_path(workspace);
        if (degree == 0 && !keep_still)
            continue;
        if (kept < i) {
            path->pieces[kept] = path->pieces[i];
            path->pieces[kept].needs_gridpoint = true;
            memcpy(path->coefficients + kept * size, path_coefficients(path, i),
                   size * sizeof(double));
        }
        path->pieces[kept++].straight = degree <= 1;
    }
    path->count = kept;
    return true;
}

/* Appends the part of a piece of `whole` between two offsets. */
static void append_part(const struct path *whole, struct place from, double to, struct path *path) {
    double *c = path_append(path, 0, 0, 0);
    struct piece *part = &path->pieces[path->count - 1];
    *part = whole->pieces[from.piece];
    part->length = to - from.offset;
    part->from_s = path_s(whole, from);
    part->to_s = path_s(whole, (struct place){from.piece, to});
    part->stop &= from.offset == 0;
    for (size_t j = 0; j < path->joints; j++) {
        double powers[PATH_MAX_DEGREE + 1] = {0};
        path_joint_powers(whole, from, j, powers);
        for (size_t k = 0; k <= (size_t)path->degree; k++)
            c[k * path->stride + j] = powers[k];
    }
}

static bool split_at_waypoints(struct workspace *workspace, const bool *is_edge, size_t splits,
                               struct path *path) {
    struct path whole = *path;
    if (!path_reserve(workspace, path, whole.count + splits, whole.degree))
        return false;
    size_t waypoint = 0;
    for (size_t i = 0; i <= whole.count; i++) {
        struct place from = {i, 0};
        for (; waypoint < path->waypoint_count && path->waypoints[waypoint].piece == i;
             waypoint++) {
            double offset = path->waypoints[waypoint].offset;
            if (is_edge[waypoint] && offset > from.offset) {
                append_part(&whole, from, offset, path);
                from.offset = offset;
            }
            path->waypoints[waypoint] = (struct place){path->count, offset - from.offset};
        }
        if (i < whole.count)
            append_part(&whole, from, whole.pieces[i].length, path);
    }
    return true;
}

static bool break_at_zones(struct workspace *workspace, const struct request *request,
                           struct path *path) {
    bool *is_edge = TAKE_ZEROED(workspace, bool, path->waypoint_count);
    if (!is_edge)
        return false;
    size_t splits = 0;
    for (size_t i = 0; i < request->zone_count; i++) {
        const size_t edges[2] = {request->zones[i].from_waypoint, request->zones[i].to_waypoint};
        for (size_t k = 0; k < 2; k++) {
            splits += !is_edge[edges[k]] && path->waypoints[edges[k]].offset > 0;
            is_edge[edges[k]] = true;
        }
    }
    return splits == 0 || split_at_waypoints(workspace, is_edge, splits, path);
}

bool path_build(struct workspace *workspace, const struct request *request, bool smooth_corners,
                struct path *path) {
    const struct path_request *given = &request->path;
    *path = (struct path){.joints = request->joints,
                          .stride = padded(request->joints),
                          .waypoint_count = given->count};
    if (given->waypoints) {
        path->first = given->waypoints;
        path->last = given->waypoints + (given->count - 1) * request->joints;
    }
    path->waypoints = TAKE(workspace, struct place, path->waypoint_count);
    if (!path->waypoints || !build_pieces(workspace, request, smooth_corners, path) ||
        !drop_still_pieces(workspace, request->constraint_count > 0 || given->kind == PATH_NONE,
                           path) ||
        (request->zone_count && !break_at_zones(workspace, request, path)))
        return false;
    for (size_t i = 0; path->count && i < path->waypoint_count; i++)
        if (path->waypoints[i].piece == path->count)
            path->waypoints[i] = path_end(path);
    return true;
}
