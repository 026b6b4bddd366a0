#include "core/lp/crossing.h"

#include <float.h>

/* Rows are loosened by this fraction of their term in the state, the rounding in a vertex. A step
 * loosens them more than settling did, so that it cannot fail for rounding. */
static const double SETTLE_ROUNDING = 8 * DBL_EPSILON;
static const double STEP_ROUNDING = 32 * DBL_EPSILON;
/* A settled state may miss the other side's range by this fraction. */
static const double SETTLE_RESIDUAL = 1e-13;
/* The most by which lp_solve misplaces a state, as a fraction of it. */
static const double UNRESOLVED = 1e-6;

struct frame crossing_frame(struct crossing crossing, const struct station stations[2],
                            enum side end) {
    return (struct frame){stations[end], crossing_sign(crossing),
                          end == crossing.side ? 0 : crossing_span(crossing)};
}

static struct range controls_at(struct crossing crossing, double state, double rounding) {
    struct range controls = RANGE_ALL;
    for (size_t row = 0; row < crossing.stage->rows; row++) {
        struct band band = crossing_band(crossing, row);
        double term = band.b * state;
        double doubt = rounding * fabs(term);
        struct range room = {band.bounds.least - term - doubt, band.bounds.most - term + doubt};
        controls = range_meet(range_over(room, band.a), controls);
    }
    return controls;
}

struct range crossing_controls(struct crossing crossing, double state) {
    return controls_at(crossing, state, STEP_ROUNDING);
}

double crossing_reach(struct crossing crossing, double state) {
    double down = INFINITY;
    double up = INFINITY;
    for (size_t row = 0; row < crossing.stage->rows; row++) {
        struct band band = crossing_band(crossing, row);
        struct range at_rest = range_over(band.bounds, band.a);
        double drift = fabs(band.b * state / band.a);
        down = lesser(fabs(at_rest.least) + drift, down);
        up = lesser(fabs(at_rest.most) + drift, up);
    }
    return greater(down, up);
}

static bool exceeds(double a, double b, double rounding) {
    return a > b && !(a - b < rounding * (fabs(a) + fabs(b)));
}

static bool leads_into(struct crossing crossing, double state, struct range other) {
    struct range controls = controls_at(crossing, state, SETTLE_ROUNDING);
    double span = crossing_span(crossing);
    double doubt = SETTLE_RESIDUAL * state;
    return !exceeds(controls.least, controls.most, SETTLE_ROUNDING) &&
           !exceeds(state - doubt + span * controls.least, other.most, SETTLE_RESIDUAL) &&
           !exceeds(other.least, state + doubt + span * controls.most, SETTLE_RESIDUAL);
}

/* NAN if nothing on the way from `outer` to `inner` will do. */
static double settle(struct crossing crossing, double outer, double inner, struct range other) {
    if (isinf(outer) || leads_into(crossing, outer, other))
        return outer;
    double distance = fabs(inner - outer);
    double pull = greater(DBL_EPSILON * (outer > 0 || isinf(inner) ? outer : inner), DBL_MIN);
    while (pull < distance) {
        double state = outer + copysign(pull, inner - outer);
        if (leads_into(crossing, state, other))
            return state;
        pull *= 2;
    }
    return isfinite(inner) && leads_into(crossing, inner, other) ? inner : NAN;
}

/* Across a very narrow stage, the control changes the state by less than lp_solve resolves. There
 * the extreme state is simply the one that the extreme control takes to the end of `other`. */
static double sharpen(struct crossing crossing, double estimate, bool upper, struct range within,
                      struct range other) {
    struct range controls = controls_at(crossing, estimate, 0);
    double span = crossing_span(crossing);
    double state = range_clamp(within, upper ? other.most - span * controls.least
                                             : other.least - span * controls.most);
    bool near = fabs(state - estimate) <= UNRESOLVED * estimate;
    return isfinite(estimate) && near && leads_into(crossing, state, other) ? state : NAN;
}

struct range crossing_settle(struct crossing crossing, struct range estimate, struct range within,
                             struct range other) {
    double most = fmax(settle(crossing, estimate.most, estimate.least, other),
                       sharpen(crossing, estimate.most, true, within, other));
    if (isnan(most))
        return RANGE_EMPTY;
    return (struct range){fmin(settle(crossing, lesser(estimate.least, most), most, other),
                               sharpen(crossing, estimate.least, false, within, other)),
                          most};
}
