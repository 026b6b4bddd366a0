/* The peak fractions of a torque or tool limit that a motion reaches. An interpolant in time shows
 * where each row peaks, and the mechanism is then evaluated at that instant. */
#include <string.h>

#include "core/base/bernstein.h"
#include "core/robot/arm_limit.h"
#include "core/robot/interpolant_simd.h"

enum { BATCH_STRETCHES = BATCH_POINTS / INTERPOLANT_DEGREE };

/* A part of a segment, in fractions of its duration. */
struct stretch {
    size_t segment;
    double from, to;
};

/* A stretch whose points are in the batch. */
struct pending {
    struct stretch stretch;
    size_t first_point;
    struct motion_state states[NODES];
};

/* Where a row has come nearest to its limit so far. */
struct record {
    struct stretch stretch;
    double coefficients[NODES];
};

struct search {
    struct arm_limit *limit;
    const struct motion *motion;
    size_t rows;       /* that have bounds */
    double *fractions; /* [sampler.width], at each row's record */
    struct record *records;
    double *values; /* [NODES][sampler.width] */
    size_t pending_count;
    struct pending pending[BATCH_STRETCHES];
};

static struct motion_state state_within(const struct motion *motion, struct stretch stretch,
                                        double part) {
    size_t segment = stretch.segment;
    double fraction = stretch.from + part * (stretch.to - stretch.from);
    if (fraction >= 1)
        return motion->at(motion, segment, motion->spans[segment].to.offset);
    return motion->after(motion, segment,
                         fraction * (motion->times[segment + 1] - motion->times[segment]));
}

/* What the bounds apply to: each torque, or the square of a norm. */
static ALWAYS_INLINE void find_values(const struct arm_limit *limit, size_t point,
                                      const struct motion_state *state, double *values) {
    const double *terms = sampler_terms(&limit->sampler, point);
    size_t width = limit->sampler.width;
    enum limit_kind kind = limit->limit.kind;
    bool of_speed = kind == LIMIT_TOOL_SPEED || kind == LIMIT_TOOL_ANGULAR_SPEED;
    for (size_t row = 0; row < limit->sampler.rows; row += LANES) {
        vec a = vec_load(terms + TERM_A * width + row);
        vec_store(values + row, of_speed ? a * state->speed
                                         : a * state->acceleration +
                                               vec_load(terms + TERM_B * width + row) *
                                                   (state->speed * state->speed) +
                                               vec_load(terms + TERM_C * width + row));
    }
    if (kind != LIMIT_TORQUE)
        values[0] = values[0] * values[0] + values[1] * values[1] + values[2] * values[2];
}

static const double *bounds_on(const struct search *search, struct stretch stretch) {
    size_t piece = search->motion->spans[stretch.segment].from.piece;
    return arm_limit_bounds(search->limit, arm_limit_region(search->limit, piece));
}

/* As for joints, there is no fraction of a bound of 0. */
static double fraction_of(const struct search *search, const double *bounds, size_t row,
                          double value) {
    double bound = bounds[(value > 0 ? search->limit->sampler.width : 0) + row];
    return bound == 0 ? 0 : fabs(value / bound);
}

static void contest_record(struct search *search, struct stretch stretch, size_t row,
                           const double *coefficients) {
    const double *bounds = bounds_on(search, stretch);
    double best = search->fractions[row];
    double lower = bounds[row];
    double upper = bounds[search->limit->sampler.width + row];
    struct range known = {isinf(lower) ? lower : best * lower, isinf(upper) ? upper : best * upper};
    struct range extent = bernstein_extent(coefficients, INTERPOLANT_DEGREE, known);
    double fraction = greater(fraction_of(search, bounds, row, extent.least),
                              greater(fraction_of(search, bounds, row, extent.most), 0));
    if (fraction > best && (extent.least < known.least || extent.most > known.most)) {
        search->fractions[row] = fraction;
        search->records[row].stretch = stretch;
        memcpy(search->records[row].coefficients, coefficients, NODES * sizeof *coefficients);
    }
}

static void examine(struct search *search, const struct pending *pending) {
    size_t width = search->limit->sampler.width;
    const double *bounds = bounds_on(search, pending->stretch);
    for (size_t node = 0; node < NODES; node++)
        find_values(search->limit, pending->first_point + node, &pending->states[node],
                    search->values + node * width);
    for (size_t row = 0; row < search->rows; row += LANES) {
        vec coefficients[NODES];
        vec_interpolate(search->values + row, width, coefficients);
        vec least = coefficients[0];
        vec most = coefficients[0];
        UNROLLED
        for (int k = 1; k < NODES; k++) {
            least = vec_min(coefficients[k], least);
            most = vec_max(coefficients[k], most);
        }
        vec best = vec_load(search->fractions + row);
        unsigned rivals = vec_above(best * vec_load(bounds + row), least) |
                          vec_above(most, best * vec_load(bounds + width + row));
        for (; rivals; rivals &= rivals - 1) {
            size_t lane = (size_t)__builtin_ctz(rivals);
            double own[NODES];
            for (int k = 0; k < NODES; k++)
                own[k] = coefficients[k][lane];
            contest_record(search, pending->stretch, row + lane, own);
        }
    }
}

static bool examine_batch(struct search *search) {
    sampler_run(&search->limit->sampler);
    for (size_t k = 0; k < search->pending_count; k++)
        examine(search, &search->pending[k]);
    search->pending_count = 0;
    return workspace_on_time(search->limit->limit.problem->workspace);
}

static bool add_stretch(struct search *search, struct stretch stretch) {
    struct sampler *sampler = &search->limit->sampler;
    if (sampler->count + NODES > BATCH_POINTS && !examine_batch(search))
        return false;
    struct pending *pending = &search->pending[search->pending_count++];
    pending->stretch = stretch;
    for (size_t node = 0; node < NODES; node++) {
        pending->states[node] = state_within(search->motion, stretch, NODE_AT[node]);
        pending->first_point = sampler_add_place(sampler, &search->limit->limit.problem->path,
                                                 pending->states[node].place, node == 0) -
                               node;
    }
    return true;
}

/* A segment under a published scheme may be far wider than an interpolant can follow. */
static bool add_segment(struct search *search, size_t segment) {
    const struct interval *span = &search->motion->spans[segment];
    size_t parts = arm_limit_spans(search->limit, span->from.piece, span->width);
    for (size_t part = 0; part < parts; part++)
        if (!add_stretch(search, (struct stretch){segment, (double)part / (double)parts,
                                                  (double)(part + 1) / (double)parts}))
            return false;
    return true;
}

static double exact_peak(struct search *search, size_t row) {
    struct arm_limit *limit = search->limit;
    const struct record *record = &search->records[row];
    double places[NODES];
    struct motion_state states[NODES];
    size_t count = (size_t)extreme_places(record->coefficients, INTERPOLANT_DEGREE, places);
    for (size_t k = 0; k < count; k++) {
        states[k] = state_within(search->motion, record->stretch, places[k]);
        sampler_add_place(&limit->sampler, &limit->limit.problem->path, states[k].place, false);
    }
    sampler_run(&limit->sampler);
    double peak = 0;
    for (size_t k = 0; k < count; k++) {
        find_values(limit, k, &states[k], search->values);
        peak = greater(
            fraction_of(search, bounds_on(search, record->stretch), row, search->values[row]),
            peak);
    }
    return peak;
}

bool SIMD(peaks_find)(struct arm_limit *limit, const struct motion *motion, double *usage) {
    const struct problem *problem = limit->limit.problem;
    size_t width = limit->sampler.width;
    bool of_torque = limit->limit.kind == LIMIT_TORQUE;
    struct search search = {
        .limit = limit,
        .motion = motion,
        .rows = of_torque ? limit->sampler.rows : 1,
        .fractions = TAKE_ZEROED(problem->workspace, double, width),
        .records = TAKE(problem->workspace, struct record, width),
        .values = workspace_take_zeroed(problem->workspace, width, NODES * sizeof(double))};
    if (!search.fractions || !search.records || !search.values)
        return false;
    for (size_t segment = 0; segment < motion->segments; segment++)
        if (!add_segment(&search, segment))
            return false;
    if (!examine_batch(&search))
        return false;
    for (size_t row = 0; row < search.rows; row++) {
        double peak = search.fractions[row] > 0 ? exact_peak(&search, row) : 0;
        double *own = &usage[row % problem->path.joints];
        *own = greater(of_torque ? peak : sqrt(peak), *own);
    }
    return true;
}
