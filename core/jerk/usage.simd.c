/* On a segment each rate is P(τ)·√x(τ) or P(τ) for a polynomial P. The ends of segments and a bound
 * on their insides are found for LANES joints at once; the inside is searched only where the bound
 * allows a new peak. */
#include "core/jerk/usage.h"

#include <string.h>

#include "core/base/bernstein.h"
#include "core/jerk/law.h"
#include "core/jerk/rates.h"

/* How closely a peak is located, relative to its size. */
static const double PEAK_TOLERANCE = 1e-12;
enum { MOST_HALVINGS = 30, SEGMENTS_BETWEEN_CLOCK_CHECKS = 1024 };
enum { RAMP_DEGREE = 3 * PATH_MAX_DEGREE };

static double fraction(double value, double lower, double upper) {
    double bound = value > 0 ? upper : lower;
    /* A limit of 0 has no fractions. The solver's rows, or the path itself, see that it holds. */
    return bound == 0 ? 0 : value / bound;
}

/* One joint's rate on part of a segment, in Bernstein form. */
struct curve {
    double p[RATE_DEGREE + 1], x[CUBIC];
};

/* `right` becomes the second half, and `left` the first. */
static void halve(double *right, int degree, double *left) {
    for (int round = 0; round <= degree; round++) {
        left[round] = right[0];
        for (int k = 0; k < degree - round; k++)
            right[k] = (right[k] + right[k + 1]) / 2;
    }
}

/* √x lies below its tangent at the middle, so P·√x lies below P times that cubic. */
static double curve_bound(const struct curve *curve, double lower, double upper) {
    double root = sqrt((curve->x[1] + curve->x[2]) / 2);
    double tangent[CUBIC];
    double product[RATE_DEGREE + CUBIC];
    for (int k = 0; k < CUBIC; k++)
        tangent[k] = (curve->x[k] / root + root) / 2;
    bernstein_product(curve->p, RATE_DEGREE, tangent, CUBIC - 1, product);
    struct range hull = {0, 0};
    for (int k = 0; k < RATE_DEGREE + CUBIC; k++)
        hull = range_including(hull, product[k]);
    return greater(fraction(hull.least, lower, upper), fraction(hull.most, lower, upper));
}

static double search_peak(const struct curve *curve, double lower, double upper, double peak) {
    struct curve parts[MOST_HALVINGS];
    parts[0] = *curve;
    for (int top = 0; top >= 0;) {
        struct curve *part = &parts[top];
        if (top + 1 < MOST_HALVINGS &&
            curve_bound(part, lower, upper) > peak * (1 + PEAK_TOLERANCE)) {
            halve(part->p, RATE_DEGREE, parts[++top].p);
            halve(part->x, CUBIC - 1, parts[top].x);
            peak = greater(fraction(part->p[0] * sqrt(part->x[0]), lower, upper), peak);
        } else {
            top--;
        }
    }
    return peak;
}

/* The peaks of one kind for LANES joints, and the limits that they are fractions of. */
struct gauge {
    const double *lower, *upper;
    double *peaks;
};

static ALWAYS_INLINE vec vec_fraction(vec least, vec most, struct gauge gauge) {
    vec lower = vec_load(gauge.lower);
    vec upper = vec_load(gauge.upper);
    return vec_max(vec_select(lower < 0, least / lower, vec_all(0)),
                   vec_select(upper > 0, most / upper, vec_all(0)));
}

/* x in Bernstein form, the square roots at its ends, and powers of a cubic above √x. */
struct speeds {
    double x[CUBIC], roots[2], above[CUBIC];
};

static const struct speeds UNIT_SPEEDS = {{1, 1, 1, 1}, {1, 1}, {1}};

static struct speeds cell_speeds(const struct cell *cell) {
    struct speeds speeds = {0};
    bernstein_from_powers(cell->x, CUBIC - 1, speeds.x);
    speeds.roots[0] = sqrt(speeds.x[0]);
    speeds.roots[1] = sqrt(speeds.x[CUBIC - 1]);
    double root = (speeds.roots[0] + speeds.roots[1]) / 2;
    for (int k = 0; k < CUBIC; k++)
        speeds.above[k] = cell->x[k] * (0.5 / root) + (k ? 0 : root / 2);
    return speeds;
}

/* `p` holds powers of τ. */
static ALWAYS_INLINE void measure_rate(vec *p, const struct speeds *speeds, struct gauge gauge,
                                       bool inside) {
    enum { DEGREE = RATE_DEGREE + CUBIC - 1 };
    vec peak = vec_load(gauge.peaks);
    if (!inside) {
        vec last = p[0];
        UNROLLED
        for (int k = 1; k <= RATE_DEGREE; k++)
            last += p[k];
        vec first = p[0] * speeds->roots[0];
        last *= speeds->roots[1];
        vec_store(gauge.peaks,
                  vec_max(vec_fraction(vec_min(first, last), vec_max(first, last), gauge), peak));
        return;
    }
    vec product[DEGREE + 1] = {{0}};
    UNROLLED
    for (int k = 0; k <= RATE_DEGREE; k++) {
        UNROLLED
        for (int i = 0; i < CUBIC; i++)
            product[k + i] += p[k] * speeds->above[i];
    }
    rates_to_bernstein(product, DEGREE);
    vec least = product[0];
    vec most = product[0];
    for (int k = 1; k <= DEGREE; k++) {
        least = vec_min(product[k], least);
        most = vec_max(product[k], most);
    }
    unsigned bulging = vec_above(vec_fraction(least, most, gauge), peak * (1 + PEAK_TOLERANCE));
    if (bulging)
        rates_to_bernstein(p, RATE_DEGREE);
    for (; bulging; bulging &= bulging - 1) {
        int lane = __builtin_ctz(bulging);
        struct curve curve;
        for (int k = 0; k <= RATE_DEGREE; k++)
            curve.p[k] = p[k][lane];
        memcpy(curve.x, speeds->x, sizeof curve.x);
        gauge.peaks[lane] = search_peak(&curve, gauge.lower[lane], gauge.upper[lane], peak[lane]);
    }
}

static ALWAYS_INLINE void measure_kind(const struct problem *problem, const struct cell *cell,
                                       enum limit_kind kind, const vec *q,
                                       const struct speeds *speeds, size_t joint, double *peaks,
                                       bool inside) {
    struct bounds bounds = problem_bounds(problem, cell->piece, kind);
    if (!bounds.upper)
        return;
    vec p[RATE_DEGREE + 1] = {{0}};
    vec per_width = vec_all(1 / cell_width(cell));
    UNROLLED
    for (int power = 0; power < CUBIC; power++)
        if (kind != LIMIT_VELOCITY || power == 0)
            rates_add(q, PATH_MAX_DEGREE, per_width, kind, power,
                      vec_all(kind == LIMIT_VELOCITY ? 1 : cell->x[power]), p);
    struct gauge gauge = {bounds.lower + joint, bounds.upper + joint,
                          peaks + kind * problem->path.stride + joint};
    measure_rate(p, kind == LIMIT_ACCELERATION ? &UNIT_SPEEDS : speeds, gauge, inside);
}

static void measure_cubic(const struct problem *problem, const struct cell *cell, double *peaks,
                          bool inside) {
    const struct path *path = &problem->path;
    struct speeds speeds = cell_speeds(cell);
    for (size_t joint = 0; joint < path->joints; joint += LANES) {
        const double *powers = path_coefficients(path, cell->piece) + joint;
        vec q[PATH_MAX_DEGREE + 1] = {{0}};
        for (int k = 0; k <= path->degree; k++)
            q[k] = vec_load(powers + (size_t)k * path->stride);
        rates_localise(q, PATH_MAX_DEGREE, vec_all(cell->from), vec_all(cell_width(cell)));
        measure_kind(problem, cell, LIMIT_VELOCITY, q, &speeds, joint, peaks, inside);
        measure_kind(problem, cell, LIMIT_ACCELERATION, q, &speeds, joint, peaks, inside);
        measure_kind(problem, cell, LIMIT_JERK, q, &speeds, joint, peaks, inside);
    }
}

/* On a ramp, position is a polynomial in time. */
static void measure_ramp(const struct problem *problem, const struct segment *ramp, size_t joint,
                         double *peaks) {
    const struct cell *cell = &ramp->cell;
    bool leaving = ramp->kind == SEGMENT_LEAVING;
    double reach = leaving ? cell_width(cell) : -cell_width(cell);
    double tau_rate = sqrt(cell->x[0]) / (3 * reach);
    double q[PATH_MAX_DEGREE + 1];
    double rate[RAMP_DEGREE + 1] = {0};
    path_joint_powers(&problem->path, cell_place(cell, leaving ? SIDE_START : SIDE_END), joint, q);
    double scale = 1;
    for (size_t p = 1; p <= (size_t)problem->path.degree; p++)
        rate[3 * p] = q[p] * (scale *= reach);
    int degree = 3 * problem->path.degree;
    for (enum limit_kind kind = LIMIT_VELOCITY; kind <= LIMIT_JERK; kind++) {
        double size = 0;
        for (int k = 0; k < degree; k++)
            size += fabs(rate[k] = rate[k + 1] * (k + 1) * tau_rate);
        degree--;
        struct bounds bounds = problem_bounds(problem, cell->piece, kind);
        double *peak = &peaks[kind * problem->path.stride + joint];
        if (!bounds.upper || size <= *peak * lesser(bounds.upper[joint], -bounds.lower[joint]))
            continue;
        double hull[RAMP_DEGREE];
        bernstein_from_powers(rate, degree, hull);
        struct range known = {lesser(*peak * bounds.lower[joint], 0),
                              greater(*peak * bounds.upper[joint], 0)};
        known = bernstein_extent(hull, degree, known);
        *peak = greater(fraction(known.least, bounds.lower[joint], 0), *peak);
        *peak = greater(fraction(known.most, 0, bounds.upper[joint]), *peak);
    }
}

bool SIMD(usage_measure)(const struct problem *problem, const struct motion *motion,
                         double *const usage[LIMIT_KINDS]) {
    const struct path *path = &problem->path;
    const struct segment *segments = motion->law;
    double *peaks = TAKE_ZEROED(problem->workspace, double, (LIMIT_JERK + 1) * path->stride);
    if (!peaks)
        return false;
    /* Once the ends of all segments are known, few insides can do better. */
    for (int inside = 0; inside < 2; inside++) {
        for (size_t i = 0; i < motion->segments; i++) {
            if (segments[i].kind == SEGMENT_CUBIC)
                measure_cubic(problem, &segments[i].cell, peaks, inside);
            for (size_t j = 0; inside && segments[i].kind != SEGMENT_CUBIC && j < path->joints; j++)
                measure_ramp(problem, &segments[i], j, peaks);
            if (i % SEGMENTS_BETWEEN_CLOCK_CHECKS == 0 && !workspace_on_time(problem->workspace))
                return false;
        }
    }
    for (size_t kind = LIMIT_VELOCITY; kind <= LIMIT_JERK; kind++)
        if (usage[kind])
            memcpy(usage[kind], peaks + kind * path->stride, path->joints * sizeof *peaks);
    return true;
}
