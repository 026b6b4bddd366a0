#include "core/jerk/rescue.h"

#include "core/jerk/guess.h"
#include "core/jerk/sweep.h"

/* Each try goes this much further than it seems to need. */
static const double CAUTION = 0.95;
enum { MOST_TRIES = 8 };

enum progress rescue_run(struct run *run) {
    if (!guess_speeds(run))
        return PROGRESS_FAULT;
    guess_smooth(run);
    for (size_t i = 0; i < run->count; i++)
        if (!(cell_hull(&run->cells[i]).least > 0))
            return PROGRESS_STUCK;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        double excess = 0;
        if (!sweep_excess(run, &excess))
            return PROGRESS_FAULT;
        if (excess <= 0)
            return PROGRESS_DONE;
        /* Jerk, the likeliest to be passed, goes as x^(3/2), and velocity as only x^(1/2). */
        run_scale(run, CAUTION * pow(1 + excess, tries ? -2 : -2.0 / 3));
    }
    return PROGRESS_BLOCKED;
}
