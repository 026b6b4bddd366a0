#include "core/request.h"

const char *limit_kind_name(enum limit_kind kind) {
    static const char *const names[] = {
        [LIMIT_VELOCITY] = "velocity",
        [LIMIT_ACCELERATION] = "acceleration",
        [LIMIT_JERK] = "jerk",
        [LIMIT_TORQUE] = "torque",
        [LIMIT_TOOL_SPEED] = "tool_speed",
        [LIMIT_TOOL_ANGULAR_SPEED] = "tool_angular_speed",
        [LIMIT_TOOL_ACCELERATION] = "tool_acceleration",
        [LIMIT_CONSTRAINT] = "constraint",
    };
    return names[kind];
}
