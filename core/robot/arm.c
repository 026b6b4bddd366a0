#include "core/robot/arm.h"

#include "core/limits/regions.h"
#include "core/robot/arm_limit.h"
#include "core/robot/binding.h"

static bool find_tip(struct workspace *workspace, const struct request *request, long *tip) {
    const struct robot_request *robot = &request->robot;
    *tip = robot->tip ? robot_find_link(robot->model, robot->tip) : -1;
    if (robot->tip && *tip < 0)
        return fail_invalid(workspace, "/robot/tip",
                            "The robot has no link \"%.80s\". The tip is the name of a link, such "
                            "as \"%.80s\".",
                            robot->tip, robot->model->links[robot->model->joint_count].name);
    return true;
}

/* A tip that no joint moves would meet any limit, and carry any payload. */
static bool check_tip(struct workspace *workspace, const struct request *request,
                      const struct mechanism *mechanism) {
    const char *need = request->robot.payload_mass.most > 0 ? "payload" : NULL;
    for (enum limit_kind kind = JOINT_LIMIT_KINDS; kind < LIMIT_KINDS; kind++)
        need = regions_limit_anywhere(request, kind) ? limit_kind_name(kind) : need;
    if (!need || mechanism->tip_body != GROUND)
        return true;
    if (!request->robot.tip)
        return fail_invalid(workspace, "/robot/tip",
                            "`%s` needs a `tip`: the name of the link that holds the tool.", need);
    return fail_invalid(workspace, "/robot/tip",
                        "None of the path's joints moves the link \"%.80s\", so `%s` would have no "
                        "effect. Name the link that holds the tool.",
                        request->robot.tip, need);
}

/* A tool limit of 0 could be kept only by a tool that is exactly still, which rounding hides. */
static bool check_tool_limits(struct workspace *workspace, const struct bounds *limits, long zone) {
    for (enum limit_kind kind = JOINT_LIMIT_KINDS; kind < LIMIT_KINDS; kind++)
        if (limits[kind].from_robot || (limits[kind].upper && !(limits[kind].upper[0] > 0)))
            return fail_invalid(workspace, limit_field(zone, kind).text,
                                "A %s limit must be a number above 0.", limit_kind_name(kind));
    return true;
}

static bool check_request(struct workspace *workspace, const struct request *request) {
    if (request->path.kind == PATH_NONE)
        return fail_invalid(workspace, "/robot", "A robot needs a `path` for its joints.");
    for (size_t zone = 0; zone < request->zone_count; zone++)
        if (!check_tool_limits(workspace, request->zones[zone].limits, (long)zone))
            return false;
    return check_tool_limits(workspace, request->limits, -1);
}

static bool asks_for_efforts(const struct request *request) {
    bool asks = request->limits[LIMIT_TORQUE].from_robot;
    for (size_t zone = 0; zone < request->zone_count; zone++)
        asks |= request->zones[zone].limits[LIMIT_TORQUE].from_robot;
    return asks;
}

bool arm_bind(struct problem *problem) {
    struct workspace *workspace = problem->workspace;
    struct request *request = &problem->request;
    long tip = -1;
    problem->arm = TAKE(workspace, struct arm, 1);
    if (!problem->arm || !check_request(workspace, request) || !find_tip(workspace, request, &tip))
        return false;
    struct mechanism *mechanism = &problem->arm->mechanism;
    const long *columns = match_joints(workspace, request, tip);
    return columns &&
           mechanism_build(workspace, request, columns, tip, asks_for_efforts(request),
                           mechanism) &&
           check_tip(workspace, request, mechanism) &&
           adopt_stated_limits(workspace, mechanism, request);
}

bool arm_add_limits(struct problem *problem) {
    const struct mechanism *mechanism = &problem->arm->mechanism;
    if (!check_position_ranges(problem, mechanism))
        return false;
    if (problem_limits(problem, LIMIT_TORQUE)) {
        if (!check_dynamics(problem, mechanism) || !torque_add_limit(problem, mechanism))
            return false;
    } else if (mechanism->payload_mass[0] > 0) {
        add_warning(problem->workspace, "payload_without_torque",
                    "The payload has no effect without a torque limit. Add \"torque\": \"robot\" "
                    "to `limits`.");
    }
    for (enum limit_kind kind = LIMIT_TOOL_SPEED; kind <= LIMIT_TOOL_ANGULAR_SPEED; kind++)
        if (problem_limits(problem, kind) && !tool_add_speed_limit(problem, mechanism, kind))
            return false;
    return !problem_limits(problem, LIMIT_TOOL_ACCELERATION) ||
           tool_add_acceleration_limit(problem, mechanism);
}
