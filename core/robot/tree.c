#include "core/robot/tree.h"

#include <stdlib.h>
#include <string.h>

/* A part with its relations. Links and joints alternate on the way down the tree. */
struct node {
    const struct part *part;
    struct node *above;
    struct node *below;  /* a joint's child, or a link's first joint */
    struct node *beside; /* the next joint on the same link */
    size_t index;        /* in the robot */
    bool placed;
};

struct nodes {
    const char *kind;
    struct node *by_name;
    size_t count;
};

static int compare_nodes(const void *a, const void *b) {
    return strcmp(((const struct node *)a)->part->name, ((const struct node *)b)->part->name);
}

static int compare_name(const void *name, const void *node) {
    return strcmp(name, ((const struct node *)node)->part->name);
}

static bool index_parts(struct workspace *workspace, struct parts parts, struct nodes *nodes) {
    nodes->by_name = TAKE_ZEROED(workspace, struct node, parts.count);
    if (!nodes->by_name)
        return false;
    for (const struct part *part = parts.last; part; part = part->previous)
        nodes->by_name[nodes->count++].part = part;
    qsort(nodes->by_name, nodes->count, sizeof *nodes->by_name, compare_nodes);
    for (size_t k = 1; k < nodes->count; k++) {
        const struct part *one = nodes->by_name[k].part;
        const struct part *other = nodes->by_name[k - 1].part;
        if (strcmp(one->name, other->name) == 0)
            return fail_invalid(workspace, URDF_FIELD,
                                "The URDF has two %ss named \"%.80s\", on lines %lu and %lu.",
                                nodes->kind, one->name, one->line, other->line);
    }
    return true;
}

/* The node that a joint names in one of its elements. */
static struct node *look_up(struct workspace *workspace, const struct nodes *nodes,
                            const struct part *joint, const char *element, const char *name) {
    struct node *node =
        name ? bsearch(name, nodes->by_name, nodes->count, sizeof *node, compare_name) : NULL;
    if (!name)
        fail_invalid(workspace, URDF_FIELD, "URDF line %lu: joint \"%.80s\" needs a <%s>.",
                     joint->line, joint->name, element);
    else if (!node)
        fail_invalid(workspace, URDF_FIELD,
                     "URDF line %lu: the <%s> of joint \"%.80s\" is \"%.80s\", but there is no "
                     "such %s.",
                     joint->line, element, joint->name, name, nodes->kind);
    return node;
}

/* Going backwards through the file leaves each link's joints in the file's order. */
static bool connect_joints(struct workspace *workspace, const struct nodes *links,
                           const struct nodes *joints, const struct part *last) {
    for (const struct part *part = last; part; part = part->previous) {
        struct node *joint = look_up(workspace, joints, part, "name", part->name);
        struct node *parent = look_up(workspace, links, part, "parent", part->parent);
        struct node *child = look_up(workspace, links, part, "child", part->child);
        if (!joint || !parent || !child)
            return false;
        if (child->above)
            return fail_invalid(workspace, URDF_FIELD,
                                "URDF line %lu: link \"%.80s\" is the child of both \"%.80s\" and "
                                "\"%.80s\". Closed loops are not supported.",
                                part->line, part->child, part->name, child->above->part->name);
        child->above = joint;
        joint->above = parent;
        joint->below = child;
        joint->beside = parent->below;
        parent->below = joint;
    }
    return true;
}

static struct node *find_root(struct workspace *workspace, const struct nodes *links) {
    struct node *root = NULL;
    for (struct node *link = links->by_name; link < links->by_name + links->count; link++) {
        if (link->above)
            continue;
        if (root) {
            fail_invalid(workspace, URDF_FIELD,
                         "The URDF has two roots, \"%.80s\" and \"%.80s\". Join them with a joint.",
                         root->part->name, link->part->name);
            return NULL;
        }
        root = link;
    }
    if (!root)
        fail_invalid(workspace, URDF_FIELD, "The URDF has no root: %s.",
                     links->count ? "its joints form a loop" : "it has no <link>");
    return root;
}

/* Depth first. */
static struct node *next_joint(struct node *joint) {
    if (joint->below->below)
        return joint->below->below;
    while (joint && !joint->beside)
        joint = joint->above->above;
    return joint ? joint->beside : NULL;
}

static void place_link(struct robot *robot, struct node *link) {
    link->index = robot->joint_count;
    robot->links[link->index] = (struct robot_link){link->part->name, link->part->moments};
}

static void place_parts(struct robot *robot, struct node *root) {
    place_link(robot, root);
    for (struct node *node = root->below; node; node = next_joint(node)) {
        node->index = robot->joint_count++;
        node->placed = true;
        struct robot_joint *joint = &robot->joints[node->index];
        *joint = node->part->joint;
        joint->name = node->part->name;
        joint->parent = node->above->index;
        joint->driver = node->index;
        place_link(robot, node->below);
    }
}

static bool check_placed(struct workspace *workspace, const struct nodes *joints) {
    for (const struct node *node = joints->by_name; node < joints->by_name + joints->count; node++)
        if (!node->placed)
            return fail_invalid(workspace, URDF_FIELD,
                                "URDF line %lu: joint \"%.80s\" hangs on a loop of joints, not on "
                                "the root.",
                                node->part->line, node->part->name);
    return true;
}

static bool link_mimics(struct workspace *workspace, const struct nodes *joints,
                        struct robot *robot) {
    for (const struct node *node = joints->by_name; node < joints->by_name + joints->count;
         node++) {
        if (!node->part->mimic)
            continue;
        const struct node *driver =
            look_up(workspace, joints, node->part, "mimic", node->part->mimic);
        if (!driver)
            return false;
        if (driver == node)
            return fail_invalid(workspace, URDF_FIELD,
                                "URDF line %lu: joint \"%.80s\" mimics itself.", node->part->line,
                                node->part->name);
        robot->joints[node->index].driver = driver->index;
    }
    return true;
}

/* A mimic of a mimic follows the first driver directly. */
static bool shorten_mimics(struct workspace *workspace, struct robot *robot) {
    for (size_t k = 0; k < robot->joint_count; k++) {
        struct robot_joint *joint = &robot->joints[k];
        for (size_t steps = 0; robot->joints[joint->driver].driver != joint->driver; steps++) {
            const struct robot_joint *between = &robot->joints[joint->driver];
            joint->offset += joint->multiplier * between->offset;
            joint->multiplier *= between->multiplier;
            joint->driver = between->driver;
            if (joint->driver == k || steps == robot->joint_count ||
                !isfinite(joint->multiplier + joint->offset))
                return fail_invalid(workspace, URDF_FIELD,
                                    "The joints that \"%.80s\" mimics lead to no driven joint.",
                                    joint->name);
        }
    }
    return true;
}

struct robot *tree_assemble(struct workspace *workspace, const char *name, struct parts links,
                            struct parts joints) {
    struct nodes link_nodes = {.kind = "link"};
    struct nodes joint_nodes = {.kind = "joint"};
    if (!index_parts(workspace, links, &link_nodes) ||
        !index_parts(workspace, joints, &joint_nodes) ||
        !connect_joints(workspace, &link_nodes, &joint_nodes, joints.last))
        return NULL;
    struct node *root = find_root(workspace, &link_nodes);
    struct robot *robot = root ? TAKE(workspace, struct robot, 1) : NULL;
    if (!robot)
        return NULL;
    *robot = (struct robot){.name = name,
                            .links = TAKE(workspace, struct robot_link, links.count),
                            .joints = TAKE(workspace, struct robot_joint, joints.count)};
    if (!robot->links || !robot->joints)
        return NULL;
    place_parts(robot, root);
    return check_placed(workspace, &joint_nodes) && link_mimics(workspace, &joint_nodes, robot) &&
                   shorten_mimics(workspace, robot)
               ? robot
               : NULL;
}
