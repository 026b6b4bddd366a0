#include "core/jerk/refine.h"

#include "core/jerk/guess.h"
#include "core/jerk/law.h"
#include "core/jerk/mesh.h"
#include "core/jerk/sweep.h"

/* The estimated loss at which refinement ends, as a fraction of the duration. The promise is 1%. */
static const double ACCEPTED_LOSS = 0.005;
/* A grid given in the request is refined only where it is far too coarse. */
static const double ACCEPTED_LOSS_ON_GIVEN_GRID = 0.05;

/* The estimate is usually this many times what a round then gains. Where it proves to be less, as
 * on a path whose parameter is very uneven, the next one is doubted by that much, up to a point. */
static const double USUAL_EXCESS = 3;
static const double MOST_DOUBT = 16;

enum { MOST_ROUNDS = 12 };
/* A run of more cells than this is halved once at most. */
enum { MANY_CELLS = 1024 };

enum progress refine_first(struct run *run, int halvings) {
    if (!mesh_build(run))
        return PROGRESS_FAULT;
    for (;;) {
        enum progress progress = sweep_optimise(run);
        if (!progress_found_none(progress) || halvings-- == 0)
            return progress;
        if (run->count > MANY_CELLS)
            halvings = 0;
        if (!mesh_halve(run) || !mesh_grade(run))
            return PROGRESS_FAULT;
        /* A different start is the likelier to succeed. */
        guess_smooth(run);
    }
}

void refine_warn(const struct run *run, enum progress progress) {
    add_warning(run->course->problem->workspace, "jerk_not_converged",
                "The motion keeps every limit, but may be slower than it need be: %s",
                progress == PROGRESS_HURRIED
                    ? "the deadline drew near. Allow a longer timeout, or give a coarser grid."
                    : "the search for a faster one did not converge.");
}

bool refine_further(struct run *run) {
    double accepted =
        run->course->problem->request.grid.intervals ? ACCEPTED_LOSS_ON_GIVEN_GRID : ACCEPTED_LOSS;
    enum progress progress = PROGRESS_STUCK;
    double duration = law_duration(run);
    double doubt = 1;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        struct run finer = *run;
        if (!mesh_refine(&finer, accepted * duration / doubt))
            return false;
        if (finer.count == run->count)
            return true;
        enum progress outcome = sweep_optimise(&finer);
        if (outcome == PROGRESS_FAULT)
            return false;
        if (outcome != PROGRESS_DONE) {
            progress = outcome;
            break;
        }
        double shorter = law_duration(&finer);
        double gained = run->pacing > 0 ? 0 : duration - shorter;
        doubt = range_clamp((struct range){1, MOST_DOUBT}, USUAL_EXCESS * gained / run_loss(run));
        duration = shorter;
        *run = finer;
    }
    refine_warn(run, progress);
    return true;
}
