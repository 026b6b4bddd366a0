#include "core/robot/holding.h"

#include <stdio.h>
#include <string.h>

/* In search of the worst pose, so many are tried in each span that an interpolant can follow. */
enum { POSES_PER_SPAN = 4 };

/* A pose, with the torques that hold it and their bounds. */
struct held_pose {
    struct place place;
    const double *needed, *bounds;
};

static struct held_pose pose_at(const struct arm_limit *torque, size_t point, struct place place) {
    const struct sampler *sampler = &torque->sampler;
    return (struct held_pose){place, sampler_terms(sampler, point) + TERM_C * sampler->width,
                              arm_limit_bounds(torque, arm_limit_region(torque, place.piece))};
}

/* The bound toward which gravity drives a row. */
static double bound_against(const struct arm_limit *torque, const struct held_pose *pose,
                            size_t row) {
    return pose->bounds[(pose->needed[row] > 0 ? torque->sampler.width : 0) + row];
}

typedef void pose_visitor(const struct arm_limit *torque, const struct held_pose *pose,
                          void *context);

static bool visit_batch(struct arm_limit *torque, const struct place *places, pose_visitor *visit,
                        void *context) {
    size_t count = torque->sampler.count;
    sampler_run(&torque->sampler);
    for (size_t point = 0; point < count; point++) {
        struct held_pose pose = pose_at(torque, point, places[point]);
        visit(torque, &pose, context);
    }
    return workspace_on_time(torque->limit.problem->workspace);
}

/* Visits evenly spaced poses of each piece, with both of its ends. False if out of time. */
static bool visit_poses(struct arm_limit *torque, size_t per_span, pose_visitor *visit,
                        void *context) {
    const struct path *path = &torque->limit.problem->path;
    struct place places[BATCH_POINTS] = {0};
    for (size_t piece = 0; piece < path->count; piece++) {
        double length = path->pieces[piece].length;
        size_t steps = per_span * arm_limit_spans(torque, piece, length);
        for (size_t step = 0; steps && step <= steps; step++) {
            if (torque->sampler.count == BATCH_POINTS &&
                !visit_batch(torque, places, visit, context))
                return false;
            struct place place = {piece, length * ((double)step / (double)steps)};
            places[sampler_add_place(&torque->sampler, path, place, false)] = place;
        }
    }
    return visit_batch(torque, places, visit, context);
}

static void note_spare(const struct arm_limit *torque, const struct held_pose *pose,
                       void *context) {
    double *spare = (double *)context + pose->place.piece;
    for (size_t row = 0; row < torque->sampler.rows; row++)
        *spare = lesser(fabs(1 - pose->needed[row] / bound_against(torque, pose, row)), *spare);
}

bool holding_find_spare(struct arm_limit *torque, double *spare) {
    for (size_t piece = 0; piece < torque->limit.problem->path.count; piece++)
        spare[piece] = 1;
    return visit_poses(torque, 1, note_spare, spare);
}

/* The row that is furthest beyond its bound, relative to the torque needed; if `excess` > 0. */
struct overload {
    double excess;
    struct place place;
    size_t row;
    double needed, bound;
};

struct overloads {
    long joint; /* or -1 */
    struct overload of_joint, of_any;
};

static void note_overloads(const struct arm_limit *torque, const struct held_pose *pose,
                           void *context) {
    struct overloads *worst = context;
    for (size_t row = 0; row < torque->sampler.rows; row++) {
        double bound = bound_against(torque, pose, row);
        struct overload found = {1 - fabs(bound / pose->needed[row]), pose->place, row,
                                 pose->needed[row], bound};
        if (found.excess > worst->of_any.excess)
            worst->of_any = found;
        if (found.excess > worst->of_joint.excess &&
            worst->joint == (long)(row % torque->sampler.mechanism->joints))
            worst->of_joint = found;
    }
}

static struct overload overload_at(struct arm_limit *torque, const double *position,
                                   struct place place) {
    struct overloads worst = {.joint = -1};
    sampler_add_state(&torque->sampler, position, NULL, NULL);
    sampler_run(&torque->sampler);
    struct held_pose pose = pose_at(torque, 0, place);
    note_overloads(torque, &pose, &worst);
    return worst.of_any;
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
    struct overloads worst = {
        .joint = component < 0 ? -1 : component % (long)torque->problem->path.joints};
    (void)place;
    if (!visit_poses(own, POSES_PER_SPAN, note_overloads, &worst))
        return;
    const struct overload *cause = worst.of_joint.excess > 0 ? &worst.of_joint : &worst.of_any;
    if (cause->excess == 0)
        return;
    size_t used = strlen(fault->detail);
    bool at_rest = torque->problem->start.least == 0 && torque->problem->end.least == 0;
    bool is_other_joint = worst.joint >= 0 && cause == &worst.of_any;
    if (!is_other_joint && (at_rest || range_is_empty(fault->feasible_speed)))
        refuse(own, cause);
    else
        (void)snprintf(fault->detail + used, sizeof fault->detail - used, " %s",
                       describe(own, cause).text);
}
