#include "core/robot/holding.h"

#include <stdio.h>
#include <string.h>

/* So many poses of a piece are tried at least, and in each span that an interpolant can follow. */
enum { POSES_PER_SPAN = 4 };

/* The row that is furthest beyond its bound, relative to the torque needed; if `excess` > 0. */
struct overload {
    double excess;
    struct place place;
    size_t row;
    double needed, bound;
};

/* `only` is a joint, or -1 for all. */
static void note_overload(const struct arm_limit *torque, size_t point, struct place place,
                          long only, struct overload *worst) {
    const struct sampler *sampler = &torque->sampler;
    const double *needed = sampler_terms(sampler, point) + TERM_C * sampler->width;
    const double *bounds = arm_limit_bounds(torque, arm_limit_region(torque, place.piece));
    for (size_t row = 0; row < sampler->rows; row++) {
        double bound = bounds[(needed[row] > 0 ? sampler->width : 0) + row];
        double excess = 1 - fabs(bound / needed[row]);
        if (excess > worst->excess &&
            (only < 0 || (size_t)only == row % sampler->mechanism->joints))
            *worst = (struct overload){excess, place, row, needed[row], bound};
    }
}

static struct overload overload_at(struct arm_limit *torque, const double *pose,
                                   struct place place) {
    struct overload worst = {0};
    sampler_add_state(&torque->sampler, pose, NULL, NULL);
    sampler_run(&torque->sampler);
    note_overload(torque, 0, place, -1, &worst);
    return worst;
}

/* The worst overload of one joint, and of any. False if out of time. */
static bool scan_piece(struct arm_limit *torque, size_t piece, long joint,
                       struct overload worst[2]) {
    const struct problem *problem = torque->limit.problem;
    double length = problem->path.pieces[piece].length;
    double spans = ceil(length / torque->remainder.pieces[piece].widest);
    size_t steps = POSES_PER_SPAN * (size_t)range_clamp((struct range){1, UINT32_MAX}, spans);
    for (size_t step = 0; step <= steps;) {
        struct place places[BATCH_POINTS];
        size_t count = 0;
        for (; count < BATCH_POINTS && step <= steps; count++, step++) {
            places[count] = (struct place){piece, length * ((double)step / (double)steps)};
            sampler_add_place(&torque->sampler, &problem->path, places[count], false);
        }
        sampler_run(&torque->sampler);
        for (size_t point = 0; point < count; point++) {
            note_overload(torque, point, places[point], joint, &worst[0]);
            note_overload(torque, point, places[point], -1, &worst[1]);
        }
        if (!workspace_on_time(problem->workspace))
            return false;
    }
    return true;
}

struct sentence {
    char text[300];
};

/* A row is a mimic's own, or else that of a joint of the request. */
static const struct body *body_of(const struct mechanism *mechanism, size_t row) {
    const struct body *body = mechanism->bodies;
    while (body->mimics ? body->own_row != (long)row : body->joint != row)
        body++;
    return body;
}

static struct sentence describe(const struct arm_limit *torque, const struct overload *overload) {
    const struct problem *problem = torque->limit.problem;
    const struct path *path = &problem->path;
    const struct mechanism *mechanism = torque->sampler.mechanism;
    const struct body *body = body_of(mechanism, overload->row % mechanism->rows);
    double payload = mechanism->payload_mass[overload->row / mechanism->rows];
    const char *unit = body->slides ? "N" : "N·m";
    char load[64] = "";
    char mimic[64] = "";
    if (payload > 0)
        (void)snprintf(load, sizeof load, " and a payload of %.6g kg", payload);
    if (body->mimics)
        (void)snprintf(mimic, sizeof mimic, "%.40s, which mimics ", body->source->name);
    struct sentence sentence;
    (void)snprintf(sentence.text, sizeof sentence.text,
                   "Holding the arm%.32s at s = %.6g takes %.6g %s at %.56s%.80s, whose limit is "
                   "%.6g %s.",
                   load, path->count ? path_s(path, overload->place) : path->domain.least,
                   overload->needed, unit, mimic, problem_joint_label(problem, body->joint).text,
                   overload->bound, unit);
    return sentence;
}

static bool refuse(const struct arm_limit *torque, const struct overload *overload) {
    const struct problem *problem = torque->limit.problem;
    fail_with(problem->workspace, FAULT_INFEASIBLE,
              "%s Lighten the load, raise that limit, or change the path there.",
              describe(torque, overload).text);
    return problem_locate_fault(problem, overload->place, LIMIT_TORQUE,
                                (long)(overload->row % problem->path.joints));
}

bool holding_check_still(struct arm_limit *torque) {
    struct overload worst =
        overload_at(torque, torque->limit.problem->path.first, (struct place){0});
    return worst.excess == 0 || refuse(torque, &worst);
}

void holding_warn_at_ends(struct arm_limit *torque) {
    const struct problem *problem = torque->limit.problem;
    const struct path *path = &problem->path;
    struct overload ends[2] = {0};
    if (problem->start.least == 0)
        ends[SIDE_START] = overload_at(torque, path->first, (struct place){0});
    if (problem->end.least == 0)
        ends[SIDE_END] = overload_at(torque, path->last, path_end(path));
    const struct overload *worst = &ends[ends[SIDE_END].excess > ends[SIDE_START].excess];
    if (worst->excess > 0)
        add_warning(problem->workspace, "cannot_hold",
                    "The motion keeps its limits, but the arm cannot wait at its %s. %s",
                    worst == ends ? "start" : "end", describe(torque, worst).text);
}

/* From rest to rest, the load is the cause even if a flying start would get it through. */
void holding_explain(struct limit *torque, struct place place, int component, struct fault *fault) {
    struct arm_limit *own = (struct arm_limit *)torque;
    const struct path *path = &torque->problem->path;
    long joint = component < 0 ? -1 : component % (long)path->joints;
    struct overload worst[2] = {0};
    (void)place;
    for (size_t piece = 0; piece < path->count; piece++)
        if (!scan_piece(own, piece, joint, worst))
            return;
    const struct overload *cause = &worst[worst[0].excess == 0];
    if (cause->excess == 0)
        return;
    size_t used = strlen(fault->detail);
    bool at_rest = torque->problem->start.least == 0 && torque->problem->end.least == 0;
    if (at_rest || range_is_empty(fault->feasible_speed))
        refuse(own, cause);
    else
        (void)snprintf(fault->detail + used, sizeof fault->detail - used, " %s",
                       describe(own, cause).text);
}
