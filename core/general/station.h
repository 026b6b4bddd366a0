/* Reads a constraint's coefficients at any place on the path. Those given at each point of the
 * request's grid are interpolated linearly between them. */
#pragma once

#include "core/problem.h"

struct station {
    size_t point;    /* of the request's grid */
    double fraction; /* of the way to the next; exactly 0 at the point itself */
    double scale;    /* the request's s per unit of the path's own */
};

struct station station_at(const struct problem *problem, struct place place);

/* 0 if the coefficient was left out. */
static inline double station_value(struct station station, struct coefficient coefficient,
                                   size_t index) {
    if (!coefficient.values)
        return 0;
    const double *here = coefficient.values + station.point * coefficient.stride + index;
    if (station.fraction == 0)
        return *here;
    double next = here[coefficient.stride];
    /* Between a bound and none, there is none. */
    if (isinf(*here) || isinf(next))
        return isinf(next) ? next : *here;
    return *here + station.fraction * (next - *here);
}

static inline struct range station_bounds(struct station station, const struct convex_set *set,
                                          size_t index) {
    return (struct range){set->lower.values ? station_value(station, set->lower, index) : -INFINITY,
                          set->upper.values ? station_value(station, set->upper, index) : INFINITY};
}
