/* A robot bound to one request: its joints, tip, payload and gravity. */
#pragma once

#include "core/limits/limit.h"
#include "core/result.h"

/* Before the path is built. Sets problem->arm, and completes problem->request: its joint names,
 * and the limits that come from the robot, in zones too. */
bool arm_bind(struct problem *problem);

/* Once the path and regions stand, also if the path has no length. Refuses a path that leaves a
 * joint's range, and adds the torque and tool limits. */
bool arm_add_limits(struct problem *problem);

/* Sets trajectory->torque from its positions, velocities and accelerations. */
bool arm_find_torques(const struct problem *problem, struct trajectory *trajectory);
