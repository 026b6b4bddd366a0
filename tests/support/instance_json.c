#include "api/json/writer.h"
#include "tests/support/instance.h"

static void write_path(struct writer *writer, const struct request *request) {
    static const char *const kinds[] = {NULL, "spline", "hermite", "polyline", "piecewise"};
    static const char *const ends[] = {NULL, "natural", "clamped", "not-a-knot"};
    const struct path_request *path = &request->path;
    size_t joints = request->joints;
    write_open(writer, "path", '{');
    write_string(writer, "type", kinds[path->kind]);
    if (path->waypoints)
        write_rows(writer, "waypoints", path->waypoints, path->count, joints);
    if (path->knots)
        write_numbers(writer, path->coefficients ? "breakpoints" : "knots", path->knots,
                      path->count);
    if (path->ends != ENDS_UNSPECIFIED)
        write_string(writer, "ends", ends[path->ends]);
    if (path->tangents)
        write_rows(writer, "tangents", path->tangents, path->count, joints);
    if (path->max_deviation > 0)
        write_number(writer, "max_deviation", path->max_deviation);
    if (path->coefficients) {
        size_t pieces = path->count - 1;
        write_open(writer, "coefficients", '[');
        for (size_t k = 0; k <= (size_t)path->degree; k++)
            write_rows(writer, NULL, path->coefficients + k * pieces * joints, pieces, joints);
        write_close(writer, ']');
    }
    write_close(writer, '}');
}

static void write_limits(struct writer *writer, const struct bounds *limits, size_t joints) {
    write_open(writer, "limits", '{');
    for (enum limit_kind kind = LIMIT_VELOCITY; kind <= LIMIT_JERK; kind++) {
        if (!limits[kind].upper)
            continue;
        write_open(writer, limit_kind_name(kind), '{');
        write_bounds(writer, "min", limits[kind].lower, joints);
        write_bounds(writer, "max", limits[kind].upper, joints);
        write_close(writer, '}');
    }
    write_close(writer, '}');
}

static void write_zones(struct writer *writer, const struct request *request) {
    write_open(writer, "zones", '[');
    for (size_t z = 0; z < request->zone_count; z++) {
        write_open(writer, NULL, '{');
        write_integer(writer, "from_waypoint", request->zones[z].from_waypoint);
        write_integer(writer, "to_waypoint", request->zones[z].to_waypoint);
        write_limits(writer, request->zones[z].limits, request->joints);
        write_close(writer, '}');
    }
    write_close(writer, ']');
}

static void write_boundary(struct writer *writer, const char *key, struct boundary boundary,
                           size_t joints) {
    if (!boundary.velocity && boundary.speed.most == 0)
        return;
    write_open(writer, key, '{');
    if (boundary.velocity)
        write_numbers(writer, "velocity", boundary.velocity, joints);
    else
        write_number(writer, "speed", boundary.speed.most);
    write_close(writer, '}');
}

static void write_method(struct writer *writer, const struct request *request) {
    if (request->grid.points)
        write_numbers(writer, "grid", request->grid.points, request->grid.intervals + 1);
    else if (request->grid.intervals)
        write_integer(writer, "grid", request->grid.intervals);
    if (request->scheme != SCHEME_STRICT)
        write_string(writer, "scheme",
                     request->scheme == SCHEME_COLLOCATION ? "collocation" : "interpolation");
    if (request->dual_passes)
        write_string(writer, "passes", "forward-backward");
    if (request->solver != SOLVER_AUTO)
        write_string(writer, "solver", request->solver == SOLVER_PLANAR ? "planar" : "lp_solve");
}

char *instance_json(const struct request *request, bool profile) {
    struct buffer text = {0};
    struct writer writer = {.buffer = &text};
    write_open(&writer, NULL, '{');
    write_path(&writer, request);
    write_limits(&writer, request->limits, request->joints);
    if (request->zone_count)
        write_zones(&writer, request);
    write_boundary(&writer, "start", request->start, request->joints);
    write_boundary(&writer, "end", request->end, request->joints);
    write_method(&writer, request);
    if (request->sample_period > 0 || !profile) {
        write_open(&writer, "output", '{');
        if (request->sample_period > 0)
            write_number(&writer, "sample_period", request->sample_period);
        write_literal(&writer, "profile", profile ? "true" : "false");
        write_close(&writer, '}');
    }
    write_close(&writer, '}');
    write_line_end(&writer, "\n");
    if (!buffer_append(&text, "", 1))
        buffer_free(&text);
    return text.bytes;
}
