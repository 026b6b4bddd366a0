#include "core/robot/remainder.h"

#include <string.h>

#include "core/base/polynomial.h"
#include "core/robot/interpolant.h"

enum {
    /* b needs one more coefficient than a, being bounded by A′. */
    SERIES = NODES + 2,
    PIECES_BETWEEN_CLOCK_READS = 1024,
};

/* Beyond this many radians or metres, rounding the position alone matters to a limit. */
static const double FARTHEST = 1e9;

/* How much each of the request's joints adds to the two sums. */
struct joint_weights {
    double *angle, *size;
};

/* The sizes of a joint's Taylor coefficients about the middle of a piece, in units of its length.
 */
static void middle_powers(const struct path *path, size_t piece, size_t joint, double *powers) {
    double length = path->pieces[piece].length;
    path_joint_powers(path, (struct place){piece, length / 2}, joint, powers);
    double unit = 1;
    for (int k = 0; k <= path->degree; k++) {
        powers[k] = fabs(powers[k]) * unit;
        unit *= length;
    }
}

/* Of each body, a bound on its distance from zero, or on its angle, along the whole path. */
static bool find_extensions(const struct problem *problem, const struct mechanism *mechanism,
                            double *extensions) {
    const struct path *path = &problem->path;
    double *farthest = TAKE_ZEROED(problem->workspace, double, path->joints);
    for (size_t piece = 0; farthest && piece < path->count; piece++) {
        for (size_t joint = 0; joint < path->joints; joint++) {
            double powers[PATH_MAX_DEGREE + 1];
            middle_powers(path, piece, joint, powers);
            farthest[joint] = greater(polynomial_value(powers, path->degree, 0.5), farthest[joint]);
        }
        if (piece % PIECES_BETWEEN_CLOCK_READS == 0 && !workspace_on_time(problem->workspace))
            return false;
    }
    for (size_t k = 0; farthest && k < mechanism->count; k++) {
        const struct body *body = &mechanism->bodies[k];
        extensions[k] = fabs(body->multiplier) * farthest[body->joint];
        if (!(extensions[k] <= FARTHEST))
            return fail_invalid(problem->workspace, "/path",
                                "Joint \"%.80s\" goes too far from zero for the robot's pose to be "
                                "found precisely. Positions are in radians or metres.",
                                body->source->name);
    }
    return farthest != NULL;
}

/* Bounds on ∫dm, ∫r dm and ∫r² dm, for r the distance from a body's origin in any pose. */
struct reach {
    double mass, first, second;
};

static void add_reach(struct reach *whole, struct reach part, double distance) {
    whole->mass += part.mass;
    whole->first += part.first + distance * part.mass;
    whole->second += part.second + distance * (2 * part.first + distance * part.mass);
}

/* About the center, ∫r² dm is the sum of the eigenvalues of trace(I)/2 − I. An impossible inertia
 * has negative ones, so this bounds the sum of their sizes. */
static struct reach central_reach(const struct body *body) {
    double half_trace = (body->inertia[0][0] + body->inertia[1][1] + body->inertia[2][2]) / 2;
    double squares = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            squares += pow((i == j ? half_trace : 0) - body->inertia[i][j], 2);
    return (struct reach){body->mass, 0, sqrt(3 * squares)};
}

/* The tip counts as a unit mass on a robot that has no other. Returns the mass that moves. */
static double find_reaches(const struct sampler *sampler, const double *extensions,
                           struct reach *reaches) {
    const struct mechanism *mechanism = sampler->mechanism;
    bool of_torque = sampler->quantity == QUANTITY_TORQUE;
    if (mechanism->tip_body != GROUND)
        add_reach(&reaches[mechanism->tip_body],
                  (struct reach){.mass = of_torque ? mechanism->payload_mass[0] : 1},
                  length_of(of_torque ? mechanism->payload_center : mechanism->tip));
    struct reach ground = {0};
    for (size_t k = mechanism->count; k-- > 0;) {
        const struct body *body = &mechanism->bodies[k];
        if (of_torque)
            add_reach(&reaches[k], central_reach(body), length_of(body->center));
        add_reach(body->parent == GROUND ? &ground : &reaches[body->parent], reaches[k],
                  length_of(body->placement.position) + (body->slides ? 2 * extensions[k] : 0));
    }
    return ground.mass;
}

static void weigh_joints(const struct sampler *sampler, const double *extensions,
                         const struct reach *reaches, struct joint_weights weights,
                         double *row_size) {
    const struct mechanism *mechanism = sampler->mechanism;
    bool of_torque = sampler->quantity == QUANTITY_TORQUE;
    for (size_t k = 0; k < mechanism->count; k++) {
        const struct body *body = &mechanism->bodies[k];
        bool of_rotation = sampler->quantity == QUANTITY_TIP_ROTATION;
        if (!(of_torque || body->carries_tip) || (of_rotation && body->slides))
            continue;
        double size = of_rotation ? 1 : sqrt(body->slides ? reaches[k].mass : reaches[k].second);
        weights.size[body->joint] += fabs(body->multiplier) * size;
        if (extensions[k] > 0)
            weights.angle[body->joint] +=
                fabs(body->multiplier) / (body->slides ? extensions[k] : 1);
        if (of_torque && body->own_row != NO_ROW)
            row_size[body->own_row] = size;
    }
    for (size_t row = 0; row < sampler->rows; row++)
        if (!of_torque)
            row_size[row] = 1;
        else
            row_size[row] =
                row < mechanism->joints ? weights.size[row] : row_size[row % mechanism->rows];
}

static void series_product(const double *a, const double *b, double *out) {
    for (int k = 0; k < SERIES; k++) {
        out[k] = 0;
        for (int i = 0; i <= k; i++)
            out[k] += a[i] * b[k - i];
    }
}

/* exp(order·(f − f(0))), from E′ = order·f′·E. */
static void series_exponential(const double *f, double order, double *out) {
    out[0] = 1;
    for (int k = 1; k < SERIES; k++) {
        out[k] = 0;
        for (int i = 1; i <= k; i++)
            out[k] += i * f[i] * out[k - i];
        out[k] *= order / k;
    }
}

static struct piece_bound bound_piece(const struct path *path, size_t piece,
                                      struct joint_weights weights, double order, bool of_speed) {
    double angle[SERIES] = {0};
    double travel[SERIES] = {0};
    for (size_t joint = 0; joint < path->joints; joint++) {
        double powers[PATH_MAX_DEGREE + 1];
        middle_powers(path, piece, joint, powers);
        for (int k = 1; k <= path->degree; k++) {
            angle[k] += weights.angle[joint] * powers[k];
            travel[k - 1] += weights.size[joint] * k * powers[k];
        }
    }
    /* What bounds the series about the middle, moved by half a piece, bounds them about any place.
     */
    polynomial_shift(angle, path->degree, 0.5);
    polynomial_shift(travel, path->degree - 1, 0.5);
    double size = travel[0];
    if (size == 0)
        return (struct piece_bound){.widest = INFINITY};
    for (int k = 0; k < path->degree; k++)
        travel[k] /= size;

    double E[SERIES];
    double A[SERIES];
    double squared[SERIES];
    series_exponential(angle, order, E);
    series_product(E, travel, A);
    series_product(A, A, squared);
    /* A bounds E too, as `travel` now starts with 1. */
    double growth =
        of_speed ? squared[NODES] : greater((NODES + 1) * A[NODES + 1] / A[1], A[NODES]);
    double length = path->pieces[piece].length;
    return (struct piece_bound){size / length, size / length * A[1] / length,
                                length * cbrt(sqrt(LARGEST_ERROR / (NODE_ERROR * growth)))};
}

bool remainder_bound(const struct problem *problem, const struct sampler *sampler, bool of_speed,
                     struct remainder *remainder) {
    struct workspace *workspace = problem->workspace;
    const struct mechanism *mechanism = sampler->mechanism;
    const struct path *path = &problem->path;
    double *extensions = TAKE(workspace, double, mechanism->count);
    struct reach *reaches = TAKE_ZEROED(workspace, struct reach, mechanism->count);
    struct joint_weights weights = {TAKE_ZEROED(workspace, double, path->joints),
                                    TAKE_ZEROED(workspace, double, path->joints)};
    *remainder = (struct remainder){.row_size = TAKE_ZEROED(workspace, double, sampler->width),
                                    .pieces = TAKE(workspace, struct piece_bound, path->count)};
    if (!extensions || !reaches || !weights.angle || !weights.size || !remainder->row_size ||
        !remainder->pieces || !find_extensions(problem, mechanism, extensions))
        return false;

    bool of_torque = sampler->quantity == QUANTITY_TORQUE;
    double mass = find_reaches(sampler, extensions, reaches);
    remainder->weight = of_torque ? length_of(mechanism->gravity) * sqrt(mass) : 0;
    weigh_joints(sampler, extensions, reaches, weights, remainder->row_size);
    for (size_t piece = 0; piece < path->count; piece++) {
        struct piece_bound bound = bound_piece(path, piece, weights, of_torque ? 2 : 1, of_speed);
        if (!(bound.widest > 0) || !isfinite(bound.a + bound.b + remainder->weight))
            return fail_invalid(workspace, "/robot",
                                "The robot's dynamics overflow on this path. Check the units of "
                                "its gravity, its payload and the path's knots.");
        remainder->pieces[piece] = bound;
        if (piece % PIECES_BETWEEN_CLOCK_READS == 0 && !workspace_on_time(workspace))
            return false;
    }
    return true;
}

struct allowance remainder_allowance(const struct remainder *remainder, size_t piece, double width,
                                     double headroom) {
    if (isinf(headroom))
        return (struct allowance){0};
    const struct piece_bound *bound = &remainder->pieces[piece];
    double root = remainder_root(remainder, piece, width);
    return (struct allowance){root * (2 * headroom + root * remainder->weight),
                              root * bound->a / headroom, root * bound->b / headroom};
}
