#include "core/convex/relaxation.h"

#include <string.h>

#include "core/convex/simplex.h"

/* A row that is passed by more than this fraction of its size joins the relaxation. */
static const double ROW_ROUNDING = 1e-12;
/* The residual check on what lp_solve was given: a few times its own tolerance. */
static const double RESIDUAL = 5e-10;

enum {
    MOST_ROUNDS = 500,
    PLANES_PER_DIMENSION = 12, /* that a cone may hold at once */
    ROW_PATIENCE = 8,          /* solves for which a row is kept without being tight */
};

/* A row's bound, or a tangent plane. */
struct member {
    int side; /* as in cut_from_row; 0 if it is not in the relaxation */
    bool tight;
    unsigned idle; /* solves since it was tight */
};

struct planes {
    size_t count;
    struct member *members;
    double *directions; /* [count + 1][the cone's size]; the last is scratch */
};

struct relaxation {
    struct simplex *simplex;
    struct column_basis *basis;
    struct member *rows;
    struct planes *cones;
    double *point, *excess;
    struct cut cut;
};

static bool prepare_planes(struct workspace *workspace, size_t size, struct planes *planes) {
    planes->count = PLANES_PER_DIMENSION * size;
    planes->members = TAKE_ZEROED(workspace, struct member, planes->count);
    planes->directions = TAKE(workspace, double, (planes->count + 1) * size);
    return planes->members && planes->directions;
}

struct relaxation *relaxation_prepare(struct workspace *workspace, const struct program *program) {
    struct relaxation *relaxation = TAKE(workspace, struct relaxation, 1);
    if (!relaxation)
        return NULL;
    *relaxation = (struct relaxation){
        .basis = TAKE_ZEROED(workspace, struct column_basis, program->column_count),
        .rows = TAKE_ZEROED(workspace, struct member, program->row_count),
        .cones = TAKE(workspace, struct planes, program->cone_count),
        .point = TAKE(workspace, double, program->column_count),
        .excess = TAKE(workspace, double, program->row_count),
        .cut.weights = TAKE(workspace, double, program->column_count)};
    if (!relaxation->basis || !relaxation->rows || !relaxation->cones || !relaxation->point ||
        !relaxation->excess || !relaxation->cut.weights)
        return NULL;
    size_t cuts = program->row_count;
    for (size_t c = 0; c < program->cone_count; c++) {
        if (!prepare_planes(workspace, program->cones[c].size, &relaxation->cones[c]))
            return NULL;
        cuts += relaxation->cones[c].count;
    }
    relaxation->simplex = simplex_prepare(workspace, program, cuts);
    return relaxation->simplex ? relaxation : NULL;
}

static void drop_idle(struct relaxation *relaxation, const struct program *program, bool all) {
    if (all)
        memset(relaxation->basis, 0, program->column_count * sizeof *relaxation->basis);
    for (size_t r = 0; r < program->row_count; r++) {
        struct member *member = &relaxation->rows[r];
        if (all || (!member->tight && member->idle > ROW_PATIENCE))
            *member = (struct member){0};
        if (!member->side && row_is_equation(program, &program->rows[r]))
            member->side = 1;
    }
    for (size_t c = 0; c < program->cone_count; c++)
        for (size_t k = 0; k < relaxation->cones[c].count; k++)
            if (all || !relaxation->cones[c].members[k].tight)
                relaxation->cones[c].members[k] = (struct member){0};
}

static void hand_over(struct relaxation *relaxation, struct member *member) {
    member->idle = member->tight ? 0 : member->idle + 1;
    simplex_add_cut(relaxation->simplex, &relaxation->cut, &member->tight);
}

static void hand_over_all(struct relaxation *relaxation, const struct program *program) {
    for (size_t r = 0; r < program->row_count; r++) {
        if (!relaxation->rows[r].side)
            continue;
        cut_from_row(program, &program->rows[r], relaxation->rows[r].side, &relaxation->cut);
        hand_over(relaxation, &relaxation->rows[r]);
    }
    for (size_t c = 0; c < program->cone_count; c++) {
        struct planes *planes = &relaxation->cones[c];
        for (size_t k = 0; k < planes->count; k++) {
            if (!planes->members[k].side)
                continue;
            cut_from_cone(program, program->cones[c],
                          planes->directions + k * program->cones[c].size, &relaxation->cut);
            hand_over(relaxation, &planes->members[k]);
        }
    }
}

/* Finds the excess of each row that lp_solve was not given. False if one that it was given fails.
 */
static bool check_rows(struct relaxation *relaxation, const struct program *program) {
    bool kept = true;
    for (size_t r = 0; r < program->row_count; r++) {
        const struct row *row = &program->rows[r];
        double excess = row_excess(program, row, relaxation->point);
        bool given = excess * relaxation->rows[r].side > 0 || row_is_equation(program, row);
        kept &= !isnan(excess) && (!given || fabs(excess) <= RESIDUAL + program->looseness);
        relaxation->excess[r] = given || isnan(excess) ? 0 : excess;
    }
    return kept;
}

/* Takes in the worst rows; a vertex needs no more than one a column. */
static bool take_rows(struct relaxation *relaxation, const struct program *program) {
    size_t taken = 0;
    for (; taken < 2 * program->column_count; taken++) {
        size_t worst = 0;
        for (size_t r = 1; r < program->row_count; r++)
            worst = fabs(relaxation->excess[r]) > fabs(relaxation->excess[worst]) ? r : worst;
        if (!program->row_count || fabs(relaxation->excess[worst]) <= ROW_ROUNDING)
            break;
        struct member *member = &relaxation->rows[worst];
        *member = (struct member){relaxation->excess[worst] > 0 ? 1 : -1, member->tight, 0};
        relaxation->excess[worst] = 0;
    }
    return taken > 0;
}

/* A free place, or else that of the plane that has been idle longest. */
static size_t place_for_plane(const struct planes *planes) {
    size_t best = 0;
    for (size_t k = 0; k < planes->count; k++) {
        struct member member = planes->members[k];
        if (!member.side)
            return k;
        if (!member.tight &&
            (planes->members[best].tight || member.idle > planes->members[best].idle))
            best = k;
    }
    return best;
}

static bool take_planes(struct relaxation *relaxation, const struct program *program) {
    bool taken = false;
    for (size_t c = 0; c < program->cone_count; c++) {
        struct planes *planes = &relaxation->cones[c];
        size_t size = program->cones[c].size;
        double *direction = planes->directions + planes->count * size;
        if (cone_excess(program, program->cones[c], relaxation->point, direction) <= RESIDUAL)
            continue;
        size_t place = place_for_plane(planes);
        planes->members[place] = (struct member){.side = 1};
        memcpy(planes->directions + place * size, direction, size * sizeof *direction);
        taken = true;
    }
    return taken;
}

static bool has_empty_bounds(const struct program *program) {
    bool empty = false;
    for (size_t j = 0; j < program->column_count; j++)
        empty |= range_is_empty(program->columns[j].bounds);
    for (size_t r = 0; r < program->row_count; r++)
        empty |= range_is_empty(program->rows[r].bounds);
    return empty;
}

enum answer relaxation_solve(struct relaxation *relaxation, const struct program *program,
                             size_t column, int sign, bool afresh, double *value) {
    if (has_empty_bounds(program))
        return ANSWER_NONE;
    drop_idle(relaxation, program, afresh);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        simplex_begin(relaxation->simplex, program, column, sign);
        hand_over_all(relaxation, program);
        enum answer answer =
            simplex_solve(relaxation->simplex, afresh, relaxation->basis, relaxation->point);
        if (answer != ANSWER_FOUND)
            return answer;
        bool kept = check_rows(relaxation, program);
        bool more_rows = take_rows(relaxation, program);
        if (!take_planes(relaxation, program) && !more_rows) {
            *value = relaxation->point[column];
            return kept ? ANSWER_FOUND : ANSWER_TROUBLE;
        }
    }
    return ANSWER_TROUBLE;
}

double relaxation_value(const struct relaxation *relaxation, size_t column) {
    return relaxation->point[column];
}
