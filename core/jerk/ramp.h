/* Ramps: leaving and reaching rest with constant s⃛.
 *
 * At a fraction τ of a ramp's time from the stop, the distance from there is σ·width with σ = τ³,
 * and x = τ⁴·X and s̈ = ±2τ·X/(3·width), where X is x at the ramp's far end. So every limit on a
 * ramp is a cap on X. */
#pragma once

#include "core/jerk/run.h"

static inline double ramp_time(double width, double x) {
    return 3 * width / sqrt(x);
}

/* Cuts a ramp from the cell at one end of a run, narrow enough to lose at most `loss` seconds
 * against the best way from rest, and finds its cap. Infeasible if a limit forbids rest there. */
bool ramp_carve(struct run *run, enum side side, double loss);
