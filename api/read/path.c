#include <string.h>

#include "api/read/array.h"
#include "api/read/read.h"
#include "core/problem.h"

static const char *const PATH_FIELDS[] = {
    "type",     "waypoints",     "joint_trajectory", "knots",        "ends",
    "tangents", "max_deviation", "breakpoints",      "coefficients", NULL};

/* In the order of enum path_kind, from PATH_SPLINE on. */
static const char *const PATH_TYPES[] = {"spline", "hermite", "polyline", "piecewise", NULL};

#define KIND(kind) (1U << (kind))

static const struct {
    const char *key;
    unsigned kinds;
    const char *types;
} OWN_FIELDS[] = {
    {"waypoints", ~KIND(PATH_PIECEWISE), "\"spline\", \"hermite\" or \"polyline\""},
    {"joint_trajectory", ~KIND(PATH_PIECEWISE), "\"spline\", \"hermite\" or \"polyline\""},
    {"knots", KIND(PATH_SPLINE) | KIND(PATH_HERMITE), "\"spline\" or \"hermite\""},
    {"ends", KIND(PATH_SPLINE), "\"spline\""},
    {"tangents", KIND(PATH_HERMITE), "\"hermite\""},
    {"max_deviation", KIND(PATH_POLYLINE), "\"polyline\""},
    {"breakpoints", KIND(PATH_PIECEWISE), "\"piecewise\""},
    {"coefficients", KIND(PATH_PIECEWISE), "\"piecewise\""},
};

bool read_joint_names(const struct node *list, const char *const **names) {
    if (!list->value)
        return true;
    size_t count = json_array_size(list->value);
    if (!node_list(list) ||
        !problem_check_sizes(node_workspace(list), &(struct request){.joints = count}))
        return false;
    const char **found = TAKE(node_workspace(list), const char *, count);
    if (!found)
        return false;
    for (size_t i = 0; i < count; i++) {
        struct node name = node_item(list, i);
        if (!node_name(&name, &found[i]))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcmp(found[earlier], found[i]) == 0)
                return node_fail(&name, "repeats the name of joint %zu, \"%.60s\".", earlier,
                                 found[i]);
    }
    *names = found;
    return true;
}

bool set_path_size(const struct node *root, size_t waypoints, size_t joints) {
    struct request *request = &root->exchange->request;
    request->path.count = waypoints;
    request->joints = joints;
    struct node names = node_member(root, "joint_names");
    struct shape shape = {.rank = 1, .axes = {{joints, "joint of the path"}}};
    return problem_check_sizes(node_workspace(root), request) && array_measure(&names, &shape);
}

static bool read_kind(const struct node *path) {
    struct node type = node_member(path, "type");
    int choice = 0;
    if (!has_ros_type(path) && !node_choice(&type, PATH_TYPES, &choice))
        return false;
    enum path_kind kind = path->exchange->request.path.kind =
        (enum path_kind)(PATH_SPLINE + choice);
    for (size_t i = 0; i < sizeof OWN_FIELDS / sizeof *OWN_FIELDS; i++) {
        struct node field = node_member(path, OWN_FIELDS[i].key);
        if (field.value && !(OWN_FIELDS[i].kinds & KIND(kind)))
            return node_fail(&field,
                             "does not apply to a %s path. Leave it out, or set \"type\" to %s.",
                             PATH_TYPES[choice], OWN_FIELDS[i].types);
    }
    return true;
}

static bool read_waypoints(const struct node *path) {
    struct node waypoints = node_member(path, "waypoints");
    struct shape shape = {.rank = 2, .axes = {{0, "waypoint"}, {0, "joint"}}};
    return node_require(path, NAMES("waypoints")) && array_measure(&waypoints, &shape) &&
           set_path_size(path->parent, shape.axes[0].length, shape.axes[1].length) &&
           array_read(&waypoints, &shape, &path->exchange->request.path.waypoints);
}

/* What a path through waypoints has besides them. */
static bool read_interpolation(const struct node *path) {
    struct path_request *request = &path->exchange->request.path;
    struct node knots = node_member(path, "knots"), ends = node_member(path, "ends"),
                tangents = node_member(path, "tangents"),
                deviation = node_member(path, "max_deviation");
    struct shape of_knots = {.rank = 1, .axes = {{request->count, "waypoint"}}};
    struct shape of_tangents = {
        .rank = 2, .axes = {of_knots.axes[0], {path->exchange->request.joints, "joint"}}};
    int choice = ENDS_UNSPECIFIED - ENDS_NATURAL;
    if (!node_choice(&ends, NAMES("natural", "clamped", "not-a-knot"), &choice))
        return false;
    request->ends = (enum spline_ends)(ENDS_NATURAL + choice);
    return (request->kind != PATH_HERMITE || node_require(path, NAMES("knots", "tangents"))) &&
           array_read(&knots, &of_knots, &request->knots) &&
           array_read(&tangents, &of_tangents, &request->tangents) &&
           node_number(&deviation, NOT_NEGATIVE, &request->max_deviation);
}

static bool read_piecewise(const struct node *path) {
    struct path_request *request = &path->exchange->request.path;
    struct node breakpoints = node_member(path, "breakpoints"),
                coefficients = node_member(path, "coefficients");
    if (!node_require(path, NAMES("breakpoints", "coefficients")) || !node_list(&breakpoints))
        return false;
    size_t count = json_array_size(breakpoints.value), powers = json_array_size(coefficients.value);
    if (count < 2)
        return node_fail(&breakpoints, "must have at least two positions.");
    if (powers > PATH_MAX_DEGREE + 1)
        return node_fail(&coefficients,
                         "has %zu powers, but the degree may be %d at most. Its order is "
                         "[power][piece][joint].",
                         powers, PATH_MAX_DEGREE);
    request->degree = (int)powers - 1;
    struct shape of_breakpoints = {.rank = 1, .axes = {{count, "breakpoint"}}};
    struct shape shape = {.rank = 3, .axes = {{0, "power"}, {count - 1, "piece"}, {0, "joint"}}};
    return array_measure(&coefficients, &shape) &&
           set_path_size(path->parent, count, shape.axes[2].length) &&
           array_read(&breakpoints, &of_breakpoints, &request->knots) &&
           array_read(&coefficients, &shape, &request->coefficients);
}

bool read_path(const struct node *root) {
    struct request *request = &root->exchange->request;
    struct node path = node_member(root, "path"), names = node_member(root, "joint_names");
    if (!path.value)
        return true;
    if (!read_joint_names(&names, &request->joint_names) || !read_kind(&path))
        return false;
    if (request->path.kind != PATH_PIECEWISE && holds_ros_message(&path))
        return read_ros_message(&path, PATH_FIELDS) && read_interpolation(&path);
    if (!node_object(&path, PATH_FIELDS) || !node_exclusive(&path, "waypoints", "joint_trajectory"))
        return false;
    return request->path.kind == PATH_PIECEWISE
               ? read_piecewise(&path)
               : read_waypoints(&path) && read_interpolation(&path);
}
