#include "core/robot/mechanism.h"

#include <string.h>

/* Where a link is fixed: to a body or to the ground, and how within its frame. */
struct mount {
    long body;
    struct frame frame;
};

/* The joint's frame in its parent body, with z along the axis and a mimic's offset worked in. */
static struct frame joint_placement(const struct robot_joint *joint, const struct frame *parent,
                                    const struct frame *along) {
    bool slides = joint->type == JOINT_PRISMATIC;
    struct frame offset = frame_from_rpy((double[]){0, 0, slides ? joint->offset : 0},
                                         (double[]){0, 0, slides ? 0 : joint->offset});
    struct frame placement = frame_compose(parent, &joint->origin);
    placement = frame_compose(&placement, along);
    return frame_compose(&placement, &offset);
}

static void mount_links(const struct robot *robot, const long *request_joint,
                        struct mechanism *mechanism, struct mount *mounts) {
    mounts[0] = (struct mount){GROUND, FRAME_IDENTITY};
    for (size_t k = 0; k < robot->joint_count; k++) {
        const struct robot_joint *joint = &robot->joints[k];
        const struct mount *parent = &mounts[joint->parent];
        struct frame along = frame_along(joint->axis);
        struct frame placement = joint_placement(joint, &parent->frame, &along);
        struct frame link = frame_invert(&along);
        if (request_joint[joint->driver] < 0) {
            mounts[k + 1] = (struct mount){parent->body, frame_compose(&placement, &link)};
            continue;
        }
        mounts[k + 1] = (struct mount){(long)mechanism->count, link};
        mechanism->bodies[mechanism->count++] =
            (struct body){.source = joint,
                          .parent = parent->body,
                          .placement = placement,
                          .joint = (size_t)request_joint[joint->driver],
                          .multiplier = joint->multiplier,
                          .slides = joint->type == JOINT_PRISMATIC,
                          .mimics = joint->driver != k,
                          .own_row = NO_ROW};
    }
}

/* With S the second moment about the center, the inertia is trace(S) - S. */
static void set_inertia(struct body *body, const struct moments *moments) {
    body->mass = moments->mass;
    double central[3][3];
    for (int i = 0; i < 3; i++) {
        body->center[i] = moments->mass > 0 ? moments->first[i] / moments->mass : 0;
        for (int j = 0; j < 3; j++)
            central[i][j] = moments->second[i][j] - body->center[i] * moments->first[j];
    }
    double trace = central[0][0] + central[1][1] + central[2][2];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            body->inertia[i][j] = (i == j ? trace : 0) - central[i][j];
}

static bool merge_links(struct workspace *workspace, const struct robot *robot,
                        const struct mount *mounts, struct mechanism *mechanism) {
    struct moments *moments = TAKE_ZEROED(workspace, struct moments, mechanism->count);
    if (!moments)
        return false;
    for (size_t link = 0; link <= robot->joint_count; link++)
        if (mounts[link].body != GROUND)
            moments_add(&moments[mounts[link].body], &mounts[link].frame,
                        &robot->links[link].moments);
    for (size_t k = 0; k < mechanism->count; k++)
        set_inertia(&mechanism->bodies[k], &moments[k]);
    return true;
}

static void attach_tip(const struct mount *mount, const struct robot_request *request,
                       struct mechanism *mechanism) {
    mechanism->tip_body = mount->body;
    memcpy(mechanism->tip, mount->frame.position, sizeof mechanism->tip);
    frame_apply(&mount->frame, request->payload_center, mechanism->payload_center);
    for (long k = mount->body; k != GROUND; k = mechanism->bodies[k].parent)
        mechanism->bodies[k].carries_tip = true;
}

static bool number_own_rows(struct workspace *workspace, struct mechanism *mechanism) {
    size_t *taken = TAKE_ZEROED(workspace, size_t, mechanism->joints);
    for (size_t k = 0; taken && k < mechanism->count; k++) {
        struct body *body = &mechanism->bodies[k];
        if (!body->mimics || isinf(body->source->limits[LIMIT_TORQUE]))
            continue;
        size_t first = ++taken[body->joint] * mechanism->joints;
        body->own_row = (long)(first + body->joint);
        if (first == mechanism->rows)
            mechanism->rows += mechanism->joints;
    }
    return taken != NULL;
}

bool mechanism_build(struct workspace *workspace, const struct request *request,
                     const long *request_joint, long tip, bool limit_mimics,
                     struct mechanism *mechanism) {
    const struct robot *robot = request->robot.model;
    struct range payload = request->robot.payload_mass;
    struct mount *mounts = TAKE(workspace, struct mount, robot->joint_count + 1);
    *mechanism = (struct mechanism){.joints = request->joints,
                                    .bodies = TAKE(workspace, struct body, robot->joint_count),
                                    .tip_body = GROUND,
                                    .payloads = payload.least < payload.most ? 2 : 1,
                                    .payload_mass = {payload.most, payload.least},
                                    .rows = request->joints};
    if (!mounts || !mechanism->bodies)
        return false;
    memcpy(mechanism->gravity, request->robot.gravity, sizeof mechanism->gravity);
    mount_links(robot, request_joint, mechanism, mounts);
    if (tip >= 0)
        attach_tip(&mounts[tip], &request->robot, mechanism);
    return merge_links(workspace, robot, mounts, mechanism) &&
           (!limit_mimics || number_own_rows(workspace, mechanism));
}
