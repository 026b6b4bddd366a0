/* Evaluates a robot in one state, with no path. */
#pragma once

#include "core/robot/arm.h"
#include "core/robot/binding.h"
#include "core/robot/sampler.h"
#include "tests/robot/models.h"

struct joint_state {
    const double *position, *velocity, *acceleration;
};

/* For each row: the torque, or the velocity of the tip. */
static inline const double *probe(struct request request, enum quantity quantity,
                                  struct joint_state state) {
    request.path.kind = PATH_SPLINE;
    struct problem problem = {.workspace = &workspace, .request = request};
    struct sampler sampler = {0};
    if (!arm_bind(&problem) ||
        !sampler_prepare(&workspace, &problem.arm->mechanism, quantity, &sampler))
        fail_msg("%s", workspace.fault.detail);
    sampler_add_state(&sampler, state.position, state.velocity, state.acceleration);
    sampler_run(&sampler);
    double *terms = sampler.terms;
    for (size_t row = 0; quantity == QUANTITY_TORQUE && row < sampler.rows; row++)
        terms[row] = terms[TERM_B * sampler.width + row] + terms[TERM_C * sampler.width + row];
    return terms;
}
