#include "core/motion/motion.h"

bool profile_take(struct workspace *workspace, struct grid grid, struct profile *profile) {
    *profile = (struct profile){grid, TAKE(workspace, double, grid.count + 1),
                                TAKE(workspace, double, grid.count)};
    return profile->x && profile->u;
}

/* With s̈ constant, the mean speed over a distance is the mean of the speeds at its ends. */
static double crossing_time(double distance, double speed, double next_speed) {
    return 2 * distance / (speed + next_speed);
}

double profile_duration(const struct profile *profile) {
    double duration = 0;
    double speed = sqrt(profile->x[0]);
    for (size_t i = 0; i < profile->grid.count; i++) {
        double next_speed = sqrt(profile->x[i + 1]);
        duration += crossing_time(profile->grid.intervals[i].width, speed, next_speed);
        speed = next_speed;
    }
    return duration;
}

size_t profile_stall(const struct profile *profile) {
    size_t i = 0;
    while (i < profile->grid.count && profile->x[i] + profile->x[i + 1] > 0)
        i++;
    return i;
}

/* The law of a profile's motion is the speed at each boundary between segments. */
static struct motion_state boundary_state(const struct motion *motion, size_t segment,
                                          bool at_end) {
    const struct interval *span = &motion->spans[segment];
    const double *speeds = motion->law;
    return (struct motion_state){.time = motion->times[segment + at_end],
                                 .place = at_end ? span->to : span->from,
                                 .speed = speeds[segment + at_end],
                                 .acceleration = motion->u[segment]};
}

static struct motion_state state_after(const struct motion *motion, size_t segment,
                                       double elapsed) {
    struct motion_state state = boundary_state(motion, segment, false);
    struct motion_state end = boundary_state(motion, segment, true);
    if (elapsed <= 0)
        return state;
    if (elapsed >= end.time - state.time ||
        elapsed * (state.speed + end.speed) >= 2 * motion->spans[segment].width)
        return end;
    double speed = greater(state.speed + state.acceleration * elapsed, 0);
    state.place.offset =
        lesser(state.place.offset + (state.speed + speed) / 2 * elapsed, end.place.offset);
    state.speed = speed;
    state.time += elapsed;
    return state;
}

static struct motion_state state_at(const struct motion *motion, size_t segment, double offset) {
    struct motion_state state =
        boundary_state(motion, segment, offset >= motion->spans[segment].to.offset);
    double distance = offset - state.place.offset;
    if (distance <= 0)
        return state;
    double speed = sqrt(greater(motion->x[segment] + 2 * state.acceleration * distance, 0));
    state.time = lesser(state.time + crossing_time(distance, state.speed, speed),
                        motion->times[segment + 1]);
    state.place.offset = offset;
    state.speed = speed;
    return state;
}

/* The same profile with a gridpoint at each breakpoint that an interval runs over. */
static bool cut_at_breakpoints(const struct problem *problem, const struct profile *profile,
                               size_t cuts, struct profile *cut) {
    struct grid grid = {profile->grid.count + cuts,
                        TAKE(problem->workspace, struct interval, profile->grid.count + cuts)};
    if (!grid.intervals || !profile_take(problem->workspace, grid, cut))
        return false;
    size_t count = 0;
    for (size_t i = 0; i < profile->grid.count; i++) {
        const struct interval *whole = &profile->grid.intervals[i];
        struct interval rest = *whole;
        double x = profile->x[i];
        for (double passed = 0; rest.from.piece < rest.to.piece; count++) {
            struct place end = {rest.from.piece, problem->path.pieces[rest.from.piece].length};
            grid.intervals[count] =
                (struct interval){rest.from, end, end.offset - rest.from.offset};
            cut->x[count] = x;
            cut->u[count] = profile->u[i];
            passed += grid.intervals[count].width;
            x = profile->x[i] +
                (profile->x[i + 1] - profile->x[i]) * lesser(passed / whole->width, 1);
            rest = (struct interval){{end.piece + 1, 0}, rest.to, rest.to.offset};
        }
        grid.intervals[count] = rest;
        cut->x[count] = x;
        cut->u[count++] = profile->u[i];
    }
    cut->x[count] = profile->x[profile->grid.count];
    return true;
}

bool motion_from_profile(const struct problem *problem, const struct profile *profile,
                         struct motion *motion) {
    size_t cuts = 0;
    for (size_t i = 0; i < profile->grid.count; i++)
        cuts += profile->grid.intervals[i].to.piece - profile->grid.intervals[i].from.piece;
    struct profile own = *profile;
    if (cuts && !cut_at_breakpoints(problem, profile, cuts, &own))
        return false;

    size_t count = own.grid.count;
    double *times = TAKE(problem->workspace, double, count + 1);
    double *speeds = TAKE(problem->workspace, double, count + 1);
    if (!times || !speeds)
        return false;
    times[0] = 0;
    speeds[0] = sqrt(own.x[0]);
    for (size_t i = 0; i < count; i++) {
        speeds[i + 1] = sqrt(own.x[i + 1]);
        times[i + 1] =
            times[i] + crossing_time(own.grid.intervals[i].width, speeds[i], speeds[i + 1]);
    }
    *motion = (struct motion){.segments = count,
                              .times = times,
                              .spans = own.grid.intervals,
                              .after = state_after,
                              .at = state_at,
                              .law = speeds,
                              .x = own.x,
                              .u = own.u};
    return true;
}

static bool precedes(struct place a, struct place b) {
    return a.piece < b.piece || (a.piece == b.piece && a.offset < b.offset);
}

struct motion_state motion_at_place(const struct motion *motion, struct place place,
                                    size_t *segment) {
    size_t low = precedes(place, motion->spans[*segment].from) ? 0 : *segment;
    for (size_t leap = 1; leap > 0;) {
        bool short_of_it =
            low + leap < motion->segments && !precedes(place, motion->spans[low + leap].from);
        low += short_of_it ? leap : 0;
        leap = short_of_it ? 2 * leap : leap / 2;
    }
    *segment = low;
    return motion->at(motion, *segment, place.offset);
}
