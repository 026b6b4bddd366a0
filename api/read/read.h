/* A parsed request to exchange->request. These check its shape: names, types, lengths, signs, and
 * which fields apply. The core checks its meaning. */
#pragma once

#include "api/read/node.h"

/* Reads all of it, and brings the workspace's deadline forward to the request's `timeout`. */
bool read_request(const struct node *root);

/* Its parts, in the order in which they depend on each other. Each reads from the root. */
bool read_path(const struct node *root); /* and the joints' names */
bool read_robot(const struct node *root);
bool read_limits(const struct node *root); /* and the zones */
bool read_constraints(const struct node *root);
bool read_output(const struct node *root);

/* A list of distinct names, one per joint. */
bool read_joint_names(const struct node *list, const char *const **names);

/* Whether a path holds a ROS message, bare or in an envelope, in place of `waypoints`. */
bool holds_ros_message(const struct node *path);

/* Whether `type` names a ROS message, as in rosbridge, rather than a kind of path. */
bool has_ros_type(const struct node *envelope);

/* Sets the joints, their names and the waypoints. The path may also have `path_fields`. */
bool read_ros_message(const struct node *path, const char *const *path_fields);

/* Sets the size of the path, unless that exceeds a capacity or disagrees with `joint_names`. */
bool set_path_size(const struct node *root, size_t waypoints, size_t joints);
