/* Follows the parameterization along the checker's own curve. The result gives s rounded, and so
 * each value comes with a bound on its error. */
#include <float.h>

#include "tests/support/judge_parts.h"

/* An interval narrower than this many roundings of s cannot be placed on the curve. */
static const double RESOLVED = 100;

enum { POINTS_A_PIECE = 64 };

struct interval {
    size_t index;
    const struct curve_piece *piece; /* at its start; NULL if it is too narrow to tell */
    double offset, width;            /* within that piece */
    double x, u;                     /* ṡ² at its start, and s̈ */
    double blur;                     /* the error in s */
};

struct rates {
    struct estimate velocity, acceleration;
};

static struct interval interval_at(const struct trial *trial, size_t i) {
    const struct result *result = trial->result;
    struct interval interval = {.index = i,
                                .width = result->s[i + 1] - result->s[i],
                                .x = result->speed[i] * result->speed[i],
                                .u = result->acceleration[i],
                                .blur = trial->curve.s_rounding + trial->curve.position_rounding};
    const struct curve_piece *piece =
        curve_piece_at(&trial->curve, result->s[i] + RESOLVED / 2 * interval.blur);
    interval.offset = (double)(result->s[i] - piece->from);

    /* The next gridpoint may lie beyond a stretch on which nothing moves. */
    const struct curve_piece *next = curve_piece_at(&trial->curve, result->s[i + 1]);
    if (next > piece && next[-1].from + next[-1].length < next->from - interval.blur)
        interval.width = (double)(next[-1].from + next[-1].length - result->s[i]);
    if (interval.width > RESOLVED * interval.blur && interval.offset > -2 * interval.blur)
        interval.piece = piece;
    return interval;
}

/* A place within an interval. */
struct spot {
    const struct curve_piece *piece;
    double offset;
    struct estimate speed;
    double slope_doubt, bend_doubt; /* the errors in q′ and q″ that the polynomial itself has */
};

static struct spot spot_at(const struct trial *trial, const struct interval *interval,
                           double along) {
    const struct curve *curve = &trial->curve;
    struct spot spot = {.piece = interval->piece, .offset = interval->offset + along};
    while (spot.offset > spot.piece->length + 2 * interval->blur &&
           spot.piece + 1 < curve->pieces + curve->count) {
        spot.offset -= (double)(spot.piece[1].from - spot.piece->from);
        spot.piece++;
    }
    double x = greater(interval->x + 2 * interval->u * along, 0);
    double error = 4 * fabs(interval->u) * interval->blur + 16 * DBL_EPSILON * (interval->x + x);
    spot.speed = (struct estimate){sqrt(x), lesser(error / sqrt(x), sqrt(error))};
    double length = (double)spot.piece->length;
    spot.slope_doubt = (curve->doubt + interval->blur / length) * spot.piece->extent / length;
    spot.bend_doubt = 8 * spot.slope_doubt / length;
    double edge_blur = spot.piece->edge_blur;
    if (edge_blur > interval->blur && lesser(spot.offset, length - spot.offset) < edge_blur)
        spot.bend_doubt += spot.piece->edge_bend;
    return spot;
}

static inline struct rates rates_at(const struct interval *interval, const struct spot *spot,
                                    size_t joint) {
    struct curve_point at = curve_evaluate(spot->piece, joint, spot->offset);
    double slope_error = spot->slope_doubt + fabs(at.bend) * interval->blur;
    double bend_error = spot->bend_doubt + fabs(at.twist) * interval->blur;
    double speed = spot->speed.value;
    double most = speed + spot->speed.error;
    return (struct rates){
        {at.slope * speed, slope_error * most + fabs(at.slope) * spot->speed.error},
        {at.slope * interval->u + at.bend * speed * speed,
         slope_error * fabs(interval->u) + bend_error * most * most +
             fabs(at.bend) * 2 * most * spot->speed.error}};
}

static bool judge_limits(struct trial *trial, const struct interval *interval, size_t least_parts) {
    const struct request *request = trial->request;
    size_t parts =
        least_parts +
        (size_t)(POINTS_A_PIECE * lesser(interval->width / (double)interval->piece->length, 4));
    double time = trial->result->t[interval->index];
    for (size_t k = 0; k <= parts; k++) {
        struct spot spot = spot_at(trial, interval, interval->width * (double)k / (double)parts);
        bool at_gridpoint = k == 0 || k == parts;
        bool accelerates = k == 0 || (k == parts && request->scheme == SCHEME_INTERPOLATION);
        for (size_t j = 0; j < request->joints; j++) {
            struct rates rates = rates_at(interval, &spot, j);
            if (!trial_use(trial, LIMIT_VELOCITY, j, rates.velocity,
                           limit_after(request, LIMIT_VELOCITY, j, spot.piece->waypoint),
                           trial->strict || at_gridpoint, time) ||
                !trial_use(trial, LIMIT_ACCELERATION, j, rates.acceleration,
                           limit_after(request, LIMIT_ACCELERATION, j, spot.piece->waypoint),
                           trial->strict || accelerates, time))
                return false;
        }
    }
    return true;
}

static bool agree(struct estimate a, struct estimate b) {
    return fabs(a.value - b.value) <= a.error + b.error + LIMIT_TOLERANCE * fabs(a.value);
}

/* Its time must fit its speeds, and the joints must enter the next as they leave this one. */
static bool judge_crossing(const struct trial *trial, const struct interval *interval,
                           const struct interval *next) {
    const struct result *result = trial->result;
    size_t i = interval->index;
    struct spot end = spot_at(trial, interval, interval->width);
    double time = result->t[i + 1] - result->t[i];
    double mean = (result->speed[i] + end.speed.value) / 2;
    if (!agree(
            (struct estimate){interval->width, 2 * interval->blur},
            (struct estimate){mean * time, end.speed.error * time + mean * trial->time_rounding}))
        return verdict_reject(trial->verdict, "profile disagrees", "the time of interval %zu", i);
    if (!next->piece)
        return true;
    struct spot start = spot_at(trial, next, 0);
    for (size_t j = 0; j < trial->curve.joints; j++) {
        struct estimate leaving = rates_at(interval, &end, j).velocity;
        struct estimate entering = rates_at(next, &start, j).velocity;
        if (!agree(leaving, entering))
            return verdict_reject(trial->verdict, "jump",
                                  "joint %zu goes from a velocity of %.12g to %.12g at s = %.17g",
                                  j, leaving.value, entering.value, result->s[i + 1]);
    }
    return true;
}

static bool judge_sample(const struct trial *trial, struct interval interval, size_t sample) {
    const struct result *result = trial->result;
    const struct trajectory *samples = &result->trajectory;
    double elapsed = samples->time[sample] - result->t[interval.index];
    double speed = result->speed[interval.index];
    double along = (speed + interval.u * elapsed / 2) * elapsed;
    interval.blur += (speed + fabs(interval.u) * elapsed) * trial->time_rounding;
    struct spot spot = spot_at(trial, &interval, along);
    bool fits = agree((struct estimate){along, 2 * interval.blur},
                      (struct estimate){samples->s[sample] - result->s[interval.index], 0});
    for (size_t j = 0, at = sample * result->joints; fits && j < result->joints; j++, at++) {
        struct rates rates = rates_at(&interval, &spot, j);
        fits = agree(rates.velocity, (struct estimate){samples->velocity[at], 0}) &&
               agree(rates.acceleration, (struct estimate){samples->acceleration[at], 0});
    }
    return fits || verdict_reject(trial->verdict, "derivatives disagree",
                                  "sample %zu is not the parameterization's motion", sample);
}

static void give_up_on_peaks(const struct trial *trial) {
    for (size_t j = 0; j < trial->curve.joints; j++)
        trial->possible[LIMIT_VELOCITY][j] = trial->possible[LIMIT_ACCELERATION][j] = INFINITY;
}

bool judge_profile(struct trial *trial, size_t least_parts) {
    const struct result *result = trial->result;
    const double *times = result->trajectory.time;
    struct interval next = interval_at(trial, 0);
    for (size_t i = 0, sample = 0; i + 1 < result->gridpoints; i++) {
        struct interval interval = next;
        next = i + 2 < result->gridpoints ? interval_at(trial, i + 1) : (struct interval){0};
        if (!interval.piece)
            give_up_on_peaks(trial);
        else if (!judge_limits(trial, &interval, least_parts) ||
                 !judge_crossing(trial, &interval, &next))
            return false;
        for (; times[sample] < result->t[i + 1] - trial->time_rounding; sample++)
            if (interval.piece && times[sample] > result->t[i] + trial->time_rounding &&
                !judge_sample(trial, interval, sample))
                return false;
    }
    return true;
}
