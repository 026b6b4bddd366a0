#include "core/convex/simplex.h"

#include <limits.h>
#include <lpsolve/lp_lib.h>
#include <pthread.h>

/* The largest weight in each row. lp_solve overlooks a violation of 1e-9, which must be well below
 * the residual check. */
static const double ROW_SIZE = 64;
/* In a scaled model, weights below this are dropped and bounds above this are none. */
static const double NEGLIGIBLE = 1e-11;
static const double BOUNDLESS = 1e15;
/* lp_solve measures a column from its lower bound, so one further down would cost digits. */
static const double DEEPEST_BOUND = -64;
/* A kept basis whose pivots have shrunk to this is all but singular. */
static const double LEAST_PIVOT = 1e-7;
/* A second try takes pivots this small. It does not change to the primal method, whose first phase
 * can crash lp_solve. */
static const double SMALL_PIVOT = 1e-10;
/* For each row and column; only a solve that cycles takes this many. */
enum { MOST_ITERATIONS = 200 };

/* A column of the model: a program's column, or its positive or negative part. */
struct part {
    size_t column;
    bool negative;
    struct range bounds;
    double unit;    /* of the column, for each of this part */
    bool has_pivot; /* some tight cut depends on it */
};

struct simplex {
    struct workspace *workspace;
    const struct program *program;
    lprec *model;
    bool complete; /* lp_solve had the memory for all that was added */
    long iterations_left;
    int part_count, cut_count;
    struct part *parts;
    bool **tight;
    double *weights; /* scratch for a row */
    int *indices;    /* scratch for a row or a basis */
};

/* Each make_lp would look for a BLAS library with dlopen, and race on the result. The program is
 * linked with --wrap=load_BLAS, which leaves lp_solve its built-in routines. */
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
MYBOOL __wrap_load_BLAS(const char *library) {
    (void)library;
    return FALSE;
}

/* The first model sets up those routines, for all threads. */
static void make_first_model(void) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static bool made;
    pthread_mutex_lock(&lock);
    if (!made)
        delete_lp(make_lp(0, 0));
    made = true;
    pthread_mutex_unlock(&lock);
}

struct simplex *simplex_prepare(struct workspace *workspace, const struct program *program,
                                size_t cuts) {
    make_first_model();
    size_t parts = 2 * program->column_count;
    if (parts + cuts >= INT_MAX) {
        fail_too_large(workspace, "rows and columns in a stage", INT_MAX, "Use fewer constraints.");
        return NULL;
    }
    struct simplex *simplex = TAKE(workspace, struct simplex, 1);
    if (!simplex)
        return NULL;
    *simplex = (struct simplex){.workspace = workspace,
                                .parts = TAKE(workspace, struct part, parts),
                                .tight = TAKE(workspace, bool *, cuts),
                                .weights = TAKE(workspace, double, parts),
                                .indices = TAKE(workspace, int, 1 + cuts + parts)};
    return simplex->parts && simplex->tight && simplex->weights && simplex->indices ? simplex
                                                                                    : NULL;
}

static void split_columns(struct simplex *simplex, size_t pushed) {
    struct part *next = simplex->parts;
    for (size_t j = 0; j < simplex->program->column_count; j++) {
        struct column column = simplex->program->columns[j];
        if (column.scale == 0 && j != pushed)
            continue;
        struct range bounds = {0, 0};
        if (column.scale > 0)
            bounds = (struct range){column.bounds.least / column.scale,
                                    column.bounds.most / column.scale};
        if (bounds.least >= DEEPEST_BOUND) {
            *next++ = (struct part){j, false, bounds, column.scale, false};
            continue;
        }
        if (bounds.most > 0)
            *next++ = (struct part){j, false, {0, bounds.most}, column.scale, false};
        *next++ =
            (struct part){j, true, {greater(-bounds.most, 0), -bounds.least}, -column.scale, false};
    }
    simplex->part_count = (int)(next - simplex->parts);
}

static int __WINAPI should_stop(lprec *model, void *handle) {
    (void)model;
    struct simplex *simplex = handle;
    return --simplex->iterations_left < 0 || !workspace_on_time(simplex->workspace);
}

static bool set_columns(struct simplex *simplex, size_t column, int sign) {
    int count = 0;
    for (int k = 0; k < simplex->part_count; k++) {
        struct part part = simplex->parts[k];
        if (!set_bounds(simplex->model, k + 1, part.bounds.least,
                        part.bounds.most < BOUNDLESS ? part.bounds.most
                                                     : get_infinite(simplex->model)))
            return false;
        if (part.column == column) {
            simplex->weights[count] = part.negative ? sign : -sign;
            simplex->indices[count++] = k + 1;
        }
    }
    return set_obj_fnex(simplex->model, count, simplex->weights, simplex->indices);
}

void simplex_begin(struct simplex *simplex, const struct program *program, size_t column,
                   int sign) {
    simplex->program = program;
    simplex->cut_count = 0;
    split_columns(simplex, column);
    lprec *model = simplex->model = make_lp(0, simplex->part_count);
    simplex->complete = model != NULL;
    if (!model)
        return;
    set_verbose(model, NEUTRAL);
    set_outputfile(model, "");
    set_scaling(model, SCALE_NONE);
    set_break_numeric_accuracy(model, BOUNDLESS); /* the caller checks residuals, relatively */
    put_abortfunc(model, should_stop, simplex);
    /* Otherwise every number is rounded to about 11 digits on its way in, and slowly. */
    model->matA->epsvalue = 0;
    set_add_rowmode(model, TRUE);
    simplex->complete = set_columns(simplex, column, sign);
}

void simplex_add_cut(struct simplex *simplex, const struct cut *cut, bool *tight) {
    double factor = ROW_SIZE / (cut->scale > 0 ? cut->scale : fabs(cut->bound));
    if (!simplex->complete || isinf(factor) ||
        (!cut->exact && !(cut->bound * factor < BOUNDLESS))) {
        *tight = false;
        return;
    }
    int count = 0;
    for (int k = 0; k < simplex->part_count; k++) {
        struct part *part = &simplex->parts[k];
        double weight = cut->weights[part->column] * part->unit * factor;
        if (fabs(weight) > NEGLIGIBLE) {
            simplex->weights[count] = weight;
            simplex->indices[count++] = k + 1;
            part->has_pivot |= *tight && fabs(weight) > LEAST_PIVOT;
        }
    }
    simplex->tight[simplex->cut_count++] = tight;
    simplex->complete = add_constraintex(
        simplex->model, count, simplex->weights, simplex->indices, cut->exact ? EQ : LE,
        range_clamp((struct range){-BOUNDLESS, BOUNDLESS}, cut->bound * factor));
}

/* lp_solve numbers the rows from 1 and then the columns. It lists the basic ones first, and negates
 * those at their lower bound. A basis that no longer fits the cuts is not used. */
static void resume_from(struct simplex *simplex, const struct column_basis *basis) {
    int total = simplex->cut_count + simplex->part_count;
    int basic = 0;
    int last = total;
    for (int k = 0; k < total; k++) {
        enum standing standing;
        if (k < simplex->cut_count) {
            standing = *simplex->tight[k] ? STANDING_AT_LEAST : STANDING_BASIC;
        } else {
            const struct part *part = &simplex->parts[k - simplex->cut_count];
            standing = basis[part->column].parts[part->negative];
            if (standing == STANDING_BASIC && !part->has_pivot)
                return;
            if (standing == STANDING_AT_MOST && !(part->bounds.most < BOUNDLESS))
                standing = STANDING_AT_LEAST;
        }
        simplex->indices[standing == STANDING_BASIC ? ++basic : last--] =
            standing == STANDING_AT_MOST ? k + 1 : -(k + 1);
    }
    if (basic == simplex->cut_count && !set_basis(simplex->model, simplex->indices, TRUE))
        default_basis(simplex->model);
}

static bool read_solution(struct simplex *simplex, struct column_basis *basis, double *point) {
    double *values = NULL;
    if (!get_ptr_variables(simplex->model, &values) ||
        !get_basis(simplex->model, simplex->indices, TRUE))
        return false;
    for (size_t j = 0; j < simplex->program->column_count; j++) {
        point[j] = 0;
        basis[j] = (struct column_basis){{STANDING_AT_LEAST, STANDING_AT_LEAST}};
    }
    bool finite = true;
    for (int place = 1; place <= simplex->cut_count + simplex->part_count; place++) {
        int k = abs(simplex->indices[place]) - 1 - simplex->cut_count;
        bool basic = place <= simplex->cut_count;
        if (k < 0) {
            *simplex->tight[k + simplex->cut_count] = !basic;
            continue;
        }
        const struct part *part = &simplex->parts[k];
        bool at_least = simplex->indices[place] < 0;
        double value = basic ? values[k] : at_least ? part->bounds.least : part->bounds.most;
        finite &= fabs(value) < BOUNDLESS;
        basis[part->column].parts[part->negative] = basic      ? STANDING_BASIC
                                                    : at_least ? STANDING_AT_LEAST
                                                               : STANDING_AT_MOST;
        point[part->column] += range_clamp(part->bounds, value) * part->unit;
    }
    return finite;
}

static enum answer run(struct simplex *simplex, bool bold, struct column_basis *basis,
                       double *point) {
    set_add_rowmode(simplex->model, FALSE);
    if (bold)
        set_epspivot(simplex->model, SMALL_PIVOT);
    resume_from(simplex, basis);
    simplex->iterations_left = (long)MOST_ITERATIONS * (simplex->cut_count + simplex->part_count);
    int status = solve(simplex->model);
    simplex->complete = status != NOMEMORY;
    if (!workspace_on_time(simplex->workspace))
        return ANSWER_ABORTED;
    if (status == INFEASIBLE)
        return ANSWER_NONE;
    return status == OPTIMAL && read_solution(simplex, basis, point) ? ANSWER_FOUND
                                                                     : ANSWER_TROUBLE;
}

enum answer simplex_solve(struct simplex *simplex, bool bold, struct column_basis *basis,
                          double *point) {
    enum answer answer = simplex->complete ? run(simplex, bold, basis, point) : ANSWER_ABORTED;
    delete_lp(simplex->model);
    if (simplex->complete)
        return answer;
    fail_with(simplex->workspace, FAULT_NO_MEMORY, "There is not enough memory for lp_solve.");
    return ANSWER_ABORTED;
}
