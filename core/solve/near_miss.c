#include "core/solve/near_miss.h"

#include "core/base/bernstein.h"

/* A row is capped only if q′ would reach 0 within this many widths, going on as it does. */
static const double REACH = 3;
/* The tangent is followed this many times further, to see whether it goes on falling. */
static const double FLANK = 1;
/* If some joint lets ṡ² change by less than this fraction on the interval, the cap costs no more.
 */
static const double HELD = 0.05;
/* It matters only where the whole tangent is below this fraction of its size on the piece. */
static const double SMALL = 0.1;
/* Below this one, no affordable grid may be able to pass at speed. */
static const double TOO_SMALL = 0.005;
/* A q′ below this fraction of its size nearby is 0; an interval below this fraction of its piece
 * would show rounding rather than the path. */
static const double TOUCHES = 1e-9, NARROWEST = 1e-7;

/* Bounds on |q′| over a span; the least is negative if the joint reverses. */
static struct range slope_sizes(const struct path *path, size_t piece, double from, double to,
                                size_t joint, bool exact) {
    double slopes[PATH_MAX_DEGREE];
    path_bernstein(path, piece, from, to, joint, 1, slopes);
    struct range slope = RANGE_EMPTY;
    for (int k = 0; k < path->degree; k++)
        slope = range_including(slope, slopes[k]);
    /* The coefficients bound it well enough, unless they leave it open whether it reverses. */
    if (exact && slope.least <= 0 && slope.most >= 0 && slopes[0] * slopes[path->degree - 1] > 0)
        slope = bernstein_extent(slopes, path->degree - 1, RANGE_EMPTY);
    return (struct range){greater(slope.least, -slope.most), greater(slope.most, -slope.least)};
}

/* Whether the tangent is at its least in a span. Otherwise it falls on toward a rest or an end of
 * the path, where the motion is slow anyway. */
static bool is_bottom(const struct path *path, size_t piece, double from, double to) {
    double length = path->pieces[piece].length;
    double before = greater(from - FLANK * (to - from), 0);
    double after = lesser(to + FLANK * (to - from), length);
    if ((before == 0 && piece == 0) || (after == length && piece + 1 == path->count))
        return false;
    for (size_t j = 0; j < path->joints; j++) {
        double least = slope_sizes(path, piece, from, to, j, true).least;
        if (least > 0 && slope_sizes(path, piece, before, after, j, true).least > least / 2)
            return true;
    }
    return false;
}

bool is_near_miss(const struct problem *problem, const struct interval *interval, double x) {
    const struct path *path = &problem->path;
    size_t piece = interval->from.piece;
    struct bounds bounds = problem_bounds(problem, piece, LIMIT_ACCELERATION);
    double length = path->pieces[piece].length;
    double width = interval->width;
    if (!bounds.upper || width < NARROWEST * length)
        return false;
    double from = greater(interval->from.offset - REACH * width, 0);
    double to = lesser(interval->to.offset + REACH * width, length);
    bool misses = false;
    double here = 0;  /* the largest |q′| over its limit, near the interval */
    double usual = 0; /* and on the whole piece */
    for (size_t j = 0; j < path->joints; j++) {
        struct range slope = slope_sizes(path, piece, from, to, j, true);
        double limit = greater(bounds.upper[j], -bounds.lower[j]);
        if (slope.most == 0 || (isinf(bounds.lower[j]) && isinf(bounds.upper[j])))
            continue;
        if (slope.least <= TOUCHES * slope.most || HELD * slope.least * x > 2 * width * limit)
            return false;
        misses |= 2 * slope.least < slope.most;
        limit = isinf(limit) ? lesser(bounds.upper[j], -bounds.lower[j]) : limit;
        here = greater(slope.least / limit, here);
        usual = greater(slope_sizes(path, piece, 0, length, j, false).most / limit, usual);
    }
    if (misses && here <= TOO_SMALL * usual && to - from < length / 2 &&
        is_bottom(path, piece, from, to))
        warn_not_converged(problem->workspace);
    return misses && here <= SMALL * usual;
}

void warn_not_converged(struct workspace *workspace) {
    add_warning(workspace, "grid_not_converged",
                "The motion is safe, but may be more than 0.5%% slower than the fastest. The usual "
                "cause is a place where the "
                "path's tangent almost vanishes; knots in proportion to distance avoid that.");
}
