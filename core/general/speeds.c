#include "core/general/speeds.h"

#include "core/convex/extreme.h"
#include "core/general/conic.h"

/* A speed is the same if it differs by less than the margin on cones could explain. */
static const double SAME_SPEED = 1e-6;
/* No set is called empty for less than this. */
static const double EMPTY_BY = 1e-10;

struct speed_finder {
    const struct general_limit *general;
    struct program program;
    struct relaxation *relaxations[2];

    /* The last question and its answer. Neighbouring stages ask the same one. */
    struct station station;
    size_t items;
    struct range found;
};

static void write_program(const struct scalable *scalable) {
    struct speed_finder *finder = scalable->context;
    struct motion_scales scales = {.control = scalable->scale};
    conic_begin(&finder->program, scales, (struct range){0, 0}, RANGE_NON_NEGATIVE);
    conic_impose(finder->general, (struct frame){finder->station, 1, 0}, scales, finder->items,
                 &finder->program);
}

bool speeds_prepare(struct general_limit *general) {
    struct workspace *workspace = general->limit.problem->workspace;
    struct speed_finder *finder = general->speeds = TAKE(workspace, struct speed_finder, 1);
    if (!finder)
        return false;
    *finder = (struct speed_finder){
        .general = general, .program.cone_margin = MARGIN_OF_SETS, .items = SIZE_MAX};
    const struct scalable blank = {.context = finder};
    write_program(&blank);
    if (!program_allocate(workspace, &finder->program))
        return false;
    write_program(&blank);
    for (size_t k = 0; k < 2; k++) {
        finder->relaxations[k] = relaxation_prepare(workspace, &finder->program);
        if (!finder->relaxations[k])
            return false;
    }
    return true;
}

static struct range conic_speeds(const struct general_limit *general, struct station station,
                                 size_t items) {
    struct speed_finder *finder = general->speeds;
    if (!general->varies)
        station = (struct station){.scale = station.scale};
    if (station.point == finder->station.point && station.fraction == finder->station.fraction &&
        station.scale == finder->station.scale && items == finder->items)
        return finder->found;
    finder->station = station;
    finder->items = items;
    double scale = conic_control_scale(general, station, 0);
    struct scalable scalable = {.program = &finder->program,
                                .write = write_program,
                                .context = finder,
                                .column = COLUMN_CONTROL,
                                .partner = COLUMN_STATE,
                                .scale = scale < FAR ? scale : 1,
                                .most_looseness = EMPTY_BY};
    enum answer answer = extreme_range(&scalable, finder->relaxations, false, &finder->found);
    if (answer != ANSWER_FOUND)
        finder->found = RANGE_EMPTY;
    if (answer == ANSWER_TROUBLE)
        fail_with(general->limit.problem->workspace, FAULT_SOLVER,
                  "The solver ran into numerical trouble with constraint %zu. Try coefficients of "
                  "more similar sizes.",
                  general->limit.constraint);
    return finder->found;
}

static void narrow(struct speeds *speeds, struct range allowed, size_t item) {
    speeds->least_item = allowed.least > speeds->range.least ? item : speeds->least_item;
    speeds->most_item = allowed.most < speeds->range.most ? item : speeds->most_item;
    speeds->range = range_meet(allowed, speeds->range);
}

struct speeds speeds_at(const struct general_limit *general, struct station station) {
    struct speeds speeds = {RANGE_NON_NEGATIVE, SIZE_MAX, SIZE_MAX};
    for (size_t row = 0; row < general->row_count; row++) {
        struct band band = constraint_band(general, row, station);
        narrow(&speeds, range_over(band.bounds, band.a), general->rows[row].item);
    }
    if (general->speeds)
        narrow(&speeds, conic_speeds(general, station, SIZE_MAX), SIZE_MAX);
    return speeds;
}

size_t speeds_conic_item(const struct general_limit *general, struct station station,
                         bool of_floor) {
    if (!general->speeds)
        return SIZE_MAX;
    struct range all = conic_speeds(general, station, SIZE_MAX);
    size_t too_few = 0;
    for (size_t enough = general->item_count; enough - too_few > 1;) {
        size_t items = too_few + (enough - too_few) / 2;
        struct range some = conic_speeds(general, station, items);
        bool same = of_floor ? some.least >= all.least * (1 - SAME_SPEED)
                             : some.most <= all.most * (1 + SAME_SPEED);
        *(same ? &enough : &too_few) = items;
    }
    return too_few < general->item_count ? too_few : SIZE_MAX;
}
