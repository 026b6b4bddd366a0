#include "core/solve/blame.h"

#include <float.h>

#include "core/limits/joint.h"
#include "core/solve/lp_solver.h"
#include "core/solve/planar.h"

static const struct blame NO_BLAME = {NULL, -1};

static struct blame row_origin(const struct stages *stages, size_t row) {
    for (size_t k = 0; k < stages->problem->limit_count; k++) {
        struct row_block block = stages->blocks[k];
        if (row - block.first < block.layers * block.lanes)
            return (struct blame){stages->problem->limits[k],
                                  (int)((row - block.first) % block.lanes)};
    }
    return NO_BLAME;
}

/* The limit that by itself keeps one side's state out of `wanted`. */
static struct blame blame_state(struct stages *stages, size_t index, enum side side,
                                struct range wanted) {
    const struct interval *interval = &stages->window.grid->intervals[index];
    for (size_t k = 0; k < stages->problem->limit_count; k++) {
        const struct limit *limit = stages->problem->limits[k];
        const struct stage *stage = stages_of_limit(stages, index, k);
        struct range allowed = stage->states[side];
        if (allowed.most == 0 && allowed.least == 0 && stage->cap_component == -1)
            continue; /* a stop */
        if (!range_is_empty(range_meet(allowed, wanted)))
            continue;
        if (limit->kind == LIMIT_VELOCITY)
            return (struct blame){
                limit, joint_fastest(limit, side == SIDE_START ? interval->from : interval->to)};
        bool too_slow = allowed.least > greater(lesser(wanted.most, allowed.most), 0);
        return (struct blame){limit, too_slow ? stage->floor_component : stage->cap_component};
    }
    return NO_BLAME;
}

/* The edges of u at one x, as in the planar kernel, and the rows that form them. */
struct edges {
    struct range u;
    size_t lower_row, upper_row;
};

static struct edges edges_at(const struct stage *stage, double x) {
    struct edges edges = {{-INFINITY, INFINITY}, SIZE_MAX, SIZE_MAX};
    for (size_t row = 0; row < stage->rows; row++) {
        double lower = stage->lower[row] + stage->slope[row] * x;
        double upper = stage->upper[row] + stage->slope[row] * x;
        edges.lower_row = lower > edges.u.least ? row : edges.lower_row;
        edges.upper_row = upper < edges.u.most ? row : edges.upper_row;
        edges.u = range_meet((struct range){lower, upper}, edges.u);
    }
    return edges;
}

/* Of two rows that conflict, the one that strays further from u = 0 is the one to blame. */
static size_t blocking_row(const struct stage *stage, const struct range states[2]) {
    struct range x = states[SIDE_START];
    struct edges edges = edges_at(stage, x.least);
    if (range_is_empty(edges.u))
        return edges.u.least > -edges.u.most ? edges.lower_row : edges.upper_row;
    if (x.least + 2 * stage->width * edges.u.least > states[SIDE_END].most)
        return edges.lower_row;
    return isinf(x.most) ? edges.upper_row : edges_at(stage, x.most).upper_row;
}

static bool leads_anywhere(struct stage_solver *solver, const struct stage *stage, struct range x,
                           struct range y) {
    struct range states[2] = {x, y};
    return !range_is_empty(y) &&
           solver->extent(solver, stage, SIDE_START, states) == VERDICT_SOLVED &&
           !range_is_empty(states[SIDE_START]);
}

struct blame blame_dead_end(struct solution *solution, size_t index, const struct range states[2]) {
    struct stages *stages = &solution->stages;
    struct stage_solver *rows_alone = planar_prepare(stages->problem->workspace, stages->rows);
    const struct stage *stage = stages_at(stages, index, true);
    if (!rows_alone || !stage)
        return NO_BLAME;
    struct range allowed[2];
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        allowed[side] = range_meet(states[side], stage->states[side]);
        if (range_is_empty(allowed[side]) &&
            (stage->states[side].most != 0 || stage->states[side].least > 0))
            return blame_state(stages, index, side, states[side]);
    }
    if (range_is_empty(allowed[SIDE_START]) || range_is_empty(allowed[SIDE_END]))
        return NO_BLAME;
    if (!solution_is_planar(stages->problem)) {
        if (leads_anywhere(rows_alone, stage, allowed[SIDE_START], allowed[SIDE_END]))
            return lp_solver_blame(solution->solver, stage, allowed);
        /* No change to a row would help if a constraint forbids the far side from any state. */
        const struct range from_any[2] = {stage->states[SIDE_START], allowed[SIDE_END]};
        struct blame constraint =
            leads_anywhere(rows_alone, stage, from_any[SIDE_START], from_any[SIDE_END])
                ? lp_solver_blame(solution->solver, stage, from_any)
                : NO_BLAME;
        if (constraint.limit)
            return constraint;
    }

    /* If the rows lead on, but only to speeds beyond a limit on speed, that limit is in the way. */
    struct range onward[2] = {allowed[SIDE_START], states[SIDE_END]};
    struct blame row = row_origin(stages, blocking_row(stage, allowed));
    if (rows_alone->extent(rows_alone, stage, SIDE_END, onward) != VERDICT_SOLVED ||
        range_is_empty(onward[SIDE_END]))
        return row;
    struct blame cap = blame_state(stages, index, SIDE_END, onward[SIDE_END]);
    return cap.limit ? cap : row;
}

struct blame blame_at_rest(struct stages *stages, size_t index, bool or_leaving) {
    const struct stage *stage = stages_at(stages, index, index >= stages->window.first);
    if (!stage)
        return NO_BLAME;
    struct edges edges = edges_at(stage, 0);
    double push = greater(edges.u.least, -edges.u.most);
    if (push > 0 || (or_leaving && push == 0))
        return row_origin(stages, push == edges.u.least ? edges.lower_row : edges.upper_row);
    if (or_leaving && stage->states[SIDE_START].most == 0 && stage->cap_component != -1)
        return blame_state(stages, index, SIDE_START, (struct range){DBL_MIN, INFINITY});
    return NO_BLAME;
}
