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
    struct range domain;  /* of the request's s */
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

/* One joint's polynomial about a place: path->degree + 1 coefficients of powers, lowest first. */
void path_joint_powers(const struct path *path, struct place origin, size_t joint, double *out);

/* The `order`-th derivative of one joint over [from, to] of a piece, as path->degree - order + 1
 * Bernstein coefficients. */
void path_bernstein(const struct path *path, size_t piece, double from, double to, size_t joint,
                    int order, double *out);

/* The piece that begins at a waypoint which lies on a breakpoint; `count` at the path's end. */
static inline size_t path_piece_from(const struct path *path, size_t waypoint) {
    return path->waypoints[waypoint].piece + (path->waypoints[waypoint].offset > 0);
}

/* A place in the request's s. */
static inline double path_s(const struct path *path, struct place place) {
    const struct piece *piece = &path->pieces[place.piece];
    if (place.offset >= piece->length)
        return piece->to_s;
    return lesser(piece->from_s + place.offset * piece->scale, piece->to_s);
}

/* The index of the waypoint nearest to a place, or -1 if there are none. */
long path_nearest_waypoint(const struct path *path, struct place place);

/* Faults at `field` unless these positions along a path increase strictly. */
bool check_increasing(struct workspace *workspace, const char *field, const double *values,
                      size_t count);
