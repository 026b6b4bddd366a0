/* Every path becomes a piecewise polynomial q(s) with marked stops.
 *
 * Inside the core, s is the path's own parameter, in which dq/ds is continuous except at stops. It
 * differs from the request's s only on a `piecewise` path whose tangent jumps in length, by each
 * piece's `scale`. Places are local to a piece, so a tiny piece of a long path loses no digits. */
#pragma once

#include "core/base/workspace.h"
#include "core/request.h"

struct place {
    size_t piece;
    double offset; /* from 0 to the piece's length */
};

struct piece {
    double length;
    double from_s, to_s;  /* in the request's s; still pieces are dropped, which leaves gaps */
    double scale;         /* the request's s per unit of offset */
    bool stop;            /* the motion must be at rest where this piece begins */
    bool needs_gridpoint; /* even the published schemes put a gridpoint where it begins */
    bool straight;        /* of degree 1 at most */
    size_t region;        /* which of the problem's sets of limits is in force */
};

struct path {
    size_t joints;
    size_t stride; /* padded(joints); the padding is zero */
    int degree;    /* 3 or 5; lower degrees are padded with zeros */
    size_t count;  /* pieces; none if the path has no length */
    struct piece *pieces;
    double *coefficients; /* [piece][power of offset, lowest first][stride] */
    size_t waypoint_count;
    struct place *waypoints;
    const double *first, *last; /* the end positions, exactly as given */
};

/* Builds the request's path, with a breakpoint at each edge of a zone. With `smooth_corners`, a
 * polyline's corners get continuous curvature. A request without a path gets one piece in no
 * joints that spans its grid. */
bool path_build(struct workspace *workspace, const struct request *request, bool smooth_corners,
                struct path *path);

static inline const double *path_coefficients(const struct path *path, size_t piece) {
    return path->coefficients + piece * (size_t)(path->degree + 1) * path->stride;
}

static inline struct place path_end(const struct path *path) {
    return (struct place){path->count - 1, path->pieces[path->count - 1].length};
}

/* q and its derivatives up to `order`, as [order + 1][stride]. */
void path_evaluate(const struct path *path, struct place place, int order, double *out);

/* The `order`-th derivative of one joint over [from, to] of a piece, as path->degree - order + 1
 * Bernstein coefficients. */
void path_bernstein(const struct path *path, size_t piece, double from, double to, size_t joint,
                    int order, double *out);

/* A place in the request's s. */
double path_s(const struct path *path, struct place place);

/* The index of the waypoint nearest to a place, or -1 if there are none. */
long path_nearest_waypoint(const struct path *path, struct place place);
