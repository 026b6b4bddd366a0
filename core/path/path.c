#include "core/path/path.h"

#include "core/base/bernstein.h"
#include "core/base/polynomial.h"
#include "core/base/simd.h"

static ALWAYS_INLINE void evaluate(const struct path *path, int degree, struct place place,
                                   int order, double *out) {
    static const double factorials[PATH_MAX_DEGREE + 1] = {1, 1, 2, 6, 24, 120};
    const double *coefficients = path_coefficients(path, place.piece);
    size_t stride = path->stride;
    for (size_t joint = 0; joint < stride; joint += LANES) {
        vec taylor[PATH_MAX_DEGREE + 1];
        vec_taylor(coefficients + joint, stride, degree, place.offset, taylor);
        UNROLLED
        for (int k = 0; k <= PATH_MAX_DEGREE; k++)
            if (k <= order)
                vec_store(out + (size_t)k * stride + joint,
                          k <= degree ? taylor[k] * factorials[k] : vec_all(0));
    }
}

void path_evaluate(const struct path *path, struct place place, int order, double *out) {
    if (path->degree == 3)
        evaluate(path, 3, place, order, out);
    else
        evaluate(path, PATH_MAX_DEGREE, place, order, out);
}

void path_joint_powers(const struct path *path, struct place origin, size_t joint, double *out) {
    const double *coefficients = path_coefficients(path, origin.piece) + joint;
    for (int k = 0; k <= path->degree; k++)
        out[k] = coefficients[(size_t)k * path->stride];
    polynomial_shift(out, path->degree, origin.offset);
}

void path_bernstein(const struct path *path, size_t piece, double from, double to, size_t joint,
                    int order, double *out) {
    double powers[PATH_MAX_DEGREE + 1] = {0};
    path_joint_powers(path, (struct place){piece, from}, joint, powers);
    int degree = path->degree;
    for (; degree > path->degree - order; degree--)
        polynomial_derivative(powers, degree, powers);
    double scale = 1;
    for (int k = 1; k <= degree; k++) {
        scale *= to - from;
        powers[k] *= scale;
    }
    bernstein_from_powers(powers, degree, out);
}

long path_nearest_waypoint(const struct path *path, struct place place) {
    long nearest = -1;
    double least = INFINITY;
    for (size_t i = 0; i < path->waypoint_count; i++) {
        double distance =
            path->count ? fabs(path_s(path, path->waypoints[i]) - path_s(path, place)) : 0;
        if (distance < least) {
            least = distance;
            nearest = (long)i;
        }
    }
    return nearest;
}
