/* The true peaks of joint velocity and acceleration. They are found from the path and the motion
 * alone, not from the rows, so they check the solvers too. The ends of segments are done in
 * vectors; a joint's inside is searched only where its Bernstein coefficients allow a peak. */
#include "core/base/polynomial.h"
#include "core/limits/joint_simd.h"

enum { SEGMENTS_BETWEEN_CLOCK_CHECKS = 4096 };

struct segment {
    const struct path *path;
    struct place from;
    double width, x, u;
};

/* One joint on a segment, in t from 0 to 1. */
struct joint_curves {
    int degree;
    double tangent[PATH_MAX_DEGREE], acceleration[PATH_MAX_DEGREE];
};

static ALWAYS_INLINE struct joint_curves joint_curves(const struct segment *segment, int degree,
                                                      const vec *tangent, int lane) {
    struct joint_curves curves = {.degree = degree - 1};
    double scale = 1;
    UNROLLED
    for (int k = 0; k < degree; k++) {
        double curvature = k + 1 < degree ? (k + 1) * tangent[k + 1][lane] : 0;
        curves.tangent[k] = tangent[k][lane] * scale;
        curves.acceleration[k] =
            ((2 * k + 1) * tangent[k][lane] * segment->u + curvature * segment->x) * scale;
        scale *= segment->width;
    }
    return curves;
}

/* Velocity peaks where acceleration changes sign. The result is a squared fraction. */
static double inner_velocity_peak(const struct segment *segment, const struct joint_curves *curves,
                                  const double *inverses) {
    double places[PATH_MAX_DEGREE];
    double peak = 0;
    for (int k = polynomial_crossings(curves->acceleration, curves->degree, places); k-- > 0;) {
        double r = joint_fraction(polynomial_value(curves->tangent, curves->degree, places[k]),
                                  inverses, segment->path->stride);
        peak = greater(r * r * (segment->x + 2 * segment->u * segment->width * places[k]), peak);
    }
    return peak;
}

static double inner_acceleration_peak(const struct segment *segment,
                                      const struct joint_curves *curves, const double *inverses) {
    double rate[PATH_MAX_DEGREE];
    double places[PATH_MAX_DEGREE];
    double peak = 0;
    polynomial_derivative(curves->acceleration, curves->degree, rate);
    for (int k = polynomial_crossings(rate, curves->degree - 1, places); k-- > 0;)
        peak = greater(
            joint_fraction(polynomial_value(curves->acceleration, curves->degree, places[k]),
                           inverses, segment->path->stride),
            peak);
    return peak;
}

/* `hull` is the Bernstein coefficients of q̈. */
static ALWAYS_INLINE void measure_velocity(const struct segment *segment, int degree,
                                           const vec *tangent, const vec *hull, double y,
                                           const double *inverses, double *peaks) {
    size_t stride = segment->path->stride;
    vec last = tangent[degree - 1];
    vec least = hull[degree - 1];
    vec most = least;
    UNROLLED
    for (int k = degree - 2; k >= 0; k--) {
        last = last * segment->width + tangent[k];
        least = vec_min(hull[k], least);
        most = vec_max(hull[k], most);
    }
    vec first = fraction_of_limit(tangent[0], inverses, stride);
    last = fraction_of_limit(last, inverses, stride);
    vec_store(peaks,
              vec_max(vec_max(first * first * segment->x, last * last * y), vec_load(peaks)));
    for (unsigned turning = vec_above(most, vec_all(0)) & vec_above(vec_all(0), least); turning;
         turning &= turning - 1) {
        int lane = __builtin_ctz(turning);
        struct joint_curves curves = joint_curves(segment, degree, tangent, lane);
        peaks[lane] = greater(inner_velocity_peak(segment, &curves, inverses + lane), peaks[lane]);
    }
}

static ALWAYS_INLINE void measure_acceleration(const struct segment *segment, int degree,
                                               const vec *tangent, const vec *hull,
                                               const double *inverses, double *peaks) {
    size_t stride = segment->path->stride;
    vec peak = vec_max(fraction_of_limit(hull[0], inverses, stride),
                       fraction_of_limit(hull[degree - 1], inverses, stride));
    peak = vec_max(peak, vec_load(peaks));
    vec_store(peaks, peak);
    unsigned bulging = 0;
    UNROLLED
    for (int k = 1; k + 1 < degree; k++)
        bulging |= vec_above(fraction_of_limit(hull[k], inverses, stride), peak);
    for (; bulging; bulging &= bulging - 1) {
        int lane = __builtin_ctz(bulging);
        struct joint_curves curves = joint_curves(segment, degree, tangent, lane);
        peaks[lane] =
            greater(inner_acceleration_peak(segment, &curves, inverses + lane), peaks[lane]);
    }
}

static ALWAYS_INLINE bool measure(const struct problem *problem, int degree,
                                  const struct limit *velocity, const struct limit *acceleration,
                                  const struct motion *motion, double *peaks) {
    const struct path *path = &problem->path;
    for (size_t i = 0; i < motion->segments; i++) {
        struct segment segment = {path, motion->spans[i].from, motion->spans[i].width, motion->x[i],
                                  motion->u[i]};
        for (size_t j = 0; j < path->joints; j += LANES) {
            vec tangent[PATH_MAX_DEGREE];
            vec hull[PATH_MAX_DEGREE];
            vec b[PATH_MAX_DEGREE];
            tangent_powers(path, degree, segment.from, j, tangent);
            acceleration_bernstein(tangent, degree, vec_all(segment.width), hull, b);
            UNROLLED
            for (int k = 0; k < degree; k++)
                hull[k] = hull[k] * segment.u + b[k] * segment.x;
            if (velocity)
                measure_velocity(&segment, degree, tangent, hull, motion->x[i + 1],
                                 joint_inverses(velocity, segment.from.piece) + j, peaks + j);
            if (acceleration)
                measure_acceleration(&segment, degree, tangent, hull,
                                     joint_inverses(acceleration, segment.from.piece) + j,
                                     peaks + path->stride + j);
        }
        if ((i + 1) % SEGMENTS_BETWEEN_CLOCK_CHECKS == 0 && !workspace_on_time(problem->workspace))
            return false;
    }
    for (size_t j = 0; j < path->joints; j++)
        peaks[j] = sqrt(peaks[j]);
    return true;
}

bool SIMD(joint_measure)(const struct limit *velocity, const struct limit *acceleration,
                         const struct motion *motion, double *peaks) {
    const struct problem *problem = (velocity ? velocity : acceleration)->problem;
    if (problem->path.degree == 3)
        return measure(problem, 3, velocity, acceleration, motion, peaks);
    return measure(problem, PATH_MAX_DEGREE, velocity, acceleration, motion, peaks);
}
