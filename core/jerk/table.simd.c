/* Turns the limits on a window's cells into the table of rows. */
#include "core/base/bernstein.h"
#include "core/jerk/program.h"

/* The fraction of each limit that cells which are not settled leave unused. */
static const double OVERLAP_ROOM = 0.003;

/* Multiplying by x raises a term's degree by this. */
enum { X_DEGREE = CUBIC - 1 };
enum { CONSTANT = CUBIC }; /* a row's last column */

/* The joints' own limits come first, each as the group with its kind's number. */
enum { JOINT_GROUPS = LIMIT_JERK + 1 };

static void describe_limit(struct limit *limit, const struct cell *cell, struct group *groups) {
    const struct terms *terms = limit->ops->enclose(limit, cell->piece, cell->from, cell->to);
    for (size_t g = 0; g < limit->groups; g++)
        groups[g] = (struct group){terms[g].shape == TERMS_CONE ? GROUP_CONE : GROUP_PLAIN,
                                   terms[g].degree + X_DEGREE, CUBIC + 1, .terms = terms[g].count};
}

/* There is one more group than `group_count`, which marks where the others end. */
static bool describe_groups(struct program *program) {
    const struct problem *problem = program->window->course->problem;
    size_t count = JOINT_GROUPS;
    for (size_t k = 0; k < problem->limit_count; k++)
        count += problem->limits[k]->ops->enclose ? problem->limits[k]->groups : 0;
    struct group *groups = TAKE_ZEROED(problem->workspace, struct group, count + 1);
    if (!groups)
        return false;
    size_t joints = problem->path.joints;
    groups[LIMIT_VELOCITY] = (struct group){GROUP_ANCHORED, RATE_DEGREE, CUBIC + 1, .terms = 1};
    groups[LIMIT_ACCELERATION] =
        (struct group){GROUP_PLAIN, problem->path.degree + 1, CUBIC,
                       .terms = problem_limits(problem, LIMIT_ACCELERATION) ? joints : 0};
    groups[LIMIT_JERK] = (struct group){GROUP_ANCHORED, RATE_DEGREE, CUBIC, .terms = joints};
    for (size_t k = 0, g = JOINT_GROUPS; k < problem->limit_count; k++) {
        if (problem->limits[k]->ops->enclose) {
            describe_limit(problem->limits[k], program->window->cells, groups + g);
            g += problem->limits[k]->groups;
        }
    }
    for (struct group *group = groups; group < groups + count; group++) {
        group[1].first_term = group->first_term + group->terms;
        group[1].first = group->first + group->terms * (size_t)(group->degree + 1) * group->columns;
    }
    program->groups = groups;
    program->group_count = count;
    return true;
}

/* Demands lower <= term <= upper, in fractions of `rooms` (for upper, then lower). `lean` has the
 * sign of the term's factor of s̈. */
static ALWAYS_INLINE void set_bounds(struct term *term, vec lower, vec upper, const vec rooms[2],
                                     vec lean, vec real) {
    vec_mask bounded[2] = {(upper < INFINITY) & (rooms[0] > 0) & (real > 0),
                           (lower > -INFINITY) & (rooms[1] > 0) & (real > 0)};
    vec gains[2] = {vec_select(bounded[0], 1 / rooms[0], vec_all(0)),
                    vec_select(bounded[1], -1 / rooms[1], vec_all(0))};
    vec bases[2] = {vec_select(bounded[0], -upper * gains[0], vec_all(FREE)),
                    vec_select(bounded[1], -lower * gains[1], vec_all(FREE))};
    UNROLLED
    for (int way = 0; way < WAYS; way++) {
        term->gain[way] = vec_select(lean < 0, gains[!way], gains[way]);
        term->base[way] = vec_select(lean < 0, bases[!way], bases[way]);
    }
}

/* A bound that leaves no room at rest is measured against the size of the term instead. */
static vec room_or_size(const struct block *block, const struct group *group, size_t term,
                        vec room) {
    if (vec_least(room) > 0)
        return room;
    vec size = vec_all(0);
    for (int k = 0; k <= group->degree; k++) {
        const vec *row = group_row(block, group, term, k);
        size = vec_max((vec_abs(row[0]) + vec_abs(row[1])) * block->x[0], size);
    }
    return vec_select(room > 0, room, size);
}

/* The cells of a block, lane by lane. */
struct spans {
    const struct problem *problem;
    const double *coefficients[LANES];
    const struct bounds *limits[LANES];
    vec from, per_width;
};

static ALWAYS_INLINE void gather_bounds(const struct spans *spans, enum limit_kind kind,
                                        size_t joint, vec *lower, vec *upper) {
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        (*lower)[lane] = spans->limits[lane][kind].lower[joint];
        (*upper)[lane] = spans->limits[lane][kind].upper[joint];
    }
}

/* Velocity is one term for all joints: the greatest of their coefficients, as fractions. Whether a
 * limit of 0 holds depends on the path alone. */
static ALWAYS_INLINE void add_velocity(const struct spans *spans, const vec *q, int degree,
                                       size_t joint, vec *fractions) {
    vec lower = {0};
    vec upper = {0};
    vec tangent[RATE_DEGREE + 1] = {{0}};
    gather_bounds(spans, LIMIT_VELOCITY, joint, &lower, &upper);
    lower = vec_select(lower < 0, 1 / lower, vec_all(0));
    upper = vec_select(upper > 0, 1 / upper, vec_all(0));
    rates_add(q, degree, spans->per_width, LIMIT_VELOCITY, 0, vec_all(1), tangent);
    rates_to_bernstein(tangent, RATE_DEGREE);
    UNROLLED
    for (int k = 0; k <= RATE_DEGREE; k++)
        fractions[k] = vec_max(vec_max(tangent[k] * lower, tangent[k] * upper), fractions[k]);
}

static ALWAYS_INLINE void fill_joint_term(const struct spans *spans, const vec *q, int degree,
                                          enum limit_kind kind, size_t joint,
                                          const struct group *group, const struct block *block) {
    int term_degree = kind == LIMIT_JERK ? RATE_DEGREE : degree + 1;
    vec *rows = group_row(block, group, joint, 0);
    UNROLLED
    for (int power = 0; power < CUBIC; power++) {
        vec column[RATE_DEGREE + 1] = {{0}};
        rates_add(q, degree, spans->per_width, kind, power, vec_all(1), column);
        rates_to_bernstein(column, term_degree);
        UNROLLED
        for (int k = 0; k <= term_degree; k++)
            rows[k * CUBIC + power] = column[k];
    }
    vec lower = {0};
    vec upper = {0};
    vec lean = q[1];
    UNROLLED
    for (int p = 2; p <= degree; p++)
        lean += q[p];
    gather_bounds(spans, kind, joint, &lower, &upper);
    struct term *term = &block->terms[group->first_term + joint];
    if (kind == LIMIT_JERK)
        set_bounds(term, vec_all(0), vec_all(0), (vec[]){upper, -lower}, lean, block->real);
    else
        set_bounds(term, lower, upper,
                   (vec[]){room_or_size(block, group, joint, upper),
                           room_or_size(block, group, joint, -lower)},
                   lean, block->real);
    for (int way = 0; way < WAYS; way++)
        term->base[way] = vec_select(term->gain[way] == 0, vec_all(FREE), term->base[way]);
}

static ALWAYS_INLINE void fill_joints(const struct program *program, const struct spans *spans,
                                      int degree, vec least_fraction, const struct block *block) {
    const struct path *path = &spans->problem->path;
    const struct group *groups = program->groups;
    vec fractions[RATE_DEGREE + 1];
    for (int k = 0; k <= RATE_DEGREE; k++)
        fractions[k] = least_fraction;
    for (size_t joint = 0; joint < path->joints; joint++) {
        vec q[PATH_MAX_DEGREE + 1] = {{0}};
        UNROLLED
        for (int p = 1; p <= degree; p++) {
            vec powers = {0};
            UNROLLED
            for (int lane = 0; lane < LANES; lane++)
                powers[lane] = spans->coefficients[lane][(size_t)p * path->stride + joint];
            q[p] = powers;
        }
        rates_localise(q, degree, spans->from, block->width);
        if (problem_limits(spans->problem, LIMIT_VELOCITY))
            add_velocity(spans, q, degree, joint, fractions);
        if (groups[LIMIT_ACCELERATION].terms)
            fill_joint_term(spans, q, degree, LIMIT_ACCELERATION, joint,
                            &groups[LIMIT_ACCELERATION], block);
        fill_joint_term(spans, q, degree, LIMIT_JERK, joint, &groups[LIMIT_JERK], block);
    }
    for (int k = 0; k <= RATE_DEGREE; k++) {
        vec *row = group_row(block, &groups[LIMIT_VELOCITY], 0, k);
        row[0] = row[1] = row[2] = row[3] = vec_all(0);
        row[CONSTANT] = fractions[k];
    }
    vec_mask bounded = (fractions[0] + fractions[RATE_DEGREE / 2] + fractions[RATE_DEGREE] > 0) |
                       (fractions[1] + fractions[2] + fractions[4] + fractions[5] > 0);
    block->terms[groups[LIMIT_VELOCITY].first_term] =
        (struct term){.gain = {vec_all(1), vec_all(0)},
                      .base = {vec_select(bounded & (block->real > 0), vec_all(0), vec_all(FREE)),
                               vec_all(FREE)}};
}

/* Parks one cell's a, b, c and bounds in the places that convert_term takes them from. */
static void park_terms(const struct terms *terms, const struct group *group,
                       const struct block *block, int lane) {
    bool speed = terms->shape == TERMS_SPEED;
    for (size_t t = 0, at = 0; t < terms->count; t++) {
        for (int k = 0; k <= terms->degree; k++, at++) {
            vec *row = group_row(block, group, t, k);
            row[0][lane] = terms->b[at];
            row[1][lane] = speed ? 0 : terms->a[at];
            row[CONSTANT][lane] = speed ? 0 : terms->c[at];
        }
        struct range bounds = terms->shape == TERMS_CONE ? RANGE_NON_NEGATIVE : terms->bounds[t];
        block->terms[group->first_term + t].base[0][lane] = speed ? -INFINITY : bounds.least;
        block->terms[group->first_term + t].base[1][lane] = bounds.most;
    }
}

/* Multiplies a·x′/2 + b·x + c out. With their binomial coefficients multiplied in, Bernstein
 * coefficients multiply as powers do, and τ^j of degree 3 has the coefficients C(3 - j, i - j). */
static void convert_term(const struct group *group, const struct block *block, size_t t) {
    static const double monomials[CUBIC][CUBIC] = {
        {1, 3, 3, 1}, {0, 1, 2, 1}, {0, 0, 1, 1}, {0, 0, 0, 1}};
    vec out[BERNSTEIN_MAX_DEGREE + 1][CUBIC + 1];
    int degree = group->degree - X_DEGREE;
    vec lean = vec_all(0);
    for (int k = 0; k <= group->degree; k++)
        for (int column = 0; column <= CONSTANT; column++)
            out[k][column] = vec_all(0);
    for (int k = 0; k <= degree; k++) {
        const vec *row = group_row(block, group, t, k);
        double times = binomial(degree, k);
        vec a = row[1] * times / (2 * block->width);
        lean += row[1];
        UNROLLED
        for (int i = 0; i < CUBIC; i++) {
            UNROLLED
            for (int j = 0; j < CUBIC; j++)
                out[k + i][j] += row[0] * times * monomials[j][i] +
                                 (j ? a * (j * monomials[j - 1][i]) : vec_all(0));
            out[k + i][CONSTANT] += row[CONSTANT] * times * monomials[0][i];
        }
    }
    struct term *term = &block->terms[group->first_term + t];
    vec lower = term->base[0];
    vec upper = term->base[1];
    vec rooms[2] = {{0}, {0}};
    for (int k = 0; k <= group->degree; k++) {
        vec *row = group_row(block, group, t, k);
        for (int column = 0; column <= CONSTANT; column++)
            row[column] = out[k][column] * (1 / binomial(group->degree, k));
        rooms[0] = vec_max(vec_abs(upper - row[CONSTANT]), rooms[0]);
        rooms[1] = vec_max(vec_abs(lower - row[CONSTANT]), rooms[1]);
    }
    for (int k = 0; k < 2; k++)
        rooms[k] = room_or_size(block, group, t, rooms[k]);
    set_bounds(term, lower, upper, rooms, group->kind == GROUP_CONE ? vec_all(-1) : lean,
               block->real);
}

static void fill_other_limits(const struct program *program, size_t index) {
    const struct problem *problem = program->window->course->problem;
    const struct block *block = &program->blocks[index];
    const struct group *groups = program->groups + JOINT_GROUPS;
    for (size_t k = 0; k < problem->limit_count; k++) {
        struct limit *limit = problem->limits[k];
        if (!limit->ops->enclose)
            continue;
        for (int lane = 0; lane < LANES; lane++) {
            const struct cell *cell = program_cell(program, index, lane);
            const struct terms *terms =
                limit->ops->enclose(limit, cell->piece, cell->from, cell->to);
            for (size_t g = 0; g < limit->groups; g++)
                park_terms(&terms[g], &groups[g], block, lane);
        }
        for (size_t g = 0; g < limit->groups; g++)
            for (size_t t = 0; t < groups[g].terms; t++)
                convert_term(&groups[g], block, t);
        groups += limit->groups;
    }
}

static void fill_block(const struct program *program, size_t index) {
    const struct run *window = program->window;
    const struct problem *problem = window->course->problem;
    struct block *block = &program->blocks[index];
    struct spans spans = {.problem = problem};
    vec least_fraction = {0};
    for (int lane = 0; lane < LANES; lane++) {
        const struct cell *cell = program_cell(program, index, lane);
        const struct piece *piece = &problem->path.pieces[cell->piece];
        spans.coefficients[lane] = path_coefficients(&problem->path, cell->piece);
        spans.limits[lane] = problem->regions[piece->region].limits;
        spans.from[lane] = cell->from;
        least_fraction[lane] = piece->scale / window->speed_cap;
        block->width[lane] = cell_width(cell);
        block->real[lane] = index * LANES + (size_t)lane < window->count;
        for (int k = 0; k < CUBIC; k++)
            block->x[k][lane] = cell->x[k];
        for (int side = 0; window->pacing > 0 && side < 2; side++)
            block->price[side][lane] = pow(window->pacing * cell->pace[side], -1.5);
    }
    spans.per_width = 1 / block->width;
    if (problem->path.degree == 3)
        fill_joints(program, &spans, 3, least_fraction, block);
    else
        fill_joints(program, &spans, PATH_MAX_DEGREE, least_fraction, block);
    fill_other_limits(program, index);
}

static void leave_room(const struct program *program, size_t index, size_t settled) {
    vec room = {0};
    for (int lane = 0; lane < LANES; lane++)
        room[lane] = index * LANES + (size_t)lane < settled ? 0 : OVERLAP_ROOM;
    for (const struct group *group = program->groups;
         group < program->groups + program->group_count; group++) {
        struct term *terms = program->blocks[index].terms + group->first_term;
        for (size_t k = 0; k < group->terms * WAYS; k++) {
            if (group->kind == GROUP_ANCHORED)
                terms[k / WAYS].gain[k % WAYS] *= 1 + room;
            else
                terms[k / WAYS].base[k % WAYS] += room;
        }
    }
}

bool SIMD(table_build)(const struct run *window, size_t settled, struct program *program) {
    struct workspace *workspace = window->course->problem->workspace;
    *program = (struct program){window, .block_count = (window->count + LANES - 1) / LANES};
    program->blocks = TAKE_ZEROED(workspace, struct block, program->block_count);
    if (!program->blocks || !describe_groups(program))
        return false;
    const struct group *end = &program->groups[program->group_count];
    for (size_t i = 0; i < program->block_count; i++) {
        struct block *block = &program->blocks[i];
        block->table = TAKE(workspace, vec, end->first);
        block->terms = TAKE(workspace, struct term, end->first_term);
        block->rows = TAKE(workspace, struct row, MOST_ROWS);
        block->origins = TAKE(workspace, struct origin, MOST_ROWS);
        if (!block->table || !block->terms || !block->rows || !block->origins ||
            !workspace_on_time(workspace))
            return false;
        fill_block(program, i);
        if ((i + 1) * LANES > settled)
            leave_room(program, i, settled);
    }
    return true;
}
