#include "core/convex/cut.h"

#include <string.h>

static double cone_size(const struct program *program, struct norm_bound cone) {
    double size = 0;
    for (size_t k = 0; k <= cone.size; k++)
        size = greater(row_size(&program->rows[cone.head + k]), size);
    return size;
}

/* Raises `size` to that of the largest term. */
static double row_value(const struct program *program, const struct row *row, const double *point,
                        double *size) {
    double value = row->constant;
    for (size_t k = row->first_term; k < row->end_term; k++) {
        double term = program->terms[k].weight * point[program->terms[k].column];
        value += term;
        *size = greater(fabs(term), *size);
    }
    return value;
}

double row_excess(const struct program *program, const struct row *row, const double *point) {
    if (isinf(row->bounds.least) && isinf(row->bounds.most))
        return 0;
    double size = row_size(row);
    double room = program->looseness * size;
    double value = row_value(program, row, point, &size);
    double nearest =
        range_clamp((struct range){row->bounds.least - room, row->bounds.most + room}, value);
    return value == nearest ? 0 : (value - nearest) / greater(size, fabs(nearest));
}

double cone_excess(const struct program *program, struct norm_bound cone, const double *point,
                   double *direction) {
    double size = cone_size(program, cone);
    double room = program->looseness * size;
    double head = row_value(program, &program->rows[cone.head], point, &size);
    double squares = 0;
    for (size_t k = 0; k < cone.size; k++) {
        direction[k] = row_value(program, &program->rows[cone.head + 1 + k], point, &size);
        squares += direction[k] * direction[k];
    }
    double norm = sqrt(squares);
    double excess = norm - (1 - program->cone_margin + CONE_ACCURACY) * head - room;
    if (excess <= 0)
        return 0;
    for (size_t k = 0; norm > 0 && k < cone.size; k++)
        direction[k] /= norm;
    return excess / size;
}

static void start_cut(const struct program *program, double bound, struct cut *cut) {
    memset(cut->weights, 0, program->column_count * sizeof *cut->weights);
    *cut = (struct cut){.weights = cut->weights, .bound = bound};
}

static void add_row(const struct program *program, const struct row *row, double factor,
                    struct cut *cut) {
    for (size_t k = row->first_term; k < row->end_term; k++)
        cut->weights[program->terms[k].column] += factor * program->terms[k].weight;
    cut->bound -= factor * row->constant;
    cut->scale = greater(fabs(factor) * row->scale, cut->scale);
}

void cut_from_row(const struct program *program, const struct row *row, int side, struct cut *cut) {
    start_cut(program, side > 0 ? row->bounds.most : -row->bounds.least, cut);
    add_row(program, row, side, cut);
    cut->bound += program->looseness * row_size(row);
    cut->exact = row_is_equation(program, row);
}

void cut_from_cone(const struct program *program, struct norm_bound cone, const double *direction,
                   struct cut *cut) {
    start_cut(program, program->looseness * cone_size(program, cone), cut);
    add_row(program, &program->rows[cone.head], program->cone_margin - 1, cut);
    for (size_t k = 0; k < cone.size; k++)
        add_row(program, &program->rows[cone.head + 1 + k], direction[k], cut);
}
