/* The public C interface. It copies and checks what the caller gives, as core/request.h asks of
 * whoever fills in a request, and leaves the meaning to the core. */
#include "core/retimer.h"

#include <stdlib.h>
#include <string.h>

#include "core/problem.h"
#include "core/retime.h"
#include "core/robot/robot.h"

_Static_assert((int)RETIMER_LIMIT_VELOCITY == LIMIT_VELOCITY &&
                   (int)RETIMER_LIMIT_ACCELERATION == LIMIT_ACCELERATION &&
                   (int)RETIMER_LIMIT_JERK == LIMIT_JERK &&
                   (int)RETIMER_LIMIT_TORQUE == LIMIT_TORQUE &&
                   (int)RETIMER_LIMIT_TOOL_SPEED == LIMIT_TOOL_SPEED &&
                   (int)RETIMER_LIMIT_TOOL_ANGULAR_SPEED == LIMIT_TOOL_ANGULAR_SPEED &&
                   (int)RETIMER_LIMIT_TOOL_ACCELERATION == LIMIT_TOOL_ACCELERATION,
               "the public kinds of limit are fixed, and are used as the core's");

struct retimer {
    struct workspace input; /* holds the request; a fault here has spoilt it */
    struct workspace work;  /* holds the result */
    struct request request;
    struct zone *zones; /* the request's */
    size_t zone_room;
    struct result result;
    bool solved;
};

static const struct fault *fault_of(const retimer *self) {
    return self->input.fault.code != FAULT_NONE ? &self->input.fault : &self->work.fault;
}

static retimer_status status_of(const retimer *self) {
    static const retimer_status statuses[] = {
        [FAULT_NONE] = RETIMER_OK,
        [FAULT_INVALID] = RETIMER_INVALID,
        [FAULT_TOO_LARGE] = RETIMER_TOO_LARGE,
        [FAULT_INFEASIBLE] = RETIMER_INFEASIBLE,
        [FAULT_UNBOUNDED] = RETIMER_UNBOUNDED,
        [FAULT_SOLVER] = RETIMER_SOLVER_FAILURE,
        [FAULT_TIMEOUT] = RETIMER_TIMED_OUT,
        [FAULT_NO_MEMORY] = RETIMER_NO_MEMORY,
    };
    return self ? statuses[fault_of(self)->code] : RETIMER_NO_MEMORY;
}

#define REFUSE(self, ...) fail_with(&(self)->input, FAULT_INVALID, __VA_ARGS__)

/* Forgets the result, but keeps its memory: the caller may be passing a part of it back. False
 * unless there is a sound request to go on with. */
static bool resume(retimer *self) {
    if (!self)
        return false;
    self->solved = false;
    workspace_recover(&self->work);
    return self->input.fault.code == FAULT_NONE &&
           (self->request.path.kind != PATH_NONE ||
            REFUSE(self, "Begin with a path: retimer_begin_spline or retimer_begin_polyline."));
}

static bool check_finite(retimer *self, const char *name, const double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++)
        if (!isfinite(values[i]))
            return REFUSE(self, "%s[%zu] must be finite, not %g.", name, i, values[i]);
    return true;
}

static bool check_amount(struct workspace *workspace, const char *name, double value) {
    return (isfinite(value) && value >= 0) ||
           fail_with(workspace, FAULT_INVALID, "%s must be finite and 0 or more, not %g.", name,
                     value);
}

/* This and copy_text copy NULL as NULL. */
static bool copy_numbers(retimer *self, const char *name, const double *values, size_t count,
                         const double **copy) {
    *copy = NULL;
    if (!values)
        return true;
    double *room = TAKE(&self->input, double, count);
    if (room)
        *copy = memcpy(room, values, count * sizeof *room);
    return room && check_finite(self, name, room, count);
}

static bool copy_text(retimer *self, const char *text, const char **copy) {
    *copy = NULL;
    if (!text)
        return true;
    size_t size = strlen(text) + 1;
    char *room = TAKE(&self->input, char, size);
    if (room)
        *copy = memcpy(room, text, size);
    return room != NULL;
}

const char *retimer_version(void) {
    return RETIMER_VERSION;
}

retimer *retimer_new(void) {
    retimer *self = calloc(1, sizeof *self);
    if (self) {
        workspace_init(&self->input, CAPACITY_DEFAULT, NULL);
        workspace_init(&self->work, CAPACITY_DEFAULT, NULL);
    }
    return self;
}

void retimer_free(retimer *self) {
    if (!self)
        return;
    workspace_free(&self->input);
    workspace_free(&self->work);
    free(self);
}

static bool begin(retimer *self, enum path_kind kind, size_t joints, size_t count,
                  const double *waypoints) {
    if (!self)
        return false;
    workspace_begin(&self->input);
    self->request = (struct request){.joints = joints, .path = {.kind = kind, .count = count}};
    self->zone_room = 0;
    if (joints == 0 || count == 0 || !waypoints)
        REFUSE(self, "A path needs at least one waypoint, of at least one joint.");
    return resume(self) && problem_check_sizes(&self->input, &self->request) &&
           copy_numbers(self, "waypoints", waypoints, count * joints,
                        &self->request.path.waypoints);
}

retimer_status retimer_begin_spline(retimer *self, size_t joints, size_t count,
                                    const double *waypoints, const double *knots) {
    if (begin(self, PATH_SPLINE, joints, count, waypoints))
        copy_numbers(self, "knots", knots, count, &self->request.path.knots);
    return status_of(self);
}

retimer_status retimer_begin_polyline(retimer *self, size_t joints, size_t count,
                                      const double *waypoints, double max_deviation) {
    if (begin(self, PATH_POLYLINE, joints, count, waypoints) &&
        check_amount(&self->input, "max_deviation", max_deviation))
        self->request.path.max_deviation = max_deviation;
    return status_of(self);
}

/* How far a limit reaches from 0 on one side. */
static bool is_reach(double reach) {
    return reach == 0 || reach >= SMALLEST_LIMIT;
}

static bool copy_bounds(retimer *self, retimer_limit given_kind, const double *lower,
                        const double *upper, struct bounds limits[LIMIT_KINDS]) {
    enum limit_kind kind = (enum limit_kind)given_kind;
    if ((unsigned)kind >= LIMIT_KINDS)
        return REFUSE(self, "%d is not a kind of limit.", (int)given_kind);
    if (!upper || (lower && kind >= JOINT_LIMIT_KINDS))
        return REFUSE(self, "The %s limit %s.", limit_kind_name(kind),
                      upper ? "bounds a norm, so `lower` must be NULL" : "needs `upper`");
    size_t count = limit_kind_size(kind, self->request.joints);
    double *least = TAKE(&self->input, double, 2 * count);
    if (!least)
        return false;
    double *most = least + count;
    for (size_t i = 0; i < count; i++) {
        least[i] = lower ? lower[i] : -upper[i];
        most[i] = upper[i];
        if (!is_reach(-least[i]) || !is_reach(most[i]))
            return REFUSE(self,
                          "The %s limit [%zu] runs from %g to %g. It must include 0, and each side "
                          "must be 0 or at least %g in size.",
                          limit_kind_name(kind), i, least[i], most[i], SMALLEST_LIMIT);
    }
    limits[kind] = (struct bounds){.lower = least, .upper = most};
    return true;
}

retimer_status retimer_set_limit(retimer *self, retimer_limit kind, const double *lower,
                                 const double *upper) {
    if (resume(self))
        copy_bounds(self, kind, lower, upper, self->request.limits);
    return status_of(self);
}

static bool make_room_for_zone(retimer *self) {
    size_t count = self->request.zone_count;
    if (count < self->zone_room)
        return true;
    struct zone *zones = TAKE(&self->input, struct zone, 2 * count + 1);
    if (!zones)
        return false;
    if (count)
        memcpy(zones, self->zones, count * sizeof *zones);
    self->request.zones = self->zones = zones;
    self->zone_room = 2 * count + 1;
    return true;
}

retimer_status retimer_add_zone(retimer *self, size_t from_waypoint, size_t to_waypoint,
                                retimer_limit kind, const double *lower, const double *upper) {
    struct zone zone = {.from_waypoint = from_waypoint, .to_waypoint = to_waypoint};
    if (resume(self) && copy_bounds(self, kind, lower, upper, zone.limits) &&
        make_room_for_zone(self))
        self->zones[self->request.zone_count++] = zone;
    return status_of(self);
}

retimer_status retimer_set_boundary_velocities(retimer *self, const double *start,
                                               const double *end) {
    if (resume(self) &&
        copy_numbers(self, "start", start, self->request.joints, &self->request.start.velocity))
        copy_numbers(self, "end", end, self->request.joints, &self->request.end.velocity);
    return status_of(self);
}

static bool copy_joint_names(retimer *self, const char *const *names) {
    self->request.joint_names = NULL;
    if (!names)
        return true;
    const char **copies = TAKE(&self->input, const char *, self->request.joints);
    if (!copies)
        return false;
    for (size_t i = 0; i < self->request.joints; i++) {
        if (!names[i])
            return REFUSE(self, "joint_names[%zu] is NULL. Name each joint of the path.", i);
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcmp(names[earlier], names[i]) == 0)
                return REFUSE(self, "joint_names[%zu] repeats the name of joint %zu.", i, earlier);
        if (!copy_text(self, names[i], &copies[i]))
            return false;
    }
    self->request.joint_names = copies;
    return true;
}

retimer_status retimer_set_robot(retimer *self, const char *urdf, size_t length, const char *tip,
                                 const char *const *joint_names, const double *gravity) {
    static const double earth[3] = {0, 0, -EARTH_GRAVITY};
    if (resume(self) && (urdf || REFUSE(self, "urdf is NULL. Give the text of a URDF file.")) &&
        check_finite(self, "gravity", gravity, 3) && copy_joint_names(self, joint_names) &&
        copy_text(self, tip, &self->request.robot.tip)) {
        memcpy(self->request.robot.gravity, gravity ? gravity : earth, sizeof earth);
        self->request.robot.model = robot_read_urdf(&self->input, urdf, length, false);
    }
    return status_of(self);
}

static bool resume_with_robot(retimer *self) {
    return resume(self) &&
           (self->request.robot.model || REFUSE(self, "Call retimer_set_robot before this."));
}

retimer_status retimer_use_robot_limit(retimer *self, retimer_limit kind) {
    if (resume_with_robot(self) && ((unsigned)kind < JOINT_LIMIT_KINDS ||
                                    REFUSE(self, "A URDF states limits for joints only.")))
        self->request.limits[kind] = (struct bounds){.from_robot = true};
    return status_of(self);
}

retimer_status retimer_set_payload(retimer *self, double least_mass, double most_mass,
                                   const double *center) {
    static const double origin[3];
    if (resume_with_robot(self) && check_amount(&self->input, "least_mass", least_mass) &&
        check_amount(&self->input, "most_mass - least_mass", most_mass - least_mass) &&
        check_finite(self, "center", center, 3)) {
        self->request.robot.payload_mass = (struct range){least_mass, most_mass};
        memcpy(self->request.robot.payload_center, center ? center : origin, sizeof origin);
    }
    return status_of(self);
}

retimer_status retimer_solve(retimer *self, double sample_period, double timeout) {
    if (resume(self) && check_amount(&self->work, "sample_period", sample_period) &&
        check_amount(&self->work, "timeout", timeout)) {
        workspace_begin(&self->work);
        if (timeout > 0)
            workspace_allow(&self->work, clock_ns(), timeout);
        self->request.sample_period = sample_period;
        self->solved = retime(&self->work, &self->request, &self->result);
    }
    return status_of(self);
}

const char *retimer_error(const retimer *self) {
    if (!self)
        return "There was no memory for a retimer.";
    return fault_of(self)->code == FAULT_NONE ? "" : fault_of(self)->detail;
}

static bool has_result(const retimer *self) {
    return self && self->solved;
}

double retimer_duration(const retimer *self) {
    return has_result(self) ? self->result.duration : NAN;
}

int retimer_guarantee_is_continuous(const retimer *self) {
    return has_result(self) && self->result.continuous;
}

const double *retimer_get(const retimer *self, retimer_array which, size_t *rows) {
    static const struct result none;
    const struct result *result = has_result(self) ? &self->result : &none;
    const struct trajectory *sampled = &result->trajectory;
    const struct {
        const double *values;
        size_t rows;
    } arrays[] = {
        [RETIMER_SAMPLE_TIME] = {sampled->time, sampled->samples},
        [RETIMER_SAMPLE_POSITION] = {sampled->position, sampled->samples},
        [RETIMER_SAMPLE_VELOCITY] = {sampled->velocity, sampled->samples},
        [RETIMER_SAMPLE_ACCELERATION] = {sampled->acceleration, sampled->samples},
        [RETIMER_SAMPLE_JERK] = {sampled->jerk, sampled->samples},
        [RETIMER_SAMPLE_TORQUE] = {sampled->torque, sampled->samples},
        [RETIMER_WAYPOINT_TIME] = {result->waypoint_times, result->waypoints},
        [RETIMER_GRID_S] = {result->s, result->gridpoints},
        [RETIMER_GRID_TIME] = {result->t, result->gridpoints},
        [RETIMER_GRID_SPEED] = {result->speed, result->gridpoints},
        [RETIMER_GRID_MIN_SPEED] = {result->controllable.min_speed, result->gridpoints},
        [RETIMER_GRID_MAX_SPEED] = {result->controllable.max_speed, result->gridpoints},
    };
    bool found = (size_t)which < sizeof arrays / sizeof *arrays && arrays[which].values;
    if (rows)
        *rows = found ? arrays[which].rows : 0;
    return found ? arrays[which].values : NULL;
}

const char *retimer_warning(const retimer *self, size_t index, const char **detail) {
    bool found = has_result(self) && index < self->work.warning_count;
    if (detail)
        *detail = found ? self->work.warnings[index].detail : NULL;
    return found ? self->work.warnings[index].code : NULL;
}
