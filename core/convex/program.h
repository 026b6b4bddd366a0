/* A small convex program: bounded columns, linear rows, and second-order cones.
 *
 * It is written anew for each question. A zeroed program only counts what is written to it, so
 * writing it once tells program_allocate how much room it will ever need. */
#pragma once

#include "core/base/workspace.h"

/* `scale` is the size that the value is expected to have; all tolerances follow from it. A column
 * of scale 0 is 0. */
struct column {
    struct range bounds;
    double scale;
};

struct term {
    size_t column;
    double weight;
};

/* constant + Σ weight·column lies within the bounds. */
struct row {
    struct range bounds;
    double constant;
    double scale; /* of its largest term */
    size_t first_term, end_term;
};

/* The norm of the `size` rows after `head` is at most that row. */
struct norm_bound {
    size_t head, size;
};

struct program {
    size_t column_count, row_count, term_count, cone_count;
    struct column *columns;
    struct row *rows;
    struct term *terms;
    struct norm_bound *cones;

    double cone_margin; /* each cone is narrowed by this fraction of its head */
    double looseness;   /* each row and cone is widened by this fraction of its size */
};

/* What a solver found. */
enum answer {
    ANSWER_FOUND,
    ANSWER_NONE,    /* the program has no solution */
    ANSWER_TROUBLE, /* numerical, which says nothing about the program */
    ANSWER_ABORTED, /* out of time or memory; the workspace has the fault */
};

/* A cone counts as kept when it is passed by no more than this fraction of its head, so a margin
 * of this much keeps the true cone. Each further digit would take two more rounds of cuts. */
static const double CONE_ACCURACY = 2e-8;

bool program_allocate(struct workspace *workspace, struct program *program);
void program_clear(struct program *program);

/* Returns the column's index. */
size_t program_add_column(struct program *program, struct range bounds, double scale);
void program_bound_column(struct program *program, size_t column, struct range bounds);

/* Terms and constants go to the row that was added last. A row whose terms are all far below
 * `least_scale` is rounding noise, and is not magnified. */
void program_add_row(struct program *program, struct range bounds, double least_scale);
void program_add_term(struct program *program, size_t column, double weight);
void program_bound_row(struct program *program, size_t row, struct range bounds);
void program_add_terms(struct program *program, size_t first_column, size_t count, double factor,
                       const double *weights);
void program_add_constant(struct program *program, double constant);

/* The next size + 1 rows form a cone. */
void program_add_cone(struct program *program, size_t size);

/* The size of the newest cone: that of its largest row so far. */
double program_cone_size(const struct program *program);

static inline double row_size(const struct row *row) {
    return greater(row->scale, fabs(row->constant));
}
