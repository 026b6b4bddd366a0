/* Which of the robot's joints the columns of a request's waypoints are. */
#include <stdio.h>

#include "core/robot/binding.h"

static const char NAMES_FIELD[] = "/joint_names";

struct name_list {
    char text[280];
};

static void list_name(struct name_list *list, size_t *used, const char *name) {
    const size_t longest = 48;
    if (*used == SIZE_MAX)
        return;
    bool full = *used + longest >= sizeof list->text;
    int added = snprintf(list->text + *used, sizeof list->text - *used, "%s%.40s",
                         *used ? ", " : "", full ? "..." : name);
    *used = full ? SIZE_MAX : *used + (size_t)added;
}

static struct name_list driven_joints(const struct robot *robot) {
    struct name_list list = {"none"};
    size_t used = 0;
    for (size_t k = 0; k < robot->joint_count; k++)
        if (joint_moves(&robot->joints[k]) && robot->joints[k].driver == k)
            list_name(&list, &used, robot->joints[k].name);
    return list;
}

static bool match_name(struct workspace *workspace, const struct request *request, size_t column,
                       long *columns) {
    const struct robot *robot = request->robot.model;
    const char *name = request->joint_names[column];
    long found = robot_find_joint(robot, name);
    if (found < 0)
        return fail_invalid_item(workspace, NAMES_FIELD, column,
                                 "The robot has no joint \"%.80s\". Its moving joints are: %s.",
                                 name, driven_joints(robot).text);
    const struct robot_joint *joint = &robot->joints[found];
    if (!joint_moves(joint))
        return fail_invalid_item(workspace, NAMES_FIELD, column,
                                 "Joint \"%.80s\" is %s. Only revolute, continuous and prismatic "
                                 "joints can follow a path.",
                                 name, joint_type_name(joint->type));
    if (joint->driver != (size_t)found)
        return fail_invalid_item(workspace, NAMES_FIELD, column,
                                 "Joint \"%.80s\" mimics \"%.80s\" and follows it by itself. Give "
                                 "positions only for that joint.",
                                 name, robot->joints[joint->driver].name);
    if (columns[found] >= 0)
        return fail_invalid_item(workspace, NAMES_FIELD, column, "Joint \"%.80s\" is named twice.",
                                 name);
    columns[found] = (long)column;
    return true;
}

/* The link beyond the last driven joint, if there is a chain that holds them all; otherwise -1. */
static long end_of_only_chain(const struct robot *robot) {
    size_t driven = 0;
    size_t end = 0;
    for (size_t k = 0; k < robot->joint_count; k++)
        if (joint_moves(&robot->joints[k]) && robot->joints[k].driver == k) {
            driven++;
            end = k + 1;
        }
    for (size_t link = end; link > 0; link = robot->joints[link - 1].parent)
        driven -=
            joint_moves(&robot->joints[link - 1]) && robot->joints[link - 1].driver == link - 1;
    return driven == 0 ? (long)end : -1;
}

/* From the root to the tip. A mimic stands for its driver, unless that is on the chain itself. */
static size_t name_chain(const struct robot *robot, size_t tip, bool *on_chain, const char **names,
                         long *columns) {
    for (size_t link = tip; link > 0; link = robot->joints[link - 1].parent)
        on_chain[link - 1] = true;
    size_t count = 0;
    for (size_t k = 0; k < robot->joint_count; k++) {
        size_t driver = robot->joints[k].driver;
        if (on_chain[k] && joint_moves(&robot->joints[driver]) && columns[driver] < 0 &&
            (driver == k || !on_chain[driver])) {
            columns[driver] = (long)count;
            names[count++] = robot->joints[driver].name;
        }
    }
    return count;
}

static bool match_chain(struct workspace *workspace, struct request *request, long tip,
                        long *columns) {
    const struct robot *robot = request->robot.model;
    long end = tip >= 0 ? tip : end_of_only_chain(robot);
    if (end < 0)
        return fail_invalid(workspace, "/robot/tip",
                            "The robot branches, so say which joints move: give `joint_names`, or "
                            "the link at the end of the arm as `tip`.");
    const char **names = TAKE(workspace, const char *, robot->joint_count);
    bool *on_chain = TAKE_ZEROED(workspace, bool, robot->joint_count);
    if (!names || !on_chain)
        return false;
    size_t count = name_chain(robot, (size_t)end, on_chain, names, columns);
    request->joint_names = names;
    if (count == request->joints)
        return true;
    struct name_list list = {"none"};
    size_t used = 0;
    for (size_t k = 0; k < count; k++)
        list_name(&list, &used, names[k]);
    return fail_invalid(workspace, tip >= 0 ? "/robot/tip" : NAMES_FIELD,
                        "The path has %zu joints, but there are %zu from the robot's root to "
                        "\"%.60s\": %s. Give `joint_names`, or another `tip`.",
                        request->joints, count, robot->links[end].name, list.text);
}

const long *match_joints(struct workspace *workspace, struct request *request, long tip) {
    size_t count = request->robot.model->joint_count;
    long *columns = TAKE(workspace, long, count);
    if (!columns)
        return NULL;
    for (size_t k = 0; k < count; k++)
        columns[k] = -1;
    if (!request->joint_names)
        return match_chain(workspace, request, tip, columns) ? columns : NULL;
    for (size_t column = 0; column < request->joints; column++)
        if (!match_name(workspace, request, column, columns))
            return NULL;
    return columns;
}
