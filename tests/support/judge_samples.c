/* Checks that need the trajectory alone. Each is a bound that holds however coarse the samples. */
#include <float.h>

#include "tests/support/judge_parts.h"

/* One joint's position and its derivatives; order k is bounded by the limit of kind k - 1. */
struct track {
    size_t joint, stride;
    const double *values[JUDGED_KINDS + 1]; /* NULL for jerk without such limits */
    double rounding[JUDGED_KINDS + 1];
};

static double value_at(const struct track *track, size_t order, size_t sample) {
    return track->values[order][sample * track->stride + track->joint];
}

/* The limit that is in force throughout these times. */
static struct range limit_during(const struct trial *trial, enum limit_kind kind, size_t joint,
                                 double from, double to) {
    const struct request *request = trial->request;
    const double *times = trial->result->waypoint_times;
    struct range limit = limit_after(request, kind, joint, SIZE_MAX);
    for (size_t z = 0; z < request->zone_count; z++) {
        const struct zone *zone = &request->zones[z];
        if (zone->limits[kind].upper && times[zone->from_waypoint] + trial->time_rounding < from &&
            to < times[zone->to_waypoint] - trial->time_rounding)
            limit = range_meet(limit, (struct range){zone->limits[kind].lower[joint],
                                                     zone->limits[kind].upper[joint]});
    }
    return limit;
}

static double finite_size(struct range limit) {
    return fmax(isfinite(limit.least) ? -limit.least : 0, isfinite(limit.most) ? limit.most : 0);
}

/* A value is rounded itself, and is also that of a slightly different time and place. */
static void find_rounding(const struct trial *trial, struct track *track) {
    const struct curve *curve = &trial->curve;
    double peaks[JUDGED_KINDS + 2] = {0};
    for (size_t i = 0; i < curve->count; i++)
        peaks[0] = greater(curve->pieces[i].extent, peaks[0]);
    for (size_t order = 0; order <= JUDGED_KINDS; order++)
        for (size_t k = 0; track->values[order] && k < trial->result->trajectory.samples; k++)
            peaks[order] = greater(fabs(value_at(track, order, k)), peaks[order]);
    for (size_t order = 0; order <= JUDGED_KINDS; order++)
        track->rounding[order] = (order ? LIMIT_TOLERANCE : 64 * DBL_EPSILON) * peaks[order] +
                                 4 * trial->time_rounding * peaks[order + 1];
}

static bool judge_reported(struct trial *trial, const struct track *track, size_t order) {
    const struct trajectory *samples = &trial->result->trajectory;
    enum limit_kind kind = (enum limit_kind)(order - 1);
    for (size_t k = 0; k < samples->samples; k++) {
        double time = samples->time[k];
        if (!trial_use(trial, kind, track->joint, (struct estimate){value_at(track, order, k), 0},
                       limit_during(trial, kind, track->joint, time, time), trial->strict, time))
            return false;
    }
    return true;
}

/* n! times the n-th divided difference of order `from`, a weighted mean of order from + n. */
static struct estimate mean_derivative(const struct track *track, const double *times, size_t from,
                                       size_t n, size_t sample) {
    struct estimate table[JUDGED_KINDS + 1] = {{0}};
    for (size_t i = 0; i <= n; i++)
        table[i] = (struct estimate){value_at(track, from, sample + i), track->rounding[from]};
    for (size_t level = 1; level <= n; level++)
        for (size_t i = 0; i + level <= n; i++) {
            double weight = (double)level / (times[sample + i + level] - times[sample + i]);
            table[i] = (struct estimate){(table[i + 1].value - table[i].value) * weight,
                                         (table[i + 1].error + table[i].error) * weight};
        }
    return table[0];
}

/* Differences of accelerations within the jerk limit also show that acceleration is continuous. */
static bool judge_differences(const struct trial *trial, const struct track *track, size_t from,
                              size_t order) {
    const struct trajectory *samples = &trial->result->trajectory;
    enum limit_kind kind = (enum limit_kind)(order - 1);
    size_t n = order - from;
    for (size_t k = 0; k + n < samples->samples; k++) {
        struct estimate mean = mean_derivative(track, samples->time, from, n, k);
        struct range limit =
            limit_during(trial, kind, track->joint, samples->time[k], samples->time[k + n]);
        if (!(mean.value - mean.error <= limit.most * (1 + LIMIT_TOLERANCE) &&
              mean.value + mean.error >= limit.least * (1 + LIMIT_TOLERANCE)))
            return verdict_reject(trial->verdict, from ? "jump" : "positions pass a limit",
                                  "differences give joint %zu a %s of %.12g at t = %.17g",
                                  track->joint, limit_kind_name(kind), mean.value,
                                  samples->time[k]);
    }
    return true;
}

/* If f″ stays within a range of width w, the trapezoid rule on f′ misses f by at most w·Δt²/8. */
static bool judge_integral(const struct trial *trial, const struct track *track, size_t order) {
    const struct trajectory *samples = &trial->result->trajectory;
    for (size_t k = 0; k + 1 < samples->samples; k++) {
        double step = samples->time[k + 1] - samples->time[k];
        struct range limit = limit_during(trial, (enum limit_kind)(order + 1), track->joint,
                                          samples->time[k], samples->time[k + 1]);
        struct estimate mean = mean_derivative(track, samples->time, order, 1, k);
        double trapezoid = (value_at(track, order + 1, k) + value_at(track, order + 1, k + 1)) / 2;
        double allowed = (limit.most - limit.least) * step / 8 * (1 + LIMIT_TOLERANCE) +
                         mean.error + track->rounding[order + 1];
        if (!(fabs(mean.value - trapezoid) <= allowed))
            return verdict_reject(trial->verdict, "derivatives disagree",
                                  "joint %zu reports a %s of %.12g for %.12g at t = %.17g",
                                  track->joint, limit_kind_name((enum limit_kind)order), trapezoid,
                                  mean.value, samples->time[k]);
    }
    return true;
}

/* Nothing bounds the rate of jerk. But where it is large and steady from sample to sample within
 * one interval, it must mostly be the slope of the acceleration. */
static bool judge_jerk(const struct trial *trial, const struct track *track) {
    const struct result *result = trial->result;
    const struct trajectory *samples = &result->trajectory;
    double size = finite_size(limit_after(trial->request, LIMIT_JERK, track->joint, SIZE_MAX));
    size_t steady = 0;
    size_t wrong = 0;
    for (size_t k = 0, i = 0; k + 1 < samples->samples; k++) {
        while (result->t[i] <= samples->time[k] && i + 1 < result->gridpoints)
            i++;
        double jerk = value_at(track, 3, k);
        if (result->t[i] < samples->time[k + 1] || fabs(jerk) <= size / 10 ||
            fabs(value_at(track, 3, k + 1) - jerk) > fabs(jerk) / 50)
            continue;
        struct estimate mean = mean_derivative(track, samples->time, 2, 1, k);
        steady++;
        wrong += fabs(mean.value - jerk) > fabs(jerk) / 10 + mean.error;
    }
    return wrong <= steady / 2 + 2 ||
           verdict_reject(trial->verdict, JERK_DISAGREES, "joint %zu: %zu of %zu steady jerks",
                          track->joint, wrong, steady);
}

/* Under jerk limits only samples are seen. A peak lies within half a step of one, and the next
 * limit bounds how much higher it can be. */
static void allow_for_unseen_peaks(const struct trial *trial, size_t joint) {
    const struct request *request = trial->request;
    for (enum limit_kind kind = LIMIT_VELOCITY; kind < LIMIT_JERK; kind++) {
        struct range own = limit_after(request, kind, joint, SIZE_MAX);
        struct range next = limit_after(request, kind + 1, joint, SIZE_MAX);
        double rise = fmax(-next.least, next.most) * request->sample_period / 2;
        trial->possible[kind][joint] +=
            request->zone_count ? INFINITY : rise / fabs(fmin(-own.least, own.most));
    }
    trial->possible[LIMIT_JERK][joint] = INFINITY;
}

static bool judge_track(struct trial *trial, const struct track *track) {
    size_t orders = trial->has_jerk ? 3 : 2;
    for (size_t order = 1; order <= orders; order++)
        if (!judge_reported(trial, track, order))
            return false;
    for (size_t order = 1; trial->strict && order <= orders; order++)
        if (!judge_differences(trial, track, 0, order) ||
            (order > 1 && (!judge_differences(trial, track, order - 1, order) ||
                           !judge_integral(trial, track, order - 2))))
            return false;
    if (trial->has_jerk)
        allow_for_unseen_peaks(trial, track->joint);
    return !trial->has_jerk || judge_jerk(trial, track);
}

bool judge_samples(struct trial *trial) {
    const struct trajectory *samples = &trial->result->trajectory;
    if (trial->has_jerk && !samples->jerk)
        return verdict_reject(trial->verdict, "jerk missing", "from the trajectory");
    for (size_t j = 0; j < trial->curve.joints; j++) {
        struct track track = {
            .joint = j,
            .stride = trial->curve.joints,
            .values = {samples->position, samples->velocity, samples->acceleration, samples->jerk}};
        find_rounding(trial, &track);
        if (!judge_track(trial, &track))
            return false;
    }
    return true;
}
