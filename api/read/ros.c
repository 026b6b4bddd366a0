/* trajectory_msgs/JointTrajectory of ROS 1 and ROS 2, and the messages that carry it. Only its
 * positions make the path; a warning says so when it holds more. */
#include <string.h>

#include "api/read/array.h"
#include "api/read/read.h"

static const char *const MESSAGE_FIELDS[] = {"header", "joint_names", "points", NULL};

/* The fields that lead from an envelope towards the message. */
#define INWARD_FIELDS "joint_trajectory", "trajectory", "goal", "msg", "args"
/* Motion that cannot be retimed along with the joints. */
#define MULTI_DOF_FIELDS "multi_dof_joint_trajectory", "multi_dof_trajectory"
/* What a FollowJointTrajectory goal asks of the controller. */
#define TOLERANCE_FIELDS                                                                   \
    "path_tolerance", "goal_tolerance", "goal_time_tolerance", "component_path_tolerance", \
        "component_goal_tolerance"
/* Addressing, by actionlib, MoveIt and rosbridge, which says nothing about the motion. */
#define ADDRESS_FIELDS                                                                           \
    "header", "goal_id", "controller_names", "op", "id", "topic", "type", "latch", "queue_size", \
        "action", "action_type", "feedback", "fragment_size", "compression"

static const char *const ENVELOPE_FIELDS[] = {INWARD_FIELDS, MULTI_DOF_FIELDS, TOLERANCE_FIELDS,
                                              ADDRESS_FIELDS, NULL};

static const char *inward_field(const struct node *envelope) {
    const char *const *key = NAMES(INWARD_FIELDS);
    while (*key && !node_has(envelope, *key))
        key++;
    return *key;
}

bool holds_ros_message(const struct node *path) {
    return !node_has(path, "waypoints") &&
           (inward_field(path) || (node_has(path, "points") && node_has(path, "joint_names")));
}

bool has_ros_type(const struct node *envelope) {
    const char *type = json_string_value(json_object_get(envelope->value, "type"));
    return type && strchr(type, '/') && inward_field(envelope);
}

/* Whether a value holds anything but the zeros and empty lists of an unfilled message. */
// NOLINTNEXTLINE(misc-no-recursion): at most MAX_DEPTH deep
static bool is_filled(json_t *value) {
    for (size_t i = 0; i < json_array_size(value); i++)
        if (is_filled(json_array_get(value, i)))
            return true;
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        if (is_filled(json_object_iter_value(at)))
            return true;
    return json_real_value(value) != 0 || json_string_length(value) || json_is_true(value);
}

static bool check_envelope(const struct node *envelope, const char *inward) {
    for (const char *const *key = NAMES(INWARD_FIELDS); *key; key++)
        if (strcmp(*key, inward) != 0 && !node_exclusive(envelope, inward, *key))
            return false;
    for (const char *const *key = NAMES(MULTI_DOF_FIELDS); *key; key++) {
        struct node part = node_member(envelope, *key), points = node_member(&part, "points");
        if (!node_object(&part, MESSAGE_FIELDS) || !node_list(&points))
            return false;
        if (json_array_size(points.value))
            return node_fail(&points, "holds motion that cannot be retimed, and would fall out of "
                                      "step with the joints. Give its coordinates as joints.");
    }
    for (const char *const *key = NAMES(TOLERANCE_FIELDS); *key; key++)
        if (is_filled(json_object_get(envelope->value, *key)))
            add_warning(node_workspace(envelope), "tolerances_not_used",
                        "The goal's %s is for the controller: it does not change the motion, and "
                        "is not returned. Put it back when you send the trajectory on.",
                        *key);
    return true;
}

/* For each joint of the request, its place in the message. */
static bool match_joints(const struct node *list, size_t *places) {
    struct exchange *exchange = list->exchange;
    struct request *request = &exchange->request;
    for (size_t joint = 0; joint < request->joints; joint++)
        places[joint] = joint;
    if (!json_array_size(list->value))
        return node_list(list);
    const char *const *names = NULL;
    struct shape shape = {.rank = 1, .axes = {{request->joints, "position in a point"}}};
    if (!array_measure(list, &shape) || !read_joint_names(list, &names))
        return false;
    if (!request->joint_names) {
        request->joint_names = names;
        exchange->names_from_message = true;
        return true;
    }
    for (size_t place = 0; place < request->joints; place++) {
        size_t joint = 0;
        while (joint < request->joints && strcmp(request->joint_names[joint], names[place]) != 0)
            joint++;
        struct node name = node_item(list, place);
        if (joint == request->joints)
            return node_fail(&name,
                             "is \"%.60s\", which is not in /joint_names. The two lists "
                             "must name the same joints, in any order.",
                             names[place]);
        places[joint] = place;
    }
    return true;
}

/* Checks the parts of a point that retiming replaces. `scratch` has room for a value per joint. */
static bool check_old_timing(const struct node *point, struct shape shape, double *scratch) {
    for (const char *const *key = NAMES("velocities", "accelerations", "effort"); *key; key++) {
        struct node list = node_member(point, *key);
        bool unfilled =
            json_is_null(list.value) || (json_is_array(list.value) && !json_array_size(list.value));
        if (!unfilled && !(array_measure(&list, &shape) && array_copy(&list, &shape, scratch)))
            return false;
    }
    struct node time = node_member(point, "time_from_start");
    return json_is_real(time.value) || node_object(&time, NAMES("sec", "nanosec", "secs", "nsecs"));
}

static bool read_point(const struct node *point, const size_t *places, double *scratch,
                       double *waypoint) {
    size_t joints = point->exchange->request.joints;
    struct shape shape = {.rank = 1, .axes = {{joints, "joint"}}};
    struct node positions = node_member(point, "positions");
    if (!array_copy(&positions, &shape, scratch))
        return false;
    for (size_t joint = 0; joint < joints; joint++)
        waypoint[joint] = scratch[places[joint]];
    return check_old_timing(point, shape, scratch);
}

static bool has_boundary(const struct node *root, const char *side) {
    return json_object_size(json_object_get(root->value, side)) > 0;
}

static void warn_of_old_timing(const struct node *root, json_t *points) {
    size_t count = json_array_size(points);
    json_t *first = json_array_get(points, 0), *last = json_array_get(points, count - 1);
    if (is_filled(json_object_get(first, "velocities")) && !has_boundary(root, "start"))
        add_warning(node_workspace(root), "starts_at_rest",
                    "The message's first point is moving, but this motion starts at rest. To keep "
                    "that velocity, give it as start.velocity.");
    if (is_filled(json_object_get(last, "velocities")) && !has_boundary(root, "end"))
        add_warning(node_workspace(root), "ends_at_rest",
                    "The message's last point is moving, but this motion ends at rest. To keep "
                    "that velocity, give it as end.velocity.");
    const char *const *timing = NAMES("time_from_start", "velocities", "accelerations", "effort");
    for (size_t i = 0; i < count; i++)
        for (const char *const *key = timing; *key; key++)
            if (is_filled(json_object_get(json_array_get(points, i), *key))) {
                add_warning(node_workspace(root), "timing_replaced",
                            "Only the message's positions were used. Its times, velocities, "
                            "accelerations and efforts do not shape the path or the motion.");
                return;
            }
}

static bool measure_points(const struct node *root, const struct node *points) {
    struct shape of_points = {.rank = 1, .axes = {{0, "waypoint"}}};
    struct shape of_positions = {.rank = 1, .axes = {{0, "joint"}}};
    if (!array_measure(points, &of_points))
        return false;
    for (size_t i = 0; i < of_points.axes[0].length; i++) {
        struct node point = node_item(points, i), positions = node_member(&point, "positions");
        if (!node_object(&point, NAMES("positions", "velocities", "accelerations", "effort",
                                       "time_from_start")) ||
            !node_require(&point, NAMES("positions")) || !array_measure(&positions, &of_positions))
            return false;
    }
    return set_path_size(root, of_points.axes[0].length, of_positions.axes[0].length);
}

static bool read_message(const struct node *root, const struct node *message) {
    struct workspace *workspace = node_workspace(root);
    struct request *request = &root->exchange->request;
    struct node points = node_member(message, "points"),
                names = node_member(message, "joint_names");
    if (!node_require(message, NAMES("points")) || !measure_points(root, &points))
        return false;
    size_t *places = TAKE(workspace, size_t, request->joints);
    double *scratch = TAKE(workspace, double, request->joints);
    double *waypoints = TAKE(workspace, double, request->path.count * request->joints);
    root->exchange->message_pointer = node_pointer(message);
    if (!places || !scratch || !waypoints || !root->exchange->message_pointer ||
        !match_joints(&names, places))
        return false;
    for (size_t i = 0; i < request->path.count; i++) {
        struct node point = node_item(&points, i);
        if (!read_point(&point, places, scratch, waypoints + i * request->joints))
            return false;
    }
    request->path.waypoints = waypoints;
    warn_of_old_timing(root, points.value);
    return true;
}

bool read_ros_message(const struct node *path, const char *const *path_fields) {
    struct node layers[MAX_DEPTH + 1] = {*path};
    for (struct node *layer = layers;; layer++) {
        const char *inward = inward_field(layer);
        const char *const *fields = inward ? ENVELOPE_FIELDS : MESSAGE_FIELDS;
        if (!(layer == layers ? node_object_of(layer, path_fields, fields)
                              : node_object(layer, fields)))
            return false;
        if (!inward)
            return read_message(path->parent, layer);
        struct node type = node_member(layer, "type");
        if (layer != layers && type.value && !has_ros_type(layer))
            return node_fail(&type, "must name a type of ROS message here. The path's own type "
                                    "goes in /path/type.");
        if (!check_envelope(layer, inward))
            return false;
        layer[1] = node_member(layer, inward);
    }
}
