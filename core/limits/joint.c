#include "core/limits/joint.h"

#include "core/base/bernstein.h"

/* Against a velocity limit of 0, a slope below this fraction of the piece's largest is rounding. */
static const double NO_SLOPE = 1e-12;

static size_t no_layers(const struct limit *limit, enum scheme scheme) {
    (void)limit;
    (void)scheme;
    return 0;
}

/* q′·u + q″·(x + 2uτ) has the degree of q′, so that many Bernstein coefficients and one more. */
static size_t acceleration_layers(const struct limit *limit, enum scheme scheme) {
    if (scheme == SCHEME_STRICT)
        return (size_t)limit->problem->path.degree;
    return scheme == SCHEME_INTERPOLATION ? 2 : 1;
}

static void fill(struct limit *limit, const struct window *window, struct row_block block) {
    unsigned lanes = limit->problem->workspace->lanes;
    (limit->kind == LIMIT_VELOCITY ? SIMD_PICK(velocity_fill, lanes)
                                   : SIMD_PICK(acceleration_fill, lanes))(limit, window, block);
}

static bool moves_against_zero_limit(const struct path *path, size_t piece, size_t joint,
                                     struct bounds bounds) {
    if (bounds.lower[joint] < 0 && bounds.upper[joint] > 0)
        return false;
    double slopes[PATH_MAX_DEGREE];
    path_bernstein(path, piece, 0, path->pieces[piece].length, joint, 1, slopes);
    struct range slope = bernstein_extent(slopes, path->degree - 1, (struct range){0, 0});
    double rounding = NO_SLOPE * (slope.most - slope.least);
    return (bounds.lower[joint] == 0 && slope.least < -rounding) ||
           (bounds.upper[joint] == 0 && slope.most > rounding);
}

static bool check_zero_velocity_limits(const struct problem *problem) {
    const struct path *path = &problem->path;
    for (size_t i = 0; i < path->count; i++)
        for (size_t j = 0; j < path->joints; j++)
            if (moves_against_zero_limit(path, i, j, problem_bounds(problem, i, LIMIT_VELOCITY))) {
                fail_with(problem->workspace, FAULT_INFEASIBLE,
                          "After s = %.6g the path moves %s in a direction in which its velocity "
                          "limit is 0. Raise that limit, or keep the joint still.",
                          path->pieces[i].from_s, problem_joint_label(problem, j).text);
                return problem_locate_fault(problem, (struct place){i, 0}, LIMIT_VELOCITY, (long)j);
            }
    return true;
}

static bool add_limit(struct problem *problem, enum limit_kind kind, const struct limit_ops *ops) {
    size_t stride = problem->path.stride;
    struct joint_limit *limit = TAKE(problem->workspace, struct joint_limit, 1);
    double *inverses = TAKE(problem->workspace, double, problem->region_count * 2 * stride);
    if (!limit || !inverses)
        return false;
    *limit = (struct joint_limit){.limit = {.ops = ops,
                                            .problem = problem,
                                            .kind = kind,
                                            .components = problem->path.joints,
                                            .fills_padding = true,
                                            .continuous = true},
                                  .inverses = inverses};
    for (size_t r = 0; r < problem->region_count; r++, inverses += 2 * stride) {
        struct bounds bounds = problem->regions[r].limits[kind];
        for (size_t j = 0; j < stride; j++) {
            inverses[j] = bounds.lower[j] == 0 ? 0 : 1 / bounds.lower[j];
            inverses[stride + j] = bounds.upper[j] == 0 ? 0 : 1 / bounds.upper[j];
        }
    }
    problem_add_limit(problem, &limit->limit);
    return true;
}

bool joint_add_limits(struct problem *problem) {
    static const struct limit_ops velocity = {.layers = no_layers, .fill = fill};
    static const struct limit_ops acceleration = {.layers = acceleration_layers, .fill = fill};
    if (problem_limits(problem, LIMIT_VELOCITY) &&
        !(check_zero_velocity_limits(problem) && add_limit(problem, LIMIT_VELOCITY, &velocity)))
        return false;
    return !problem_limits(problem, LIMIT_ACCELERATION) ||
           add_limit(problem, LIMIT_ACCELERATION, &acceleration);
}

int joint_fastest(const struct limit *velocity, struct place place) {
    const struct path *path = &velocity->problem->path;
    const double *inverses = joint_inverses(velocity, place.piece);
    int fastest = -1;
    double most = 0;
    for (size_t j = 0; j < path->joints; j++) {
        double powers[PATH_MAX_DEGREE + 1] = {0};
        path_joint_powers(path, place, j, powers);
        double fraction = joint_fraction(powers[1], inverses + j, path->stride);
        fastest = fraction > most ? (int)j : fastest;
        most = greater(fraction, most);
    }
    return fastest;
}
