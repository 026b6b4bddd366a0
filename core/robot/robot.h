/* A robot's model, as its URDF and MoveIt's limits describe it. It is constant once read, so
 * threads may share it. */
#pragma once

#include "core/base/workspace.h"
#include "core/request.h"
#include "core/robot/geometry.h"

/* Far above any real robot: a PR2 takes 133 kB and has 90 links. */
enum { ROBOT_MAX_BYTES = 8 << 20, ROBOT_MAX_LINKS = 4096 };

enum joint_type {
    JOINT_REVOLUTE,
    JOINT_CONTINUOUS,
    JOINT_PRISMATIC,
    JOINT_FIXED,
    JOINT_FLOATING,
    JOINT_PLANAR,
    JOINT_TYPES
};

struct robot_link {
    const char *name;
    struct moments moments; /* zero without an <inertial> */
};

struct robot_joint {
    const char *name;
    enum joint_type type;
    size_t parent;       /* a link */
    struct frame origin; /* of the child in the parent, with the joint at zero */
    double axis[3];      /* a unit vector in the child's frame */
    /* Its position is multiplier·(that of joint `driver`) + offset. A joint that mimics no other
     * drives itself; a driver never mimics. */
    size_t driver;
    double multiplier, offset;
    struct range position;            /* infinite where not stated */
    double limits[JOINT_LIMIT_KINDS]; /* likewise */
    bool has_friction;                /* or damping */
};

/* A tree, parents first: link 0 is the root, and joint k carries link k + 1. */
struct robot {
    const char *name; /* may be empty */
    size_t joint_count;
    struct robot_link *links;
    struct robot_joint *joints;
};

/* Whether one number gives the joint's position. */
static inline bool joint_moves(const struct robot_joint *joint) {
    return joint->type < JOINT_FIXED;
}

/* As in URDF. */
const char *joint_type_name(enum joint_type type);

/* An index, or -1. */
long robot_find_link(const struct robot *robot, const char *name);
long robot_find_joint(const struct robot *robot, const char *name);

/* Reads a URDF document into the workspace's arena. With `is_utf8` the text has been decoded
 * already, whatever encoding it declares. NULL on a fault, whose field is "/robot/urdf". */
struct robot *robot_read_urdf(struct workspace *workspace, const char *text, size_t length,
                              bool is_utf8);

/* Overrides the robot's limits with those of a MoveIt joint_limits.yaml. */
bool robot_read_limits(struct workspace *workspace, struct robot *robot, const char *text,
                       size_t length);
