/* Awkward paths: first waypoints with the habits of planners, then a curve of some kind on them. */
#include <float.h>

#include "tests/support/instance.h"

/* A step is either within rounding of its position or this far above it, relatively. In between,
 * it would be open whether a waypoint is a repeat. */
static const double CLEARLY_APART = 1e4 * DBL_EPSILON;

enum step {
    STEP_ANYWHERE,
    STEP_REPEAT,
    STEP_LAST_BIT,
    STEP_NEAR_REPEAT,
    STEP_BACK,
    STEP_PART_WAY_BACK,
    STEP_NEARLY_BACK,
    STEP_STRAIGHT_ON,
    STEP_NEARLY_STRAIGHT_ON,
    STEP_ONE_JOINT,
    STEP_SHORT,
    STEP_KINDS
};

struct sketch {
    struct arena *arena;
    struct draw *draw;
    size_t joints, count;
    double size;    /* of an ordinary step */
    double finest;  /* the least step that is clearly no repeat */
    double *weight; /* of each joint in a step; 0 for a still one */
    double *points; /* [count][joints] */
    double *knots;
};

static double jitter(const struct sketch *sketch, size_t joint) {
    double sign = draw_chance(sketch->draw, 0.5) ? 1 : -1;
    return sketch->weight[joint] * sign * draw_between(sketch->draw, 0.01, 1);
}

static void take_step(const struct sketch *sketch, size_t i, enum step step) {
    size_t joints = sketch->joints;
    double *next = sketch->points + i * joints;
    const double *last = next - joints;
    const double *before = i > 1 ? last - joints : last;
    double slight = fmax(sketch->size * draw_magnitude(sketch->draw, 1e-12, 1e-3), sketch->finest);
    double part = draw_between(sketch->draw, 0.1, 1.5);
    double shortened = draw_magnitude(sketch->draw, 1e-3, 1e-1);
    size_t chosen = draw_count(sketch->draw, 0, joints - 1);
    for (size_t j = 0; j < joints; j++) {
        double noise = jitter(sketch, j);
        double onward = last[j] - before[j];
        const double places[STEP_KINDS] = {
            [STEP_ANYWHERE] = last[j] + sketch->size * noise,
            [STEP_REPEAT] = last[j],
            [STEP_LAST_BIT] = noise != 0 ? last[j] * (1 + DBL_EPSILON) : last[j],
            [STEP_NEAR_REPEAT] = last[j] + slight * noise,
            [STEP_BACK] = before[j],
            [STEP_PART_WAY_BACK] = last[j] - part * onward,
            [STEP_NEARLY_BACK] = before[j] + slight * noise,
            [STEP_STRAIGHT_ON] = last[j] + part * onward,
            [STEP_NEARLY_STRAIGHT_ON] = last[j] + part * onward + slight * noise,
            [STEP_ONE_JOINT] = last[j] + (j == chosen ? sketch->size * noise : 0),
            [STEP_SHORT] = last[j] + shortened * sketch->size * noise};
        next[j] = places[step];
    }
}

static void walk(const struct sketch *sketch) {
    double oddness = draw_between(sketch->draw, 0, 0.8);
    enum step step = STEP_ANYWHERE;
    for (size_t i = 1; i < sketch->count; i++) {
        /* A step as fine as the last bit has no direction to go on in. */
        bool is_odd = draw_chance(sketch->draw, oddness) && step != STEP_LAST_BIT;
        step = is_odd ? (enum step)draw_count(sketch->draw, 1, STEP_KINDS - 1) : STEP_ANYWHERE;
        take_step(sketch, i, step);
    }
}

/* A smooth motion as a sensor or a sampling planner records it. */
static void record_densely(const struct sketch *sketch) {
    double noise = sketch->size * draw_magnitude(sketch->draw, 1e-7, 1e-1);
    for (size_t j = 0; j < sketch->joints; j++) {
        double amplitude = sketch->size * jitter(sketch, j);
        double rate = draw_between(sketch->draw, 1, 8) / (double)sketch->count;
        double phase = draw_between(sketch->draw, 0, 2 * M_PI);
        for (size_t i = 1; i < sketch->count; i++)
            sketch->points[i * sketch->joints + j] =
                sketch->points[j] + amplitude * (sin(phase + rate * (double)i) - sin(phase)) +
                noise * jitter(sketch, j);
    }
}

static void place_points(struct sketch *sketch) {
    struct draw *draw = sketch->draw;
    bool dense = draw_chance(draw, 0.08);
    sketch->count = dense ? draw_count(draw, 30, 200) : draw_count(draw, 2, 10);
    sketch->points = SCRATCH(sketch->arena, double, sketch->count * sketch->joints);
    sketch->weight = SCRATCH(sketch->arena, double, sketch->joints);
    double offset = sketch->size * (draw_chance(draw, 0.2) ? draw_magnitude(draw, 10, 1e6) : 1);
    sketch->finest = 100 * CLEARLY_APART * (offset + sketch->size);
    for (size_t j = 0; j < sketch->joints; j++) {
        sketch->weight[j] = j == 0 || draw_chance(draw, 0.75) ? 1
                            : draw_chance(draw, 0.7)          ? 0
                                                              : draw_magnitude(draw, 1e-9, 1e-2);
        sketch->points[j] = draw_chance(draw, 0.2) ? 0 : offset * draw_between(draw, -1, 1);
    }
    if (dense)
        record_densely(sketch);
    else
        walk(sketch);
}

static void place_knots(struct sketch *sketch) {
    struct draw *draw = sketch->draw;
    double unit = draw_chance(draw, 0.5) ? 1 : draw_magnitude(draw, 1e-6, 1e6);
    double unevenness = draw_chance(draw, 0.5) ? 1 : draw_magnitude(draw, 1, 100);
    sketch->knots = SCRATCH(sketch->arena, double, sketch->count);
    if (draw_chance(draw, 0.2))
        sketch->knots[0] = unit * draw_between(draw, -1, 1) * draw_magnitude(draw, 1, 1e5);
    for (size_t i = 1; i < sketch->count; i++)
        sketch->knots[i] = sketch->knots[i - 1] + unit * draw_magnitude(draw, 1 / unevenness, 1);
}

/* Central differences, zeros, or anything at all, which makes loops and cusps. */
static double *choose_tangents(const struct sketch *sketch) {
    size_t joints = sketch->joints;
    double *tangents = SCRATCH(sketch->arena, double, sketch->count *joints);
    double zeros = draw_chance(sketch->draw, 0.5) ? 0 : draw_between(sketch->draw, 0, 1.2);
    double wild = draw_chance(sketch->draw, 0.7) ? 0 : 0.5;
    for (size_t i = 0; i < sketch->count; i++) {
        size_t before = i > 0 ? i - 1 : i;
        size_t after = i + 1 < sketch->count ? i + 1 : i;
        bool is_wild = draw_chance(sketch->draw, wild);
        if (draw_chance(sketch->draw, zeros))
            continue;
        for (size_t j = 0; j < joints; j++) {
            double rise = sketch->points[after * joints + j] - sketch->points[before * joints + j];
            tangents[i * joints + j] = (is_wild ? 4 * sketch->size * jitter(sketch, j) : rise) /
                                       (sketch->knots[after] - sketch->knots[before]);
        }
    }
    return tangents;
}

/* One joint of one piece, in powers of t from 0 to 1. The slopes are per unit of t. */
static void shape_piece(int degree, double rise, const double slopes[2], const double bump[2],
                        double c[CURVE_TERMS]) {
    c[1] = degree == 1 ? rise : slopes[0];
    c[2] = degree == 2 ? rise - slopes[0] : 0;
    if (degree < 3)
        return;
    /* The Hermite cubic, plus t²(1 − t)²(bump₀ + bump₁·t). */
    double even = degree > 3 ? bump[0] : 0;
    double odd = degree > 4 ? bump[1] : 0;
    c[2] = 3 * rise - 2 * slopes[0] - slopes[1] + even;
    c[3] = slopes[0] + slopes[1] - 2 * rise - 2 * even + odd;
    c[4] = even - 2 * odd;
    c[5] = odd;
}

/* At a join the tangent may go on, jump in length, turn back or vanish on one side. */
static double choose_join(struct draw *draw) {
    const double factors[] = {1, 1, 1, 1, draw_magnitude(draw, 0.01, 100), -1, 0};
    return factors[draw_count(draw, 0, sizeof factors / sizeof *factors - 1)];
}

static void make_piecewise(const struct sketch *sketch, struct path_request *path) {
    size_t joints = sketch->joints;
    size_t pieces = sketch->count - 1;
    size_t degree = draw_count(sketch->draw, 1, PATH_MAX_DEGREE);
    const double *tangents = choose_tangents(sketch);
    double *coefficients = SCRATCH(sketch->arena, double, (degree + 1) * pieces * joints);
    for (size_t i = 0; i < pieces; i++) {
        double h = sketch->knots[i + 1] - sketch->knots[i];
        double join = choose_join(sketch->draw);
        for (size_t j = 0, at = i * joints; j < joints; j++, at++) {
            double rise = sketch->points[at + joints] - sketch->points[at];
            const double slopes[2] = {join * h * tangents[at], h * tangents[at + joints]};
            double bump[2];
            for (size_t k = 0; k < 2; k++)
                bump[k] = 8 * rise * jitter(sketch, j);
            double c[CURVE_TERMS] = {sketch->points[at]};
            shape_piece((int)degree, rise, slopes, bump, c);
            for (size_t power = 0; power <= degree; power++)
                coefficients[(degree - power) * pieces * joints + at] =
                    c[power] / pow(h, (double)power);
        }
    }
    path->degree = (int)degree;
    path->coefficients = coefficients;
    path->waypoints = NULL;
}

void instance_awkward_path(struct arena *arena, struct draw *draw, double size,
                           struct request *request) {
    struct sketch sketch = {.arena = arena, .draw = draw, .size = size};
    request->joints = sketch.joints =
        draw_chance(draw, 0.05) ? draw_count(draw, 8, 20) : draw_count(draw, 1, 7);
    place_points(&sketch);
    place_knots(&sketch);
    static const enum path_kind kinds[] = {PATH_SPLINE,   PATH_SPLINE,   PATH_SPLINE,
                                           PATH_POLYLINE, PATH_POLYLINE, PATH_HERMITE,
                                           PATH_PIECEWISE};
    struct path_request *path = &request->path;
    *path =
        (struct path_request){.kind = kinds[draw_count(draw, 0, sizeof kinds / sizeof *kinds - 1)],
                              .count = sketch.count,
                              .waypoints = sketch.points,
                              .knots = sketch.knots};
    if (path->kind == PATH_SPLINE) {
        path->knots = draw_chance(draw, 0.35) ? sketch.knots : NULL;
        if (draw_chance(draw, 0.5))
            path->ends = (enum spline_ends)draw_count(draw, ENDS_NATURAL, ENDS_NOT_A_KNOT);
    } else if (path->kind == PATH_POLYLINE) {
        path->knots = NULL;
        path->max_deviation = draw_chance(draw, 0.25) ? 0 : size * draw_magnitude(draw, 1e-7, 1);
    } else if (path->kind == PATH_HERMITE) {
        path->tangents = choose_tangents(&sketch);
    } else {
        make_piecewise(&sketch, path);
    }
}
