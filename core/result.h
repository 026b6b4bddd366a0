/* What the core answers. Everything lives in the workspace's arena; warnings and timings are in
 * the workspace itself. Positions s and speeds are in the request's own terms. */
#pragma once

#include "core/request.h"

/* One value a gridpoint: INFINITY where unbounded, and both NAN where the set is empty. */
struct speed_sets {
    double *min_speed, *max_speed;
};

/* `time` and `s` are [samples]; the others [samples][joints], with `jerk` and `torque` NULL unless
 * there are such limits. */
struct trajectory {
    size_t samples;
    double *time, *s, *position, *velocity, *acceleration, *jerk, *torque;
};

struct slack {
    size_t constraint; /* its index in the request */
    size_t variables;
    double *values; /* [interval][variable], at each interval's start */
};

/* The limits in force for a while, with zones and the robot's own values worked in. */
struct limits_in_force {
    double from_time, to_time;
    const struct bounds *limits; /* [LIMIT_KINDS] */
};

/* A stretch on which one limit holds the motion back. */
struct bottleneck {
    double from_s, to_s, from_time, to_time;
    enum limit_kind kind;
    long joint, constraint; /* -1 where they do not apply */
};

struct result {
    size_t joints;
    const char *const *joint_names; /* the request's, or else the robot's, or else NULL */
    double duration;
    size_t waypoints;
    double *waypoint_times;

    size_t gridpoints;
    double *s, *t, *speed;
    double *acceleration; /* s̈, one an interval */
    struct speed_sets controllable;
    struct speed_sets reachable; /* NULL arrays without dual passes */

    struct trajectory trajectory; /* no samples without a sample period */
    size_t slack_count;
    struct slack *slack;

    double *usage[LIMIT_KINDS]; /* limit_kind_size() peak fractions; NULL where there is no limit */
    bool continuous;            /* every limit is established at every instant */
    enum solver_kind solver;    /* what ran; never SOLVER_AUTO */

    /* Only with request.explain. */
    size_t in_force_count, bottleneck_count;
    struct limits_in_force *in_force;
    struct bottleneck *bottlenecks;
};

struct sets_result {
    size_t gridpoints;
    double *s;
    struct speed_sets admissible, reachable, controllable;
    struct range start_speed, end_speed; /* may be empty */
    enum solver_kind solver;
};
