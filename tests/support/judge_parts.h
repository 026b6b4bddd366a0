/* What the checker's files share. */
#pragma once

#include "tests/support/judge.h"

/* The promise: no limit is passed by more than this fraction. */
#define LIMIT_TOLERANCE 1e-9

#define JERK_DISAGREES "jerk disagrees"

enum { JUDGED_KINDS = LIMIT_JERK + 1 };

struct trial {
    const struct request *request;
    const struct result *result;
    struct verdict *verdict;
    struct curve curve;
    bool strict, has_jerk;
    double time_rounding;
    /* Per joint, the true peak fraction of a limit is at least `seen`; and at most about
     * `possible`, which is infinite if part of the motion was too fine to look into. */
    double *seen[JUDGED_KINDS], *possible[JUDGED_KINDS];
};

/* A value that is known only so well. */
struct estimate {
    double value, error;
};

/* Records how much of a limit a joint uses at some time, and rejects more than all of it. */
bool trial_use(struct trial *trial, enum limit_kind kind, size_t joint, struct estimate rate,
               struct range limit, bool must_hold, double time);

/* The trajectory by itself: limits, also from differences, and derivatives that fit each other. */
bool judge_samples(struct trial *trial);

/* The parameterization on the checker's own curve: limits within every interval, however short,
 * and samples that are this same motion. Not for jerk limits, under which s̈ varies. Each
 * interval is looked at in at least `least_parts` steps. */
bool judge_profile(struct trial *trial, size_t least_parts);
