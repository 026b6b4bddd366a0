/* A URDF and, after a line "---", MoveIt's limits for it. Either is refused with a message, or the
 * robot is a well-formed tree, and asking it for a motion ends in a motion or a message. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/retime.h"
#include "core/robot/robot.h"

#define REQUIRE(condition) require(condition, #condition)

enum { MOST_JOINTS = 4 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct workspace workspace;

static void require(bool holds, const char *condition) {
    if (holds)
        return;
    (void)fprintf(stderr, "expected %s; the fault is: %s\n", condition, workspace.fault.detail);
    abort();
}

static void check_tree(const struct robot *robot) {
    for (size_t k = 0; k < robot->joint_count; k++) {
        const struct robot_joint *joint = &robot->joints[k];
        REQUIRE(joint->parent <= k && joint->driver < robot->joint_count);
        REQUIRE(robot->joints[joint->driver].driver == joint->driver);
        REQUIRE(fabs(length_of(joint->axis) - 1) < 1e-12);
        REQUIRE(fabs(length_of(joint->origin.rotation[0]) - 1) < 1e-9);
        REQUIRE(robot_find_joint(robot, joint->name) == (long)k);
        REQUIRE(robot_find_link(robot, robot->links[k + 1].name) == (long)k + 1);
        for (enum limit_kind kind = 0; kind < JOINT_LIMIT_KINDS; kind++)
            REQUIRE(joint->limits[kind] >= 0);
    }
}

/* Moves the first few driven joints a little, with every kind of limit that needs a robot. */
static bool move(const struct robot *robot) {
    static const double waypoints[2 * MOST_JOINTS] = {0.1, 0.3, 0, 0.2, 0.4, 0.1, 0.5, 0.2};
    static const double lower = -2;
    static const double upper = 2;
    const char *names[MOST_JOINTS];
    struct request request = {.joint_names = names,
                              .path = {.kind = PATH_SPLINE, .count = 2, .waypoints = waypoints},
                              .limits[LIMIT_TORQUE].from_robot = true,
                              .robot = {.model = robot,
                                        .tip = robot->links[robot->joint_count].name,
                                        .gravity = {0, 0, -9.81},
                                        .payload_mass = {0, 1}},
                              .grid.intervals = 4};
    for (size_t k = 0; k < robot->joint_count && request.joints < MOST_JOINTS; k++)
        if (joint_moves(&robot->joints[k]) && robot->joints[k].driver == k)
            names[request.joints++] = robot->joints[k].name;
    for (enum limit_kind kind = JOINT_LIMIT_KINDS; kind < LIMIT_KINDS; kind++)
        request.limits[kind] = (struct bounds){.lower = &lower, .upper = &upper};
    struct result result = {0};
    if (request.joints && !retime(&workspace, &request, &result))
        return false;
    REQUIRE(isfinite(result.duration));
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char divider[] = "\n---\n";
    if (!workspace.lanes)
        workspace_init(&workspace, (struct capacity){MOST_JOINTS, 2, 200, 1}, NULL);
    workspace_begin(&workspace);
    const char *text = (const char *)data;
    const char *yaml = memmem(text, size, divider, strlen(divider));
    size_t length = yaml ? (size_t)(yaml - text) : size;
    struct robot *robot = robot_read_urdf(&workspace, text, length, false);
    bool done = robot && (!yaml || robot_read_limits(&workspace, robot, yaml, size - length));
    if (done) {
        check_tree(robot);
        done = move(robot);
    }
    REQUIRE(done || (workspace.fault.code != FAULT_NONE && workspace.fault.detail[0]));
    return 0;
}
