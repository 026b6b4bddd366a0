/* Small robots whose dynamics have closed forms, and the pieces to write more. */
#pragma once

#include <string.h>

#include "core/robot/robot.h"
#include "tests/core/fixture.h"

#define ROBOT(parts) "<robot name='test'><link name='base'/>" parts "</robot>"

/* A joint, with a link of the same name. */
#define JOINT(name, type, parent, joint_parts, link_parts)                                 \
    "<joint name='" name "' type='" type "'><parent link='" parent "'/><child link='" name \
    "'/>" joint_parts "</joint><link name='" name "'>" link_parts "</link>"

#define AXIS(xyz) "<axis xyz='" xyz "'/>"
#define AT(xyz) "<origin xyz='" xyz "'/>"
#define MASS(kg, xyz) "<inertial>" AT(xyz) "<mass value='" kg "'/></inertial>"
#define TOOL(parent, xyz) JOINT("tool", "fixed", parent, AT(xyz), "")

/* 8 kg at 0.5 m from an upright axis, so 2 kg·m²; the tool is at 2 m. */
#define TURNTABLE_WITH(parts)                                                                    \
    ROBOT(JOINT("turn", "continuous", "base",                                                    \
                AXIS("0 0 1") "<limit effort='10' velocity='100'/>" parts, MASS("8", "0.5 0 0")) \
              TOOL("turn", "2 0 0"))
#define TURNTABLE TURNTABLE_WITH("")

/* 2 kg that move up and down. */
#define LIFT                                                                              \
    ROBOT(JOINT("lift", "prismatic", "base",                                              \
                AXIS("0 0 1") "<limit lower='0' upper='1' effort='100' velocity='100'/>", \
                MASS("2", "0 0 0")) TOOL("lift", "0 0 0"))

/* 1 kg at 1 m, level at angle 0; the tool is there too. */
#define PENDULUM                                                                          \
    ROBOT(JOINT("swing", "continuous", "base",                                            \
                AXIS("0 -1 0") "<limit effort='20' velocity='100'/>", MASS("1", "1 0 0")) \
              TOOL("swing", "1 0 0"))

static inline struct robot *try_urdf(const char *text) {
    return robot_read_urdf(&workspace, text, strlen(text), false);
}

static inline struct robot *read_urdf(const char *text) {
    struct robot *robot = try_urdf(text);
    if (!robot)
        fail_msg("%s", workspace.fault.detail);
    return robot;
}

static inline void assert_says(const char *message, const char *part) {
    if (!message || !strstr(message, part))
        fail_msg("\"%s\" does not say \"%s\"", message ? message : "", part);
}
