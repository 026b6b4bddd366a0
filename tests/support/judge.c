#include <float.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/retime.h"
#include "tests/support/judge_parts.h"

/* The checker looks at a few points an interval, so a true peak may be this far above them all. */
static const double UNSEEN_PEAK = 0.02;
/* A tangent this small beside its piece is a cusp, where the joints are at rest anyway. */
static const double NO_TANGENT = 1e-5;
/* Two findings may come from looking too coarsely, and stand only if a closer look confirms them: a
 * usage above all that was seen, and a jerk that is not the slope between samples. */
enum { FIRST_PARTS = 2, CLOSER = 200 };

bool verdict_reject(struct verdict *verdict, const char *fault, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(verdict->detail, sizeof verdict->detail, format, arguments);
    va_end(arguments);
    verdict->fault = fault;
    return false;
}

static double fraction(double value, struct range limit) {
    return value == 0 ? 0 : fabs(value / (value > 0 ? limit.most : limit.least));
}

bool trial_use(struct trial *trial, enum limit_kind kind, size_t joint, struct estimate rate,
               struct range limit, bool must_hold, double time) {
    double known = lesser(trial->seen[kind][joint], 1);
    if (rate.value + rate.error < known * limit.most &&
        rate.value - rate.error > known * limit.least)
        return true;
    double least = fraction(
        range_clamp((struct range){rate.value - rate.error, rate.value + rate.error}, 0), limit);
    double most =
        greater(fraction(rate.value + rate.error, limit), fraction(rate.value - rate.error, limit));
    trial->seen[kind][joint] = greater(least, trial->seen[kind][joint]);
    trial->possible[kind][joint] = greater(most, trial->possible[kind][joint]);
    if (isfinite(rate.value) && (!must_hold || least <= 1 + LIMIT_TOLERANCE))
        return true;
    return verdict_reject(trial->verdict, "limit passed",
                          "joint %zu has %s %.17g at t = %.17g, outside [%.17g, %.17g]", joint,
                          limit_kind_name(kind), rate.value, time, limit.least, limit.most);
}

static bool never_falls(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]) || (i > 0 && values[i] < values[i - 1]))
            return false;
    return true;
}

static bool judge_order(const struct trial *trial) {
    const struct result *result = trial->result;
    const struct trajectory *samples = &result->trajectory;
    const struct {
        const char *name;
        const double *times;
        size_t count;
    } clocks[] = {{"t", result->t, result->gridpoints},
                  {"time", samples->time, samples->samples},
                  {"waypoint_times", result->waypoint_times, trial->request->path.count}};
    for (size_t k = 0; k < sizeof clocks / sizeof *clocks; k++)
        if (!never_falls(clocks[k].times, clocks[k].count) || clocks[k].times[0] != 0 ||
            clocks[k].times[clocks[k].count - 1] != result->duration)
            return verdict_reject(trial->verdict, "times out of order",
                                  "%s does not rise from 0 to the duration", clocks[k].name);
    if (!never_falls(result->s, result->gridpoints) || !never_falls(samples->s, samples->samples))
        return verdict_reject(trial->verdict, "goes backwards", "s falls");
    for (size_t k = 1; k + 1 < samples->samples; k++)
        if (samples->time[k] != (double)k * trial->request->sample_period)
            return verdict_reject(trial->verdict, "times out of order", "sample %zu is off", k);
    if (trial->curve.count > 0 && !(result->duration > 0))
        return verdict_reject(trial->verdict, "no duration", "the path has a length");
    if (result->continuous != trial->strict && trial->curve.count > 0)
        return verdict_reject(trial->verdict, "wrong guarantee", "it does not fit the scheme");
    return true;
}

static bool judge_end(const struct trial *trial, bool at_end) {
    const struct request *request = trial->request;
    const struct result *result = trial->result;
    const struct boundary *given = at_end ? &request->end : &request->start;
    size_t joints = request->joints;
    size_t at = at_end ? (result->trajectory.samples - 1) * joints : 0;
    const char *side = at_end ? "end" : "start";
    const double *waypoints = request->path.waypoints;
    if (waypoints && memcmp(result->trajectory.position + at,
                            waypoints + (at_end ? request->path.count - 1 : 0) * joints,
                            joints * sizeof *waypoints) != 0)
        return verdict_reject(trial->verdict, "inexact end", "the position at the %s", side);

    double speed = result->speed[at_end ? result->gridpoints - 1 : 0];
    if (!given->velocity && fabs(speed - given->speed.most) > LIMIT_TOLERANCE * given->speed.most)
        return verdict_reject(trial->verdict, "inexact end", "speed %.17g at the %s", speed, side);
    bool rests = !given->velocity && given->speed.most == 0;
    for (size_t j = 0; j < joints && (rests || given->velocity); j++)
        if (result->trajectory.velocity[at + j] != (rests ? 0 : given->velocity[j]) ||
            (rests && trial->has_jerk && result->trajectory.acceleration[at + j] != 0))
            return verdict_reject(trial->verdict, "inexact end", "joint %zu at the %s", j, side);
    return true;
}

/* By how much a sample misses the curve, beyond rounding, if its s is in this piece. */
static double miss(const struct trial *trial, const struct curve_piece *piece, size_t sample) {
    const struct trajectory *samples = &trial->result->trajectory;
    const struct curve *curve = &trial->curve;
    double length = (double)piece->length;
    double offset =
        range_clamp((struct range){0, length}, (double)(samples->s[sample] - piece->from));
    double squares = 0;
    double size = 0;
    for (size_t j = 0; j < curve->joints; j++) {
        double q = curve_evaluate(piece, j, offset).q;
        double off = samples->position[sample * curve->joints + j] - q;
        squares += off * off;
        size += fabs(q);
    }
    return sqrt(squares) - curve->deviation * (1 + LIMIT_TOLERANCE) - 64 * DBL_EPSILON * size -
           piece->extent * (LIMIT_TOLERANCE + curve->doubt + 8 * curve->s_rounding / length);
}

static bool judge_geometry(const struct trial *trial) {
    const struct trajectory *samples = &trial->result->trajectory;
    const struct curve *curve = &trial->curve;
    for (size_t k = 0; k < samples->samples; k++) {
        double off = miss(trial, curve_piece_at(curve, samples->s[k] - curve->s_rounding), k);
        if (off > 0)
            off = miss(trial, curve_piece_at(curve, samples->s[k] + curve->s_rounding), k);
        if (!(off <= 0))
            return verdict_reject(trial->verdict, "off the path", "by %g at s = %.17g", off,
                                  samples->s[k]);
    }
    return true;
}

/* Whatever comes before a waypoint in time must come before it on the path, and likewise after. */
static bool judge_waypoint_times(const struct trial *trial, const double *times, const double *s,
                                 size_t count) {
    double slack = 2 * trial->curve.s_rounding + trial->curve.position_rounding;
    size_t before = 0;
    size_t after = 0;
    for (size_t w = 0; w < trial->request->path.count; w++) {
        double time = trial->result->waypoint_times[w];
        long double place = trial->curve.waypoint_s[w];
        while (before < count && times[before] < time - trial->time_rounding)
            before++;
        while (after < count && times[after] <= time + trial->time_rounding)
            after++;
        if ((before > 0 && s[before - 1] > place + slack) ||
            (after < count && s[after] < place - slack))
            return verdict_reject(trial->verdict, "wrong waypoint time",
                                  "waypoint %zu is not passed at %.17g", w, time);
    }
    return true;
}

/* Under jerk limits the motion also rests where the curvature jumps, which only a spline and a
 * rounded polyline rule out. */
static bool may_rest_at(const struct trial *trial, double s) {
    const struct curve *curve = &trial->curve;
    enum path_kind kind = trial->request->path.kind;
    double slack = 2 * curve->s_rounding + curve->position_rounding;
    const struct curve_piece *last = curve_piece_at(curve, s + slack);
    for (const struct curve_piece *piece = curve_piece_at(curve, s - slack); piece <= last;
         piece++) {
        double offset = (double)(s - piece->from);
        bool jumps = trial->has_jerk && (kind == PATH_HERMITE || kind == PATH_PIECEWISE);
        if ((fabs(offset) <= slack && ((piece->stop && curve->deviation == 0) || jumps)) ||
            curve_tangent_length(curve, piece, offset) * piece->length <=
                NO_TANGENT * piece->extent)
            return true;
    }
    return false;
}

static bool judge_speeds(const struct trial *trial) {
    const struct result *result = trial->result;
    for (size_t i = 0; i < result->gridpoints; i++) {
        double speed = result->speed[i];
        if (!trial->has_jerk &&
            !(speed <= result->controllable.max_speed[i] * (1 + LIMIT_TOLERANCE) &&
              speed >= result->controllable.min_speed[i] * (1 - LIMIT_TOLERANCE)))
            return verdict_reject(trial->verdict, "outside the controllable set",
                                  "speed %.17g at gridpoint %zu", speed, i);
        bool inside = i > 0 && i + 1 < result->gridpoints;
        if (trial->strict && inside && !(speed > 0) && !may_rest_at(trial, result->s[i]))
            return verdict_reject(trial->verdict, "needless stop", "at s = %.17g", result->s[i]);
    }
    return true;
}

static bool judge_usage(const struct trial *trial, enum limit_kind kind) {
    const double *usage = trial->result->usage[kind];
    if (!usage != !limit_is_given(trial->request, kind))
        return verdict_reject(trial->verdict, "usage missing", "for %s", limit_kind_name(kind));
    for (size_t j = 0; usage && j < trial->curve.joints; j++) {
        double seen = trial->seen[kind][j];
        double possible = trial->possible[kind][j];
        const char *fault =
            !(usage[j] >= seen * (1 - LIMIT_TOLERANCE) - LIMIT_TOLERANCE) ? "usage too low"
            : trial->strict && usage[j] > 1 + LIMIT_TOLERANCE             ? "limit passed"
            : usage[j] > possible * (1 + UNSEEN_PEAK) + UNSEEN_PEAK       ? "usage too high"
                                                                          : NULL;
        if (fault)
            return verdict_reject(trial->verdict, fault,
                                  "joint %zu reports %.12g of its %s, and uses %.12g to %.12g", j,
                                  usage[j], limit_kind_name(kind), seen, possible);
    }
    return true;
}

static bool judge_usages(const struct trial *trial) {
    return judge_usage(trial, LIMIT_VELOCITY) && judge_usage(trial, LIMIT_ACCELERATION) &&
           judge_usage(trial, LIMIT_JERK);
}

static bool judge_peaks(struct trial *trial) {
    if (trial->has_jerk)
        return judge_usages(trial);
    if (!judge_profile(trial, FIRST_PARTS))
        return false;
    if (judge_usages(trial))
        return true;
    trial->verdict->fault = NULL;
    return judge_profile(trial, CLOSER) && judge_usages(trial);
}

bool judge_result(struct arena *scratch, const struct request *request, const struct result *result,
                  struct verdict *verdict) {
    const struct trajectory *samples = &result->trajectory;
    struct trial trial = {.request = request,
                          .result = result,
                          .verdict = verdict,
                          .curve = curve_build(scratch, request),
                          .strict = request->scheme == SCHEME_STRICT,
                          .has_jerk = limit_is_given(request, LIMIT_JERK),
                          .time_rounding = 8 * DBL_EPSILON * result->duration};
    for (size_t kind = 0; kind < JUDGED_KINDS; kind++) {
        trial.seen[kind] = SCRATCH(scratch, double, request->joints);
        trial.possible[kind] = SCRATCH(scratch, double, request->joints);
    }
    verdict->fault = NULL;
    if (!judge_order(&trial) || !judge_end(&trial, false) || !judge_end(&trial, true) ||
        !judge_samples(&trial))
        return false;
    if (trial.curve.count == 0)
        return true;
    return judge_geometry(&trial) &&
           judge_waypoint_times(&trial, samples->time, samples->s, samples->samples) &&
           judge_waypoint_times(&trial, result->t, result->s, result->gridpoints) &&
           judge_speeds(&trial) && judge_peaks(&trial);
}

bool judge_success(struct workspace *workspace, const struct request *request,
                   struct result *result, struct verdict *verdict) {
    static const char *const names[] = {
        [FAULT_NONE] = "silent failure",       [FAULT_INVALID] = "refused as invalid",
        [FAULT_TOO_LARGE] = "too large",       [FAULT_INFEASIBLE] = "false infeasible",
        [FAULT_UNBOUNDED] = "false unbounded", [FAULT_SOLVER] = "solver failure",
        [FAULT_TIMEOUT] = "timeout",           [FAULT_NO_MEMORY] = "out of memory"};
    workspace_begin(workspace);
    return retime(workspace, request, result) ||
           verdict_reject(verdict, names[workspace->fault.code], "%s %s", workspace->fault.field,
                          workspace->fault.detail);
}

static bool judge_sampled(struct workspace *workspace, struct request *request, double duration,
                          size_t samples, struct result *result, struct verdict *verdict) {
    request->sample_period = duration > 0 ? duration / ((double)samples - 1.5) : 1;
    if (!judge_success(workspace, request, result, verdict))
        return false;
    if (result->duration != duration)
        return verdict_reject(verdict, "not repeatable", "%.17g, then %.17g", duration,
                              result->duration);
    return judge_result(&workspace->arena, request, result, verdict);
}

bool judge_retiming(struct workspace *workspace, struct request *request, size_t samples,
                    struct result *result, struct verdict *verdict) {
    request->sample_period = 0;
    if (!judge_success(workspace, request, result, verdict))
        return false;
    double duration = result->duration;
    if (!isfinite(duration))
        return verdict_reject(verdict, "no duration", "it is %g", duration);
    if (judge_sampled(workspace, request, duration, samples, result, verdict))
        return true;
    return strcmp(verdict->fault, JERK_DISAGREES) == 0 &&
           judge_sampled(workspace, request, duration, CLOSER * samples, result, verdict);
}
