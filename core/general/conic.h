/* Writes what a constraint has beyond the plane into a convex program. */
#pragma once

#include "core/general/constraint.h"

/* Every such program starts with these columns. */
enum { COLUMN_STATE, COLUMN_CONTROL, MOTION_COLUMNS };

/* A box or ellipsoid on slack variables or cones is imposed at each of its corners. */
enum { MOST_CORNER_COMPONENTS = 8 };

static inline bool conic_needs_corners(const struct constraint *constraint) {
    return constraint->slacks || constraint->nominal.set.cone_count;
}

/* How far each question narrows the cones. Each leaves the next some room, so that a step from a
 * controllable state never fails, and the last still keeps the true cone. */
#define MARGIN_OF_SETS (6 * CONE_ACCURACY)
#define MARGIN_OF_STEPS (3 * CONE_ACCURACY)
#define MARGIN_OF_SLACK CONE_ACCURACY

/* Where a constraint is imposed, and its v = sign·control and x = state + lag·control there. */
struct frame {
    struct station station;
    double sign, lag;
};

/* The sizes of the two columns. */
struct motion_scales {
    double state, control;
};

/* Clears a program and gives it its first columns. */
void conic_begin(struct program *program, struct motion_scales scales, struct range state,
                 struct range control);

/* The size of control that matters to a constraint, at a state of this size; may be infinite. */
double conic_control_scale(const struct general_limit *general, struct station station,
                           double state_scale);

/* Imposes the first `items` of the constraint's items, for every value of its uncertainty. The
 * program's shape is the same for any number. */
void conic_impose(const struct general_limit *general, struct frame frame,
                  struct motion_scales scales, size_t items, struct program *program);

/* Imposes its nominal values alone, with no columns but its slack variables, in order. */
void conic_impose_nominal(const struct general_limit *general, struct frame frame,
                          struct motion_scales scales, struct program *program);
