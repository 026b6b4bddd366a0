#include "core/solve/loss.h"

#include "core/solve/near_miss.h"

struct fit {
    double time;      /* spent on the interval */
    double shortfall; /* from its nearest limit, as a fraction */
    /* How much of ṡ² on its fast side this interval itself supplies, rather than inherits from its
     * slow side: positive when speeding up is limited, negative for braking, 0 at a speed limit. */
    double supply;
    /* How much of what depends on its speeds it can be blamed for. One that is at no limit only
     * joins its neighbours' speeds, and a finer grid gains at most what s̈ can change across it. */
    double leverage;
    double slow_part; /* of its time, what depends on ṡ² on its slow side */
};

/* A monotone cap looks like a limit. But the true motion may still be braking there as it did
 * before, or speeding up as it does after. */
static double cap_shortfall(const struct profile *profile, size_t i) {
    double braking = i > 0 ? -profile->u[i - 1] : 0;
    double speeding = i + 1 < profile->grid.count ? profile->u[i + 1] : 0;
    return lesser(profile->grid.intervals[i].width * greater(braking, speeding) /
                      greater(profile->x[i], profile->x[i + 1]),
                  1);
}

static bool find_fits(struct solution *solution, struct fit *fits) {
    const struct problem *problem = solution->stages.problem;
    const struct profile *profile = &solution->profile;
    struct objective objective = problem->request.objective;
    effort_finder *find_effort = SIMD_PICK(loss_find_effort, problem->workspace->lanes);
    double speed = sqrt(profile->x[0]);
    for (size_t i = 0; i < profile->grid.count; i++) {
        const struct stage *stage = stages_at(&solution->stages, i, true);
        if (!stage)
            return false;
        double x = profile->x[i];
        double y = profile->x[i + 1];
        struct effort effort = find_effort(&solution->stages, stage, x, profile->u[i]);
        double load = stage->load[0] * x + stage->load[1] * y;
        if (objective.kind == OBJECTIVE_NOMINAL_SPEED) {
            double scale =
                problem->path.pieces[profile->grid.intervals[i].from.piece].scale / objective.value;
            load = greater((x + y) / 2 * scale * scale, load);
        }
        double next_speed = sqrt(y);
        double supply = 2 * stage->width * effort.room / (effort.room > 0 ? y : x);
        bool at_cap = x >= stage->states[SIDE_START].most && y >= stage->states[SIDE_END].most;
        bool by_rows = effort.binds && !(at_cap && load > effort.usage);
        double shortfall = greater(1 - (by_rows ? effort.usage : greater(effort.usage, load)), 0);
        if (effort.capped && effort.usage > load)
            shortfall = is_near_miss(problem, &profile->grid.intervals[i], greater(x, y))
                            ? NAN
                            : greater(cap_shortfall(profile, i), shortfall);
        bool is_free = !effort.binds && effort.room != 0 && x < stage->states[SIDE_START].most &&
                       y < stage->states[SIDE_END].most;
        fits[i] = (struct fit){.leverage = is_free ? lesser(2 * fabs(supply), 1) : 1,
                               .time = 2 * stage->width / (speed + next_speed),
                               .shortfall = shortfall,
                               .supply = by_rows ? range_clamp((struct range){-1, 1}, supply) : 0,
                               .slow_part = lesser(speed, next_speed) / (speed + next_speed)};
        speed = next_speed;
    }
    return true;
}

/* Hands the time of each run of speeding up (`sign` 1), or of braking, toward its slow end. What is
 * left there depends on the dip, which may be the doing of the interval on either side. */
static void share_out(const struct fit *fits, size_t count, double sign, double *shares) {
    double carried = 0;
    size_t previous = 0;
    for (size_t n = 0; n < count; n++) {
        size_t i = sign > 0 ? count - 1 - n : n;
        double supply = sign * fits[i].supply;
        if (supply > 0) {
            double slow = fits[i].slow_part * fits[i].time / 2;
            carried += fits[i].time / 2 - slow;
            shares[i] += supply * carried;
            carried += slow - supply * carried;
        } else {
            shares[i] += carried;
            shares[previous] += carried;
            carried = 0;
        }
        previous = i;
    }
}

bool loss_estimate(struct solution *solution, double *losses) {
    size_t count = solution->profile.grid.count;
    struct fit *fits = TAKE(solution->stages.problem->workspace, struct fit, count);
    if (!fits || !find_fits(solution, fits))
        return false;
    for (size_t i = 0; i < count; i++)
        losses[i] = fits[i].supply == 0 ? fits[i].time / 2 : 0;
    share_out(fits, count, 1, losses);
    share_out(fits, count, -1, losses);
    /* Far from its limits an interval loses up to all its time, whatever its share. */
    for (size_t i = 0; i < count; i++) {
        double shortfall = fits[i].shortfall;
        losses[i] = shortfall *
                    greater(fits[i].leverage * losses[i], lesser(2 * shortfall, 1) * fits[i].time);
    }
    return true;
}
