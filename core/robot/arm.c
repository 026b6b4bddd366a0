#include "core/robot/arm.h"

#include "core/robot/robot.h"

static bool refuse(struct workspace *workspace) {
    return fail_invalid(workspace, "/robot", "Robots are not supported yet.");
}

struct robot *robot_read_urdf(struct workspace *workspace, const char *text, size_t length,
                              bool is_utf8) {
    (void)text, (void)length, (void)is_utf8;
    refuse(workspace);
    return NULL;
}

bool arm_bind(struct problem *problem) {
    return refuse(problem->workspace);
}

bool arm_add_limits(struct problem *problem) {
    return refuse(problem->workspace);
}

bool arm_find_torques(const struct problem *problem, struct trajectory *trajectory) {
    (void)trajectory;
    return refuse(problem->workspace);
}
