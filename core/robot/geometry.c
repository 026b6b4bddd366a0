#include "core/robot/geometry.h"

#include <math.h>

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double length_of(const double vector[3]) {
    return sqrt(dot(vector, vector));
}

struct frame frame_from_rpy(const double position[3], const double rpy[3]) {
    double sr = sin(rpy[0]);
    double cr = cos(rpy[0]);
    double sp = sin(rpy[1]);
    double cp = cos(rpy[1]);
    double sy = sin(rpy[2]);
    double cy = cos(rpy[2]);
    return (struct frame){.rotation = {{cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr},
                                       {sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr},
                                       {-sp, cp * sr, cp * cr}},
                          .position = {position[0], position[1], position[2]}};
}

struct frame frame_from_quaternion(const double position[3], const double quaternion[4]) {
    const double *v = quaternion;
    double w = quaternion[3];
    double size = dot(v, v) + w * w;
    const double cross[3][3] = {{0, -v[2], v[1]}, {v[2], 0, -v[0]}, {-v[1], v[0], 0}};
    struct frame frame = {.position = {position[0], position[1], position[2]}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            frame.rotation[i][j] =
                ((i == j ? w * w - dot(v, v) : 0) + 2 * (v[i] * v[j] + w * cross[i][j])) / size;
    return frame;
}

/* The shortest rotation from z, or from -z if that is nearer, to the axis. It needs no sines, so
 * an axis along x, y or z gives an exact frame. */
struct frame frame_along(const double axis[3]) {
    double x = axis[0];
    double y = axis[1];
    double z = axis[2];
    double side = z < 0 ? -1 : 1;
    double k = 1 / (1 + fabs(z));
    return (struct frame){.rotation = {{1 - k * x * x, -side * k * x * y, x},
                                       {-k * x * y, side * (1 - k * y * y), y},
                                       {-side * x, -y, z}}};
}

struct frame frame_compose(const struct frame *outer, const struct frame *inner) {
    struct frame both = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++)
                both.rotation[i][j] += outer->rotation[i][k] * inner->rotation[k][j];
    frame_apply(outer, inner->position, both.position);
    return both;
}

struct frame frame_invert(const struct frame *frame) {
    struct frame inverse;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            inverse.rotation[i][j] = frame->rotation[j][i];
        inverse.position[i] = -dot(inverse.rotation[i], frame->position);
    }
    return inverse;
}

void frame_apply(const struct frame *frame, const double point[3], double out[3]) {
    for (int i = 0; i < 3; i++)
        out[i] = dot(frame->rotation[i], point) + frame->position[i];
}

void moments_add(struct moments *whole, const struct frame *frame, const struct moments *part) {
    const double *shift = frame->position;
    double first[3];
    for (int i = 0; i < 3; i++)
        first[i] = dot(frame->rotation[i], part->first);
    whole->mass += part->mass;
    for (int i = 0; i < 3; i++) {
        whole->first[i] += first[i] + part->mass * shift[i];
        for (int j = 0; j < 3; j++) {
            double turned = 0;
            for (int k = 0; k < 3; k++)
                turned += frame->rotation[i][k] * dot(part->second[k], frame->rotation[j]);
            whole->second[i][j] += turned + first[i] * shift[j] + shift[i] * first[j] +
                                   part->mass * shift[i] * shift[j];
        }
    }
}
