/* The steps by which a robot is bound to a request; see arm.h. */
#pragma once

#include "core/problem.h"
#include "core/robot/mechanism.h"

struct arm {
    struct mechanism mechanism;
};

/* Sets the request's joint names if it has none. Returns, for each joint of the robot, its index in
 * the request or -1; NULL on a fault. `tip` is a link, or -1. */
const long *match_joints(struct workspace *workspace, struct request *request, long tip);

/* Puts the robot's own values in the request, where they apply by default or are asked for. */
bool adopt_stated_limits(struct workspace *workspace, const struct mechanism *mechanism,
                         struct request *request);

/* Refuses a path that leaves a joint's range anywhere. */
bool check_position_ranges(const struct problem *problem, const struct mechanism *mechanism);

/* Refuses torque limits that the model would meet only for want of mass, and warns of what else it
 * leaves out. */
bool check_dynamics(const struct problem *problem, const struct mechanism *mechanism);

/* Where a request holds a limit: in a zone, or at its top with `zone` = -1. */
struct limit_field {
    char text[64];
};
struct limit_field limit_field(long zone, enum limit_kind kind);

/* The first place at which the request has a limit of this kind. */
struct limit_field first_limit_field(const struct request *request, enum limit_kind kind);
