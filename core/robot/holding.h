/* Whether the arm can hold a pose against gravity, within its torque limit. */
#pragma once

#include "core/robot/arm_limit.h"

/* For each piece, about how near holding the arm comes to a limit, from either side, as a fraction
 * of that limit. False if out of time. */
bool holding_find_spare(struct arm_limit *torque, double *spare);

/* For a path of no length: refuses a pose that cannot be held. */
bool holding_check_still(struct arm_limit *torque);

/* A motion may well fall out of a pose that cannot be held, or swing up into one. This warns if it
 * is to be at rest in such a pose before or after. */
void holding_warn_at_ends(struct arm_limit *torque);

/* For struct limit_ops: if there are poses on the path that cannot be held, names the worst. */
void holding_explain(struct limit *torque, struct place place, int component, struct fault *fault);
