/* The profiles that keep the limits form a convex set, so any mixture of the fastest and the
 * slowest keeps them too. From rest to rest the slowest is ṡ = 0, and mixing is scaling time
 * uniformly. */
#include "core/solve/duration.h"

/* A mixture is never slower than the fastest profile by more than this factor. */
static const double MOST_STRETCH = 1e50;
enum { MOST_STEPS = 200 };

struct mixture {
    struct profile fastest, slowest, mixed;
};

static bool prepare(struct solution *solution, struct mixture *mixture) {
    mixture->fastest = solution->profile;
    return solution_find_slowest(solution, &mixture->slowest) &&
           profile_take(solution->stages.problem->workspace, solution->profile.grid,
                        &mixture->mixed);
}

/* Where the slow motion is at rest, this share takes `stretch` times as long as the fast one. */
static double share_for(double stretch) {
    return 1 / (stretch * stretch);
}

static double mix_profiles(void *context, double share) {
    struct mixture *mixture = context;
    const struct profile *fast = &mixture->fastest;
    const struct profile *slow = &mixture->slowest;
    for (size_t i = 0; i <= fast->grid.count; i++)
        mixture->mixed.x[i] = slow->x[i] + share * (fast->x[i] - slow->x[i]);
    for (size_t i = 0; i < fast->grid.count; i++)
        mixture->mixed.u[i] = slow->u[i] + share * (fast->u[i] - slow->u[i]);
    return profile_duration(&mixture->mixed);
}

struct trial {
    double stretch, duration;
};

/* The secant method, kept within a bracket, whose logarithm every third step halves. */
bool duration_search(struct workspace *workspace, duration_mixer *mix, void *mixture,
                     double shortest, double duration) {
    struct range bracket = {1, MOST_STRETCH};
    struct trial last = {1, shortest};
    double stretch = duration / shortest;
    for (int step = 1; step <= MOST_STEPS && workspace_on_time(workspace); step++) {
        struct trial trial = {stretch, mix(mixture, share_for(stretch))};
        *(trial.duration < duration ? &bracket.least : &bracket.most) = stretch;
        if (fabs(trial.duration - duration) <= DURATION_ROUNDING * duration ||
            bracket.most <= bracket.least * (1 + DURATION_ROUNDING))
            return true;
        stretch += (duration - trial.duration) * (trial.stretch - last.stretch) /
                   (trial.duration - last.duration);
        if (step % 3 == 0 || !(stretch > bracket.least && stretch < bracket.most))
            stretch = sqrt(bracket.least * bracket.most);
        last = trial;
    }
    return workspace_on_time(workspace) &&
           fail_with(workspace, FAULT_SOLVER,
                     "The search for a motion of the given duration did not converge.");
}

bool duration_fail(struct workspace *workspace, double duration, double shortest, double nearest) {
    fail_with(workspace, FAULT_INFEASIBLE,
              "No motion within the limits was found that takes %.9g s: the %s takes %.9g s.",
              duration, duration < nearest ? "shortest" : "longest", nearest);
    workspace->fault.limit = "duration";
    workspace->fault.shortest_duration = shortest;
    workspace->fault.longest_duration = duration > nearest ? nearest : NAN;
    return false;
}

bool duration_meet(struct solution *solution, double duration) {
    struct workspace *workspace = solution->stages.problem->workspace;
    double shortest = solution->duration;
    if (duration < shortest * (1 - DURATION_ROUNDING))
        return duration_fail(workspace, duration, shortest, shortest);
    if (duration <= shortest * (1 + DURATION_ROUNDING))
        return true;

    struct mixture mixture;
    if (!prepare(solution, &mixture))
        return false;
    double longest = mix_profiles(&mixture, share_for(MOST_STRETCH));
    if (duration > longest)
        return duration_fail(workspace, duration, shortest, longest);
    if (!duration_search(workspace, mix_profiles, &mixture, shortest, duration))
        return false;
    solution->profile = mixture.mixed;
    solution->duration = profile_duration(&solution->profile);
    return true;
}

bool duration_ease(struct solution *solution, double fraction) {
    struct mixture mixture;
    if (!prepare(solution, &mixture))
        return false;
    solution->duration = mix_profiles(&mixture, share_for(1 + fraction));
    solution->profile = mixture.mixed;
    return true;
}
