/* The builders of each kind of path, and what they share. Only core/path includes this. */
#pragma once

#include <float.h>

#include "core/path/path.h"

/* Positions that differ by less than this fraction of their size differ only by rounding. */
static const double POSITION_ROUNDING = 8 * DBL_EPSILON;

/* A stop at a turn of fewer radians than this is probably not what was meant. */
static const double SLIGHT_TURN = 1e-3;

/* Each sets the path's pieces, coefficients and domain, and the places of its waypoints. A waypoint
 * at the very end is placed at offset 0 of the piece after the last. */
bool spline_build(struct workspace *workspace, const struct request *request, struct path *path);
bool hermite_build(struct workspace *workspace, const struct request *request, struct path *path);
bool polyline_build(struct workspace *workspace, const struct request *request, bool smooth_corners,
                    struct path *path);
bool piecewise_build(struct workspace *workspace, const struct request *request, struct path *path);

/* Empties the path, and makes room for `pieces` with zero coefficients. */
bool path_reserve(struct workspace *workspace, struct path *path, size_t pieces, int degree);

/* Appends a piece that spans [from_s, to_s], and returns its coefficients. The length is given
 * apart because the difference may have lost digits. */
double *path_append(struct path *path, double from_s, double to_s, double length);

/* For a path that floating point cannot represent. Returns false. */
bool fail_extreme_path(struct workspace *workspace);

double waypoint_distance(const double *a, const double *b, size_t joints);

/* The indices of the waypoints that do not repeat the one before; the last of them is moved to the
 * final waypoint, where a motion must end exactly. Returns how many there are. */
size_t distinct_waypoints(const struct request *request, size_t *indices);
