/* Solving a problem on one grid. */
#pragma once

#include "core/solve/passes.h"

/* How the problem is discretised and solved. */
struct method {
    enum scheme scheme;
    bool monotone;           /* see struct stage */
    enum solver_kind solver; /* not SOLVER_AUTO */
};

enum outcome {
    OUTCOME_MOTION,
    OUTCOME_NO_WAY,  /* the boundary states cannot be joined on this grid */
    OUTCOME_STALLED, /* they can, but the profile comes to rest on a whole interval */
};

/* It points into itself, so it is not to be copied. */
struct solution {
    struct method method; /* what ran */
    struct stages stages;
    struct stage_solver *solver;
    enum outcome outcome;
    struct profile profile; /* its grid is always set */
    double duration;
    struct range *controllable;
    struct range *reachable;  /* with dual passes, and from solution_find_sets */
    struct range *admissible; /* from solution_find_sets */
};

/* The solver that a request gets, or a fault if it asks for one that cannot do the job. */
bool solution_choose_solver(const struct problem *problem, enum solver_kind *solver);

/* True if the problem has no cones and no slack variables. */
bool solution_is_planar(const struct problem *problem);

/* Each of these runs some passes. If the planar kernel fails its residual check, lp_solve runs
 * them again, with a warning. False is a fault; finding no motion is an outcome. */
bool solution_find_profile(const struct problem *problem, struct grid grid, struct method method,
                           struct solution *solution);
bool solution_find_sets(const struct problem *problem, struct grid grid, struct method method,
                        struct solution *solution);

/* The slowest profile within the sets of a solution that has a motion. It may stall. */
bool solution_find_slowest(struct solution *solution, struct profile *slowest);

/* Turns a verdict into a fault, unless it is VERDICT_SOLVED. */
bool solution_accept(const struct problem *problem, enum verdict verdict);
