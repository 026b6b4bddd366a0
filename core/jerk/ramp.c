#include "core/jerk/ramp.h"

#include "core/base/bernstein.h"

/* An S-curve keeps its first jerk for at most a twelfth of the way. */
static const double WIDEST = 1.0 / 16;
/* And only up to half of its top speed, which is this much of x. */
static const double SPEED_SHARE = 0.25;
/* Of the piece's length: a narrower ramp at its far end would have too few digits. */
static const double NARROWEST = 0x1p-40;
/* Caps are this much lower than found, which covers rounding where q′ all but vanishes. */
static const double CAP_MARGIN = 1e-5;
/* A term at rest may pass its bound by this fraction of both, which is their rounding. */
static const double REST_ROUNDING = 1e-13;

struct ramp {
    const struct problem *problem;
    struct place stop;
    double reach; /* from the stop to the far end: negative where the motion arrives */
    double cap;
    double mean_jerk;       /* the largest mean fraction of a jerk limit, for X = 1 */
    struct limit *tightest; /* what set the cap, if not a joint's own limits */
    size_t joint;
};

/* The largest factor by which `value` stays within bounds that include 0. */
static double headroom(double value, double lower, double upper) {
    if (value == 0)
        return INFINITY;
    return (value > 0 ? upper : lower) / value;
}

/* (s̈, x) stays in the triangle of (0, 0), (U, 0) and (U, X), where U = 2X/(3·reach). */
static double term_cap(const struct ramp *ramp, double a, double b, double lower, double upper) {
    double pushed = 2 * a / (3 * ramp->reach);
    return lesser(headroom(pushed, lower, upper), headroom(pushed + b, lower, upper));
}

/* A joint's jerk is ±X^(3/2)·(q‴·σ² + 2q″·σ/reach + 2q′/(9·reach²)). */
static double jerk_cap(struct ramp *ramp, size_t joint, double lower, double upper) {
    int degree = ramp->problem->path.degree;
    double q[PATH_MAX_DEGREE + 1];
    double jerk[PATH_MAX_DEGREE];
    path_joint_powers(&ramp->problem->path, ramp->stop, joint, q);
    double scale = 1 / (9 * ramp->reach * ramp->reach);
    for (int p = 1; p <= degree; p++) {
        jerk[p - 1] = q[p] * scale * p * (3 * p - 1) * (3 * p - 2);
        scale *= ramp->reach;
    }
    bernstein_from_powers(jerk, degree - 1, jerk);
    double most = INFINITY;
    double mean = 0;
    for (int k = 0; k < degree; k++) {
        most = lesser(headroom(jerk[k], lower, upper), most);
        mean += jerk[k] / degree;
    }
    ramp->mean_jerk = greater(1 / headroom(mean, lower, upper), ramp->mean_jerk);
    return cbrt(most * most);
}

static struct range ramp_span(const struct ramp *ramp) {
    return range_including((struct range){ramp->stop.offset, ramp->stop.offset},
                           ramp->stop.offset + ramp->reach);
}

static double joint_cap(struct ramp *ramp, size_t joint) {
    const struct path *path = &ramp->problem->path;
    size_t piece = ramp->stop.piece;
    struct bounds velocity = problem_bounds(ramp->problem, piece, LIMIT_VELOCITY);
    struct bounds acceleration = problem_bounds(ramp->problem, piece, LIMIT_ACCELERATION);
    struct bounds jerk = problem_bounds(ramp->problem, piece, LIMIT_JERK);
    struct range span = ramp_span(ramp);
    int last = path->degree - 1;
    double tangent[PATH_MAX_DEGREE + 1] = {0};
    path_bernstein(path, piece, span.least, span.most, joint, 1, tangent);
    double cap = jerk_cap(ramp, joint, jerk.lower[joint], jerk.upper[joint]);
    for (int k = 0; k <= last; k++) {
        double speed = velocity.upper
                           ? headroom(tangent[k], velocity.lower[joint], velocity.upper[joint])
                           : INFINITY;
        if (speed > 0) /* whether a limit of 0 holds depends on the path alone */
            cap = lesser(SPEED_SHARE * speed * speed, cap);
        /* q″, raised to the degree of q′ */
        double curvature = ((k ? k * (tangent[k] - tangent[k - 1]) : 0) +
                            (last - k) * (tangent[k + 1] - tangent[k])) /
                           fabs(ramp->reach);
        if (acceleration.upper)
            cap = lesser(term_cap(ramp, tangent[k], curvature, acceleration.lower[joint],
                                  acceleration.upper[joint]),
                         cap);
    }
    return cap;
}

static double box_cap(const struct ramp *ramp, const struct terms *terms, size_t term, int k) {
    size_t at = term * (size_t)(terms->degree + 1) + (size_t)k;
    struct range bounds = terms->bounds[term];
    if (terms->shape == TERMS_SPEED)
        return terms->b[at] > 0 ? SPEED_SHARE * bounds.most / terms->b[at] : INFINITY;
    double c = terms->c[at];
    double rounding = REST_ROUNDING * fabs(c);
    if (c > bounds.most + rounding || c < bounds.least - rounding)
        return 0;
    double share = terms->a[at] == 0 ? SPEED_SHARE : 1; /* it then limits speed alone */
    return share * term_cap(ramp, terms->a[at], terms->b[at], lesser(bounds.least - c, 0),
                            greater(bounds.most - c, 0));
}

/* By the triangle inequality, at the same two corners as term_cap. */
static double cone_cap(const struct ramp *ramp, const struct terms *terms, int k) {
    size_t stride = (size_t)terms->degree + 1;
    double push = 2 / (3 * ramp->reach);
    double norms[3] = {0}; /* at rest, and of the change towards each corner */
    for (size_t at = stride + (size_t)k; at < terms->count * stride; at += stride) {
        norms[0] = hypot(norms[0], terms->c[at]);
        norms[1] = hypot(norms[1], push * terms->a[at]);
        norms[2] = hypot(norms[2], push * terms->a[at] + terms->b[at]);
    }
    double room = terms->c[k] - norms[0];
    if (room < -REST_ROUNDING * norms[0])
        return 0;
    double use = greater(norms[1], norms[2] - terms->b[k]) - push * terms->a[k];
    return use > 0 ? greater(room, 0) / use : INFINITY;
}

static double limit_cap(const struct ramp *ramp, struct limit *limit) {
    struct range span = ramp_span(ramp);
    const struct terms *groups =
        limit->ops->enclose(limit, ramp->stop.piece, span.least, span.most);
    double cap = INFINITY;
    for (const struct terms *terms = groups; terms < groups + limit->groups; terms++) {
        for (int k = 0; k <= terms->degree; k++) {
            if (terms->shape == TERMS_CONE)
                cap = lesser(cone_cap(ramp, terms, k), cap);
            for (size_t term = 0; terms->shape != TERMS_CONE && term < terms->count; term++)
                cap = lesser(box_cap(ramp, terms, term, k), cap);
        }
    }
    return cap;
}

static struct ramp ramp_measure(const struct run *run, struct place stop, double reach) {
    const struct problem *problem = run->course->problem;
    double speed = run->speed_cap / problem->path.pieces[stop.piece].scale;
    struct ramp ramp = {problem, stop, (stop.offset + reach) - stop.offset,
                        .cap = SPEED_SHARE * speed * speed};
    for (size_t j = 0; j < problem->path.joints; j++) {
        double cap = joint_cap(&ramp, j);
        if (cap < ramp.cap) {
            ramp.cap = cap;
            ramp.joint = j;
        }
    }
    for (size_t k = 0; k < problem->limit_count; k++) {
        struct limit *limit = problem->limits[k];
        double cap = limit->ops->enclose ? limit_cap(&ramp, limit) : INFINITY;
        if (cap < ramp.cap) {
            ramp.cap = cap;
            ramp.tightest = limit;
        }
    }
    ramp.cap *= 1 - CAP_MARGIN;
    return ramp;
}

static bool fail_no_rest(const struct ramp *ramp) {
    const struct problem *problem = ramp->problem;
    const struct limit *limit = ramp->tightest;
    fail_with(problem->workspace, FAULT_INFEASIBLE,
              "Under jerk limits the acceleration is 0 at rest and changes gradually, and the %s "
              "limit does not allow that at the stop at s = %.9g. Widen it there, or leave out "
              "the jerk limits.",
              limit_kind_name(limit ? limit->kind : LIMIT_ACCELERATION),
              path_s(&problem->path, ramp->stop));
    if (!limit)
        return problem_locate_fault(problem, ramp->stop, LIMIT_ACCELERATION, (long)ramp->joint);
    if (limit->kind == LIMIT_CONSTRAINT) {
        problem->workspace->fault.constraint = (long)limit->constraint;
        problem->workspace->fault.constraint_name =
            problem->request.constraints[limit->constraint].name;
    }
    problem_locate_fault(problem, ramp->stop, limit->kind, -1);
    if (limit->kind == LIMIT_TORQUE)
        limit->ops->explain(ramp->tightest, ramp->stop, -1, &problem->workspace->fault);
    return false;
}

/* The best way from rest has some joint's jerk at its limit. A ramp that uses next to none of it
 * loses about half of its own time. */
static double ramp_loss(const struct course *course, const struct ramp *ramp) {
    size_t interval = SIZE_MAX;
    struct place far = {ramp->stop.piece, ramp->stop.offset + ramp->reach};
    double fastest = course_fastest(course, far, &interval);
    /* The second-order profile is a poor guide on coarse grids, and to the smallest ramps. */
    double x = lesser(ramp->cap, 16 * fastest);
    return ramp_time(fabs(ramp->reach), x) * (1 - ramp->mean_jerk * x * sqrt(x)) / 2;
}

bool ramp_carve(struct run *run, enum side side, double loss) {
    struct cell *cell = run_end_cell(run, side);
    struct place stop = cell_place(cell, side);
    double length = run->course->problem->path.pieces[stop.piece].length;
    double width = lesser(cell_width(cell) / 2, WIDEST * length);
    struct ramp ramp;
    for (;;) {
        ramp = ramp_measure(run, stop, side == SIDE_START ? width : -width);
        double lost = ramp.cap > 0 ? ramp_loss(run->course, &ramp) : INFINITY;
        if (!(lost > loss) || width < NARROWEST * length)
            break;
        width /= lost > 8 * loss ? 4 : 2;
    }
    if (!(ramp.cap > 0))
        return fail_no_rest(&ramp);
    run->ends[side] = (struct end){END_REST, ramp.cap, .ramp = fabs(ramp.reach)};
    *(side == SIDE_START ? &cell->from : &cell->to) = stop.offset + ramp.reach;
    return true;
}
