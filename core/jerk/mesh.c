#include "core/jerk/mesh.h"

#include "core/jerk/guess.h"
#include "core/jerk/ramp.h"

/* The bound on 1/√x is close, and a cubic follows s^(4/3), while x varies by this factor. */
static const double MOST_RATIO = 2.2;
/* First cells per relative change of the tangent. */
static const double CELLS_PER_BEND = 2;
/* Of a piece's length: a given grid is followed down to about this. */
static const double FINEST = 1.0 / 256;
/* Of a run's duration, for each ramp. */
static const double RAMP_LOSS = 3e-4;
/* Refinement aims this far below the accepted loss, so that one more round is usually the last. */
static const double AIM = 0.6;

enum { LEAST_CELLS = 4, MOST_PARTS = 12, MOST_GRADINGS = 12 };
/* Cut into so few each round, the cells at the edge of a zone shrink gradually. */
enum { EDGE_PARTS = 3 };

static unsigned *take_parts(const struct run *run) {
    return TAKE(run->course->problem->workspace, unsigned, run->count);
}

static unsigned whole_parts(double parts, double most) {
    return (unsigned)range_clamp((struct range){1, most}, ceil(parts));
}

/* Where x changes much, the cuts crowd towards its low end as x^(3/4) would under constant jerk. */
static double cut_fraction(const struct cell *cell, double share) {
    double ratio = cell_x(cell, SIDE_END) / cell_x(cell, SIDE_START);
    if (!(ratio > 1.25 || ratio < 0.8))
        return share;
    double growth = 0.75 * log(ratio);
    return expm1(growth * share) / expm1(growth);
}

static struct cell *cut_cell(const struct cell *cell, unsigned parts, struct cell *out) {
    double from = cell->from;
    for (unsigned k = 1; k < parts; k++) {
        double cut = cell->from + cell_width(cell) * cut_fraction(cell, (double)k / parts);
        if (lesser(cut - from, cell->to - cut) > NARROWEST_CELL * cut) {
            *out++ = cell_part(cell, from, cut);
            from = cut;
        }
    }
    *out = from == cell->from ? *cell : cell_part(cell, from, cell->to);
    return out + 1;
}

static bool split(struct run *run, const unsigned *parts) {
    struct workspace *workspace = run->course->problem->workspace;
    size_t count = 0;
    for (size_t i = 0; i < run->count; i++)
        count += parts[i];
    if (count == run->count)
        return true;
    if (count > workspace->capacity.gridpoints)
        return fail_too_large(workspace, "gridpoints", workspace->capacity.gridpoints,
                              "Give a coarser grid, or send the path in parts.");
    struct cell *finer = TAKE(workspace, struct cell, count);
    if (!finer)
        return false;
    struct cell *next = finer;
    for (size_t i = 0; i < run->count; i++)
        next = cut_cell(&run->cells[i], parts[i], next);
    run->cells = finer;
    run->count = (size_t)(next - finer);
    return true;
}

/* One cell for each interval of a given grid, or else for each piece. */
static bool lay_cells(struct run *run) {
    const struct problem *problem = run->course->problem;
    const struct interval *given = NULL;
    run->count = run->end_piece - run->first_piece;
    if (problem->request.grid.intervals) {
        size_t ends[2] = {SIZE_MAX, SIZE_MAX};
        for (enum side side = SIDE_START; side <= SIDE_END; side++)
            course_fastest(run->course, run_end_place(run, side), &ends[side]);
        given = run->course->fastest->grid.intervals + ends[SIDE_START];
        run->count = ends[SIDE_END] + 1 - ends[SIDE_START];
    }
    run->cells = TAKE(problem->workspace, struct cell, run->count);
    for (size_t i = 0; run->cells && i < run->count; i++) {
        size_t piece = given ? given[i].from.piece : run->first_piece + i;
        run->cells[i] =
            (struct cell){.piece = piece,
                          .from = given ? given[i].from.offset : 0,
                          .to = given ? given[i].to.offset : problem->path.pieces[piece].length,
                          .x = {1}};
    }
    return run->cells != NULL;
}

/* Cells far finer than their piece cost much and gain nothing. Only general constraints may change
 * at each point of a given grid. */
static void merge_needless_cells(struct run *run) {
    const struct problem *problem = run->course->problem;
    if (problem->request.constraint_count)
        return;
    struct cell *last = run->cells;
    for (const struct cell *cell = last + 1; cell < run->cells + run->count; cell++) {
        if (cell->piece == last->piece &&
            cell->to - last->from < FINEST * problem->path.pieces[cell->piece].length)
            last->to = cell->to;
        else
            *++last = *cell;
    }
    run->count = (size_t)(last + 1 - run->cells);
}

/* Roughly how much the tangent changes over a cell, relative to its size. */
static double bend(const struct course *course, const struct cell *cell) {
    const struct path *path = &course->problem->path;
    const double *q = course->derivatives;
    double tangent = 0;
    double curvature = 0;
    for (int k = 0; !path->pieces[cell->piece].straight && k < 4; k++) {
        struct place place = {cell->piece, cell->from + cell_width(cell) * k / 3};
        path_evaluate(path, place, 2, course->derivatives);
        for (size_t j = 0; j < path->joints; j++) {
            tangent = greater(fabs(q[path->stride + j]), tangent);
            curvature = greater(fabs(q[2 * path->stride + j]), curvature);
        }
    }
    return tangent > 0 ? curvature * cell_width(cell) / tangent : 0;
}

static bool split_by_shape(struct run *run) {
    const struct problem *problem = run->course->problem;
    unsigned *parts = take_parts(run);
    if (!parts)
        return false;
    double length = 0;
    for (size_t i = 0; i < run->count; i++)
        length += cell_width(&run->cells[i]);
    for (size_t i = 0; i < run->count; i++) {
        const struct cell *cell = &run->cells[i];
        double needed = greater(lesser(CELLS_PER_BEND * bend(run->course, cell), MOST_PARTS),
                                LEAST_CELLS * cell_width(cell) / length);
        for (size_t k = 0; k < problem->limit_count; k++) {
            const struct limit *limit = problem->limits[k];
            if (limit->ops->widest)
                needed = greater(cell_width(cell) / limit->ops->widest(limit, cell->piece), needed);
        }
        parts[i] = whole_parts(needed, UINT32_MAX);
    }
    return split(run, parts);
}

static double parts_for_ratio(const struct cell *cell) {
    struct range hull = cell_hull(cell);
    return hull.most > MOST_RATIO * hull.least ? log(hull.most / hull.least) / log(MOST_RATIO) : 1;
}

/* Where an end or a twist dictates x′, the cell must be narrow enough for x to stay positive. */
static double parts_for_slope(const struct run *run, const struct cell *cell, enum side side) {
    const struct end *end = &run->ends[side];
    double rate = 0;
    if (cell != run_end_cell(run, side))
        rate = cell_twist(run->course, side == SIDE_START ? cell : cell + 1);
    else if (end->kind == END_HELD)
        rate = end->slope / end->x;
    else if (end->kind == END_REST)
        rate = 0.25 / end->ramp;
    return 2 * fabs(rate) * cell_width(cell);
}

/* The fastest way into a slow zone is to cross its edge still braking, and dip below its limit.
 * That takes about as far as a ramp to that speed, and cells that are flat on the limit show no
 * loss. */
static double parts_for_zone_edge(const struct run *run, const struct cell *cell, enum side side) {
    if (cell == run_end_cell(run, side))
        return 1;
    const struct piece *pieces = run->course->problem->path.pieces;
    const struct cell *beside = side == SIDE_START ? cell - 1 : cell + 1;
    if (pieces[beside->piece].region == pieces[cell->piece].region)
        return 1;
    double ramps = cell->reach * cell_width(cell) / pow(cell_x(cell, side), 0.75);
    return isfinite(ramps) ? lesser(ramps, EDGE_PARTS) : 1;
}

bool mesh_grade(struct run *run) {
    for (unsigned round = 1; guess_speeds(run); round++) {
        size_t count = run->count;
        unsigned *parts = take_parts(run);
        if (!parts)
            return false;
        for (size_t i = 0, interval = SIZE_MAX; i < count; i++) {
            const struct cell *cell = &run->cells[i];
            double needed = parts_for_ratio(cell);
            if (needed <= 1 && round < MOST_GRADINGS / 2 &&
                guess_middle(run, cell, &interval) > MOST_RATIO * cell_hull(cell).most)
                needed = 2;
            for (enum side side = SIDE_START; side <= SIDE_END; side++)
                needed = greater(
                    greater(parts_for_slope(run, cell, side), parts_for_zone_edge(run, cell, side)),
                    needed);
            parts[i] = round < MOST_GRADINGS ? whole_parts(needed, MOST_PARTS) : 1;
        }
        if (!split(run, parts))
            return false;
        if (run->count == count)
            return true;
    }
    return false;
}

/* From cells that are not yet graded, where x at their ends may be far below x between. */
static double least_duration(const struct run *run) {
    double duration = 0;
    for (size_t i = 0, interval = SIZE_MAX; i < run->count; i++) {
        const struct cell *cell = &run->cells[i];
        double x = greater(guess_middle(run, cell, &interval), cell_hull(cell).most);
        duration += cell_width(cell) / sqrt(x);
    }
    return duration;
}

bool mesh_build(struct run *run) {
    if (!lay_cells(run))
        return false;
    merge_needless_cells(run);
    if (!split_by_shape(run) || !guess_speeds(run))
        return false;
    double loss = RAMP_LOSS * least_duration(run);
    for (enum side side = SIDE_START; side <= SIDE_END; side++)
        if (run->ends[side].kind == END_REST && !ramp_carve(run, side, loss))
            return false;
    return mesh_grade(run);
}

/* Cut into n parts, a cell loses 1/n² as much. The fewest parts that bring the total down to a
 * target are in proportion to the cube roots of the losses. */
bool mesh_refine(struct run *run, double accepted) {
    if (!(run_loss(run) > accepted))
        return true;
    unsigned *parts = take_parts(run);
    if (!parts)
        return false;
    double roots = 0;
    for (size_t i = 0; i < run->count; i++)
        roots += cbrt(run->cells[i].loss);
    double per_root = sqrt(roots / (AIM * accepted));
    for (size_t i = 0; i < run->count; i++) {
        const struct cell *cell = &run->cells[i];
        double needed = cbrt(cell->loss) * per_root - 0.35;
        parts[i] = whole_parts(greater(parts_for_ratio(cell), needed), MOST_PARTS);
    }
    return split(run, parts);
}

bool mesh_halve(struct run *run) {
    unsigned *parts = take_parts(run);
    for (size_t i = 0; parts && i < run->count; i++)
        parts[i] = 2;
    return parts && split(run, parts);
}
