#include "core/convex/program.h"

bool program_allocate(struct workspace *workspace, struct program *program) {
    program->columns = TAKE(workspace, struct column, program->column_count);
    program->rows = TAKE(workspace, struct row, program->row_count);
    program->terms = TAKE(workspace, struct term, program->term_count);
    program->cones = TAKE(workspace, struct norm_bound, program->cone_count);
    return program->columns && program->rows && program->terms && program->cones;
}

void program_clear(struct program *program) {
    program->column_count = program->row_count = program->term_count = program->cone_count = 0;
}

/* The next power of two, by which scaling is exact. */
static double rounded_up(double scale) {
    int exponent = 0;
    return frexp(scale, &exponent) == 0 ? 0 : ldexp(1, exponent);
}

size_t program_add_column(struct program *program, struct range bounds, double scale) {
    if (program->columns)
        program->columns[program->column_count] = (struct column){bounds, rounded_up(scale)};
    return program->column_count++;
}

void program_bound_column(struct program *program, size_t column, struct range bounds) {
    if (program->columns)
        program->columns[column].bounds = bounds;
}

void program_add_row(struct program *program, struct range bounds, double least_scale) {
    if (program->rows)
        program->rows[program->row_count] = (struct row){.bounds = bounds,
                                                         .scale = least_scale,
                                                         .first_term = program->term_count,
                                                         .end_term = program->term_count};
    program->row_count++;
}

void program_bound_row(struct program *program, size_t row, struct range bounds) {
    if (program->rows)
        program->rows[row].bounds = bounds;
}

void program_add_terms(struct program *program, size_t first_column, size_t count, double factor,
                       const double *weights) {
    if (!program->terms) {
        program->term_count += count;
        return;
    }
    struct row *row = &program->rows[program->row_count - 1];
    struct term *next = program->terms + program->term_count;
    for (size_t k = 0; k < count; k++) {
        if (weights[k] == 0)
            continue;
        *next = (struct term){first_column + k, factor * weights[k]};
        row->scale = greater(fabs(next->weight) * program->columns[next->column].scale, row->scale);
        next++;
    }
    row->end_term = program->term_count = (size_t)(next - program->terms);
}

void program_add_term(struct program *program, size_t column, double weight) {
    program_add_terms(program, column, 1, 1, &weight);
}

void program_add_constant(struct program *program, double constant) {
    if (program->rows)
        program->rows[program->row_count - 1].constant += constant;
}

void program_add_cone(struct program *program, size_t size) {
    if (program->cones)
        program->cones[program->cone_count] = (struct norm_bound){program->row_count, size};
    program->cone_count++;
}

double program_cone_size(const struct program *program) {
    double size = 0;
    if (program->cones)
        for (size_t r = program->cones[program->cone_count - 1].head; r < program->row_count; r++)
            size = greater(row_size(&program->rows[r]), size);
    return size;
}
