/* Where a grid costs time.
 *
 * A time-optimal motion is at one of its limits at every instant. On a grid it falls short of them,
 * because s̈ must suit a whole interval. If all limits on ṡ² were lower by a small fraction ε, the
 * duration T would grow by ε·T/2. Each interval has a share of that T/2: the time spent on it, or
 * on the intervals whose speed it determines. Its loss is that share times its own shortfall. */
#pragma once

#include "core/base/lanes.h"
#include "core/solve/solution.h"

/* Estimates the seconds that each interval loses, for a solution that has a motion. The loss is NAN
 * where it cannot be known on this grid; see near_miss.h. */
bool loss_estimate(struct solution *solution, double *losses);

/* How hard a component of a stage's rows works, on average over the interval: one that binds, or
 * else the most used. */
struct effort {
    bool binds;   /* somewhere on the interval it is at its limit */
    double usage; /* as a fraction of its limit; of several that bind, the least */
    double room;  /* the u that its limit would allow at x = 0; negative if it limits braking */
    bool capped;  /* one of its rows has a monotone cap */
};

typedef struct effort effort_finder(const struct stages *stages, const struct stage *stage,
                                    double x, double u);
SIMD_DECLARE(effort_finder, loss_find_effort);
