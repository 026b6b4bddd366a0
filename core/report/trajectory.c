/* Samples a motion in joint space. */
#include <string.h>

#include "core/report/report.h"
#include "core/robot/arm.h"

/* A multiple of the period this near to the end, in periods, is dropped: the last two samples would
 * be too close for a controller to take differences. */
static const double TOO_NEAR_THE_END = 1e-3;

enum { SAMPLES_BETWEEN_CLOCK_CHECKS = 4096 };

static bool make_room(const struct problem *problem, double duration,
                      struct trajectory *trajectory) {
    struct workspace *workspace = problem->workspace;
    double multiples =
        duration > 0
            ? greater(ceil(duration / problem->request.sample_period - TOO_NEAR_THE_END), 1)
            : 0;
    if (!(multiples < (double)workspace->capacity.samples))
        return fail_too_large(workspace, "samples", workspace->capacity.samples,
                              "Use a longer sample_period.");
    size_t samples = (size_t)multiples + 1;
    size_t values = samples * problem->path.joints;
    bool has_jerk = problem_limits(problem, LIMIT_JERK);
    *trajectory = (struct trajectory){.samples = samples,
                                      .time = TAKE(workspace, double, samples),
                                      .s = TAKE(workspace, double, samples),
                                      .position = TAKE(workspace, double, values),
                                      .velocity = TAKE(workspace, double, values),
                                      .acceleration = TAKE(workspace, double, values),
                                      .jerk = has_jerk ? TAKE(workspace, double, values) : NULL};
    return trajectory->time && trajectory->s && trajectory->position && trajectory->velocity &&
           trajectory->acceleration && (trajectory->jerk || !has_jerk);
}

/* `q` holds q and its first three derivatives. */
static void store_sample(const struct path *path, const double *q, struct motion_state state,
                         size_t sample, struct trajectory *trajectory) {
    for (size_t j = 0, at = sample * path->joints; j < path->joints; j++, at++) {
        struct joint_rates rates = motion_joint_rates(q + j, path->stride, state);
        trajectory->position[at] = q[j];
        trajectory->velocity[at] = rates.velocity;
        trajectory->acceleration[at] = rates.acceleration;
        if (trajectory->jerk)
            trajectory->jerk[at] = rates.jerk;
    }
}

static bool sample(const struct problem *problem, const struct motion *motion, double *q,
                   struct trajectory *trajectory) {
    size_t segment = 0;
    for (size_t k = 0; k < trajectory->samples; k++) {
        bool is_last = k + 1 == trajectory->samples;
        double time =
            is_last ? motion_duration(motion) : (double)k * problem->request.sample_period;
        while (k > 0 && segment + 1 < motion->segments && motion->times[segment + 1] <= time)
            segment++;
        struct motion_state state =
            is_last ? motion->at(motion, segment, motion->spans[segment].to.offset)
                    : motion->after(motion, segment, time - motion->times[segment]);
        path_evaluate(&problem->path, state.place, trajectory->jerk ? 3 : 2, q);
        store_sample(&problem->path, q, state, k, trajectory);
        trajectory->time[k] = time;
        trajectory->s[k] = path_s(&problem->path, state.place);
        if ((k + 1) % SAMPLES_BETWEEN_CLOCK_CHECKS == 0 && !workspace_on_time(problem->workspace))
            return false;
    }
    return true;
}

static void set_end_state(size_t joints, size_t sample, const double *position,
                          const double *velocity, struct trajectory *trajectory) {
    if (position)
        memcpy(trajectory->position + sample * joints, position, joints * sizeof *position);
    if (velocity)
        memcpy(trajectory->velocity + sample * joints, velocity, joints * sizeof *velocity);
}

bool report_trajectory(const struct problem *problem, const struct motion *motion,
                       struct trajectory *trajectory) {
    const struct path *path = &problem->path;
    double *q = TAKE_ZEROED(problem->workspace, double, 4 * path->stride);
    if (!q || !make_room(problem, motion ? motion_duration(motion) : 0, trajectory))
        return false;
    if (!motion) {
        trajectory->time[0] = 0;
        trajectory->s[0] = path->domain.least;
        store_sample(path, q, (struct motion_state){0}, 0, trajectory);
    } else if (!sample(problem, motion, q, trajectory)) {
        return false;
    }
    set_end_state(path->joints, 0, path->first, problem->request.start.velocity, trajectory);
    set_end_state(path->joints, trajectory->samples - 1, path->last, problem->request.end.velocity,
                  trajectory);
    return !problem_limits(problem, LIMIT_TORQUE) || arm_find_torques(problem, trajectory);
}
