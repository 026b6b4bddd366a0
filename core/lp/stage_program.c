#include "core/lp/stage_program.h"

const struct general_limit *stage_program_constraint(const struct limit *limit) {
    const struct general_limit *general = general_limit_of(limit);
    return general && limit->beyond_plane && !general->constraint->first_order ? general : NULL;
}

static bool is_scale(double value) {
    return value > 0 && isfinite(value);
}

/* The size of control that the constraints beyond the plane care about, up to `most`. */
static double constraints_scale(const struct stage_program *question, double state, double most) {
    for (size_t k = 0; k < question->problem->limit_count; k++) {
        const struct general_limit *general =
            stage_program_constraint(question->problem->limits[k]);
        double scale = 0;
        for (size_t end = 0; general && end < question->ends; end++)
            scale =
                greater(1 / conic_control_scale(general, question->stations[end], state), scale);
        most = lesser(1 / scale, most);
    }
    return most;
}

static void impose_constraints(struct stage_program *question, struct motion_scales scales) {
    size_t items = question->items;
    for (size_t k = 0; k < question->problem->limit_count; k++) {
        const struct general_limit *general =
            stage_program_constraint(question->problem->limits[k]);
        if (!general)
            continue;
        for (size_t end = 0; end < question->ends; end++)
            conic_impose(general,
                         crossing_frame(question->crossing, question->stations, (enum side)end),
                         scales, items, &question->program);
        items -= items < general->item_count ? items : general->item_count;
    }
}

static double control_scale(const struct stage_program *question, double state) {
    return constraints_scale(question, state, crossing_reach(question->crossing, state));
}

static void add_band(struct program *program, struct band band) {
    program_add_row(program, band.bounds, 0);
    program_add_term(program, COLUMN_STATE, band.b);
    program_add_term(program, COLUMN_CONTROL, band.a);
}

static void write_for_states(const struct scalable *scalable) {
    struct stage_program *question = scalable->context;
    double scale = scalable->scale;
    struct crossing crossing = question->crossing;
    double span = crossing_span(crossing);
    double across = greater(scale, greater(question->other.most, -question->other.least)) / span;
    struct motion_scales scales = {scale, lesser(control_scale(question, scale), across)};
    if (isinf(scales.control))
        scales.control = greater(scale, question->other.least) / span;
    scales.control = greater(scales.control, scalable->partner_scale);
    /* Without bounds, lp_solve would chase the control along rows that hardly depend on it. */
    double reach = 2 * crossing_reach(crossing, lesser(question->state.most, HORIZON * scale));
    conic_begin(&question->program, scales, question->state, (struct range){-reach, reach});
    add_band(&question->program, (struct band){span, 1, question->other});
    for (size_t row = 0; row < crossing.stage->rows; row++)
        add_band(&question->program, crossing_band(crossing, row));
    impose_constraints(question, scales);
}

static void write_for_control(const struct scalable *scalable) {
    struct stage_program *question = scalable->context;
    struct motion_scales scales = {question->state.most, scalable->scale};
    conic_begin(&question->program, scales, question->state, question->control);
    impose_constraints(question, scales);
}

bool stage_program_prepare(struct stage_program *question, bool of_states, size_t rows) {
    struct workspace *workspace = question->problem->workspace;
    double *zeros = TAKE_ZEROED(workspace, double, rows);
    if (!zeros)
        return false;
    struct stage blank = {.width = 1, .rows = rows, .lower = zeros, .upper = zeros, .slope = zeros};
    question->crossing.stage = &blank;
    question->items = SIZE_MAX;
    question->program.cone_margin = of_states ? MARGIN_OF_SETS : MARGIN_OF_STEPS;
    question->last_scale = 1;
    const struct scalable any = {.write = of_states ? write_for_states : write_for_control,
                                 .context = question};
    any.write(&any);
    bool ready = program_allocate(workspace, &question->program);
    if (ready)
        any.write(&any);
    question->crossing.stage = NULL;
    for (size_t k = 0; ready && k < 2; k++) {
        question->relaxations[k] = relaxation_prepare(workspace, &question->program);
        ready = question->relaxations[k] != NULL;
    }
    return ready;
}

void stage_program_enter(struct stage_program *question, struct crossing crossing) {
    const struct interval *interval = &question->grid->intervals[crossing.stage->index];
    question->crossing = crossing;
    question->stations[SIDE_START] = station_at(question->problem, interval->from);
    question->stations[SIDE_END] = station_at(question->problem, interval->to);
}

/* The state is seldom far from the other side's. */
static double guess_state(const struct stage_program *question) {
    double other = isfinite(question->other.most) ? question->other.most : question->last_scale;
    double change = crossing_span(question->crossing) * control_scale(question, other);
    double guess = other + (isfinite(change) ? change : 0);
    return range_clamp(question->state,
                       is_scale(guess) && guess < FAR ? guess : question->last_scale);
}

enum answer stage_program_states(struct stage_program *question, struct range other, bool from_rest,
                                 double looseness, struct range *states) {
    question->state = *states;
    question->other = other;
    struct scalable scalable = {.program = &question->program,
                                .write = write_for_states,
                                .context = question,
                                .column = COLUMN_STATE,
                                .partner = COLUMN_CONTROL,
                                .scale = guess_state(question),
                                .most_looseness = looseness};
    enum answer answer = extreme_range(&scalable, question->relaxations, from_rest, states);
    if (answer == ANSWER_FOUND && is_scale(states->most))
        question->last_scale = states->most;
    return answer;
}

enum answer stage_program_control(struct stage_program *question, double state,
                                  struct range controls, int sign, double looseness,
                                  double *control) {
    question->state = (struct range){state, state};
    question->control = controls;
    double scale = constraints_scale(question, state, greater(-controls.least, controls.most));
    scale = greater(scale < FAR ? scale : question->last_scale, fabs(range_clamp(controls, 0)));
    struct scalable scalable = {.program = &question->program,
                                .write = write_for_control,
                                .context = question,
                                .column = COLUMN_CONTROL,
                                .partner = COLUMN_STATE,
                                .scale = scale,
                                .most_looseness = looseness};
    return extreme_value(&scalable, question->relaxations[sign > 0], sign, control);
}
