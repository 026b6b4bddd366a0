/* Which limit holds the motion back: on each segment, the one that is most used at its middle. */
#include "core/base/bernstein.h"
#include "core/report/report.h"

/* A limit that is used less than this holds nothing back; the objective does. */
static const double BINDING = 0.8;

struct candidate {
    double usage;
    enum limit_kind kind;
    long joint, constraint;
};

static void consider(struct candidate *best, struct candidate candidate) {
    if (candidate.usage > best->usage)
        *best = candidate;
}

/* 1 at either bound, and 0 at zero or, if zero is out of bounds, midway. */
static double usage_within(double value, struct range bounds) {
    if (bounds.least < 0 && bounds.most > 0)
        return greater(value / bounds.least, value / bounds.most);
    double size =
        isfinite(bounds.most - bounds.least) ? (bounds.most - bounds.least) / 2 : fabs(value);
    return size > 0 ? 1 - lesser(bounds.most - value, value - bounds.least) / size : 0;
}

static void consider_joints(const struct problem *problem, struct motion_state state, double *q,
                            struct candidate *best) {
    const struct path *path = &problem->path;
    path_evaluate(path, state.place, 3, q);
    for (size_t j = 0; j < path->joints; j++) {
        struct joint_rates rates = motion_joint_rates(q + j, path->stride, state);
        const double values[] = {rates.velocity, rates.acceleration, rates.jerk};
        for (enum limit_kind kind = LIMIT_VELOCITY; kind <= LIMIT_JERK; kind++) {
            struct bounds bounds = problem_bounds(problem, state.place.piece, kind);
            if (bounds.upper && values[kind] != 0)
                consider(best,
                         (struct candidate){
                             values[kind] / (values[kind] > 0 ? bounds.upper[j] : bounds.lower[j]),
                             kind, (long)j, -1});
        }
    }
}

static double term_value(const struct terms *terms, size_t term, double t,
                         struct motion_state state) {
    size_t first = term * (size_t)(terms->degree + 1);
    const double *coefficients[] = {terms->a, terms->b, terms->c};
    const double factors[] = {state.acceleration, state.speed * state.speed, 1};
    double value = 0;
    for (size_t k = 0; k < 3; k++)
        value += coefficients[k]
                     ? factors[k] * bernstein_value(coefficients[k] + first, terms->degree, t)
                     : 0;
    return value;
}

static void consider_terms(const struct limit *limit, const struct terms *terms, double t,
                           struct motion_state state, struct candidate *best) {
    struct candidate candidate = {
        .kind = limit->kind,
        .joint = -1,
        .constraint = limit->kind == LIMIT_CONSTRAINT ? (long)limit->constraint : -1};
    double norm = 0;
    for (size_t k = 0; k < terms->count; k++) {
        double value = term_value(terms, k, t, state);
        if (terms->shape == TERMS_CONE) {
            norm = k ? hypot(norm, value) : 0;
            candidate.usage = k + 1 == terms->count ? norm / term_value(terms, 0, t, state) : 0;
        } else {
            candidate.usage = terms->shape == TERMS_SPEED ? sqrt(value / terms->bounds[k].most)
                                                          : usage_within(value, terms->bounds[k]);
            candidate.joint =
                limit->kind < JOINT_LIMIT_KINDS ? (long)(k % limit->problem->path.joints) : -1;
        }
        consider(best, candidate);
    }
}

static struct candidate most_used(const struct problem *problem, const struct motion *motion,
                                  size_t segment, double *q) {
    const struct interval *span = &motion->spans[segment];
    struct motion_state state =
        motion->after(motion, segment, (motion->times[segment + 1] - motion->times[segment]) / 2);
    struct candidate best = {0};
    consider_joints(problem, state, q, &best);
    for (size_t k = 0; k < problem->limit_count; k++) {
        struct limit *limit = problem->limits[k];
        /* A constraint with slack variables has no usage: it is what binds when nothing else does.
         */
        if (limit->has_slack && problem->request.objective.kind == OBJECTIVE_LEAST_TIME)
            consider(&best,
                     (struct candidate){BINDING, LIMIT_CONSTRAINT, -1, (long)limit->constraint});
        if (!limit->ops->enclose)
            continue;
        const struct terms *groups =
            limit->ops->enclose(limit, span->from.piece, span->from.offset, span->to.offset);
        for (size_t group = 0; group < limit->groups; group++)
            consider_terms(limit, &groups[group],
                           (state.place.offset - span->from.offset) / span->width, state, &best);
    }
    return best;
}

static bool find_bottlenecks(const struct problem *problem, const struct motion *motion,
                             struct result *result) {
    double *q = TAKE(problem->workspace, double, 4 * problem->path.stride);
    result->bottlenecks = TAKE(problem->workspace, struct bottleneck, motion->segments);
    if (!q || !result->bottlenecks)
        return false;
    struct bottleneck *open = NULL;
    for (size_t i = 0; i < motion->segments; i++) {
        if (!workspace_on_time(problem->workspace))
            return false;
        struct candidate best = most_used(problem, motion, i, q);
        if (best.usage < BINDING) {
            open = NULL;
            continue;
        }
        if (!open || open->kind != best.kind || open->joint != best.joint ||
            open->constraint != best.constraint) {
            open = &result->bottlenecks[result->bottleneck_count++];
            *open = (struct bottleneck){.from_s = path_s(&problem->path, motion->spans[i].from),
                                        .from_time = motion->times[i],
                                        .kind = best.kind,
                                        .joint = best.joint,
                                        .constraint = best.constraint};
        }
        open->to_s = path_s(&problem->path, motion->spans[i].to);
        open->to_time = motion->times[i + 1];
    }
    return true;
}

bool report_explanation(const struct problem *problem, const struct motion *motion,
                        struct result *result) {
    result->in_force_count = problem->region_count;
    result->in_force =
        TAKE_ZEROED(problem->workspace, struct limits_in_force, problem->region_count);
    if (!result->in_force)
        return false;
    for (size_t i = 0; motion && i < motion->segments; i++)
        result->in_force[problem->path.pieces[motion->spans[i].from.piece].region].to_time =
            motion->times[i + 1];
    for (size_t r = 0; r < problem->region_count; r++) {
        result->in_force[r].from_time = r ? result->in_force[r - 1].to_time : 0;
        result->in_force[r].limits = problem->regions[r].limits;
    }
    return !motion || find_bottlenecks(problem, motion, result);
}
