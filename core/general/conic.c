/* Whether the uncertainty is a box or an ellipsoid, each component of y may be off by ± a radius
 * that is convex in the motion. A column that is at least that radius stands for it. A bound or a
 * face then has one worst case. For cones and slack variables, convexity leaves the corners to
 * impose. */
#include "core/general/conic.h"

/* An equation this much smaller than the others of its constraint is not scaled up to match. */
static const double FAINT_EQUATION = 1e-6;

struct writer {
    const struct general_limit *general;
    struct program *program;
    struct frame frame;
    struct motion_scales scales;
    double size; /* of y */
    size_t items;
    bool nominal;

    size_t first_radius, first_slack; /* columns */
    size_t first_equation;            /* a row */
    size_t corner;                    /* one bit for each uncertain component */
};

void conic_begin(struct program *program, struct motion_scales scales, struct range state,
                 struct range control) {
    program_clear(program);
    program_add_column(program, state, scales.state);
    program_add_column(program, control, scales.control);
}

static struct affine largest_terms(const struct constraint *constraint, struct station station) {
    struct affine most = {0};
    for (size_t k = 0; k < constraint->size; k++) {
        struct affine y = constraint_component(constraint, 0, station, k);
        struct affine radii = constraint_radii(constraint, station, k);
        most = (struct affine){greater(fabs(y.a) + radii.a, most.a),
                               greater(fabs(y.b) + radii.b, most.b),
                               greater(fabs(y.c) + radii.c, most.c)};
    }
    return most;
}

double conic_control_scale(const struct general_limit *general, struct station station,
                           double state_scale) {
    struct affine most = largest_terms(general->constraint, station);
    double size = greater(most.b * state_scale + most.c, general->room);
    return size > 0 ? size / most.a : INFINITY;
}

static double size_of(const struct writer *writer, struct affine sizes) {
    struct motion_scales scales = writer->scales;
    return sizes.a * scales.control +
           sizes.b * (scales.state + writer->frame.lag * scales.control) + sizes.c;
}

static void add_motion(const struct writer *writer, struct affine terms) {
    program_add_term(writer->program, COLUMN_STATE, terms.b);
    program_add_term(writer->program, COLUMN_CONTROL,
                     terms.a * writer->frame.sign + terms.b * writer->frame.lag);
    program_add_constant(writer->program, terms.c);
}

static void add_motion_row(const struct writer *writer, struct affine terms) {
    program_add_row(writer->program, RANGE_ALL, 0);
    add_motion(writer, terms);
}

static void add_column_row(const struct writer *writer, struct range bounds, size_t column) {
    program_add_row(writer->program, bounds, 0);
    program_add_term(writer->program, column, 1);
}

static void add_radius(const struct writer *writer, struct affine radii) {
    size_t column = program_add_column(writer->program, RANGE_NON_NEGATIVE, size_of(writer, radii));
    if (writer->general->constraint->uncertainty == UNCERTAINTY_ELLIPSOID) {
        program_add_cone(writer->program, 3);
        add_column_row(writer, RANGE_ALL, column);
        add_motion_row(writer, (struct affine){.a = radii.a});
        add_motion_row(writer, (struct affine){.b = radii.b});
        add_motion_row(writer, (struct affine){.c = radii.c});
        return;
    }
    for (int sign = -1; sign <= 1; sign += 2) {
        add_column_row(writer, RANGE_NON_NEGATIVE, column);
        add_motion(writer, (struct affine){sign * radii.a, -radii.b, -radii.c});
    }
}

/* Adds a form of y, pushed to its highest (`side` 1) or lowest (-1), or else at the corner. */
static void add_form_of_y(const struct writer *writer, size_t vertex, const struct form *form,
                          int side) {
    struct station station = writer->frame.station;
    add_motion(writer, form_of_motion(writer->general->constraint, vertex, form, station));
    for (size_t k = form->first; !writer->nominal && k < form->end; k++) {
        size_t rank = writer->general->uncertain_ranks[k];
        if (rank == SIZE_MAX)
            continue;
        double weight = form_weight(form, station, k);
        program_add_term(writer->program, writer->first_radius + rank,
                         side                         ? side * fabs(weight)
                         : writer->corner >> rank & 1 ? weight
                                                      : -weight);
    }
}

static void add_form_of_slack(const struct writer *writer, const struct form *form, double factor) {
    struct station station = writer->frame.station;
    if (form->weights.values && (station.fraction == 0 || !form->weights.stride))
        program_add_terms(writer->program, writer->first_slack, form->end, factor,
                          form->weights.values + station.point * form->weights.stride);
    else
        for (size_t k = form->first; k < form->end; k++)
            program_add_term(writer->program, writer->first_slack + k,
                             factor * form_weight(form, station, k));
    program_add_constant(writer->program, form->constant);
}

static void add_equation(const struct writer *writer, struct item item, bool imposed) {
    const struct constraint *constraint = writer->general->constraint;
    struct form y = {.first = item.index, .end = item.index + 1};
    struct form row_of_d = {
        .end = constraint->slacks,
        .weights = {constraint->D.values + item.index * constraint->slacks, constraint->D.stride}};
    program_add_row(writer->program, imposed ? (struct range){0, 0} : RANGE_ALL,
                    FAINT_EQUATION * writer->size);
    add_form_of_y(writer, item.vertex, &y, 0);
    add_form_of_slack(writer, &row_of_d, -1);
}

static bool is_absorbed(const struct writer *writer, size_t variable) {
    return !writer->nominal && writer->general->own_equations[variable] != SIZE_MAX;
}

/* A variable with an equation of its own needs no column: its bounds become that row's. The row is
 * then an inequality, which lp_solve is spared unless it binds. */
static void bound_variable(const struct writer *writer, size_t variable, struct range bounds) {
    if (!is_absorbed(writer, variable)) {
        program_bound_column(writer->program, writer->first_slack + variable, bounds);
        return;
    }
    const struct constraint *constraint = writer->general->constraint;
    size_t equation = writer->general->own_equations[variable];
    double weight = station_value(writer->frame.station, constraint->D,
                                  equation * constraint->slacks + variable);
    if (weight != 0 || range_is_empty(bounds))
        program_bound_row(writer->program, writer->first_equation + equation,
                          range_is_empty(bounds) ? bounds : range_times(bounds, weight));
}

static void add_linear(const struct writer *writer, struct item item, bool imposed) {
    const struct constraint *constraint = writer->general->constraint;
    struct range bounds;
    struct form form = item_form(constraint, item, writer->frame.station, &bounds);
    bounds = imposed ? bounds : RANGE_ALL;
    if (!constraint->slacks) {
        program_add_row(writer->program, (struct range){-INFINITY, bounds.most}, 0);
        add_form_of_y(writer, item.vertex, &form, 1);
        program_add_row(writer->program, (struct range){bounds.least, INFINITY}, 0);
        add_form_of_y(writer, item.vertex, &form, -1);
    } else if (item.kind == ITEM_BOUND) {
        bound_variable(writer, item.index, bounds);
    } else {
        program_add_row(writer->program, bounds, 0);
        add_form_of_slack(writer, &form, 1);
    }
}

/* Rows that are not imposed are 0, which keeps any cone. */
static void add_cone_row(const struct writer *writer, struct item item, const struct cone *cone,
                         size_t row, bool imposed) {
    const struct constraint *constraint = writer->general->constraint;
    struct form form = cone_form(constraint, cone, writer->frame.station, row);
    program_add_row(writer->program, RANGE_ALL, 0);
    if (imposed && constraint->slacks)
        add_form_of_slack(writer, &form, 1);
    else if (imposed)
        add_form_of_y(writer, item.vertex, &form, 0);
}

/* Rows [first, end) of a cone; or, with a `column`, what stands for their norm. */
struct cone_part {
    size_t first, end, column;
};

/* Imposes ‖(a, b)‖ <= t for the two halves of a part. t is its column, or else the cone's head. */
// NOLINTNEXTLINE(misc-no-recursion): each call halves the rows
static void add_circles(const struct writer *writer, struct item item, const struct cone *cone,
                        struct cone_part whole, bool imposed) {
    struct program *program = writer->program;
    size_t middle = (whole.first + whole.end) / 2;
    struct cone_part halves[2] = {{whole.first, middle, 0}, {middle, whole.end, 0}};
    program_add_cone(program, 2);
    if (whole.column)
        add_column_row(writer, RANGE_ALL, whole.column);
    else
        add_cone_row(writer, item, cone, 0, imposed);
    for (struct cone_part *half = halves; half < halves + 2; half++) {
        if (half->end - half->first == 1) {
            add_cone_row(writer, item, cone, half->first, imposed);
        } else {
            half->column =
                program_add_column(program, RANGE_NON_NEGATIVE, program_cone_size(program));
            add_column_row(writer, RANGE_ALL, half->column);
        }
    }
    for (struct cone_part *half = halves; half < halves + 2; half++)
        if (half->column)
            add_circles(writer, item, cone, *half, imposed);
}

/* Tangent planes close in fast on a circle, and slowly on a ball of many dimensions. So on slack
 * variables a cone becomes a balanced tree of circles, whose errors add up only with its depth. */
static void add_cone(const struct writer *writer, struct item item, bool imposed) {
    const struct constraint *constraint = writer->general->constraint;
    const struct cone *cone = &constraint_vertex(constraint, item.vertex)->set.cones[item.index];
    if (constraint->slacks && !writer->nominal && cone->rows > 2) {
        add_circles(writer, item, cone, (struct cone_part){1, cone->rows + 1, 0}, imposed);
        return;
    }
    program_add_cone(writer->program, cone->rows);
    for (size_t row = 0; row <= cone->rows; row++)
        add_cone_row(writer, item, cone, row, imposed);
}

static void add_slack_columns(struct writer *writer, size_t vertex) {
    const struct constraint *constraint = writer->general->constraint;
    writer->first_slack = writer->program->column_count;
    writer->first_equation = writer->program->row_count;
    for (size_t j = 0; j < constraint->slacks; j++) {
        struct range bounds =
            station_bounds(writer->frame.station, &constraint_vertex(constraint, vertex)->set, j);
        struct range sizes = {fabs(range_clamp(bounds, 0)), greater(-bounds.least, bounds.most)};
        bool is_bounded = sizes.most > 0 && writer->items >= writer->general->item_count;
        double scale =
            range_clamp(is_bounded ? sizes : RANGE_ALL, writer->size / writer->general->gains[j]);
        program_add_column(writer->program, RANGE_ALL, is_absorbed(writer, j) ? 0 : scale);
    }
}

static void add_item(const struct writer *writer, size_t index) {
    const struct constraint *constraint = writer->general->constraint;
    struct item item = writer->general->items[index];
    bool imposed = index < writer->items;
    if (item.kind == ITEM_EQUATION)
        add_equation(writer, item, imposed);
    else if (item.kind == ITEM_CONE)
        add_cone(writer, item, imposed);
    else if (constraint->slacks || (!constraint_has_rows(constraint) && writer->corner == 0))
        add_linear(writer, item, imposed);
}

/* Each vertex, at each corner, has slack variables of its own. */
static void add_corner(struct writer *writer) {
    const struct general_limit *general = writer->general;
    for (size_t i = 0; i < general->item_count; i++) {
        size_t vertex = general->items[i].vertex;
        if (vertex && writer->nominal)
            return;
        if (i == 0 || vertex != general->items[i - 1].vertex)
            add_slack_columns(writer, vertex);
        add_item(writer, i);
        if (general->items[i].kind == ITEM_EQUATION &&
            general->items[i].index + 1 == general->constraint->size)
            for (size_t j = 0; j < general->constraint->slacks; j++)
                bound_variable(writer, j, RANGE_ALL);
    }
}

static struct writer start_writing(const struct general_limit *general, struct frame frame,
                                   struct motion_scales scales, struct program *program) {
    struct writer writer = {.general = general,
                            .program = program,
                            .frame = frame,
                            .scales = scales,
                            .items = SIZE_MAX};
    writer.size =
        greater(size_of(&writer, largest_terms(general->constraint, frame.station)), general->room);
    return writer;
}

void conic_impose(const struct general_limit *general, struct frame frame,
                  struct motion_scales scales, size_t items, struct program *program) {
    const struct constraint *constraint = general->constraint;
    struct writer writer = start_writing(general, frame, scales, program);
    writer.items = items;
    writer.first_radius = program->column_count;
    for (size_t k = 0; k < constraint->size; k++)
        if (general->uncertain_ranks[k] != SIZE_MAX)
            add_radius(&writer, constraint_radii(constraint, frame.station, k));
    size_t corners = conic_needs_corners(constraint) ? (size_t)1 << general->uncertain_count : 1;
    for (; writer.corner < corners; writer.corner++)
        add_corner(&writer);
}

void conic_impose_nominal(const struct general_limit *general, struct frame frame,
                          struct motion_scales scales, struct program *program) {
    struct writer writer = start_writing(general, frame, scales, program);
    writer.nominal = true;
    add_corner(&writer);
}
