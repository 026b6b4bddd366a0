/* From rest to rest, time is scaled uniformly. A run that cannot be scaled is optimised again to
 * keep close to a fraction of its fastest x, its pacing, until two results lie on either side of
 * the duration. A mixture of those meets it exactly. The mixture keeps every limit that is convex,
 * which is all but jerk, and it keeps jerk too once the two are close enough. */
#include "core/jerk/pace.h"

#include "core/jerk/law.h"
#include "core/jerk/mesh.h"
#include "core/jerk/refine.h"
#include "core/jerk/sweep.h"
#include "core/jerk/usage.h"
#include "core/solve/duration.h"

/* A mixture's jerk may pass a limit by this fraction: a tenth of what is promised. */
static const double JERK_TOLERANCE = 1e-10;
/* A run is as slow as it can be when a lower pacing adds less than this fraction to its time. */
static const double NO_SLOWER = 1e-4;

/* The most that x is lowered in one step, so that the cells can be refined as it changes. */
static const double DEEPEST_STEP = 1.0 / 16;

enum { MOST_HALVINGS = 3, MOST_SLOWINGS = 24, MOST_NARROWINGS = 30, MOST_PASSES = 4 };

struct timed {
    struct run run;
    double time;
};

static struct workspace *workspace_of(const struct run *run) {
    return run->course->problem->workspace;
}

/* Cuts a run's cells as those of a finer run of the same pieces are cut. */
static bool share_cells(struct run *run, const struct run *finer) {
    const struct cell *whole = run->cells;
    run->count = finer->count;
    run->cells = TAKE(workspace_of(run), struct cell, run->count);
    for (size_t i = 0; run->cells && i < run->count; i++) {
        const struct cell *part = &finer->cells[i];
        run->cells[i] = cell_part(whole, part->from, part->to);
        whole += part->to == whole->to;
    }
    return run->cells != NULL;
}

struct mixture {
    const struct run *fast, *slow;
    struct run *mixed;
};

static double mix_runs(void *context, double share) {
    const struct mixture *mixture = context;
    for (size_t i = 0; i < mixture->mixed->count; i++)
        for (int k = 0; k < CUBIC; k++)
            mixture->mixed->cells[i].x[k] =
                share * mixture->fast->cells[i].x[k] + (1 - share) * mixture->slow->cells[i].x[k];
    return law_duration(mixture->mixed);
}

static enum progress check_jerk(const struct run *run) {
    const struct problem *problem = run->course->problem;
    struct arena_mark mark = arena_mark(&problem->workspace->arena);
    double *usage[LIMIT_KINDS] = {[LIMIT_JERK] =
                                      TAKE(problem->workspace, double, problem->path.joints)};
    struct motion motion;
    if (!usage[LIMIT_JERK] || !law_build(run, 1, &motion) ||
        !SIMD_PICK(usage_measure, problem->workspace->lanes)(problem, &motion, usage))
        return PROGRESS_FAULT;
    bool kept = true;
    for (size_t j = 0; j < problem->path.joints; j++)
        kept &= usage[LIMIT_JERK][j] <= 1 + JERK_TOLERANCE;
    arena_rewind(&problem->workspace->arena, mark);
    return kept ? PROGRESS_DONE : PROGRESS_BLOCKED;
}

/* Optimises a copy of a run at another pacing. */
static enum progress repace(const struct run *from, double pacing, struct timed *result) {
    if (!run_copy(from, &result->run))
        return PROGRESS_FAULT;
    result->run.pacing = pacing;
    enum progress progress = sweep_optimise(&result->run);
    result->time = progress == PROGRESS_DONE ? law_duration(&result->run) : NAN;
    return progress;
}

/* `fast` and `slow` have the same cells, and lie on either side of the duration. */
static enum progress narrow(struct timed fast, struct timed slow, double duration,
                            struct run *mixed) {
    if (!run_copy(&slow.run, mixed))
        return PROGRESS_FAULT;
    for (int round = 0; round < MOST_NARROWINGS; round++) {
        struct mixture mixture = {&fast.run, &slow.run, mixed};
        if (!duration_search(workspace_of(mixed), mix_runs, &mixture, fast.time, duration))
            return PROGRESS_FAULT;
        enum progress progress = check_jerk(mixed);
        if (progress != PROGRESS_BLOCKED)
            return progress;
        double along = log(duration / fast.time) / log(slow.time / fast.time);
        along = range_clamp((struct range){0.1, 0.9}, along);
        struct timed trial;
        progress =
            repace(mixed, fast.run.pacing * pow(slow.run.pacing / fast.run.pacing, along), &trial);
        if (progress != PROGRESS_DONE)
            return progress == PROGRESS_BLOCKED ? PROGRESS_STUCK : progress;
        *(trial.time < duration ? &fast : &slow) = trial;
    }
    return PROGRESS_STUCK;
}

/* Blocked if the run cannot take so long; it is then the slowest that was found. */
static enum progress stretch_by_pacing(struct run *run, double duration) {
    for (struct cell *cell = run->cells; cell < run->cells + run->count; cell++)
        for (enum side side = SIDE_START; side <= SIDE_END; side++)
            cell->pace[side] = cell_x(cell, side);
    run->pacing = 1;
    for (int round = 1, halvings = 0; round <= MOST_SLOWINGS; round++) {
        struct timed fast = {*run, law_duration(run)};
        struct timed slow;
        double factor =
            greater(pow(fast.time / duration, 2 * round) * pow(0.95, round), DEEPEST_STEP);
        enum progress progress = repace(run, run->pacing * factor, &slow);
        if (progress_found_none(progress) && halvings++ < MOST_HALVINGS) {
            if (!mesh_halve(run))
                return PROGRESS_FAULT;
            continue;
        }
        if (progress == PROGRESS_DONE && slow.time < duration) {
            if (!refine_further(&slow.run))
                return PROGRESS_FAULT;
            slow.time = law_duration(&slow.run);
        }
        if (progress != PROGRESS_DONE)
            return progress == PROGRESS_BLOCKED ? PROGRESS_STUCK : progress;
        if (slow.time >= duration) {
            struct run mixed;
            progress = share_cells(&fast.run, &slow.run) ? narrow(fast, slow, duration, &mixed)
                                                         : PROGRESS_FAULT;
            if (progress == PROGRESS_DONE)
                *run = mixed;
            if (progress != PROGRESS_STUCK || halvings++ >= MOST_HALVINGS)
                return progress;
            if (!mesh_halve(run))
                return PROGRESS_FAULT;
            continue;
        }
        if (slow.time < fast.time * (1 + NO_SLOWER) && factor < 0.1)
            return PROGRESS_BLOCKED;
        *run = slow.run;
    }
    return PROGRESS_BLOCKED;
}

/* Scaling keeps every limit that allows rest, as the joints' own do. */
static enum progress stretch(struct run *run, double time, double duration) {
    const struct problem *problem = run->course->problem;
    if (run->ends[SIDE_START].kind != END_REST || run->ends[SIDE_END].kind != END_REST)
        return stretch_by_pacing(run, duration);
    double factor = time / duration * (time / duration);
    bool restful = true;
    for (size_t k = 0; k < problem->limit_count; k++)
        restful &= !problem->limits[k]->ops->enclose;
    double excess = 0;
    run_scale(run, factor);
    if (!restful && !sweep_excess(run, &excess))
        return PROGRESS_FAULT;
    if (excess <= 0)
        return PROGRESS_DONE;
    run_scale(run, 1 / factor);
    return stretch_by_pacing(run, duration);
}

static bool fail_unmet(struct workspace *workspace, enum progress progress) {
    if (progress == PROGRESS_HURRIED)
        return fail_with(workspace, FAULT_TIMEOUT,
                         "No motion that meets the objective was found in the time allowed. Allow "
                         "a longer timeout.");
    return progress != PROGRESS_FAULT &&
           fail_with(workspace, FAULT_SOLVER,
                     "The search for a motion that meets the objective did not converge.");
}

/* Every run takes its share of the time. What one cannot take goes to the others. */
static enum progress share_out_time(struct run *runs, size_t count, double duration) {
    bool *slowest = TAKE_ZEROED(workspace_of(runs), bool, count);
    if (!slowest)
        return PROGRESS_FAULT;
    double total = law_total_duration(runs, count);
    double rounding = DURATION_ROUNDING * duration * (1 + sqrt((double)count));
    for (int pass = 0; pass < MOST_PASSES && total < duration - rounding; pass++) {
        double flexible = 0;
        for (size_t k = 0; k < count; k++)
            flexible += slowest[k] ? 0 : law_duration(&runs[k]);
        for (size_t k = 0; k < count; k++) {
            if (slowest[k])
                continue;
            double time = law_duration(&runs[k]);
            enum progress progress =
                stretch(&runs[k], time, time + (duration - total) * time / flexible);
            slowest[k] = progress == PROGRESS_BLOCKED;
            if (progress != PROGRESS_DONE && !slowest[k])
                return progress;
        }
        total = law_total_duration(runs, count);
    }
    return fabs(total - duration) <= rounding ? PROGRESS_DONE : PROGRESS_BLOCKED;
}

void pace_warn_of_loose_ends(struct workspace *workspace, unsigned sides) {
    static const char *const names[] = {NULL, "start", "end", "start and end"};
    add_warning(workspace, "boundary_acceleration",
                "No motion was found whose speed is steady at the %s, so the joints are speeding "
                "up or slowing down there. The motion that joins this one must have the same "
                "acceleration, or use a lower speed.",
                names[sides]);
}

/* Lets the path's moving ends have any acceleration. False if none was held steady. */
static bool loosen_ends(struct run *runs, size_t count) {
    struct end *ends[2] = {&runs[0].ends[SIDE_START], &runs[count - 1].ends[SIDE_END]};
    unsigned sides = 0;
    bool changed = false;
    for (enum side side = SIDE_START; side <= SIDE_END; side++) {
        changed |= ends[side]->kind == END_HELD;
        ends[side]->kind = ends[side]->kind == END_HELD ? END_MOVING : ends[side]->kind;
        sides |= (unsigned)(ends[side]->kind == END_MOVING) << side;
    }
    if (changed)
        pace_warn_of_loose_ends(workspace_of(runs), sides);
    return changed;
}

bool pace_runs(struct run *runs, size_t count, double duration) {
    struct workspace *workspace = workspace_of(runs);
    double shortest = law_total_duration(runs, count);
    enum progress progress = share_out_time(runs, count, duration);
    if (progress_found_none(progress) && duration > shortest && loosen_ends(runs, count))
        progress = share_out_time(runs, count, duration);
    if (progress == PROGRESS_BLOCKED)
        return duration_fail(workspace, duration, shortest, law_total_duration(runs, count));
    return progress == PROGRESS_DONE || fail_unmet(workspace, progress);
}

static double nominal_x(const struct run *run, const struct cell *cell) {
    const struct problem *problem = run->course->problem;
    double speed = problem->request.objective.value / problem->path.pieces[cell->piece].scale;
    return speed * speed;
}

/* How many of the deepest steps bring the highest x down to the nominal one; at least 1. */
static int steps_to_nominal(const struct run *run) {
    double ratio = 2;
    for (const struct cell *cell = run->cells; cell < run->cells + run->count; cell++)
        for (enum side side = SIDE_START; side <= SIDE_END; side++)
            ratio = greater(cell_x(cell, side) / nominal_x(run, cell), ratio);
    return (int)ceil(log(ratio) / -log(DEEPEST_STEP));
}

/* Aims each cell at a fraction of its x, or at the nominal speed if that is higher. */
static void aim_at_nominal(struct run *run, double fraction) {
    for (struct cell *cell = run->cells; cell < run->cells + run->count; cell++)
        for (enum side side = SIDE_START; side <= SIDE_END; side++)
            cell->pace[side] = greater(fraction * cell_x(cell, side), nominal_x(run, cell));
}

bool pace_to_nominal(struct run *run) {
    int steps = steps_to_nominal(run);
    for (int halvings = 0; steps > 0;) {
        struct timed slow;
        aim_at_nominal(run, steps > 1 ? DEEPEST_STEP : 0);
        enum progress progress = repace(run, 1, &slow);
        if (progress == PROGRESS_DONE) {
            *run = slow.run;
            steps--;
            if (!refine_further(run))
                return false;
        } else if (progress_found_none(progress) && halvings++ < MOST_HALVINGS) {
            if (!mesh_halve(run))
                return false;
        } else {
            return fail_unmet(workspace_of(run), progress);
        }
    }
    return true;
}
