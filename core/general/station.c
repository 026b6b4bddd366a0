#include "core/general/station.h"

#include <float.h>

/* A place this near to a point of the grid, relative to the size of s, is that point. It is
 * wider than what core/grid/grid.c merges into a breakpoint. */
static const double SAME_POINT = 32 * DBL_EPSILON;

struct station station_at(const struct problem *problem, struct place place) {
    const struct grid_request *grid = &problem->request.grid;
    struct station station = {.scale = problem->path.pieces[place.piece].scale};
    struct range domain = problem->path.domain;
    double s = path_s(&problem->path, place);
    if (!grid->points || s <= domain.least)
        return station;
    double near = SAME_POINT * greater(fabs(domain.least), fabs(domain.most));
    for (size_t after = grid->intervals + 1; after - station.point > 1;) {
        size_t middle = station.point + (after - station.point) / 2;
        bool passed = grid->points[middle] <= s + near || s >= domain.most;
        *(passed ? &station.point : &after) = middle;
    }
    const double *point = grid->points + station.point;
    if (station.point < grid->intervals && s > point[0] + near)
        station.fraction = (s - point[0]) / (point[1] - point[0]);
    return station;
}
