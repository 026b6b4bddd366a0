#include "core/general/general.h"

#include <stdio.h>
#include <string.h>

#include "core/general/conic.h"
#include "core/general/enclose.h"
#include "core/general/speeds.h"
#include "core/limits/speed_cap.h"

static size_t layers(const struct limit *limit, enum scheme scheme) {
    return limit->components == 0 ? 0 : scheme == SCHEME_COLLOCATION ? 1 : 2;
}

/* One layer an end; at the far one, ṡ² is x + 2Δu. */
static void fill_rows(const struct general_limit *general, const struct station stations[2],
                      struct row_block block, struct stage *stage) {
    for (size_t end = 0; end < block.layers; end++)
        for (size_t row = 0; row < general->row_count; row++) {
            struct band band = constraint_band(general, row, stations[end]);
            if (range_is_empty(band.bounds))
                band.a = band.b = 0;
            stage_set_row(stage, block, end, row, band.a + (end ? 2 * stage->width * band.b : 0),
                          band.b, band.bounds);
        }
}

/* Stand for the component of a bound on speed that lies beyond the plane, until `explain` finds it.
 */
enum { SOME_CAP = -2, SOME_FLOOR = -3 };

static int blamed(const struct general_limit *general, size_t item, int otherwise) {
    return item == SIZE_MAX ? otherwise : item_component(general, item);
}

static void fill_speeds(const struct general_limit *general, const struct station stations[2],
                        struct stage *stage) {
    double loads[2];
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        struct speeds speeds = speeds_at(general, stations[side]);
        double least = speeds.range.least;
        double most = speeds.range.most;
        stage_bound_state(stage, side, (struct range){least * least, INFINITY},
                          blamed(general, speeds.least_item, SOME_FLOOR));
        stage_cap_state(stage, side, most < 0 ? -INFINITY : most * most,
                        blamed(general, speeds.most_item, SOME_CAP));
        loads[side] = most > 0 ? 1 / (most * most) : 0;
    }
    note_load(stage, loads[SIDE_START], (loads[SIDE_START] + loads[SIDE_END]) / 2, loads[SIDE_END]);
}

static void fill(struct limit *limit, const struct window *window, struct row_block block) {
    const struct general_limit *general = general_limit_of(limit);
    for (size_t i = 0; i < window->count; i++) {
        const struct interval *interval = &window->grid->intervals[window->first + i];
        const struct station stations[2] = {station_at(limit->problem, interval->from),
                                            station_at(limit->problem, interval->to)};
        if (general->constraint->first_order)
            fill_speeds(general, stations, &window->stages[i]);
        else
            fill_rows(general, stations, block, &window->stages[i]);
    }
}

static void describe_item(const struct constraint *constraint, struct item item, char *text,
                          size_t size) {
    const char *const nouns[] = {[ITEM_EQUATION] = "the equation of component",
                                 [ITEM_BOUND] = constraint->slacks ? "the bound on slack variable"
                                                                   : "the bound on component",
                                 [ITEM_FACE] = "face",
                                 [ITEM_CONE] = "cone"};
    char vertex[64] = "";
    if (item.vertex)
        (void)snprintf(vertex, sizeof vertex, ", at vertex %zu of its uncertainty",
                       item.vertex - 1);
    (void)snprintf(text, size, " The part at fault is %s %zu%s.", nouns[item.kind], item.index,
                   vertex);
}

static void explain(struct limit *limit, struct place place, int component, struct fault *fault) {
    const struct general_limit *general = general_limit_of(limit);
    size_t item = (size_t)component - limit->components;
    if (component < 0)
        item =
            speeds_conic_item(general, station_at(limit->problem, place), component == SOME_FLOOR);
    else if ((size_t)component < limit->components)
        item = general->rows[component].item;
    if (item >= general->item_count || fault->code != FAULT_INFEASIBLE)
        return;
    size_t used = strlen(fault->detail);
    describe_item(general->constraint, general->items[item], fault->detail + used,
                  sizeof fault->detail - used);
    fault->component = (long)general->items[item].index;
}

static const struct limit_ops OPS = {.layers = layers, .fill = fill, .explain = explain};
static const struct limit_ops ENCLOSING_OPS = {
    .layers = layers, .fill = fill, .enclose = enclose_span, .explain = explain};

static bool is_beyond_plane(const struct constraint *constraint) {
    bool beyond = !constraint_has_rows(constraint);
    for (size_t vertex = 0; vertex <= constraint->vertex_count; vertex++)
        beyond |= constraint_vertex(constraint, vertex)->set.cone_count > 0;
    return beyond;
}

static bool check_supported(const struct general_limit *general) {
    const struct problem *problem = general->limit.problem;
    const struct constraint *constraint = general->constraint;
    char field[64];
    (void)snprintf(field, sizeof field, "/constraints/%zu/%s", general->limit.constraint,
                   constraint->slacks && problem_limits(problem, LIMIT_JERK) ? "D" : "uncertainty");
    if (problem_limits(problem, LIMIT_JERK) && !enclose_is_possible(general))
        return fail_invalid(
            problem->workspace, field,
            constraint->slacks
                ? "Slack variables cannot be combined with jerk limits. Leave out "
                  "one or the other."
                : "With jerk limits, a box applies only to bounds and faces, and an "
                  "ellipsoid only to bounds. List the uncertainty's vertices instead.");
    if (conic_needs_corners(constraint) && general->uncertain_count > MOST_CORNER_COMPONENTS)
        return fail_invalid(problem->workspace, field,
                            "With cones or slack variables, each corner of the uncertainty is "
                            "imposed, so at most %d components may have a radius, not %zu. List "
                            "the vertices that matter instead.",
                            MOST_CORNER_COMPONENTS, general->uncertain_count);
    return true;
}

/* The jerk solver comes to rest only where the path makes it. */
static bool check_never_halts(const struct general_limit *general) {
    const struct problem *problem = general->limit.problem;
    const struct grid_request *grid = &problem->request.grid;
    for (size_t point = 0; point <= grid->intervals; point++) {
        if (speeds_at(general, (struct station){.point = point, .scale = 1}).range.most != 0)
            continue;
        char field[64];
        (void)snprintf(field, sizeof field, "/constraints/%zu/set", general->limit.constraint);
        return fail_invalid(problem->workspace, field,
                            "With jerk limits, a first-order constraint must allow some speed "
                            "everywhere, and this one allows none at s = %.6g. Raise its bound "
                            "there; to stop on the way, send the path in two parts.",
                            grid->points[point]);
    }
    return true;
}

static bool add_limit(struct problem *problem, size_t index) {
    const struct constraint *constraint = &problem->request.constraints[index];
    struct general_limit *general = TAKE(problem->workspace, struct general_limit, 1);
    if (!general)
        return false;
    *general = (struct general_limit){.limit = {.ops = &OPS,
                                                .problem = problem,
                                                .kind = LIMIT_CONSTRAINT,
                                                .constraint = index,
                                                .beyond_plane = is_beyond_plane(constraint),
                                                .has_slack = constraint->slacks > 0},
                                      .constraint = constraint};
    if (!constraint_survey(general) || !check_supported(general))
        return false;
    struct limit *limit = &general->limit;
    limit->components = constraint->first_order ? 0 : general->row_count;
    /* With constant coefficients, y runs straight from one end of an interval to the other. */
    limit->continuous = !general->varies;
    problem_add_limit(problem, limit);
    if (constraint->first_order && limit->beyond_plane && !speeds_prepare(general))
        return false;
    if (!enclose_is_possible(general))
        return true;
    if (constraint->first_order && general->varies && problem_limits(problem, LIMIT_JERK) &&
        !check_never_halts(general))
        return false;
    limit->ops = &ENCLOSING_OPS;
    return enclose_prepare(general);
}

bool general_add_limits(struct problem *problem) {
    bool has_slack = false;
    for (size_t k = 0; k < problem->request.constraint_count; k++) {
        if (!add_limit(problem, k))
            return false;
        has_slack |= problem->request.constraints[k].slacks > 0 &&
                     !problem->request.constraints[k].first_order;
    }
    return has_slack || problem->request.objective.effort_weight == 0 ||
           fail_invalid(problem->workspace, "/objective/effort_weight",
                        "The effort weight applies to the slack variables of second-order "
                        "constraints, and there are none. Give such a constraint `D`, or leave the "
                        "weight out.");
}
