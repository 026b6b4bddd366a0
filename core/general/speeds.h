/* A first-order constraint is convex in ṡ, so at each place it allows an interval of speeds. */
#pragma once

#include "core/general/constraint.h"

/* In the path's own parameter, with the item that sets each bound; SIZE_MAX if none does, or if it
 * is beyond the plane. */
struct speeds {
    struct range range;
    size_t least_item, most_item;
};

bool speeds_prepare(struct general_limit *general);

/* If the solver fails, the range is empty and the workspace has the fault. */
struct speeds speeds_at(const struct general_limit *general, struct station station);

/* The last item beyond the plane that raises the least speed, or else that lowers the highest;
 * SIZE_MAX if there is none. */
size_t speeds_conic_item(const struct general_limit *general, struct station station,
                         bool of_floor);
