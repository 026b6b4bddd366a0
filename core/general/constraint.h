/* A general constraint as a limit, and the parts that it is made of.
 *
 * Both orders are handled as y = a·v + b·x + c. In the second order, v is s̈ and x is ṡ². In the
 * first, v is ṡ, there is no x, and the request's `b` is the constant. */
#pragma once

#include "core/convex/program.h"
#include "core/general/station.h"
#include "core/limits/limit.h"

enum item_kind { ITEM_EQUATION, ITEM_BOUND, ITEM_FACE, ITEM_CONE };

/* One thing that a constraint demands, and that can be blamed: a row of y = D·w, the bounds on a
 * component, a row of F, or a cone. */
struct item {
    size_t vertex; /* 0 is the nominal one */
    enum item_kind kind;
    size_t index;
};

/* A bound or a face as a row in the plane. With a box of uncertainty there is a row for each side
 * and each sign of v; otherwise those are 0. */
struct plane_row {
    size_t item;
    int side, sign;
};

struct general_limit {
    struct limit limit;
    const struct constraint *constraint;
    size_t item_count;
    struct item *items; /* vertex by vertex */
    size_t row_count;
    struct plane_row *rows;
    bool varies;             /* some coefficient is given at each gridpoint */
    size_t uncertain_count;  /* components with a radius */
    size_t *uncertain_ranks; /* [size]: each one's place among those, or SIZE_MAX */
    double room;             /* the least offset of its set, in the units of y; 0 if it has none */
    double *gains;           /* [slacks]: the size of each column of D */
    /* [slacks]: for a variable that occurs in one equation and has nothing but bounds, such as a
     * motor's torque, that equation; else SIZE_MAX. No equation has two. */
    size_t *own_equations;
    struct speed_finder *speeds;
    struct enclosure *enclosure;
};

/* NULL unless the limit is a general constraint. */
static inline const struct general_limit *general_limit_of(const struct limit *limit) {
    return limit->kind == LIMIT_CONSTRAINT ? (const struct general_limit *)limit : NULL;
}

/* What a blame's `component` is for an item; below that, it is a row. */
static inline int item_component(const struct general_limit *general, size_t item) {
    return (int)(general->limit.components + item);
}

static inline const struct constraint_terms *constraint_vertex(const struct constraint *constraint,
                                                               size_t vertex) {
    return vertex ? &constraint->vertices[vertex - 1] : &constraint->nominal;
}

/* Its bounds and faces are rows in the plane, which leaves only its cones. */
static inline bool constraint_has_rows(const struct constraint *constraint) {
    return !constraint->slacks && constraint->uncertainty != UNCERTAINTY_ELLIPSOID;
}

/* The length of the vector that the set applies to. */
static inline size_t constraint_variables(const struct constraint *constraint) {
    return constraint->slacks ? constraint->slacks : constraint->size;
}

/* Fills in all that follows from the request alone: from `items` to `own_equations`. */
bool constraint_survey(struct general_limit *general);

/* a·v + b·x + c, in the path's own parameter. */
struct affine {
    double a, b, c;
};

static inline struct affine affine_plus(struct affine sum, double factor, struct affine more) {
    return (struct affine){sum.a + factor * more.a, sum.b + factor * more.b,
                           sum.c + factor * more.c};
}

/* One component of y, and the radii of its uncertainty. */
struct affine constraint_component(const struct constraint *constraint, size_t vertex,
                                   struct station station, size_t component);
struct affine constraint_radii(const struct constraint *constraint, struct station station,
                               size_t component);

/* A constant plus weights on the set's variables from `first` to `end`. */
struct form {
    size_t first, end;
    struct coefficient weights; /* left out, they are 1 */
    double constant;
};

static inline double form_weight(const struct form *form, struct station station, size_t variable) {
    return form->weights.values ? station_value(station, form->weights, variable) : 1;
}

/* What a bound or a face limits, and to what. */
struct form item_form(const struct constraint *constraint, struct item item, struct station station,
                      struct range *bounds);

/* A cone's head c·v + d (`row` 0), or a row of A·v + b (from 1). */
struct form cone_form(const struct constraint *constraint, const struct cone *cone,
                      struct station station, size_t row);

/* A form of y itself, for a constraint without slack variables. */
struct affine form_of_motion(const struct constraint *constraint, size_t vertex,
                             const struct form *form, struct station station);

static inline struct range range_times(struct range range, double factor) {
    return factor > 0 ? (struct range){range.least * factor, range.most * factor}
                      : (struct range){range.most * factor, range.least * factor};
}

/* The v for which a·v lies within the bounds. */
static inline struct range range_over(struct range bounds, double a) {
    if (a == 0)
        return bounds.least <= 0 && bounds.most >= 0 ? RANGE_ALL : RANGE_EMPTY;
    return a > 0 ? (struct range){bounds.least / a, bounds.most / a}
                 : (struct range){bounds.most / a, bounds.least / a};
}

/* bounds.least <= a·v + b·x <= bounds.most */
struct band {
    double a, b;
    struct range bounds;
};

struct band constraint_band(const struct general_limit *general, size_t row,
                            struct station station);
