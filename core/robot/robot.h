/* A robot's model, as its URDF and MoveIt's limits describe it. It is constant once read, so
 * threads may share it. */
#pragma once

#include "core/base/workspace.h"

/* Reads a URDF document into the workspace's arena. With `is_utf8` the text has been decoded
 * already, whatever encoding it declares. NULL on a fault, whose field is "/robot/urdf". */
struct robot *robot_read_urdf(struct workspace *workspace, const char *text, size_t length,
                              bool is_utf8);
