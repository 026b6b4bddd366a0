/* The recursive Newton-Euler algorithm for LANES points at once, with everything in the root's
 * frame.
 *
 * Moving along the path at unit speed, a body has a velocity V and an acceleration A. Then
 *   a comes from its momentum I·V,
 *   b from that momentum's rate of change, I·A + V × I·V,
 *   c from its weight.
 * So one pass outward serves all three, and one pass inward sums them. */
#include <string.h>

#include "core/robot/sampler.h"
#include "core/robot/spatial_simd.h"

/* What some bodies need of the joint that carries them. */
struct load {
    struct spatial a, b;
    struct vec3 mass_moment; /* Σ mass·center */
    vec mass;
};

/* A joint's position, with its derivatives along the path. */
struct rates {
    vec position, first, second;
};

struct state {
    struct pose pose;
    struct spatial axis; /* the velocity that a unit rate of the joint gives */
    struct spatial velocity, acceleration;
    struct load load;
};

_Static_assert(sizeof(struct state) == VECTORS_PER_BODY * sizeof(vec), "see sampler.h");

/* Usually all the lanes are in one piece of the path. */
static ALWAYS_INLINE bool in_one_piece(const double *const *polynomials) {
    bool same = true;
    UNROLLED
    for (size_t lane = 1; lane < LANES; lane++)
        same &= polynomials[lane] == polynomials[0];
    return same;
}

static ALWAYS_INLINE vec gather(const double *const *polynomials, size_t index) {
    vec value = {0};
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++)
        value[lane] = polynomials[lane][index];
    return value;
}

static ALWAYS_INLINE struct rates find_rates(const struct sampler *sampler, size_t first_point,
                                             bool one_piece, const struct body *body) {
    const double *const *polynomials = sampler->polynomials + first_point;
    vec offset = vec_load(sampler->offsets + first_point);
    struct rates q = {0};
    for (int power = sampler->degree; power >= 0; power--) {
        size_t index = (size_t)power * sampler->stride + body->joint;
        q.second = q.second * offset + q.first;
        q.first = q.first * offset + q.position;
        q.position = q.position * offset +
                     (one_piece ? vec_all(polynomials[0][index]) : gather(polynomials, index));
    }
    return (struct rates){body->multiplier * q.position, body->multiplier * q.first,
                          2 * body->multiplier * q.second};
}

static ALWAYS_INLINE struct vec3 frame_axis(const struct pose *parent, const struct frame *frame,
                                            int k) {
    const double column[3] = {frame->rotation[0][k], frame->rotation[1][k], frame->rotation[2][k]};
    return outward(parent, everywhere(column));
}

static ALWAYS_INLINE void place_body(const struct body *body, const struct pose *parent,
                                     vec position, struct state *state) {
    struct vec3 x = frame_axis(parent, &body->placement, 0);
    struct vec3 z = frame_axis(parent, &body->placement, 2);
    struct vec3 origin = locate(parent, body->placement.position);
    if (body->slides) {
        origin = add(origin, scale(z, position));
        state->axis = (struct spatial){.linear = z};
    } else {
        vec sine;
        vec cosine;
        vec_sincos(position, &sine, &cosine);
        x = add(scale(x, cosine), scale(cross(z, x), sine));
        state->axis = (struct spatial){z, cross(origin, z)};
    }
    state->pose = (struct pose){x, cross(z, x), z, origin};
}

/* The axis is fixed in the parent, so it drifts at the parent's velocity. */
static ALWAYS_INLINE void move_body(const struct state *parent, struct rates q,
                                    struct state *state) {
    struct spatial axis = state->axis;
    struct spatial carried = parent->velocity;
    struct spatial drift = {
        cross(carried.angular, axis.angular),
        add_cross(cross(carried.angular, axis.linear), carried.linear, axis.angular)};
    state->velocity = add_scaled(carried, axis, q.first);
    state->acceleration =
        add_scaled(add_scaled(parent->acceleration, axis, q.second), drift, q.first);
}

/* Of a point that is fixed in the body. */
struct point_motion {
    struct vec3 position, velocity, acceleration;
};

static ALWAYS_INLINE struct point_motion follow_point(const struct state *state,
                                                      const double point[3]) {
    struct vec3 position = locate(&state->pose, point);
    struct vec3 velocity = add_cross(state->velocity.linear, state->velocity.angular, position);
    struct vec3 acceleration =
        add_cross(add_cross(state->acceleration.linear, state->acceleration.angular, position),
                  state->velocity.angular, velocity);
    return (struct point_motion){position, velocity, acceleration};
}

static ALWAYS_INLINE struct load point_load(const struct state *state, const double point[3],
                                            double point_mass) {
    struct point_motion motion = follow_point(state, point);
    vec mass = vec_all(point_mass);
    struct vec3 moment = scale(motion.position, mass);
    return (struct load){{cross(moment, motion.velocity), scale(motion.velocity, mass)},
                         {cross(moment, motion.acceleration), scale(motion.acceleration, mass)},
                         moment,
                         mass};
}

static ALWAYS_INLINE struct vec3 times_inertia(const struct body *body, struct vec3 a) {
    return (struct vec3){dot(everywhere(body->inertia[0]), a), dot(everywhere(body->inertia[1]), a),
                         dot(everywhere(body->inertia[2]), a)};
}

/* Its mass as a point at its center, and Euler's equations about that point. */
static ALWAYS_INLINE void load_body(const struct body *body, struct state *state) {
    const struct pose *pose = &state->pose;
    struct vec3 turning = inward(pose, state->velocity.angular);
    struct vec3 spin = times_inertia(body, turning);
    struct vec3 spin_rate =
        add_cross(times_inertia(body, inward(pose, state->acceleration.angular)), turning, spin);
    struct load load = point_load(state, body->center, body->mass);
    load.a.angular = add(load.a.angular, outward(pose, spin));
    load.b.angular = add(load.b.angular, outward(pose, spin_rate));
    state->load = load;
}

static void pass_outward(const struct sampler *sampler, size_t first_point, struct state *states) {
    const struct mechanism *mechanism = sampler->mechanism;
    bool for_torque = sampler->quantity == QUANTITY_TORQUE;
    bool one_piece = in_one_piece(sampler->polynomials + first_point);
    for (size_t k = 0; k < mechanism->count; k++) {
        const struct body *body = &mechanism->bodies[k];
        if (!for_torque && !body->carries_tip)
            continue;
        struct rates q = find_rates(sampler, first_point, one_piece, body);
        place_body(body, &states[body->parent].pose, q.position, &states[k]);
        move_body(&states[body->parent], q, &states[k]);
        if (for_torque)
            load_body(body, &states[k]);
    }
}

static ALWAYS_INLINE void project(const struct load *load, struct spatial axis, struct vec3 gravity,
                                  vec terms[TERM_COUNT]) {
    struct spatial weight = {cross(load->mass_moment, gravity), scale(gravity, load->mass)};
    terms[TERM_A] = power(axis, load->a);
    terms[TERM_B] = power(axis, load->b);
    terms[TERM_C] = -power(axis, weight);
}

static ALWAYS_INLINE void hand_down(const struct load *load, struct load *parent) {
    vec one = vec_all(1);
    *parent =
        (struct load){add_scaled(parent->a, load->a, one), add_scaled(parent->b, load->b, one),
                      add(parent->mass_moment, load->mass_moment), parent->mass + load->mass};
}

/* By virtual work, a driver bears each of its mimics' torques times the multiplier. */
static ALWAYS_INLINE void add_to_rows(const struct mechanism *mechanism, const struct body *body,
                                      const vec bare[TERM_COUNT], const vec per_kg[TERM_COUNT],
                                      vec *rows) {
    for (size_t payload = 0; payload < mechanism->payloads; payload++) {
        UNROLLED
        for (size_t term = 0; term < TERM_COUNT; term++) {
            vec torque = bare[term] + mechanism->payload_mass[payload] * per_kg[term];
            rows[body->joint * TERM_COUNT + term] += body->multiplier * torque;
            if (body->own_row != NO_ROW)
                rows[(size_t)body->own_row * TERM_COUNT + term] = torque;
        }
        rows += mechanism->rows * TERM_COUNT;
    }
}

static void pass_inward(const struct sampler *sampler, struct state *states, vec *rows) {
    const struct mechanism *mechanism = sampler->mechanism;
    struct vec3 gravity = everywhere(mechanism->gravity);
    struct load kilogram = point_load(&states[mechanism->tip_body], mechanism->payload_center, 1);
    memset(rows, 0, sampler->rows * TERM_COUNT * sizeof *rows);
    for (size_t k = mechanism->count; k-- > 0;) {
        const struct body *body = &mechanism->bodies[k];
        vec bare[TERM_COUNT];
        vec per_kg[TERM_COUNT] = {0};
        project(&states[k].load, states[k].axis, gravity, bare);
        if (body->carries_tip && mechanism->payload_mass[0] > 0)
            project(&kilogram, states[k].axis, gravity, per_kg);
        add_to_rows(mechanism, body, bare, per_kg, rows);
        if (body->parent != GROUND)
            hand_down(&states[k].load, &states[body->parent].load);
    }
}

static ALWAYS_INLINE void set_term(vec *rows, enum term term, struct vec3 value) {
    rows[term] = value.x;
    rows[term + TERM_COUNT] = value.y;
    rows[term + 2 * TERM_COUNT] = value.z;
}

static void follow_tip(const struct sampler *sampler, const struct state *states, vec *rows) {
    const struct state *state = &states[sampler->mechanism->tip_body];
    struct point_motion tip = follow_point(state, sampler->mechanism->tip);
    bool turning = sampler->quantity == QUANTITY_TIP_ROTATION;
    set_term(rows, TERM_A, turning ? state->velocity.angular : tip.velocity);
    set_term(rows, TERM_B, turning ? state->acceleration.angular : tip.acceleration);
}

static void scatter(const struct sampler *sampler, const vec *rows, double *terms) {
    size_t width = sampler->width;
    for (size_t row = 0; row < sampler->rows; row++)
        for (size_t term = 0; term < TERM_COUNT; term++, rows++) {
            const double *lanes = (const double *)rows;
            UNROLLED
            for (size_t lane = 0; lane < LANES; lane++)
                terms[(lane * TERM_COUNT + term) * width + row] = lanes[lane];
        }
}

void SIMD(dynamics_run)(const struct sampler *sampler) {
    /* The ground's state comes first, at index -1, and is zero but for its axes. */
    struct state *states = (struct state *)sampler->scratch + 1;
    vec *rows = (vec *)(states + sampler->mechanism->count);
    vec one = vec_all(1);
    states[GROUND].pose = (struct pose){.x.x = one, .y.y = one, .z.z = one};
    for (size_t first = 0; first < sampler->count; first += LANES) {
        pass_outward(sampler, first, states);
        if (sampler->quantity == QUANTITY_TORQUE)
            pass_inward(sampler, states, rows);
        else
            follow_tip(sampler, states, rows);
        scatter(sampler, rows, sampler->terms + first * TERM_COUNT * sampler->width);
    }
}
