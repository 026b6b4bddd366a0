#include "core/path/kinds.h"

bool path_reserve(struct workspace *workspace, struct path *path, size_t pieces, int degree) {
    path->degree = degree;
    path->count = 0;
    path->pieces = TAKE(workspace, struct piece, pieces);
    path->coefficients =
        TAKE_ZEROED(workspace, double, pieces *(size_t)(degree + 1) * path->stride);
    return path->pieces && path->coefficients;
}

double *path_append(struct path *path, double from_s, double to_s, double length) {
    path->pieces[path->count] =
        (struct piece){.length = length, .from_s = from_s, .to_s = to_s, .scale = 1};
    return path->coefficients + path->count++ * (size_t)(path->degree + 1) * path->stride;
}

bool check_increasing(struct workspace *workspace, const char *field, const double *values,
                      size_t count) {
    for (size_t i = 1; i < count; i++)
        if (!(values[i] > values[i - 1]))
            return fail_invalid_item(
                workspace, field, i,
                "These positions must increase strictly, but %.17g follows %.17g.", values[i],
                values[i - 1]);
    return true;
}

double waypoint_distance(const double *a, const double *b, size_t joints) {
    double largest = 0;
    for (size_t j = 0; j < joints; j++)
        largest = greater(fabs(b[j] - a[j]), largest);
    if (largest == 0)
        return 0;
    double sum = 0; /* scaled, so that squares neither overflow nor vanish */
    for (size_t j = 0; j < joints; j++) {
        double part = (b[j] - a[j]) / largest;
        sum += part * part;
    }
    return largest * sqrt(sum);
}

static bool repeats(const double *a, const double *b, size_t joints) {
    for (size_t j = 0; j < joints; j++)
        if (fabs(b[j] - a[j]) > POSITION_ROUNDING * fabs(a[j]))
            return false;
    return true;
}

size_t distinct_waypoints(const struct request *request, size_t *indices) {
    const double *waypoints = request->path.waypoints;
    size_t joints = request->joints;
    size_t last = request->path.count - 1;
    size_t count = 1;
    indices[0] = 0;
    for (size_t i = 1; i <= last; i++)
        if (!repeats(waypoints + indices[count - 1] * joints, waypoints + i * joints, joints))
            indices[count++] = i;
    if (count > 1)
        count--;
    if (waypoint_distance(waypoints + indices[count - 1] * joints, waypoints + last * joints,
                          joints) > 0)
        indices[count++] = last;
    return count;
}

bool fail_extreme_path(struct workspace *workspace) {
    return fail_invalid(workspace, "/path",
                        "The path's numbers are too large, or its points too close together, to "
                        "compute with. Check their units.");
}
