/* The two questions that the passes ask about a stage. */
#pragma once

#include "core/limits/limit.h"

enum verdict {
    VERDICT_SOLVED,
    VERDICT_FAILED,  /* numerical trouble, or an answer that failed its residual check */
    VERDICT_ABORTED, /* out of time or memory; the workspace has the fault */
};

/* A step that keeps less than this of ṡ² has come to rest but for rounding. */
static const double HALTED = 1e-9;

/* Crossing a stage from a known state on one side. */
struct step {
    enum side from;
    double state;         /* ṡ² there; `extent` has shown that it can reach `allowed` */
    struct range allowed; /* for ṡ² on the other side; within the stage's states */
    double wanted;        /* come as near to this as possible: INFINITY is greedy, 0 is slowest */

    double reached; /* out: within `allowed`; INFINITY if nothing bounds it */
    double u;       /* out: s̈, which satisfies the rows; `reached` follows from it to rounding */
};

/* Why a stage has no solution. */
struct blame {
    const struct limit *limit; /* NULL if unknown */
    int component;             /* -1 if unknown */
};

struct stage_solver {
    enum solver_kind kind;

    /* Narrows states[side] to the values for which some control joins it to the other side's range,
     * making it empty if there are none. Both ranges are within the stage's, and not empty. */
    enum verdict (*extent)(struct stage_solver *solver, const struct stage *stage, enum side side,
                           struct range states[2]);

    enum verdict (*step)(struct stage_solver *solver, const struct stage *stage, struct step *step);

    /* Optional short cuts, which ask the same of `count` consecutive stages for as long as the
     * answers are easy, and return how many they crossed. Arrays start at the first stage's start.
     * `glide_back` finds controllable sets from the last, sets[count], which must include rest.
     * `glide_forward` takes greedy steps from x[0]. */
    size_t (*glide_back)(struct stage_solver *solver, const struct stage *stages, size_t count,
                         struct range *sets);
    size_t (*glide_forward)(struct stage_solver *solver, const struct stage *stages, size_t count,
                            const struct range *sets, double *x, double *u);
};
