#include "api/read/array.h"
#include "api/read/read.h"

static bool read_id(const struct node *root) {
    struct node id = node_member(root, "id");
    return node_text(&id, &root->exchange->id);
}

/* Fields that are known, but belong elsewhere. */
static bool check_misplaced(const struct node *root) {
    return node_forbid(root, NAMES("sample_period", "format"), "belongs in \"output\".") &&
           node_forbid(root, NAMES("waypoints", "joint_trajectory", "max_deviation"),
                       "belongs in \"path\".") &&
           node_forbid(root, NAMES("velocity", "acceleration", "jerk"), "belongs in \"limits\".") &&
           node_forbid(root, NAMES("requests"), "makes a batch, which goes to /v1/batch.");
}

static bool check_fields(const struct node *root) {
    if (!check_misplaced(root) ||
        !node_object(root, NAMES("id", "joint_names", "path", "limits", "zones", "constraints",
                                 "robot", "start", "end", "objective", "grid", "scheme", "passes",
                                 "solver", "output", "timeout")))
        return false;
    if (root->exchange->route == API_SETS &&
        !node_forbid(root, NAMES("objective", "passes", "output"),
                     "applies to /v1/retime only. Leave it out of a request for sets."))
        return false;
    if (node_has(root, "path"))
        return true;
    struct node path = node_member(root, "path");
    if (!json_array_size(json_object_get(root->value, "constraints")) ||
        !json_is_array(json_object_get(root->value, "grid")))
        return node_fail(&path,
                         "is required, unless there are constraints and the grid is a list.");
    return node_forbid(root, NAMES("joint_names", "limits", "zones", "robot"),
                       "applies to the joints of a path. Give a path, or leave it out.");
}

static bool read_timeout(const struct node *root) {
    const struct api_call *call = root->exchange->call;
    struct node timeout = node_member(root, "timeout");
    double seconds = call->settings->timeout;
    if (!node_number(&timeout, POSITIVE, &seconds))
        return false;
    root->exchange->extreme_pointer = NULL; /* a timeout takes no part in the arithmetic */
    if (seconds > call->settings->timeout)
        add_warning(node_workspace(root), "timeout_capped",
                    "The timeout is longer than the server's own, so %g s applied.",
                    call->settings->timeout);
    else
        workspace_allow(node_workspace(root), call->received_ns, seconds);
    return true;
}

static bool read_grid(const struct node *root) {
    struct grid_request *grid = &root->exchange->request.grid;
    struct node node = node_member(root, "grid");
    bool is_list = json_is_array(node.value);
    if (is_list) {
        if (json_array_size(node.value) < 2)
            return node_fail(&node, "must have at least two positions.");
        grid->intervals = json_array_size(node.value) - 1;
    } else if (node.value && !json_is_real(node.value)) {
        return node_fail_type(&node, "a count of intervals or a list of positions");
    } else if (!node_count(&node, 1, &grid->intervals)) {
        return false;
    }
    struct workspace *workspace = node_workspace(root);
    if (grid->intervals >= workspace->capacity.gridpoints)
        return fail_too_large(workspace, "gridpoints", workspace->capacity.gridpoints,
                              "Ask for a coarser grid, or leave the grid to the service.");
    struct shape shape = {.rank = 1, .axes = {{0, "gridpoint"}}};
    return !is_list || array_read(&node, &shape, &grid->points);
}

static bool read_boundary(const struct node *root, const char *side, struct boundary *boundary) {
    const struct exchange *exchange = root->exchange;
    struct node node = node_member(root, side);
    if (!node_object(&node, NAMES("speed", "velocity")) ||
        !node_exclusive(&node, "speed", "velocity"))
        return false;
    struct node speed = node_member(&node, "speed"), velocity = node_member(&node, "velocity");
    if (json_is_array(speed.value) && exchange->route != API_SETS)
        return node_fail(&speed, "must be a number. Only /v1/sets takes a range of speeds; joint "
                                 "velocities go in \"velocity\".");
    if (velocity.value && !exchange->request.joints)
        return node_fail(&velocity, "needs a path. Without one, give \"speed\".");
    struct shape shape = {.rank = 1, .axes = {{exchange->request.joints, "joint"}}};
    return array_read_range(&speed, true, &boundary->speed) &&
           array_read(&velocity, &shape, &boundary->velocity);
}

static bool read_objective(const struct node *root) {
    struct objective *objective = &root->exchange->request.objective;
    struct node node = node_member(root, "objective");
    struct node duration = node_member(&node, "duration");
    struct node nominal_speed = node_member(&node, "nominal_speed");
    struct node effort_weight = node_member(&node, "effort_weight");
    if (duration.value)
        objective->kind = OBJECTIVE_DURATION;
    if (nominal_speed.value)
        objective->kind = OBJECTIVE_NOMINAL_SPEED;
    return node_object(&node, NAMES("duration", "nominal_speed", "effort_weight")) &&
           node_exclusive(&node, "duration", "nominal_speed") &&
           node_number(&duration, POSITIVE, &objective->value) &&
           node_number(&nominal_speed, POSITIVE, &objective->value) &&
           node_number(&effort_weight, NOT_NEGATIVE, &objective->effort_weight);
}

static bool read_method(const struct node *root) {
    struct request *request = &root->exchange->request;
    struct node scheme = node_member(root, "scheme"), passes = node_member(root, "passes"),
                solver = node_member(root, "solver");
    int scheme_choice = SCHEME_STRICT, dual = 0;
    int solver_choice = (int)root->exchange->call->settings->solver;
    if (!node_choice(&scheme, scheme_names, &scheme_choice) ||
        !node_choice(&passes, NAMES("backward-forward", "forward-backward"), &dual) ||
        !node_choice(&solver, solver_names, &solver_choice))
        return false;
    request->scheme = (enum scheme)scheme_choice;
    request->dual_passes = dual;
    request->solver = (enum solver_kind)solver_choice;
    return true;
}

bool read_request(const struct node *root) {
    struct request *request = &root->exchange->request;
    /* The id comes first, so that every later complaint can echo it. */
    return read_id(root) && check_fields(root) && read_timeout(root) && read_path(root) &&
           read_robot(root) && read_limits(root) && read_grid(root) && read_constraints(root) &&
           read_boundary(root, "start", &request->start) &&
           read_boundary(root, "end", &request->end) && read_objective(root) && read_method(root) &&
           read_output(root);
}
