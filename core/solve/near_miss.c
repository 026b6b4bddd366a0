#include "core/solve/near_miss.h"

#include "core/base/bernstein.h"

/* A row is capped only if q′ would reach 0 within this many widths, going on as it does. */
static const double REACH = 3;
/* If some joint lets ṡ² change by less than this fraction on the interval, the cap costs no more.
 */
static const double HELD = 0.05;
/* A q′ below this fraction of its size nearby is 0; an interval below this fraction of its piece
 * would show rounding rather than the path. */
static const double TOUCHES = 1e-9, NARROWEST = 1e-7;

bool is_near_miss(const struct problem *problem, const struct interval *interval, double x) {
    const struct path *path = &problem->path;
    size_t piece = interval->from.piece;
    struct bounds bounds = problem_bounds(problem, piece, LIMIT_ACCELERATION);
    double length = path->pieces[piece].length;
    double width = interval->width;
    if (!bounds.upper || width < NARROWEST * length)
        return false;
    bool misses = false;
    for (size_t j = 0; j < path->joints; j++) {
        double slopes[PATH_MAX_DEGREE];
        path_bernstein(path, piece, greater(interval->from.offset - REACH * width, 0),
                       lesser(interval->to.offset + REACH * width, length), j, 1, slopes);
        struct range slope = bernstein_extent(slopes, path->degree - 1, RANGE_EMPTY);
        double least = greater(slope.least, -slope.most); /* of |q′|; negative if it reverses */
        double most = greater(slope.most, -slope.least);
        if (most == 0 || (isinf(bounds.lower[j]) && isinf(bounds.upper[j])))
            continue;
        if (least <= TOUCHES * most ||
            HELD * least * x > 2 * width * greater(bounds.upper[j], -bounds.lower[j]))
            return false;
        misses |= 2 * least < most;
    }
    return misses;
}
