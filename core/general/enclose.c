#include "core/general/enclose.h"

#include <float.h>

#include "core/general/speeds.h"

/* With NULL arrays, it only counts. */
struct enclosure {
    size_t group_count, term_count;
    struct terms *groups;
    double *a, *b, *c; /* [term][side] */
    struct range *bounds;
};

bool enclose_is_possible(const struct general_limit *general) {
    const struct constraint *constraint = general->constraint;
    const struct convex_set *set = &constraint->nominal.set;
    if (constraint->slacks || constraint->first_order)
        return !constraint->slacks;
    return !(general->uncertain_count && set->cone_count) &&
           !(constraint->uncertainty == UNCERTAINTY_ELLIPSOID && set->faces);
}

static void add_group(struct enclosure *enclosure, enum term_shape shape) {
    size_t first = enclosure->term_count;
    if (enclosure->groups)
        enclosure->groups[enclosure->group_count] =
            (struct terms){.shape = shape,
                           .degree = 1,
                           .a = enclosure->a + 2 * first,
                           .b = enclosure->b + 2 * first,
                           .c = enclosure->c + 2 * first,
                           .bounds = enclosure->bounds + first};
    enclosure->group_count++;
}

static void add_term(struct enclosure *enclosure, const struct affine ends[2],
                     struct range bounds) {
    size_t term = enclosure->term_count++;
    if (!enclosure->groups)
        return;
    enclosure->groups[enclosure->group_count - 1].count++;
    enclosure->bounds[term] = bounds;
    for (size_t side = 0; side < 2; side++) {
        enclosure->a[2 * term + side] = ends[side].a;
        enclosure->b[2 * term + side] = ends[side].b;
        enclosure->c[2 * term + side] = ends[side].c;
    }
}

/* A term has one bound, so a change in it moves into c. A bound at one end alone holds on the
 * whole span. */
static void add_side(struct enclosure *enclosure, const struct band bands[2], bool upper) {
    double from = upper ? bands[0].bounds.most : bands[0].bounds.least;
    double to = upper ? bands[1].bounds.most : bands[1].bounds.least;
    const struct affine ends[2] = {{bands[0].a, bands[0].b, 0},
                                   {bands[1].a, bands[1].b, isfinite(from - to) ? from - to : 0}};
    double bound = isinf(from) ? to : from;
    add_term(enclosure, ends,
             upper ? (struct range){-INFINITY, bound} : (struct range){bound, INFINITY});
}

static void enclose_rows(const struct general_limit *general, const struct station stations[2]) {
    add_group(general->enclosure, TERMS_BOX);
    for (size_t row = 0; row < general->row_count; row++) {
        const struct band bands[2] = {constraint_band(general, row, stations[0]),
                                      constraint_band(general, row, stations[1])};
        struct plane_row origin = general->rows[row];
        if (origin.side >= 0)
            add_side(general->enclosure, bands, true);
        if (origin.side <= 0 && general->items[origin.item].kind == ITEM_BOUND)
            add_side(general->enclosure, bands, false);
    }
}

static void enclose_cone(const struct general_limit *general, struct item item,
                         const struct station stations[2]) {
    const struct constraint *constraint = general->constraint;
    const struct cone *cone = &constraint_vertex(constraint, item.vertex)->set.cones[item.index];
    add_group(general->enclosure, TERMS_CONE);
    for (size_t row = 0; row <= cone->rows; row++) {
        struct affine ends[2];
        for (size_t side = 0; side < 2; side++) {
            struct form form = cone_form(constraint, cone, stations[side], row);
            ends[side] = form_of_motion(constraint, item.vertex, &form, stations[side]);
        }
        add_term(general->enclosure, ends, RANGE_ALL);
    }
}

/* ‖(r_a·s̈, r_b·ṡ², r_c)‖ is at most the distance to the bound. With no bound it is 0 <= 1. */
static void enclose_ellipsoid(const struct general_limit *general, size_t component, int sign,
                              const struct station stations[2]) {
    const struct constraint *constraint = general->constraint;
    struct affine terms[4][2] = {{{.c = 1}, {.c = 1}}};
    double bounds[2];
    for (size_t side = 0; side < 2; side++) {
        struct range range = station_bounds(stations[side], &constraint->nominal.set, component);
        bounds[side] = sign > 0 ? range.most : -range.least;
    }
    for (size_t side = 0; side < 2 && isfinite(lesser(bounds[0], bounds[1])); side++) {
        struct affine radii = constraint_radii(constraint, stations[side], component);
        terms[0][side] =
            affine_plus((struct affine){.c = bounds[isinf(bounds[side]) ? !side : side]}, -sign,
                        constraint_component(constraint, 0, stations[side], component));
        terms[1][side].a = radii.a;
        terms[2][side].b = radii.b;
        terms[3][side].c = radii.c;
    }
    add_group(general->enclosure, TERMS_CONE);
    for (size_t k = 0; k < 4; k++)
        add_term(general->enclosure, terms[k], RANGE_ALL);
}

static void enclose_second_order(const struct general_limit *general,
                                 const struct station stations[2]) {
    if (general->row_count)
        enclose_rows(general, stations);
    for (size_t i = 0; i < general->item_count; i++) {
        struct item item = general->items[i];
        if (item.kind == ITEM_CONE) {
            enclose_cone(general, item, stations);
        } else if (!constraint_has_rows(general->constraint)) {
            enclose_ellipsoid(general, item.index, 1, stations);
            enclose_ellipsoid(general, item.index, -1, stations);
        }
    }
}

static struct range squared_speeds(const struct general_limit *general, struct station station) {
    struct range speeds = speeds_at(general, station).range;
    return (struct range){speeds.least > 0 ? speeds.least * speeds.least : -INFINITY,
                          speeds.most * greater(speeds.most, 0)};
}

/* Between points of the request's grid, the bounds on ṡ² run straight, as ṡ² does in a profile. */
static struct range allowed_states(const struct general_limit *general, struct station station) {
    double fraction = station.fraction;
    station.fraction = 0;
    struct range here = squared_speeds(general, station);
    if (fraction == 0)
        return here;
    station.point++;
    struct range next = squared_speeds(general, station);
    return (struct range){(1 - fraction) * here.least + fraction * next.least,
                          (1 - fraction) * here.most + fraction * next.most};
}

/* A cap that never varies is a limit on speed. One that does is a bound on ṡ², since interpolating
 * its inverse would let one low point hold down a whole span. */
static void enclose_first_order(const struct general_limit *general,
                                const struct station stations[2]) {
    struct band bands[2] = {{0, 1, RANGE_ALL}, {0, 1, RANGE_ALL}};
    for (size_t side = 0; general->enclosure->groups && side < 2; side++)
        bands[side].bounds = allowed_states(general, stations[side]);
    if (!general->varies) {
        struct affine load = {.b = 1 / greater(bands[0].bounds.most, sqrt(DBL_MIN))};
        add_group(general->enclosure, TERMS_SPEED);
        add_term(general->enclosure, (struct affine[]){load, load}, (struct range){-INFINITY, 1});
    }
    add_group(general->enclosure, TERMS_BOX);
    add_side(general->enclosure, bands, false);
    if (general->varies)
        add_side(general->enclosure, bands, true);
}

const struct terms *enclose_span(struct limit *limit, size_t piece, double from, double to) {
    const struct general_limit *general = general_limit_of(limit);
    const struct station stations[2] = {station_at(limit->problem, (struct place){piece, from}),
                                        station_at(limit->problem, (struct place){piece, to})};
    general->enclosure->group_count = general->enclosure->term_count = 0;
    (general->constraint->first_order ? enclose_first_order : enclose_second_order)(general,
                                                                                    stations);
    return general->enclosure->groups;
}

bool enclose_prepare(struct general_limit *general) {
    struct workspace *workspace = general->limit.problem->workspace;
    struct enclosure *enclosure = general->enclosure = TAKE_ZEROED(workspace, struct enclosure, 1);
    if (!enclosure)
        return false;
    enclose_span(&general->limit, 0, 0, 0);
    general->limit.groups = enclosure->group_count;
    enclosure->groups = TAKE(workspace, struct terms, enclosure->group_count);
    enclosure->a = TAKE(workspace, double, 2 * enclosure->term_count);
    enclosure->b = TAKE(workspace, double, 2 * enclosure->term_count);
    enclosure->c = TAKE(workspace, double, 2 * enclosure->term_count);
    enclosure->bounds = TAKE(workspace, struct range, enclosure->term_count);
    return enclosure->groups && enclosure->a && enclosure->b && enclosure->c && enclosure->bounds;
}
