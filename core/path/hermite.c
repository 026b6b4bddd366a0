/* The C¹ cubic with given positions and tangents at its knots. */
#include "core/path/kinds.h"

bool hermite_build(struct workspace *workspace, const struct request *request, struct path *path) {
    const struct path_request *given = &request->path;
    size_t joints = path->joints;
    size_t stride = path->stride;
    if (!check_increasing(workspace, "/path/knots", given->knots, given->count) ||
        !path_reserve(workspace, path, given->count - 1, 3))
        return false;
    path->domain = (struct range){given->knots[0], given->knots[given->count - 1]};
    for (size_t i = 0; i < given->count; i++)
        path->waypoints[i] = (struct place){i, 0};
    for (size_t i = 0; i + 1 < given->count; i++) {
        double h = given->knots[i + 1] - given->knots[i];
        double *c = path_append(path, given->knots[i], given->knots[i + 1], h);
        const double *q = given->waypoints + i * joints;
        const double *tangent = given->tangents + i * joints;
        for (size_t j = 0; j < joints; j++) {
            double chord = (q[joints + j] - q[j]) / h;
            double leaving = chord - tangent[j];
            double arriving = tangent[joints + j] - chord;
            c[j] = q[j];
            c[stride + j] = tangent[j];
            c[2 * stride + j] = (2 * leaving - arriving) / h;
            c[3 * stride + j] = (arriving - leaving) / h / h;
        }
    }
    return true;
}
