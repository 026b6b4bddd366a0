/* The paper's quadratic step: the control that minimises −s̈ + e·‖w‖², or for a nominal speed
 * (y − nominal)² + e·‖w‖². Where both ends of an interval have a w, ‖w‖² is their mean. */
#pragma once

#include "core/lp/crossing.h"
#include "core/lp/slack.h"
#include "core/solve/stage_solver.h"

struct effort_step {
    const struct problem *problem;
    size_t ends;
    size_t count; /* of the constraints that are weighed; with none, steps are plain */
    struct slack_finder *finders;
};

bool effort_prepare(const struct problem *problem, size_t ends, struct effort_step *effort);

/* The best of the controls that are possible; infinite if nothing bounds it. */
enum answer effort_choose(struct effort_step *effort, struct crossing crossing,
                          const struct station stations[2], const struct step *step,
                          struct range possible, double *control);
