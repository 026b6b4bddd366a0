/* The dual active-set method of Goldfarb and Idnani. The point is always the nearest one on a set
 * of active cuts. It moves onto the cut that it violates most, letting go of any cut whose
 * multiplier reaches zero on the way. The active normals are kept as N = Q·R. */
#include "core/convex/least_norm.h"

#include <string.h>

#include "core/convex/cut.h"

/* A cut is kept if it is passed by less than this fraction of its size, the usual error in a motion
 * that lp_solve has found. */
static const double ROUNDING = 1e-10;
/* Where there is a single solution, that error grows, and the last cuts may conflict by this much.
 */
static const double CONFLICT = 1e-9;
/* A unit normal this near to the span of the active ones adds nothing to them. */
static const double DEPENDENT = 1e-10;
static const double LOOSENESS[] = {0, 5e-10, 2e-9, 1e-8, 1e-7, 3e-7};
enum { MOST_CUTS = 400 }; /* for each column */

struct active_cut {
    double multiplier;
    bool exact;
};

struct least_norm {
    struct workspace *workspace;
    size_t given, size; /* columns that are fixed, and free */
    size_t count;       /* active cuts */
    struct active_cut *active;
    double *pulls;   /* [cut][given]: its weights on the fixed columns */
    double *q, *r;   /* [column of the matrix][size] */
    double *image;   /* Qᵀ times the new normal */
    double *release; /* R⁻¹ times that: how fast each multiplier falls */
    double *direction;
    struct cut cut;    /* the newest */
    double multiplier; /* its own, until it is active */
};

struct least_norm *least_norm_prepare(struct workspace *workspace, const struct program *program,
                                      size_t given) {
    struct least_norm *solver = TAKE(workspace, struct least_norm, 1);
    if (!solver)
        return NULL;
    size_t size = program->column_count - given;
    *solver = (struct least_norm){.workspace = workspace,
                                  .given = given,
                                  .size = size,
                                  .active = TAKE(workspace, struct active_cut, size),
                                  .pulls = TAKE(workspace, double, size *given),
                                  .q = TAKE(workspace, double, size *size),
                                  .r = TAKE(workspace, double, size *size),
                                  .image = TAKE(workspace, double, size),
                                  .release = TAKE(workspace, double, size),
                                  .direction = TAKE(workspace, double, program->row_count),
                                  .cut.weights = TAKE(workspace, double, program->column_count)};
    return solver->active && solver->pulls && solver->q && solver->r && solver->image &&
                   solver->release && solver->direction && solver->cut.weights
               ? solver
               : NULL;
}

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

static void add_multiple(double *restrict sum, double factor, const double *restrict more,
                         size_t count) {
    for (size_t k = 0; k < count; k++)
        sum[k] += factor * more[k];
}

struct rotation {
    double cosine, sine;
};

static void rotate(struct rotation rotation, double *a, double *b, size_t count, size_t stride) {
    for (size_t k = 0; k < count * stride; k += stride) {
        double first = a[k];
        a[k] = rotation.cosine * first + rotation.sine * b[k];
        b[k] = rotation.cosine * b[k] - rotation.sine * first;
    }
}

/* Turns columns k and k + 1 of Q so that entry k + 1 of the `count` vectors' first becomes 0. */
static void eliminate(struct least_norm *solver, size_t k, double *vectors, size_t count) {
    double length = sqrt(vectors[k] * vectors[k] + vectors[k + 1] * vectors[k + 1]);
    if (vectors[k + 1] == 0 || length == 0)
        return;
    struct rotation rotation = {vectors[k] / length, vectors[k + 1] / length};
    size_t size = solver->size;
    rotate(rotation, vectors + k, vectors + k + 1, count, size);
    rotate(rotation, solver->q + k * size, solver->q + (k + 1) * size, size, 1);
}

static void activate(struct least_norm *solver) {
    size_t k = solver->count++;
    for (size_t below = solver->size - 1; below > k; below--)
        eliminate(solver, below - 1, solver->image, 1);
    memcpy(solver->r + k * solver->size, solver->image, solver->size * sizeof(double));
    memcpy(solver->pulls + k * solver->given, solver->cut.weights, solver->given * sizeof(double));
    solver->active[k] = (struct active_cut){solver->multiplier, solver->cut.exact};
    solver->multiplier = 0;
}

static void remove_item(void *items, size_t item_size, size_t k, size_t count) {
    char *item = (char *)items + k * item_size;
    memmove(item, item + item_size, (count - 1 - k) * item_size);
}

static void deactivate(struct least_norm *solver, size_t k) {
    remove_item(solver->active, sizeof *solver->active, k, solver->count);
    remove_item(solver->pulls, solver->given * sizeof(double), k, solver->count);
    remove_item(solver->r, solver->size * sizeof(double), k, solver->count);
    for (solver->count--; k < solver->count; k++)
        eliminate(solver, k, solver->r + k * solver->size, solver->count - k);
}

/* Returns the squared length of the new normal's part that the active ones do not span. */
static double decompose(struct least_norm *solver) {
    size_t size = solver->size;
    memset(solver->image, 0, size * sizeof(double));
    for (size_t j = 0; j < size; j++) {
        double weight = solver->cut.weights[solver->given + j];
        for (size_t k = 0; weight != 0 && k < size; k++)
            solver->image[k] += weight * solver->q[k * size + j];
    }
    memcpy(solver->release, solver->image, solver->count * sizeof(double));
    for (size_t k = solver->count; k-- > 0;) {
        solver->release[k] /= solver->r[k * size + k];
        add_multiple(solver->release, -solver->release[k], solver->r + k * size, k);
    }
    return dot(solver->image + solver->count, solver->image + solver->count, size - solver->count);
}

/* The active cut whose multiplier reaches zero first, if it does within `step`, which it shortens.
 */
static size_t first_released(const struct least_norm *solver, double *step) {
    size_t first = SIZE_MAX;
    for (size_t k = 0; k < solver->count; k++) {
        struct active_cut cut = solver->active[k];
        if (!cut.exact && solver->release[k] > DEPENDENT &&
            cut.multiplier < *step * solver->release[k]) {
            *step = cut.multiplier / solver->release[k];
            first = k;
        }
    }
    return first;
}

static bool normalise_cut(struct least_norm *solver) {
    struct cut *cut = &solver->cut;
    const double *normal = cut->weights + solver->given;
    double length = sqrt(dot(normal, normal, solver->size));
    if (length == 0)
        return false;
    for (size_t j = 0; j < solver->given + solver->size; j++)
        cut->weights[j] /= length;
    cut->bound /= length;
    return true;
}

/* False, with the point where it was, if the cut contradicts the active ones. */
static bool move_onto_cut(struct least_norm *solver, double *point) {
    size_t size = solver->size;
    for (;;) {
        double freedom = decompose(solver);
        bool moves = freedom > DEPENDENT * DEPENDENT;
        double excess = dot(solver->cut.weights, point, solver->given + size) - solver->cut.bound;
        double step = moves ? greater(excess, 0) / freedom : INFINITY;
        size_t released = first_released(solver, &step);
        if (isinf(step))
            return false;
        for (size_t k = solver->count; moves && k < size; k++)
            add_multiple(point + solver->given, -step * solver->image[k], solver->q + k * size,
                         size);
        for (size_t k = 0; k < solver->count; k++)
            solver->active[k].multiplier -= step * solver->release[k];
        solver->multiplier += step;
        if (released == SIZE_MAX) {
            activate(solver);
            return true;
        }
        deactivate(solver, released);
    }
}

/* Each of these replaces the cut if it finds one that is violated by more than `worst`. */
static double cut_by_rows(struct least_norm *solver, const struct program *program,
                          const double *point, double worst) {
    const struct row *found = NULL;
    for (size_t r = 0; r < program->row_count; r++) {
        double excess = row_excess(program, &program->rows[r], point);
        if (fabs(excess) > fabs(worst)) {
            worst = excess;
            found = &program->rows[r];
        }
    }
    if (found)
        cut_from_row(program, found, worst > 0 ? 1 : -1, &solver->cut);
    return fabs(worst);
}

static double cut_by_bounds(struct least_norm *solver, const struct program *program,
                            const double *point, double worst) {
    for (size_t j = solver->given; j < program->column_count; j++) {
        double nearest = range_clamp(program->columns[j].bounds, point[j]);
        if (!(fabs(point[j] - nearest) > worst * greater(program->columns[j].scale, fabs(nearest))))
            continue;
        worst = fabs(point[j] - nearest) / greater(program->columns[j].scale, fabs(nearest));
        memset(solver->cut.weights, 0, program->column_count * sizeof(double));
        solver->cut.weights[j] = point[j] > nearest ? 1 : -1;
        solver->cut.bound = solver->cut.weights[j] * nearest;
        solver->cut.exact = false;
    }
    return worst;
}

static double cut_by_cones(struct least_norm *solver, const struct program *program,
                           const double *point, double worst) {
    for (size_t c = 0; c < program->cone_count; c++) {
        double excess = cone_excess(program, program->cones[c], point, solver->direction);
        if (excess > worst) {
            worst = excess;
            cut_from_cone(program, program->cones[c], solver->direction, &solver->cut);
        }
    }
    return worst;
}

static void start_at_origin(struct least_norm *solver, const struct program *program,
                            double *point) {
    for (size_t j = 0; j < program->column_count; j++)
        point[j] = j < solver->given ? program->columns[j].bounds.least : 0;
    memset(solver->q, 0, solver->size * solver->size * sizeof(double));
    for (size_t k = 0; k < solver->size; k++)
        solver->q[k * solver->size + k] = 1;
    solver->count = 0;
    solver->multiplier = 0;
}

/* Equations go first, without a search. Any that this misses are found later. False if out of time.
 */
static bool meet_equations(struct least_norm *solver, const struct program *program,
                           double *point) {
    for (const struct row *row = program->rows; row < program->rows + program->row_count; row++) {
        double excess = row_is_equation(program, row) ? row_excess(program, row, point) : 0;
        if (fabs(excess) <= ROUNDING)
            continue;
        cut_from_row(program, row, excess > 0 ? 1 : -1, &solver->cut);
        if (normalise_cut(solver))
            move_onto_cut(solver, point);
        if (!workspace_on_time(solver->workspace))
            return false;
    }
    return true;
}

static enum answer project(struct least_norm *solver, const struct program *program,
                           double *point) {
    start_at_origin(solver, program, point);
    if (!meet_equations(solver, program, point))
        return ANSWER_ABORTED;
    for (size_t cuts = 0; cuts < MOST_CUTS * solver->size; cuts++) {
        double worst = cut_by_rows(solver, program, point, ROUNDING);
        worst = cut_by_bounds(solver, program, point, worst);
        worst = cut_by_cones(solver, program, point, worst);
        if (worst == ROUNDING)
            return isfinite(dot(point, point, program->column_count)) ? ANSWER_FOUND
                                                                      : ANSWER_TROUBLE;
        if (!workspace_on_time(solver->workspace))
            return ANSWER_ABORTED;
        if (!normalise_cut(solver) || !move_onto_cut(solver, point))
            return worst <= CONFLICT ? ANSWER_FOUND : ANSWER_NONE;
    }
    return ANSWER_TROUBLE;
}

enum answer least_norm_solve(struct least_norm *solver, struct program *program, double *point,
                             double *slopes) {
    enum answer answer = ANSWER_NONE;
    for (size_t k = 0; k < sizeof LOOSENESS / sizeof *LOOSENESS; k++) {
        program->looseness = LOOSENESS[k];
        answer = project(solver, program, point);
        if (answer == ANSWER_FOUND || answer == ANSWER_ABORTED)
            break;
    }
    for (size_t j = solver->given; j < program->column_count; j++)
        point[j] = range_clamp(program->columns[j].bounds, point[j]);
    for (size_t j = 0; j < solver->given; j++) {
        slopes[j] = solver->multiplier > 0 ? 2 * solver->multiplier * solver->cut.weights[j] : 0;
        for (size_t k = 0; k < solver->count; k++)
            slopes[j] += 2 * solver->active[k].multiplier * solver->pulls[k * solver->given + j];
    }
    return answer;
}
