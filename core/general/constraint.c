#include "core/general/constraint.h"

static struct affine read_affine(const struct constraint *constraint, struct coefficient a,
                                 struct coefficient b, struct coefficient c, struct station station,
                                 size_t k) {
    double of_v = station_value(station, a, k) * station.scale;
    if (constraint->first_order)
        return (struct affine){of_v, 0, station_value(station, b, k)};
    return (struct affine){of_v, station_value(station, b, k) * station.scale * station.scale,
                           station_value(station, c, k)};
}

struct affine constraint_component(const struct constraint *constraint, size_t vertex,
                                   struct station station, size_t component) {
    const struct constraint_terms *terms = constraint_vertex(constraint, vertex);
    return read_affine(constraint, terms->a, terms->b, terms->c, station, component);
}

struct affine constraint_radii(const struct constraint *constraint, struct station station,
                               size_t component) {
    return read_affine(constraint, constraint->radius_a, constraint->radius_b, constraint->radius_c,
                       station, component);
}

static struct form matrix_row(const struct constraint *constraint, struct coefficient matrix,
                              size_t row, double constant) {
    if (!matrix.values)
        return (struct form){.constant = constant};
    size_t variables = constraint_variables(constraint);
    return (struct form){0, variables, {matrix.values + row * variables, matrix.stride}, constant};
}

struct form item_form(const struct constraint *constraint, struct item item, struct station station,
                      struct range *bounds) {
    const struct convex_set *set = &constraint_vertex(constraint, item.vertex)->set;
    if (item.kind == ITEM_BOUND) {
        *bounds = station_bounds(station, set, item.index);
        return (struct form){.first = item.index, .end = item.index + 1};
    }
    *bounds = (struct range){-INFINITY, station_value(station, set->g, item.index)};
    return matrix_row(constraint, set->F, item.index, 0);
}

struct form cone_form(const struct constraint *constraint, const struct cone *cone,
                      struct station station, size_t row) {
    return row ? matrix_row(constraint, cone->A, row - 1, station_value(station, cone->b, row - 1))
               : matrix_row(constraint, cone->c, 0, station_value(station, cone->d, 0));
}

struct affine form_of_motion(const struct constraint *constraint, size_t vertex,
                             const struct form *form, struct station station) {
    struct affine sum = {.c = form->constant};
    for (size_t k = form->first; k < form->end; k++)
        sum = affine_plus(sum, form_weight(form, station, k),
                          constraint_component(constraint, vertex, station, k));
    return sum;
}

/* In a box, the worst case of Σ f·y is off by Σ |f|·(r_a·|v| + r_b·x + r_c). */
struct band constraint_band(const struct general_limit *general, size_t row,
                            struct station station) {
    const struct constraint *constraint = general->constraint;
    struct plane_row origin = general->rows[row];
    struct item item = general->items[origin.item];
    struct range bounds;
    struct form form = item_form(constraint, item, station, &bounds);
    struct affine sum = form_of_motion(constraint, item.vertex, &form, station);
    for (size_t k = form.first; origin.side && k < form.end; k++) {
        struct affine radii = constraint_radii(constraint, station, k);
        radii.a *= origin.sign;
        sum = affine_plus(sum, origin.side * fabs(form_weight(&form, station, k)), radii);
    }
    return (struct band){sum.a,
                         sum.b,
                         {origin.side > 0 ? -INFINITY : bounds.least - sum.c,
                          origin.side < 0 ? INFINITY : bounds.most - sum.c}};
}
