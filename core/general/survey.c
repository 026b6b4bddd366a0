/* What a constraint is made of, and how large its numbers are. */
#include "core/general/constraint.h"

static const struct station FIRST_POINT = {.scale = 1};

/* The largest size of `count` values, `step` apart, at any gridpoint. */
static double largest(const struct general_limit *general, struct coefficient coefficient,
                      size_t first, size_t count, size_t step) {
    size_t last_point = coefficient.stride ? general->limit.problem->request.grid.intervals : 0;
    double size = 0;
    for (size_t point = 0; coefficient.values && point <= last_point; point++)
        for (size_t k = 0; k < count; k++)
            size = greater(fabs(coefficient.values[point * coefficient.stride + first + k * step]),
                           size);
    return size;
}

static bool ever_bounds(struct coefficient side, size_t index) {
    return side.values && (side.stride || isfinite(side.values[index]));
}

/* Only counts, until there is room. */
static void add_item(struct general_limit *general, struct item item) {
    const struct constraint *constraint = general->constraint;
    if (general->items)
        general->items[general->item_count] = item;
    size_t index = general->item_count++;
    if (!constraint_has_rows(constraint) || item.kind == ITEM_CONE)
        return;
    bool boxed = constraint->uncertainty == UNCERTAINTY_BOX;
    int rows = !boxed ? 1 : item.kind == ITEM_FACE ? 2 : 4;
    for (int k = 0; k < rows; k++, general->row_count++)
        if (general->rows)
            general->rows[general->row_count] = (struct plane_row){index,
                                                                   !boxed  ? 0
                                                                   : k < 2 ? 1
                                                                           : -1,
                                                                   k % 2 ? -1 : 1};
}

static void list_items(struct general_limit *general) {
    const struct constraint *constraint = general->constraint;
    general->item_count = general->row_count = 0;
    for (size_t vertex = 0; vertex <= constraint->vertex_count; vertex++) {
        const struct convex_set *set = &constraint_vertex(constraint, vertex)->set;
        for (size_t k = 0; constraint->slacks && k < constraint->size; k++)
            add_item(general, (struct item){vertex, ITEM_EQUATION, k});
        for (size_t k = 0; k < constraint_variables(constraint); k++)
            if (ever_bounds(set->lower, k) || ever_bounds(set->upper, k))
                add_item(general, (struct item){vertex, ITEM_BOUND, k});
        for (size_t k = 0; k < set->faces; k++)
            add_item(general, (struct item){vertex, ITEM_FACE, k});
        for (size_t k = 0; k < set->cone_count; k++)
            add_item(general, (struct item){vertex, ITEM_CONE, k});
    }
}

static bool vertex_varies(const struct constraint_terms *terms) {
    const struct convex_set *set = &terms->set;
    bool varies = terms->a.stride || terms->b.stride || terms->c.stride || set->lower.stride ||
                  set->upper.stride || set->F.stride || set->g.stride;
    for (const struct cone *cone = set->cones; cone && cone < set->cones + set->cone_count; cone++)
        varies |= cone->A.stride || cone->b.stride || cone->c.stride || cone->d.stride;
    return varies;
}

static bool varies(const struct constraint *constraint) {
    bool found = constraint->D.stride || constraint->radius_a.stride ||
                 constraint->radius_b.stride || constraint->radius_c.stride;
    for (size_t vertex = 0; vertex <= constraint->vertex_count; vertex++)
        found |= vertex_varies(constraint_vertex(constraint, vertex));
    return found;
}

static void rank_uncertain(struct general_limit *general) {
    const struct constraint *constraint = general->constraint;
    for (size_t k = 0; k < constraint->size; k++) {
        bool uncertain = largest(general, constraint->radius_a, k, 1, 0) > 0 ||
                         largest(general, constraint->radius_b, k, 1, 0) > 0 ||
                         largest(general, constraint->radius_c, k, 1, 0) > 0;
        general->uncertain_ranks[k] = uncertain ? general->uncertain_count++ : SIZE_MAX;
    }
}

/* A variable that occurs only in the set is taken to be as large as those in the equations. */
static void find_gains(struct general_limit *general) {
    const struct constraint *constraint = general->constraint;
    double most = 0;
    for (size_t j = 0; j < constraint->slacks; j++) {
        general->gains[j] =
            largest(general, constraint->D, j, constraint->size, constraint->slacks);
        most = greater(general->gains[j], most);
    }
    for (size_t j = 0; j < constraint->slacks; j++)
        if (general->gains[j] == 0)
            general->gains[j] = most > 0 ? most : 1;
}

static bool has_only_bounds(const struct general_limit *general, size_t variable) {
    const struct constraint *constraint = general->constraint;
    double weight = 0;
    for (size_t vertex = 0; vertex <= constraint->vertex_count; vertex++) {
        const struct convex_set *set = &constraint_vertex(constraint, vertex)->set;
        weight += largest(general, set->F, variable, set->faces, constraint->slacks);
        for (size_t k = 0; k < set->cone_count; k++)
            weight += largest(general, set->cones[k].A, variable, set->cones[k].rows,
                              constraint->slacks) +
                      largest(general, set->cones[k].c, variable, 1, 0);
    }
    return weight == 0;
}

static size_t own_equation(const struct general_limit *general, size_t variable) {
    const struct constraint *constraint = general->constraint;
    size_t found = SIZE_MAX;
    for (size_t k = 0; k < constraint->size; k++) {
        if (largest(general, constraint->D, k * constraint->slacks + variable, 1, 0) == 0)
            continue;
        if (found != SIZE_MAX)
            return SIZE_MAX;
        found = k;
    }
    for (size_t earlier = 0; earlier < variable; earlier++)
        if (general->own_equations[earlier] == found)
            return SIZE_MAX;
    return has_only_bounds(general, variable) ? found : SIZE_MAX;
}

/* Notes how large y must be for a form to reach an offset. */
static void note_offset(struct general_limit *general, const struct form *form, double offset) {
    double weight = 0;
    for (size_t k = form->first; k < form->end; k++)
        weight = greater(fabs(form_weight(form, FIRST_POINT, k)) /
                             (general->constraint->slacks ? general->gains[k] : 1),
                         weight);
    double room = fabs(offset) / weight;
    if (room > 0 && isfinite(room) && (general->room == 0 || room < general->room))
        general->room = room;
}

static void note_offsets(struct general_limit *general, struct item item) {
    const struct constraint *constraint = general->constraint;
    if (item.kind == ITEM_CONE) {
        const struct cone *cone =
            &constraint_vertex(constraint, item.vertex)->set.cones[item.index];
        for (size_t row = 0; row <= cone->rows; row++) {
            struct form form = cone_form(constraint, cone, FIRST_POINT, row);
            note_offset(general, &form, station_value(FIRST_POINT, cone->d, 0));
            note_offset(general, &form, form.constant);
        }
    } else if (item.kind != ITEM_EQUATION) {
        struct range bounds;
        struct form form = item_form(constraint, item, FIRST_POINT, &bounds);
        note_offset(general, &form, bounds.least);
        note_offset(general, &form, bounds.most);
    }
}

bool constraint_survey(struct general_limit *general) {
    struct workspace *workspace = general->limit.problem->workspace;
    list_items(general);
    general->items = TAKE(workspace, struct item, general->item_count);
    general->rows = TAKE(workspace, struct plane_row, general->row_count);
    general->uncertain_ranks = TAKE(workspace, size_t, general->constraint->size);
    general->gains = TAKE(workspace, double, general->constraint->slacks);
    general->own_equations = TAKE(workspace, size_t, general->constraint->slacks);
    if (!general->own_equations || !general->items || !general->rows || !general->uncertain_ranks ||
        !general->gains)
        return false;
    list_items(general);
    general->varies = varies(general->constraint);
    rank_uncertain(general);
    find_gains(general);
    for (size_t j = 0; j < general->constraint->slacks; j++)
        general->own_equations[j] = own_equation(general, j);
    for (size_t i = 0; i < general->item_count; i++)
        note_offsets(general, general->items[i]);
    return true;
}
