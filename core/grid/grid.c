#include "core/grid/grid.h"

#include <float.h>

#include "core/limits/limit.h"

/* A given point this near a breakpoint, relative to their size, is that breakpoint. */
static const double SAME_POINT = 16 * DBL_EPSILON;
/* A list of points must reach each end of the path to within this fraction of its length: whoever
 * wrote it may have had to work that length out. */
static const double SPANS_PATH = 1e-6;

/* A grid that is to be refined starts with about this many intervals. */
enum { FIRST_INTERVALS = 64, FIRST_PARTS_MOST = 16 };

static bool check_capacity(struct workspace *workspace, double intervals) {
    return intervals < (double)workspace->capacity.gridpoints ||
           fail_too_large(workspace, "gridpoints", workspace->capacity.gridpoints,
                          "Give a coarser grid, or send the path in parts.");
}

bool grid_split(const struct problem *problem, struct grid *grid, const unsigned *parts) {
    double count = 0;
    for (size_t i = 0; i < grid->count; i++)
        count += parts[i];
    if (count == (double)grid->count)
        return true;
    if (!check_capacity(problem->workspace, count))
        return false;
    struct interval *finer = TAKE(problem->workspace, struct interval, (size_t)count);
    if (!finer)
        return false;
    struct interval *next = finer;
    for (size_t i = 0; i < grid->count; i++) {
        struct interval rest = grid->intervals[i];
        double origin = rest.from.offset;
        double step = rest.width / parts[i];
        for (unsigned k = 1; k < parts[i]; k++) {
            struct place cut = {rest.from.piece, origin + k * step};
            if (cut.offset <= rest.from.offset || cut.offset >= rest.to.offset)
                continue;
            *next++ = (struct interval){rest.from, cut, cut.offset - rest.from.offset};
            rest = (struct interval){cut, rest.to, rest.to.offset - cut.offset};
        }
        *next++ = rest;
    }
    *grid = (struct grid){(size_t)(next - finer), finer};
    return true;
}

static bool check_points(const struct problem *problem) {
    const struct grid_request *given = &problem->request.grid;
    struct range domain = problem->path.domain;
    if (!check_increasing(problem->workspace, "/grid", given->points, given->intervals + 1))
        return false;
    const size_t ends[2] = {0, given->intervals};
    /* Stretches on which nothing moves may be left out. */
    const struct path *path = &problem->path;
    const struct range expected[2] = {{domain.least, path->pieces[0].from_s},
                                      {path->pieces[path->count - 1].to_s, domain.most}};
    for (size_t k = 0; k < 2; k++)
        if (fabs(given->points[ends[k]] - range_clamp(expected[k], given->points[ends[k]])) >
            SPANS_PATH * (domain.most - domain.least))
            return fail_invalid_item(problem->workspace, "/grid", ends[k],
                                     "The grid must span the path, from s = %.17g to s = %.17g.",
                                     domain.least, domain.most);
    return true;
}

/* Walks along the path, closing an interval at each gridpoint. */
struct walk {
    struct grid *grid;
    struct place from;
    double passed; /* the length of the open interval that lies in earlier pieces */
};

static inline void close_interval(struct walk *walk, struct place to) {
    double width =
        walk->passed + (to.offset - (to.piece == walk->from.piece ? walk->from.offset : 0));
    if (width <= 0)
        return;
    walk->grid->intervals[walk->grid->count++] = (struct interval){walk->from, to, width};
    walk->from = to;
    walk->passed = 0;
}

/* The request's gridpoints, if any, and the breakpoints that the scheme needs. */
static bool merge_points(const struct problem *problem, enum scheme scheme,
                         struct grid_request given, struct grid *grid) {
    const struct path *path = &problem->path;
    if (!check_capacity(problem->workspace, (double)given.intervals))
        return false;
    grid->count = 0;
    grid->intervals = TAKE(problem->workspace, struct interval, given.intervals + path->count);
    if (!grid->intervals)
        return false;
    double step =
        given.intervals ? (path->domain.most - path->domain.least) / (double)given.intervals : 0;
    struct walk walk = {.grid = grid};
    size_t next = 1;
    for (size_t i = 0; i < path->count; i++) {
        const struct piece *piece = &path->pieces[i];
        double near = SAME_POINT * greater(fabs(path->domain.least), fabs(piece->to_s));
        double per_s = 1 / piece->scale;
        bool ends_on_point = scheme == SCHEME_STRICT || i + 1 == path->count ||
                             piece[1].needs_gridpoint || piece[1].stop;
        for (; next < given.intervals; next++) {
            double s = given.points ? given.points[next] : path->domain.least + (double)next * step;
            double offset = (s - piece->from_s) * per_s;
            if (s > piece->to_s + near)
                break;
            if (s >= piece->to_s - near || offset >= piece->length)
                ends_on_point = true;
            else if (offset > 0)
                close_interval(&walk, (struct place){i, offset});
        }
        if (ends_on_point) {
            close_interval(&walk, (struct place){i, piece->length});
            walk.from = (struct place){i + 1, 0};
        } else {
            walk.passed += piece->length - (walk.from.piece == i ? walk.from.offset : 0);
        }
    }
    return check_capacity(problem->workspace, (double)grid->count);
}

static bool begins_at_stop(const struct path *path, const struct interval *interval) {
    return interval->from.offset == 0 && path->pieces[interval->from.piece].stop;
}

/* From rest to rest the motion needs a gridpoint well inside the stretch, or it could not move. */
static void halve_lone_intervals(const struct path *path, const struct grid *grid,
                                 unsigned *parts) {
    for (size_t first = 0, end = 0; first < grid->count; first = end) {
        size_t widest = first;
        double length = 0;
        do {
            length += grid->intervals[end].width;
            widest = grid->intervals[end].width > grid->intervals[widest].width ? end : widest;
        } while (++end < grid->count && !begins_at_stop(path, &grid->intervals[end]));
        const struct interval *interval = &grid->intervals[widest];
        if (interval->width > 0.75 * length && interval->from.piece == interval->to.piece &&
            parts[widest] < 2)
            parts[widest] = 2;
    }
}

static void narrow_for_limits(const struct problem *problem, const struct grid *grid,
                              unsigned *parts) {
    for (size_t k = 0; k < problem->limit_count; k++) {
        const struct limit *limit = problem->limits[k];
        for (size_t i = 0; limit->ops->widest && i < grid->count; i++) {
            const struct interval *interval = &grid->intervals[i];
            double needed = ceil(interval->width / limit->ops->widest(limit, interval->from.piece));
            parts[i] = (unsigned)lesser(greater(needed, parts[i]), UINT32_MAX);
        }
    }
}

static bool has_stop(const struct path *path) {
    for (size_t i = 0; i < path->count; i++)
        if (path->pieces[i].stop)
            return true;
    return false;
}

bool grid_build(const struct problem *problem, struct grid *grid) {
    struct grid_request given = problem->request.grid;
    enum scheme scheme = given.intervals ? problem->request.scheme : SCHEME_STRICT;
    if ((given.points && !check_points(problem)) || !merge_points(problem, scheme, given, grid))
        return false;
    if (scheme != SCHEME_STRICT && !has_stop(&problem->path))
        return true;

    unsigned *parts = TAKE(problem->workspace, unsigned, grid->count);
    if (!parts)
        return false;
    double share = given.intervals ? 1
                                   : range_clamp((struct range){1, FIRST_PARTS_MOST},
                                                 (double)FIRST_INTERVALS / (double)grid->count);
    for (size_t i = 0; i < grid->count; i++)
        parts[i] = (unsigned)share;
    halve_lone_intervals(&problem->path, grid, parts);
    if (scheme == SCHEME_STRICT)
        narrow_for_limits(problem, grid, parts);
    return grid_split(problem, grid, parts);
}
