/* Rigid frames, and the mass that they carry. */
#pragma once

/* A child frame within its parent: a point p of the child lies at rotation·p + position. */
struct frame {
    double rotation[3][3];
    double position[3];
};

#define FRAME_IDENTITY ((struct frame){.rotation = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

/* The moments of a distribution of mass about a frame's origin: ∫dm, ∫p dm and ∫p·pᵀ dm. In this
 * form, the moments of two bodies simply add. */
struct moments {
    double mass;
    double first[3];
    double second[3][3];
};

double length_of(const double vector[3]);

/* Roll, pitch and yaw turn about the fixed x, y and z axes, in that order. */
struct frame frame_from_rpy(const double position[3], const double rpy[3]);

/* From a quaternion (x, y, z, w) of any length but 0. */
struct frame frame_from_quaternion(const double position[3], const double quaternion[4]);

/* A frame at the origin whose z axis is the given unit vector. */
struct frame frame_along(const double axis[3]);

struct frame frame_compose(const struct frame *outer, const struct frame *inner);
struct frame frame_invert(const struct frame *frame);

/* Where a point of the frame lies in its parent. `out` is not `point`. */
void frame_apply(const struct frame *frame, const double point[3], double out[3]);

/* Adds the moments of a part, given in its own frame, to those of the whole. */
void moments_add(struct moments *whole, const struct frame *frame, const struct moments *part);
