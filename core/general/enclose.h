/* A constraint without slack variables as terms over a span, for motions other than a profile.
 * Each term runs straight from its value at one end of the span to that at the other. */
#pragma once

#include "core/general/constraint.h"

/* False for what no such terms express: uncertain cones, and faces under an ellipsoid. */
bool enclose_is_possible(const struct general_limit *general);

/* Also sets the limit's `groups`. */
bool enclose_prepare(struct general_limit *general);

const struct terms *enclose_span(struct limit *limit, size_t piece, double from, double to);
