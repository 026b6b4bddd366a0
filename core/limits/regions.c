#include "core/limits/regions.h"

#include <stdio.h>

#include "core/base/lanes.h"

bool regions_check_zones(struct workspace *workspace, const struct request *request) {
    for (size_t i = 0; i < request->zone_count; i++) {
        const struct zone *zone = &request->zones[i];
        size_t count = request->path.count;
        if (zone->from_waypoint < zone->to_waypoint && zone->to_waypoint < count)
            continue;
        char field[64];
        (void)snprintf(field, sizeof field, "/zones/%zu/%s", i,
                       zone->from_waypoint >= count ? "from_waypoint" : "to_waypoint");
        return fail_invalid(workspace, field,
                            "A zone runs from one waypoint to a later one. The path has %zu "
                            "waypoints, counted from 0, "
                            "and this zone goes from %zu to %zu.",
                            count, zone->from_waypoint, zone->to_waypoint);
    }
    return true;
}

struct piece_run {
    size_t first, end;
};

/* A zone between repeats of one waypoint has no length. So that its limits still hold at that
 * point, it takes in the pieces on both sides. */
static struct piece_run zone_pieces(const struct problem *problem, size_t index) {
    const struct path *path = &problem->path;
    const struct zone *zone = &problem->request.zones[index];
    struct piece_run run = {path_piece_from(path, zone->from_waypoint),
                            path_piece_from(path, zone->to_waypoint)};
    if (run.first < run.end)
        return run;
    add_warning(problem->workspace, "zone_without_length",
                "Zone %zu begins and ends at the same position, so its limits were applied to the "
                "stretches on both sides.",
                index);
    return (struct piece_run){run.first - (run.first > 0), run.end + (run.end < path->count)};
}

/* A new region begins at each edge of a zone. */
static size_t number_regions(const struct problem *problem) {
    struct piece *pieces = problem->path.pieces;
    size_t count = problem->path.count;
    for (size_t i = 0; count && i < problem->request.zone_count; i++) {
        struct piece_run run = zone_pieces(problem, i);
        pieces[run.first].region = 1;
        if (run.end < count)
            pieces[run.end].region = 1;
    }
    size_t region = 0;
    for (size_t i = 0; i < count; i++) {
        bool is_edge = i > 0 && pieces[i].region;
        pieces[i].needs_gridpoint |= is_edge;
        region += is_edge;
        pieces[i].region = region;
    }
    return region + 1;
}

bool regions_limit_anywhere(const struct request *request, enum limit_kind kind) {
    bool limited = request->limits[kind].upper != NULL;
    for (size_t i = 0; i < request->zone_count; i++)
        limited |= request->zones[i].limits[kind].upper != NULL;
    return limited;
}

/* `values` holds a region's lower bounds and, `stride` later, its upper ones. */
static void tighten(double *values, size_t stride, struct bounds bounds, size_t size) {
    for (size_t j = 0; bounds.upper && j < size; j++) {
        values[j] = greater(bounds.lower[j], values[j]);
        values[stride + j] = lesser(bounds.upper[j], values[stride + j]);
    }
}

static bool build_kind(struct problem *problem, enum limit_kind kind) {
    const struct request *request = &problem->request;
    size_t size = limit_kind_size(kind, request->joints);
    size_t stride = padded(size);
    double *values = TAKE(problem->workspace, double, problem->region_count * 2 * stride);
    if (!values)
        return false;
    for (size_t r = 0; r < problem->region_count; r++) {
        double *own = values + r * 2 * stride;
        for (size_t j = 0; j < stride; j++) {
            own[j] = -INFINITY;
            own[stride + j] = INFINITY;
        }
        tighten(own, stride, request->limits[kind], size);
        problem->regions[r].limits[kind] = (struct bounds){.lower = own, .upper = own + stride};
    }
    const struct piece *pieces = problem->path.pieces;
    for (size_t i = 0; problem->path.count && i < request->zone_count; i++) {
        struct piece_run run = zone_pieces(problem, i);
        for (size_t r = pieces[run.first].region; r <= pieces[run.end - 1].region; r++)
            tighten(values + r * 2 * stride, stride, request->zones[i].limits[kind], size);
        if (!workspace_on_time(problem->workspace))
            return false;
    }
    return true;
}

bool regions_build(struct problem *problem) {
    problem->region_count = number_regions(problem);
    problem->regions = TAKE_ZEROED(problem->workspace, struct region, problem->region_count);
    if (!problem->regions)
        return false;
    for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++)
        if (regions_limit_anywhere(&problem->request, kind) && !build_kind(problem, kind))
            return false;
    return true;
}
