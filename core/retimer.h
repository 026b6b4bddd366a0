/* retimer as a C library: the fastest motion along a robot's path, within its limits.
 *
 * Give a path, then its limits, then solve and read the result. Units are SI. Arrays are row-major
 * and are copied; each copy is kept until the next path. The library never prints or exits. One
 * thread at a time may use a `retimer`, and any number of them may work at once.
 *
 * A refused call spoils the request: each later call returns the same status until the next path.
 * So a limit cannot be lost unnoticed, and it is enough to check what retimer_solve returns.
 *
 * Later releases only add functions and constants. Treat a status that you do not know as a
 * failure. */
#ifndef RETIMER_H
#define RETIMER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One request, its result, and memory that is reused for the next. */
typedef struct retimer retimer;

typedef enum retimer_status {
    RETIMER_OK = 0,
    RETIMER_INVALID = 1,
    RETIMER_TOO_LARGE = 2,
    RETIMER_INFEASIBLE = 3,
    RETIMER_UNBOUNDED = 4,      /* nothing limits the speed somewhere */
    RETIMER_SOLVER_FAILURE = 5, /* says nothing about the request */
    RETIMER_TIMED_OUT = 6,
    RETIMER_NO_MEMORY = 7
} retimer_status;

/* The last four need a robot. Those of the tool bound a norm, and the others each joint. */
typedef enum retimer_limit {
    RETIMER_LIMIT_VELOCITY = 0,
    RETIMER_LIMIT_ACCELERATION = 1,
    RETIMER_LIMIT_JERK = 2,
    RETIMER_LIMIT_TORQUE = 3,
    RETIMER_LIMIT_TOOL_SPEED = 4,
    RETIMER_LIMIT_TOOL_ANGULAR_SPEED = 5,
    RETIMER_LIMIT_TOOL_ACCELERATION = 6
} retimer_limit;

typedef enum retimer_array {
    RETIMER_SAMPLE_TIME = 0,         /* [sample] */
    RETIMER_SAMPLE_POSITION = 1,     /* [sample][joint] */
    RETIMER_SAMPLE_VELOCITY = 2,     /* [sample][joint] */
    RETIMER_SAMPLE_ACCELERATION = 3, /* [sample][joint] */
    RETIMER_SAMPLE_JERK = 4,         /* [sample][joint], with a jerk limit */
    RETIMER_SAMPLE_TORQUE = 5,       /* [sample][joint], with a torque limit */
    RETIMER_WAYPOINT_TIME = 6,       /* [waypoint] */
    RETIMER_GRID_S = 7,              /* [gridpoint]: the position along the path */
    RETIMER_GRID_TIME = 8,           /* [gridpoint] */
    RETIMER_GRID_SPEED = 9,          /* [gridpoint]: ds/dt */
    RETIMER_GRID_MIN_SPEED = 10,     /* [gridpoint]: the controllable set */
    RETIMER_GRID_MAX_SPEED = 11      /* [gridpoint]: infinite where unbounded */
} retimer_array;

/* Such as "1.0.0". */
const char *retimer_version(void);

/* NULL without memory. Every function takes that NULL, and reports RETIMER_NO_MEMORY. */
retimer *retimer_new(void);
void retimer_free(retimer *self);

/* Each begins a new request and forgets all of the last. `waypoints` is [count][joints].
 * A spline is a natural cubic; `knots` is [count], or NULL for the distances between waypoints.
 * A polyline's corners are rounded within `max_deviation`, and at 0 the motion stops there. */
retimer_status retimer_begin_spline(retimer *self, size_t joints, size_t count,
                                    const double *waypoints, const double *knots);
retimer_status retimer_begin_polyline(retimer *self, size_t joints, size_t count,
                                      const double *waypoints, double max_deviation);

/* A limit on the whole path, in place of any earlier one of its kind. `lower` and `upper` have one
 * value a joint, infinite where there is no bound; a NULL `lower` mirrors `upper`. A limit on the
 * tool has one value in `upper`, and no `lower`. */
retimer_status retimer_set_limit(retimer *self, retimer_limit kind, const double *lower,
                                 const double *upper);

/* A further limit between two waypoints, counted from 0. The stricter one wins. */
retimer_status retimer_add_zone(retimer *self, size_t from_waypoint, size_t to_waypoint,
                                retimer_limit kind, const double *lower, const double *upper);

/* The joints' velocities at the two ends, each NULL for rest, which is the default. This changes a
 * spline's shape: a moving end is no longer natural, but takes the direction of its velocity. */
retimer_status retimer_set_boundary_velocities(retimer *self, const double *start,
                                               const double *end);

/* A robot, from the `length` bytes of a URDF file. The path's joints are those in `joint_names`, or
 * if that is NULL those from the root to the link `tip`. `gravity` is [3], or NULL for 9.81 m/s^2
 * along -z. The velocity and acceleration limits that the file states apply unless others are set.
 */
retimer_status retimer_set_robot(retimer *self, const char *urdf, size_t length, const char *tip,
                                 const char *const *joint_names, const double *gravity);

/* These two come after retimer_set_robot. The first takes a joint limit from the URDF. The second
 * makes torque limits hold for every mass in a range, at `center`: [3] in the tip's frame, or NULL
 * for its origin. */
retimer_status retimer_use_robot_limit(retimer *self, retimer_limit kind);
retimer_status retimer_set_payload(retimer *self, double least_mass, double most_mass,
                                   const double *center);

/* Finds the fastest motion, and samples it every `sample_period` seconds. It gives up after
 * `timeout` seconds. A 0 means no samples, or no timeout. A failure here does not spoil the
 * request, which may be changed and solved again. */
retimer_status retimer_solve(retimer *self, double sample_period, double timeout);

/* What to change, for a person; "" if nothing failed. This text, and the result that the functions
 * after it read, last until the next call that returns a status. */
const char *retimer_error(const retimer *self);

/* In seconds; NaN without a result. */
double retimer_duration(const retimer *self);

/* 1 if every limit was established at every instant; 0 if only at gridpoints. */
int retimer_guarantee_is_continuous(const retimer *self);

/* An array of the result, with the size of its first index in `rows` (optional). NULL and 0 if the
 * result has no such array. */
const double *retimer_get(const retimer *self, retimer_array which, size_t *rows);

/* The code of a result's warning, with its text in `detail` (optional); NULL past the last. */
const char *retimer_warning(const retimer *self, size_t index, const char **detail);

#ifdef __cplusplus
}
#endif

#endif
