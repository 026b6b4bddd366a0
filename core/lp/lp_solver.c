#include "core/solve/lp_solver.h"

void lp_solver_start(void) {
}

struct stage_solver *lp_solver_prepare(const struct problem *problem, const struct grid *grid,
                                       enum scheme scheme, size_t rows) {
    (void)grid, (void)scheme, (void)rows;
    fail_with(problem->workspace, FAULT_SOLVER, "lp_solve is not available.");
    return NULL;
}

struct blame lp_solver_blame(struct stage_solver *solver, const struct stage *stage,
                             const struct range states[2]) {
    (void)solver, (void)stage, (void)states;
    return (struct blame){NULL, -1};
}

bool lp_solver_find_slack(const struct problem *problem, const struct profile *profile,
                          struct result *result) {
    (void)profile, (void)result;
    return fail_with(problem->workspace, FAULT_SOLVER, "lp_solve is not available.");
}
