#include "core/jerk/curvature.h"

/* A jump in q″ below this fraction of q″ on the two pieces is rounding in their coefficients. */
static const double SAME_CURVATURE = 1e-9;
/* So is one below this fraction of q′ over their length, which is all that straight pieces have. */
static const double SAME_BEND = 1e-13;
/* A twist beyond this, over the shorter piece's length, means that the tangent is all but zero. */
static const double MOST_TWIST = 1e4;

/* Splines and rounded polylines have continuous q″ by construction. */
static bool may_jump(const struct problem *problem) {
    enum path_kind kind = problem->request.path.kind;
    return kind == PATH_HERMITE || kind == PATH_PIECEWISE;
}

/* q, q′ and q″ at both ends of the two pieces that meet. */
enum { FAR_BEFORE, BEFORE, AFTER, FAR_AFTER, SAMPLES };
enum { ORDERS = 3 };

/* NAN if the curvature jumps. `q` has room for the samples. */
static double twist_at(const struct path *path, size_t piece, double *q) {
    size_t stride = path->stride;
    const double lengths[2] = {path->pieces[piece - 1].length, path->pieces[piece].length};
    double curvature = 0;
    for (size_t k = 0; k < SAMPLES; k++) {
        double *sample = q + k * ORDERS * stride;
        path_evaluate(path, (struct place){piece - 1 + k / 2, k % 2 ? lengths[k / 2] : 0}, 2,
                      sample);
        for (size_t j = 0; j < path->joints; j++)
            curvature = greater(fabs(sample[2 * stride + j]), curvature);
    }
    const double *tangent = q + (AFTER * ORDERS + 1) * stride;
    const double *before = q + (BEFORE * ORDERS + 2) * stride;
    const double *after = q + (AFTER * ORDERS + 2) * stride;
    double along = 0;
    double square = 0;
    double jump = 0;
    for (size_t j = 0; j < path->joints; j++) {
        along += (after[j] - before[j]) * tangent[j];
        square += tangent[j] * tangent[j];
        jump = greater(fabs(after[j] - before[j]), jump);
    }
    double shorter = lesser(lengths[0], lengths[1]);
    double rounding = SAME_CURVATURE * curvature + SAME_BEND * sqrt(square) / shorter;
    if (!(fabs(along) * shorter < MOST_TWIST * square))
        return jump <= rounding ? 0 : NAN;
    for (size_t j = 0; j < path->joints; j++)
        if (fabs(after[j] - before[j] - along / square * tangent[j]) > rounding)
            return NAN;
    return -2 * along / square;
}

static double *take_samples(const struct problem *problem) {
    return TAKE(problem->workspace, double, problem->path.stride *SAMPLES *ORDERS);
}

bool curvature_mark_stops(struct problem *problem) {
    struct path *path = &problem->path;
    double *q = take_samples(problem);
    if (!q)
        return false;
    size_t stops = 0;
    double first = 0;
    for (size_t i = 1; may_jump(problem) && i < path->count; i++) {
        if (path->pieces[i].stop || !isnan(twist_at(path, i, q)))
            continue;
        path->pieces[i].stop = true;
        if (stops++ == 0)
            first = path->pieces[i].from_s;
    }
    if (stops)
        add_warning(problem->workspace, "stop_at_curvature_jump",
                    "Limited jerk needs continuous curvature, so the motion stops at %zu %s where "
                    "it jumps, first at s = %.9g. A spline, or a polyline with a max_deviation, is "
                    "passed without stopping.",
                    stops, stops == 1 ? "place" : "places", first);
    return true;
}

const double *curvature_twists(const struct problem *problem) {
    const struct path *path = &problem->path;
    double *twists = TAKE_ZEROED(problem->workspace, double, path->count);
    double *q = take_samples(problem);
    if (!twists || !q)
        return NULL;
    for (size_t i = 1; may_jump(problem) && i < path->count; i++)
        if (!path->pieces[i].stop)
            twists[i] = twist_at(path, i, q);
    return twists;
}
