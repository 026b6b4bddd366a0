/* The slack variables of one constraint, of least norm, for a motion that is known. */
#pragma once

#include "core/convex/least_norm.h"
#include "core/general/conic.h"

struct slack_finder {
    const struct general_limit *general;
    struct program program;
    struct least_norm *solver;
    double *point; /* the slack variables follow the MOTION_COLUMNS */
    double slope;  /* of their squared norm, by the control */
};

bool slack_prepare(const struct general_limit *general, struct slack_finder *finder);

/* Sets `point` and `slope`. The motion must be one that the constraint allows. */
enum answer slack_find(struct slack_finder *finder, struct frame frame, double state,
                       double control);
