/* A robot as one request moves it: a tree of rigid bodies, one for each joint that moves. Links on
 * fixed joints, and on joints outside the request, are merged into the body that carries them. */
#pragma once

#include "core/robot/robot.h"

enum { GROUND = -1, NO_ROW = -1 };

/* A body turns about the z axis of its frame, or slides along it, by multiplier·q[joint]. */
struct body {
    const struct robot_joint *source;
    long parent;            /* an earlier body, or GROUND */
    struct frame placement; /* in the parent's frame, at q = 0 */
    size_t joint;           /* of the request */
    double multiplier;
    bool slides, mimics, carries_tip;
    long own_row; /* for a mimic whose own effort is limited; otherwise NO_ROW */

    double mass, center[3];
    double inertia[3][3]; /* about the center */
};

struct mechanism {
    size_t joints; /* of the request */
    size_t count;
    struct body *bodies;
    double gravity[3];

    long tip_body;                    /* GROUND if no joint moves the tip, or there is none */
    double tip[3], payload_center[3]; /* in that body's frame */
    size_t payloads;                  /* 2 for a range of mass */
    double payload_mass[2];           /* the heaviest first */

    /* Torques come as `rows` rows for each payload, a multiple of `joints`: first the request's
     * joints, then the mimics' own rows. Row k belongs to joint k % joints. */
    size_t rows;
};

/* `request_joint` has, for each joint of the robot, its index in the request or -1. `tip` is a
 * link, or -1. With `limit_mimics`, each mimic that states an effort gets a row of its own. */
bool mechanism_build(struct workspace *workspace, const struct request *request,
                     const long *request_joint, long tip, bool limit_mimics,
                     struct mechanism *mechanism);
