#include "core/robot/robot.h"

#include <string.h>

const char *joint_type_name(enum joint_type type) {
    static const char *const names[JOINT_TYPES] = {
        [JOINT_REVOLUTE] = "revolute",   [JOINT_CONTINUOUS] = "continuous",
        [JOINT_PRISMATIC] = "prismatic", [JOINT_FIXED] = "fixed",
        [JOINT_FLOATING] = "floating",   [JOINT_PLANAR] = "planar",
    };
    return names[type];
}

long robot_find_link(const struct robot *robot, const char *name) {
    for (size_t link = 0; link <= robot->joint_count; link++)
        if (strcmp(robot->links[link].name, name) == 0)
            return (long)link;
    return -1;
}

long robot_find_joint(const struct robot *robot, const char *name) {
    for (size_t joint = 0; joint < robot->joint_count; joint++)
        if (strcmp(robot->joints[joint].name, name) == 0)
            return (long)joint;
    return -1;
}
