/* Seeded requests, each of which has an answer. They live in the arena that is passed. */
#pragma once

#include "tests/support/curve.h"
#include "tests/support/draw.h"

/* As in the paper's first experiment: a spline through random waypoints at even knots from 0 to 1,
 * with random limits around 0. Everything else is left at its default. */
struct request instance_spline(struct arena *arena, uint64_t seed, size_t joints, size_t waypoints);

struct instance_family {
    const char *name;
    struct request (*make)(struct arena *arena, uint64_t seed);
};

/* Such splines with 2 to 60 joints and 100 to 1,000 intervals, under each of the schemes. */
extern const struct instance_family PAPER_INSTANCES;

/* What planners really send, at every scale, under the strict scheme. */
extern const struct instance_family AWKWARD_INSTANCES;

/* The same paths on the default grid. */
extern const struct instance_family DEFAULT_GRID_INSTANCES;

/* The same paths with jerk limits: loose for even seeds, and tight for odd ones. */
extern const struct instance_family JERK_INSTANCES;

/* Paths and limits in round numbers, on the default grid. */
extern const struct instance_family TIDY_INSTANCES;

/* A request with joint limits alone, as the API reads it; every number survives exactly. With
 * `profile`, the answer has the arrays per gridpoint. The caller frees the text. */
char *instance_json(const struct request *request, bool profile);

/* Gives `request` its joints and an awkward path whose waypoints are about `size` apart. */
void instance_awkward_path(struct arena *arena, struct draw *draw, double size,
                           struct request *request);
