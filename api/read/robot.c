#include "core/robot/robot.h"

#include "api/catalog.h"
#include "api/read/array.h"
#include "api/read/read.h"

static bool read_vector(const struct node *owner, const char *key, double vector[3]) {
    struct node node = node_member(owner, key);
    struct shape shape = {.rank = 1, .axes = {{3, "axis"}}};
    return array_measure(&node, &shape) && array_copy(&node, &shape, vector);
}

static bool read_model(const struct node *node, const struct robot **model) {
    struct node name = node_member(node, "name"), urdf = node_member(node, "urdf");
    if (urdf.value) {
        if (!json_is_string(urdf.value))
            return node_fail_type(&urdf, "the text of a URDF file");
        *model = robot_read_urdf(node_workspace(node), json_string_value(urdf.value),
                                 json_string_length(urdf.value), true);
        return *model != NULL;
    }
    if (!name.value)
        return node_fail(node,
                         "needs \"name\", for a robot that the server has loaded, or \"urdf\".");
    const char *wanted = NULL;
    if (!node_name(&name, &wanted))
        return false;
    *model = catalog_find(node->exchange->call->settings->robots, wanted);
    return *model || node_fail(&name,
                               "is \"%.60s\", which the server has not loaded. GET /v1/robots "
                               "lists those it has; any other can be sent as \"urdf\".",
                               wanted);
}

static bool read_payload(const struct node *owner, struct robot_request *robot) {
    struct node payload = node_member(owner, "payload"), mass = node_member(&payload, "mass");
    return node_object(&payload, NAMES("mass", "center")) &&
           node_require(&payload, NAMES("mass")) &&
           array_read_range(&mass, false, &robot->payload_mass) &&
           read_vector(&payload, "center", robot->payload_center);
}

bool read_robot(const struct node *root) {
    struct robot_request *robot = &root->exchange->request.robot;
    struct node node = node_member(root, "robot"), tip = node_member(&node, "tip");
    if (!node.value)
        return true;
    robot->gravity[2] = -EARTH_GRAVITY;
    return node_object(&node, NAMES("name", "urdf", "tip", "gravity", "payload")) &&
           node_exclusive(&node, "name", "urdf") && node_name(&tip, &robot->tip) &&
           read_vector(&node, "gravity", robot->gravity) && read_payload(&node, robot) &&
           read_model(&node, &robot->model);
}
