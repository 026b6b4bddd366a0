/* From links and joints in any order, which refer to each other by name, to a robot. */
#pragma once

#include "core/robot/robot.h"

#define URDF_FIELD "/robot/urdf"

/* A link or a joint as its file gives it. */
struct part {
    struct part *previous; /* of its kind, in the file */
    const char *name;
    unsigned long line;
    struct moments moments;             /* of a link */
    struct robot_joint joint;           /* all but its name and indices */
    const char *parent, *child, *mimic; /* of a joint; `mimic` is optional */
};

struct parts {
    struct part *last;
    size_t count;
};

/* NULL, with a fault, unless the parts form one tree. */
struct robot *tree_assemble(struct workspace *workspace, const char *name, struct parts links,
                            struct parts joints);
