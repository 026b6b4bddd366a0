#include "core/limits/boundary.h"

#include <stdio.h>

/* A joint velocity must follow the path's tangent to within this angle. The motion would otherwise
 * begin with a step in velocity. */
static const double PARALLEL = 1e-9;
/* A tangent below this fraction of its piece's curvature times length is zero but for rounding. */
static const double NO_TANGENT = 1e-12;
/* Above this, the square of a speed is too large to compute with. */
static const double EXTREME_SPEED = 1e60;

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t j = 0; j < count; j++)
        sum += a[j] * b[j];
    return sum;
}

static bool fail_off_tangent(const struct problem *problem, const char *field,
                             const double *tangent, double speed) {
    char nearest[200] = "";
    size_t used = 0;
    for (size_t j = 0; j < problem->path.joints && used < sizeof nearest; j++)
        used += (size_t)snprintf(nearest + used, sizeof nearest - used, "%s%.12g", j ? ", " : "",
                                 speed * tangent[j] + 0.0);
    return fail_invalid(
        problem->workspace, field,
        "The velocity must point forward along the path, like [%s%s]. Give that, or a path "
        "`speed`, "
        "or use a spline without `ends`, which takes its direction from the velocity.",
        nearest, used < sizeof nearest ? "" : "...");
}

/* The ṡ for which q′·ṡ is the given velocity. */
static bool speed_from_velocity(const struct problem *problem, const char *field,
                                const double *velocity, struct place place, double *speed) {
    const struct path *path = &problem->path;
    size_t joints = path->joints;
    double *q = TAKE(problem->workspace, double, 3 * path->stride);
    if (!q)
        return false;
    path_evaluate(path, place, 2, q);
    const double *tangent = q + path->stride;
    const double *curvature = q + 2 * path->stride;
    double length = sqrt(dot(tangent, tangent, joints));
    if (length <=
        NO_TANGENT * path->pieces[place.piece].length * sqrt(dot(curvature, curvature, joints)))
        return fail_invalid(
            problem->workspace, field,
            "The path's tangent is zero at this end, so the joints are at rest there. "
            "Leave the velocity out, or give the path a tangent along it.");
    *speed = dot(velocity, tangent, joints) / length / length;
    double off = 0;
    for (size_t j = 0; j < joints; j++)
        off = hypot(off, velocity[j] - *speed * tangent[j]);
    return off <= PARALLEL * *speed * length ||
           fail_off_tangent(problem, field, tangent,
                            sqrt(dot(velocity, velocity, joints)) / length);
}

static bool is_moving(const double *velocity, size_t joints) {
    for (size_t j = 0; velocity && j < joints; j++)
        if (velocity[j] != 0)
            return true;
    return false;
}

static bool find_state(const struct problem *problem, const struct boundary *given, bool at_end,
                       struct range *state) {
    const struct path *path = &problem->path;
    bool by_velocity = is_moving(given->velocity, path->joints);
    static const char *const fields[2][2] = {{"/start/speed", "/start/velocity"},
                                             {"/end/speed", "/end/velocity"}};
    const char *field = fields[at_end][by_velocity];
    if (path->count == 0)
        return (!by_velocity && given->speed.least == 0) ||
               fail_invalid(problem->workspace, field,
                            "The path has no length, so the motion must start and end at rest.");
    struct place place = at_end ? path_end(path) : (struct place){0, 0};
    double scale = path->pieces[place.piece].scale;
    struct range speed = {given->speed.least / scale, given->speed.most / scale};
    if (by_velocity) {
        if (!speed_from_velocity(problem, field, given->velocity, place, &speed.least))
            return false;
        speed.most = speed.least;
    }
    if (!(speed.least < EXTREME_SPEED))
        return fail_invalid(problem->workspace, field,
                            "This speed is too large to compute with. Check its units.");
    *state = (struct range){speed.least * speed.least,
                            speed.most < EXTREME_SPEED ? speed.most * speed.most : INFINITY};
    return true;
}

bool boundary_find_states(struct problem *problem) {
    return find_state(problem, &problem->request.start, false, &problem->start) &&
           find_state(problem, &problem->request.end, true, &problem->end);
}
