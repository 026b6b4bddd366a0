/* A retiming request as plain data. Zero is every field's default.
 *
 * Whoever fills it in vouches for its shape: numbers are finite unless said otherwise, arrays have
 * the stated lengths, and bounds on joints include 0. The core checks the meaning: order of knots
 * and gridpoints, continuity, zones, boundary velocities, and which features go together. */
#pragma once

#include <stddef.h>

#include "core/base/range.h"

enum path_kind { PATH_NONE, PATH_SPLINE, PATH_HERMITE, PATH_POLYLINE, PATH_PIECEWISE };
enum spline_ends { ENDS_UNSPECIFIED, ENDS_NATURAL, ENDS_CLAMPED, ENDS_NOT_A_KNOT };

enum { PATH_MAX_DEGREE = 5 };

struct path_request {
    enum path_kind kind;
    size_t count;            /* waypoints, at least 1; for PATH_PIECEWISE breakpoints, at least 2 */
    const double *waypoints; /* [count][joints] */
    const double *knots;     /* [count]: optional for a spline; the breakpoints of PATH_PIECEWISE */
    enum spline_ends ends;
    const double *tangents; /* PATH_HERMITE: [count][joints] */
    double max_deviation;   /* PATH_POLYLINE: at least 0 */
    int degree;             /* PATH_PIECEWISE: at most PATH_MAX_DEGREE */
    const double
        *coefficients; /* PATH_PIECEWISE: [degree + 1][count - 1][joints], highest power first */
};

/* The kinds before JOINT_LIMIT_KINDS bound each joint; the tool's bound a norm. */
enum limit_kind {
    LIMIT_VELOCITY,
    LIMIT_ACCELERATION,
    LIMIT_JERK,
    LIMIT_TORQUE,
    LIMIT_TOOL_SPEED,
    LIMIT_TOOL_ANGULAR_SPEED,
    LIMIT_TOOL_ACCELERATION,
    LIMIT_CONSTRAINT, /* one of the request's general constraints */
    JOINT_LIMIT_KINDS = LIMIT_TOOL_SPEED,
    LIMIT_KINDS = LIMIT_CONSTRAINT,
};

/* A limit is 0 or at least this in size: the squares and quotients of a smaller one would leave the
 * range of a double. */
#define SMALLEST_LIMIT 1e-50

/* As in requests and results: "velocity", "tool_speed", "constraint", ... */
const char *limit_kind_name(enum limit_kind kind);

/* How many values a limit of this kind has: one a joint, or one in all. */
static inline size_t limit_kind_size(enum limit_kind kind, size_t joints) {
    return kind < JOINT_LIMIT_KINDS ? joints : 1;
}

/* limit_kind_size() values each, infinite where there is no bound. NULL if not given. A tool
 * limit's lower bound is the negative of its upper. */
struct bounds {
    const double *lower, *upper;
    bool from_robot; /* the robot's own values are asked for, and the arrays are NULL */
};

struct zone {
    size_t from_waypoint, to_waypoint;
    struct bounds limits[LIMIT_KINDS];
};

/* A number, vector or row-major matrix, given once or at each point of the request's grid. At
 * point i it starts at values + i * stride, so `stride` is 0 if it is given once. NULL `values`
 * means that it was left out. */
struct coefficient {
    const double *values;
    size_t stride;
};

/* |A·v + b| <= c·v + d, where A has `rows` rows. */
struct cone {
    size_t rows;
    struct coefficient A, b, c, d;
};

/* Where a vector v must lie. `lower` and `upper` may hold infinities. F·v <= g has `faces` rows. */
struct convex_set {
    struct coefficient lower, upper, F, g;
    size_t faces, cone_count;
    const struct cone *cones;
};

/* y = a·s̈ + b·ṡ² + c, or y = a·ṡ + b for first order; and the set for y, or for w where y = D·w. */
struct constraint_terms {
    struct coefficient a, b, c;
    struct convex_set set;
};

enum uncertainty_kind {
    UNCERTAINTY_NONE,
    UNCERTAINTY_BOX,
    UNCERTAINTY_ELLIPSOID,
    UNCERTAINTY_VERTICES
};

struct constraint {
    const char *name; /* optional */
    bool first_order;
    size_t size;          /* components of y */
    size_t slacks;        /* components of w; 0 without D */
    struct coefficient D; /* size by slacks */
    struct constraint_terms nominal;
    enum uncertainty_kind uncertainty;
    struct coefficient radius_a, radius_b, radius_c; /* `size` values each, at least 0 */
    size_t vertex_count;
    const struct constraint_terms *vertices; /* complete: nominal values stand for those left out */
};

/* m/s², along -z unless a request says otherwise. */
#define EARTH_GRAVITY 9.81

struct robot_request {
    const struct robot *model; /* NULL without a robot */
    const char *tip;           /* optional */
    double gravity[3];
    struct range payload_mass;
    double payload_center[3];
};

struct boundary {
    struct range speed;     /* one value, at least 0; only find_sets takes a wider range */
    const double *velocity; /* [joints], in place of `speed`; optional */
};

enum objective_kind { OBJECTIVE_LEAST_TIME, OBJECTIVE_DURATION, OBJECTIVE_NOMINAL_SPEED };

struct objective {
    enum objective_kind kind;
    double value;         /* the duration or the nominal speed; positive */
    double effort_weight; /* at least 0 */
};

/* With neither a count nor points, the grid is chosen to suit the request. */
struct grid_request {
    size_t intervals;     /* a count of equal intervals, or one less than the number of points */
    const double *points; /* optional */
};

enum scheme { SCHEME_STRICT, SCHEME_INTERPOLATION, SCHEME_COLLOCATION };
enum solver_kind { SOLVER_AUTO, SOLVER_PLANAR, SOLVER_LP_SOLVE };

struct request {
    size_t joints;                  /* 0 with PATH_NONE */
    const char *const *joint_names; /* optional */
    struct path_request path;
    struct bounds limits[LIMIT_KINDS];
    size_t zone_count;
    const struct zone *zones;
    size_t constraint_count;
    const struct constraint *constraints;
    struct robot_request robot;
    struct boundary start, end;
    struct objective objective;
    struct grid_request grid;
    enum scheme scheme;
    bool dual_passes; /* reachable sets forward, then the profile backward */
    enum solver_kind solver;
    double sample_period; /* 0 for no trajectory */
    bool explain;         /* also report the limits in force, and which one binds where */
};
