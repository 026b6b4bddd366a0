/* The true peaks of joint velocity and acceleration. They are found from the path and the motion
 * alone, not from the rows, so they check the solvers too. A peak lies at an end of a segment, or
 * where the next derivative changes sign. */
#include <float.h>

#include "core/base/polynomial.h"
#include "core/limits/joint_simd.h"

/* A computed q′ may be off by this fraction of the sum of its terms. That counts toward a peak, so
 * that no sample exceeds it; it matters only where q′ all but vanishes and s̈ is huge. */
static const double TANGENT_ROUNDING = 4 * DBL_EPSILON;

enum { RUNS_BETWEEN_CLOCK_CHECKS = 256 };

/* q′ and q̈ of LANES joints, and ṡ² = x + rise·t, as t runs from 0 to 1 over a segment. */
struct segment {
    vec tangent[PATH_MAX_DEGREE], acceleration[PATH_MAX_DEGREE];
    double x, rise;
};

/* As joint_fraction, for a value that may be off by `doubt`. */
static ALWAYS_INLINE vec fraction_of_limit(vec value, vec doubt, const double *inverses,
                                           size_t stride) {
    return vec_max((value - doubt) * vec_load(inverses),
                   (value + doubt) * vec_load(inverses + stride));
}

/* The lanes in which a polynomial may change sign on [0, 1], by its Bernstein coefficients. */
static ALWAYS_INLINE unsigned may_cross(const vec *powers, int degree) {
    vec hull[PATH_MAX_DEGREE];
    UNROLLED
    for (int k = 0; k <= degree; k++)
        hull[k] = powers[k];
    to_bernstein(hull, degree + 1, vec_all(1));
    vec least = hull[0];
    vec most = hull[0];
    UNROLLED
    for (int k = 1; k <= degree; k++) {
        least = vec_min(hull[k], least);
        most = vec_max(hull[k], most);
    }
    return vec_above(most, vec_all(0)) & vec_above(vec_all(0), least);
}

/* `degree` places in [0, 1] that include each polynomial's crossings; false if there are none. */
static ALWAYS_INLINE bool find_crossings(const vec *powers, int degree, vec *places) {
    unsigned lanes = may_cross(powers, degree);
    if (!lanes)
        return false;
    if (degree == 1) {
        places[0] = -powers[0] / powers[1];
    } else if (degree == 2) {
        vec root = vec_sqrt(vec_max(powers[1] * powers[1] - 4 * powers[2] * powers[0], vec_all(0)));
        vec q = (powers[1] + vec_select(powers[1] < vec_all(0), -root, root)) * -0.5;
        places[0] = q / powers[2];
        places[1] = powers[0] / q;
    }
    for (int k = 0; degree > 2 && k < degree; k++)
        places[k] = vec_all(0);
    for (; degree > 2 && lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        double own[PATH_MAX_DEGREE];
        double found[PATH_MAX_DEGREE];
        for (int k = 0; k <= degree; k++)
            own[k] = powers[k][lane];
        for (int k = polynomial_crossings(own, degree, found); k-- > 0;)
            places[k][lane] = found[k];
    }
    UNROLLED
    for (int k = 0; k < degree; k++)
        places[k] = vec_min(vec_max(places[k], vec_all(0)), vec_all(1));
    return true;
}

/* The largest fraction of its limit among the values at the ends and at the crossings of `rate`.
 * With `squared_speed`, each is squared and multiplied by ṡ². */
static ALWAYS_INLINE vec peak(const struct segment *segment, const vec *values, vec doubt,
                              int degree, const vec *rate, int rate_degree, const double *inverses,
                              size_t stride, bool squared_speed) {
    vec first = fraction_of_limit(values[0], doubt, inverses, stride);
    vec last =
        fraction_of_limit(vec_polynomial(values, degree, vec_all(1)), doubt, inverses, stride);
    vec most = squared_speed
                   ? vec_max(first * first * segment->x, last * last * (segment->x + segment->rise))
                   : vec_max(first, last);
    vec places[PATH_MAX_DEGREE];
    if (!find_crossings(rate, rate_degree, places))
        return most;
    UNROLLED
    for (int k = 0; k < rate_degree; k++) {
        vec inner =
            fraction_of_limit(vec_polynomial(values, degree, places[k]), doubt, inverses, stride);
        most = vec_max(
            squared_speed ? inner * inner * (segment->x + segment->rise * places[k]) : inner, most);
    }
    return most;
}

/* q̈ = q′·u + q″·(x + 2uτ), at τ = width·t. */
static ALWAYS_INLINE struct segment describe(const vec *of_piece, int degree,
                                             const struct motion *motion, size_t i) {
    const struct interval *span = &motion->spans[i];
    struct segment segment = {.x = motion->x[i], .rise = motion->x[i + 1] - motion->x[i]};
    vec tangent[PATH_MAX_DEGREE];
    tangent_about(of_piece, degree, span->from.offset, tangent);
    double scale = 1;
    UNROLLED
    for (int k = 0; k < degree; k++) {
        segment.tangent[k] = tangent[k] * scale;
        segment.acceleration[k] = segment.tangent[k] * ((2 * k + 1) * motion->u[i]);
        if (k + 1 < degree)
            segment.acceleration[k] += tangent[k + 1] * ((k + 1) * segment.x * scale);
        scale *= span->width;
    }
    return segment;
}

/* Segments `first` to `end`, which lie in one piece, for the joints from j. */
static ALWAYS_INLINE void measure_run(const struct path *path, int degree,
                                      const struct limit *velocity,
                                      const struct limit *acceleration, const struct motion *motion,
                                      size_t first, size_t end, size_t j, double *peaks) {
    size_t piece = motion->spans[first].from.piece;
    size_t stride = path->stride;
    const double *per_velocity = joint_inverses(velocity ? velocity : acceleration, piece) + j;
    const double *per_acceleration =
        joint_inverses(acceleration ? acceleration : velocity, piece) + j;
    vec velocity_peak = vec_load(peaks + j);
    vec acceleration_peak = vec_load(peaks + stride + j);
    vec of_piece[PATH_MAX_DEGREE];
    vec sizes[PATH_MAX_DEGREE];
    tangent_of_piece(path, degree, piece, j, of_piece);
    UNROLLED
    for (int k = 0; k < degree; k++)
        sizes[k] = vec_abs(of_piece[k]) * TANGENT_ROUNDING;
    for (size_t i = first; i < end; i++) {
        struct segment segment = describe(of_piece, degree, motion, i);
        vec doubt = vec_polynomial(sizes, degree - 1, vec_all(motion->spans[i].to.offset));
        vec rate[PATH_MAX_DEGREE];
        UNROLLED
        for (int k = 1; k < degree; k++)
            rate[k - 1] = (double)k * segment.acceleration[k];
        velocity_peak = vec_max(peak(&segment, segment.tangent, doubt, degree - 1,
                                     segment.acceleration, degree - 1, per_velocity, stride, true),
                                velocity_peak);
        acceleration_peak =
            vec_max(peak(&segment, segment.acceleration, doubt * fabs(motion->u[i]), degree - 1,
                         rate, degree - 2, per_acceleration, stride, false),
                    acceleration_peak);
    }
    vec_store(peaks + j, velocity_peak);
    vec_store(peaks + stride + j, acceleration_peak);
}

bool SIMD(joint_measure)(const struct limit *velocity, const struct limit *acceleration,
                         const struct motion *motion, double *peaks) {
    const struct problem *problem = (velocity ? velocity : acceleration)->problem;
    const struct path *path = &problem->path;
    for (size_t i = 0, run = 0, runs = 1; i < motion->segments; i += run, runs++) {
        run = run_within_piece(motion->spans + i, motion->segments - i, RUN_LENGTH);
        for (size_t j = 0; j < path->joints; j += LANES)
            if (path->degree == 3)
                measure_run(path, 3, velocity, acceleration, motion, i, i + run, j, peaks);
            else
                measure_run(path, PATH_MAX_DEGREE, velocity, acceleration, motion, i, i + run, j,
                            peaks);
        if (runs % RUNS_BETWEEN_CLOCK_CHECKS == 0 && !workspace_on_time(problem->workspace))
            return false;
    }
    for (size_t j = 0; j < path->joints; j++)
        peaks[j] = sqrt(peaks[j]);
    return true;
}
