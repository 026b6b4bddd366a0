/* A request made ready to solve: its path, the limits along it, and its boundary states. */
#pragma once

#include "core/path/path.h"

/* The limits in force on a run of pieces: the strictest of the request's and its zones'. A kind
 * that is limited anywhere has arrays in every region, padded, and infinite where it is free. */
struct region {
    struct bounds limits[LIMIT_KINDS];
};

struct problem {
    struct workspace *workspace;
    struct request request; /* with the robot's joint names and limits filled in */
    struct path path;
    size_t region_count;
    struct region *regions;
    struct arm *arm; /* the robot, bound to the request's joints; NULL without one */
    size_t limit_count;
    struct limit **limits;   /* all but jerk, which no stage can express */
    struct range start, end; /* ṡ² in the path's own parameter */
};

bool problem_build(struct workspace *workspace, const struct request *request,
                   struct problem *problem);

/* The first thing that problem_build does: refuses too many joints or waypoints. */
bool problem_check_sizes(struct workspace *workspace, const struct request *request);

/* Adds a limit, which must outlive the problem. There is room for one of each kind and one for
 * each general constraint. */
void problem_add_limit(struct problem *problem, struct limit *limit);

static inline bool problem_limits(const struct problem *problem, enum limit_kind kind) {
    return problem->regions[0].limits[kind].upper != NULL;
}

static inline struct bounds problem_bounds(const struct problem *problem, size_t piece,
                                           enum limit_kind kind) {
    return problem->regions[problem->path.pieces[piece].region].limits[kind];
}

/* Completes the current fault with where it lies (`s`, `waypoint`) and, unless `joint` is -1, the
 * joint and its name. Returns false. */
bool problem_locate_fault(const struct problem *problem, struct place place, enum limit_kind kind,
                          long joint);

/* "joint 2", or "joint 2 (elbow)", for messages. */
struct joint_label {
    char text[96];
};
struct joint_label problem_joint_label(const struct problem *problem, size_t joint);
