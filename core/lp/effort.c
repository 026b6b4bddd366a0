/* The least ‖w‖² is convex in the control, and its slope comes with it, so the best control is
 * where the objective's slope changes sign. That slope is piecewise linear, which suits the secant
 * method.
 */
#include "core/lp/effort.h"

#include "core/convex/extreme.h"

/* At the very end of its range a control has one w, and no slope; this far inside, it has. */
static const double INSET = 1e-9;
/* The search ends when the bracket, or the slope, is this small a part of what it was. */
static const double RESOLUTION = 1e-11;
/* Effort never brakes the motion below this fraction of the speed that it might have. */
static const double CRAWL = 0.05;

enum { MOST_TRIALS = 120 };

bool effort_prepare(const struct problem *problem, size_t ends, struct effort_step *effort) {
    struct objective objective = problem->request.objective;
    *effort = (struct effort_step){.problem = problem, .ends = ends};
    /* A given duration leaves no time to trade for effort. */
    if (objective.effort_weight == 0 || objective.kind == OBJECTIVE_DURATION)
        return true;
    effort->finders = TAKE(problem->workspace, struct slack_finder, problem->limit_count);
    for (size_t k = 0; effort->finders && k < problem->limit_count; k++) {
        const struct general_limit *general = general_limit_of(problem->limits[k]);
        if (problem->limits[k]->has_slack && !general->constraint->first_order &&
            !slack_prepare(general, &effort->finders[effort->count++]))
            return false;
    }
    return effort->finders != NULL;
}

struct search {
    struct effort_step *effort;
    struct crossing crossing;
    const struct station *stations;
    const struct step *step;
    enum answer answer; /* anything but ANSWER_FOUND ends it */
};

struct trial {
    double control, slope;
    double size; /* of the terms that make up the slope */
};

/* The objective is in the request's s. */
static double slope_of_time(const struct search *search, double control) {
    double scale = search->stations[SIDE_START].scale;
    double span = crossing_span(search->crossing);
    const struct step *step = search->step;
    if (isinf(step->wanted))
        return -scale;
    return 2 * span * pow(scale, 4) * (step->state + span * control - step->wanted);
}

static struct trial try_control(struct search *search, double control) {
    struct effort_step *effort = search->effort;
    double weight = effort->problem->request.objective.effort_weight / (double)effort->ends;
    double of_time = slope_of_time(search, control);
    struct trial trial = {control, of_time, fabs(of_time)};
    for (size_t k = 0; k < effort->count; k++)
        for (size_t end = 0; end < effort->ends && search->answer == ANSWER_FOUND; end++) {
            struct frame frame = crossing_frame(search->crossing, search->stations, (enum side)end);
            search->answer = slack_find(&effort->finders[k], frame, search->step->state, control);
            trial.slope += weight * effort->finders[k].slope;
            trial.size += weight * fabs(effort->finders[k].slope);
        }
    return trial;
}

/* Every third trial halves the bracket. */
static double find_root(struct search *search, struct trial low, struct trial high) {
    double resolution = RESOLUTION * (high.control - low.control);
    for (int n = 1; n <= MOST_TRIALS && high.control - low.control > resolution; n++) {
        double fraction = n % 3 ? low.slope / (low.slope - high.slope) : 0.5;
        struct trial trial =
            try_control(search, low.control + fraction * (high.control - low.control));
        if (search->answer != ANSWER_FOUND || fabs(trial.slope) <= RESOLUTION * trial.size)
            return trial.control;
        *(trial.slope < 0 ? &low : &high) = trial;
    }
    return (low.control + high.control) / 2;
}

/* Where no limit bounds the control, effort may. */
static struct trial try_upward(struct search *search, double least) {
    double distance = greater(fabs(least), 1 / FAR);
    struct trial trial;
    do {
        trial = try_control(search, least + distance);
        distance *= 4;
    } while (search->answer == ANSWER_FOUND && trial.slope < 0 && distance < FAR);
    return trial;
}

static double minimise(struct search *search, struct range possible) {
    bool bounded = isfinite(possible.most);
    double inset = bounded ? INSET * (possible.most - possible.least) : 0;
    struct trial high =
        bounded ? try_control(search, possible.most - inset) : try_upward(search, possible.least);
    if (!(high.slope > 0))
        return possible.most;
    struct trial low = try_control(search, possible.least + inset);
    return low.slope < 0 ? find_root(search, low, high) : possible.least;
}

enum answer effort_choose(struct effort_step *effort, struct crossing crossing,
                          const struct station stations[2], const struct step *step,
                          struct range possible, double *control) {
    struct search search = {effort, crossing, stations, step, ANSWER_FOUND};
    *control = possible.least < possible.most ? minimise(&search, possible) : possible.most;

    double top = lesser(step->allowed.most, step->wanted);
    double crawl = isinf(top) ? step->state : CRAWL * CRAWL * top;
    double to_crawl = range_clamp(possible, (crawl - step->state) / crossing_span(crossing));
    if (*control <= 0 && *control < to_crawl && search.answer == ANSWER_FOUND) {
        *control = to_crawl;
        add_warning(effort->problem->workspace, "effort_outweighs_time",
                    "The effort weight would bring the motion to a halt, so there it keeps %g%% of "
                    "the speed that it might have. Lower the weight.",
                    100 * CRAWL);
    }
    return search.answer;
}
