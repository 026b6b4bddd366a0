#include "core/problem.h"

#include <stdio.h>

#include "core/general/general.h"
#include "core/limits/boundary.h"
#include "core/limits/joint.h"
#include "core/limits/regions.h"
#include "core/robot/arm.h"

bool problem_check_sizes(struct workspace *workspace, const struct request *request) {
    const struct capacity *capacity = &workspace->capacity;
    if (request->joints > capacity->joints)
        return fail_too_large(workspace, "joints", capacity->joints,
                              "Leave out joints that stay still.");
    if (request->path.count > capacity->waypoints)
        return fail_too_large(workspace, "waypoints", capacity->waypoints,
                              "Send the path in parts.");
    return true;
}

/* `owner` is the part of the request that holds these limits. */
static bool refuse_robot_limits(struct workspace *workspace, const struct bounds *limits,
                                const char *owner) {
    for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++) {
        if (!limits[kind].from_robot && (kind < LIMIT_TORQUE || !limits[kind].upper))
            continue;
        char field[96];
        (void)snprintf(field, sizeof field, "%s/limits/%s", owner, limit_kind_name(kind));
        return fail_invalid(workspace, field,
                            "This %s limit needs a robot. Add `robot`, with a `name` or a `urdf`.",
                            limit_kind_name(kind));
    }
    return true;
}

static bool check_without_robot(struct workspace *workspace, const struct request *request) {
    for (size_t i = 0; i < request->zone_count; i++) {
        char owner[32];
        (void)snprintf(owner, sizeof owner, "/zones/%zu", i);
        if (!refuse_robot_limits(workspace, request->zones[i].limits, owner))
            return false;
    }
    return refuse_robot_limits(workspace, request->limits, "");
}

static bool build_path(struct problem *problem) {
    const struct request *request = &problem->request;
    if (!path_build(problem->workspace, request, regions_limit_anywhere(request, LIMIT_JERK),
                    &problem->path))
        return false;
    if (problem->path.count == 0 && request->constraint_count > 0)
        return fail_invalid(
            problem->workspace, "/constraints",
            "The path has no length, so there is no s along which these constraints could hold.");
    return true;
}

bool problem_build(struct workspace *workspace, const struct request *request,
                   struct problem *problem) {
    *problem = (struct problem){.workspace = workspace, .request = *request};
    bool has_robot = request->robot.model != NULL;
    problem->limits = TAKE(workspace, struct limit *, LIMIT_KINDS + request->constraint_count);
    return problem->limits && problem_check_sizes(workspace, request) &&
           regions_check_zones(workspace, request) &&
           (has_robot ? arm_bind(problem) : check_without_robot(workspace, request)) &&
           build_path(problem) && regions_build(problem) && boundary_find_states(problem) &&
           joint_add_limits(problem) && (!has_robot || arm_add_limits(problem)) &&
           general_add_limits(problem);
}

void problem_add_limit(struct problem *problem, struct limit *limit) {
    problem->limits[problem->limit_count++] = limit;
}

bool problem_locate_fault(const struct problem *problem, struct place place, enum limit_kind kind,
                          long joint) {
    struct fault *fault = &problem->workspace->fault;
    fault->s = problem->path.count ? path_s(&problem->path, place) : problem->path.domain.least;
    fault->waypoint = path_nearest_waypoint(&problem->path, place);
    fault->limit = limit_kind_name(kind);
    fault->joint = joint;
    if (joint >= 0 && problem->request.joint_names)
        fault->joint_name = problem->request.joint_names[joint];
    return false;
}

struct joint_label problem_joint_label(const struct problem *problem, size_t joint) {
    struct joint_label label;
    if (problem->request.joint_names)
        (void)snprintf(label.text, sizeof label.text, "joint %zu (%.60s)", joint,
                       problem->request.joint_names[joint]);
    else
        (void)snprintf(label.text, sizeof label.text, "joint %zu", joint);
    return label;
}
