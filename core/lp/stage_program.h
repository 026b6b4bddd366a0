/* The convex programs of a stage, in its state on one side, its control, and all slack variables.
 */
#pragma once

#include "core/convex/extreme.h"
#include "core/lp/crossing.h"

/* One kind of question, asked of stage after stage. */
struct stage_program {
    const struct problem *problem;
    const struct grid *grid;
    size_t ends; /* of an interval, at which constraints are imposed */
    struct program program;
    struct relaxation *relaxations[2]; /* for the lowest and the highest */
    double last_scale;

    struct crossing crossing;
    struct station stations[2];
    struct range state, control, other;
    size_t items; /* of all constraints in turn, how many are imposed */
};

/* NULL unless the limit is a constraint that only these programs impose. */
const struct general_limit *stage_program_constraint(const struct limit *limit);

/* For stage_program_states, with room for a stage's rows, or else for stage_program_control. */
bool stage_program_prepare(struct stage_program *question, bool of_states, size_t rows);

/* Aims the next questions at a stage. */
void stage_program_enter(struct stage_program *question, struct crossing crossing);

/* Narrows `states` to those from which a control leads into `other`. With `from_rest`, 0 is known
 * to be one. No more than `looseness` is used to find any. */
enum answer stage_program_states(struct stage_program *question, struct range other, bool from_rest,
                                 double looseness, struct range *states);

/* The control that went with the highest of those states. */
static inline double stage_program_top_control(const struct stage_program *question) {
    return relaxation_value(question->relaxations[1], COLUMN_CONTROL);
}

/* The highest (`sign` 1) or lowest (-1) of some controls that the constraints allow at a state. The
 * stage's rows take no part: at a known state they are only bounds on the control. */
enum answer stage_program_control(struct stage_program *question, double state,
                                  struct range controls, int sign, double looseness,
                                  double *control);
