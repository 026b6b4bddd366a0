#include "tests/support/instance.h"

/* A joint velocity is given only where the path's direction is known to this many radians. */
static const double KNOWN_DIRECTION = 1e-10;

enum jerk_limit { JERK_NONE, JERK_LOOSE, JERK_TIGHT };

struct maker {
    struct arena *arena;
    struct draw draw;
    struct request request;
    double typical[LIMIT_JERK + 1]; /* the size of each kind of limit */
};

/* Bounds that can still be changed. */
struct open_bounds {
    double *lower, *upper;
};

static struct open_bounds draw_bounds(struct maker *maker, double typical, double spread,
                                      bool symmetric, struct bounds *bounds) {
    size_t joints = maker->request.joints;
    struct open_bounds open = {SCRATCH(maker->arena, double, joints),
                               SCRATCH(maker->arena, double, joints)};
    for (size_t j = 0; j < joints; j++) {
        open.upper[j] = typical * draw_magnitude(&maker->draw, 1 / spread, spread);
        open.lower[j] = symmetric ? -open.upper[j]
                                  : -typical * draw_magnitude(&maker->draw, 1 / spread, spread);
    }
    *bounds = (struct bounds){.lower = open.lower, .upper = open.upper};
    return open;
}

struct request instance_spline(struct arena *arena, uint64_t seed, size_t joints,
                               size_t waypoints) {
    struct maker maker = {.arena = arena, .draw = {seed}, .request.joints = joints};
    double *points = SCRATCH(arena, double, waypoints *joints);
    double *knots = SCRATCH(arena, double, waypoints);
    for (size_t i = 0; i < waypoints * joints; i++)
        points[i] = draw_between(&maker.draw, -2, 2);
    for (size_t i = 0; i < waypoints; i++)
        knots[i] = (double)i / (double)(waypoints - 1);
    maker.request.path = (struct path_request){
        .kind = PATH_SPLINE, .count = waypoints, .waypoints = points, .knots = knots};
    draw_bounds(&maker, 3, 1.5, false, &maker.request.limits[LIMIT_VELOCITY]);
    draw_bounds(&maker, 8, 1.5, false, &maker.request.limits[LIMIT_ACCELERATION]);
    return maker.request;
}

static struct request make_paper(struct arena *arena, uint64_t seed) {
    struct draw draw = {seed};
    size_t joints = draw_count(&draw, 2, 60);
    struct request request = instance_spline(arena, draw_bits(&draw), joints, 5);
    request.path.ends = (enum spline_ends)draw_count(&draw, ENDS_NATURAL, ENDS_NOT_A_KNOT);
    request.grid.intervals = draw_count(&draw, 100, 1000);
    request.scheme = (enum scheme)draw_count(&draw, SCHEME_STRICT, SCHEME_COLLOCATION);
    return request;
}

/* Limits either suit the path's size, at some pace, or are those of an ordinary arm. */
static void choose_typical_limits(struct maker *maker, double size, enum jerk_limit jerk) {
    struct draw *draw = &maker->draw;
    double length = draw_chance(draw, 0.5) ? size : 1;
    double time = draw_chance(draw, 0.7) ? 1 : draw_magnitude(draw, 1e-3, 1e3);
    double velocity = length / time;
    double acceleration = velocity / time * draw_magnitude(draw, 0.1, 100);
    maker->typical[LIMIT_VELOCITY] = velocity;
    maker->typical[LIMIT_ACCELERATION] = acceleration;

    /* Tight jerk takes about as long to reach full acceleration as a step's speeding up takes. */
    struct draw aside = {~draw->state};
    double rise_time = fmin(velocity / acceleration, sqrt(size / acceleration));
    double ratio =
        jerk == JERK_TIGHT ? draw_magnitude(&aside, 0.05, 2) : draw_magnitude(&aside, 20, 1e4);
    maker->typical[LIMIT_JERK] = acceleration / rise_time * ratio;
}

static bool is_still(const struct curve *curve, size_t joint) {
    for (size_t i = 0; i < curve->count; i++)
        for (size_t power = 1; power < CURVE_TERMS; power++)
            if (curve->pieces[i].terms[joint * CURVE_TERMS + power] != 0)
                return false;
    return true;
}

/* A still joint may have limits of 0. Any joint may lack some of one kind of limit. */
static void choose_limits(struct maker *maker, const struct curve *curve) {
    struct draw *draw = &maker->draw;
    double spread = draw_chance(draw, 0.8) ? 3 : 100;
    bool symmetric = draw_chance(draw, 0.6);
    struct open_bounds bounds[2];
    for (size_t kind = 0; kind < 2; kind++)
        bounds[kind] = draw_bounds(maker, maker->typical[kind], spread, symmetric,
                                   &maker->request.limits[kind]);
    double gaps = draw_chance(draw, 0.85) ? 0 : 0.4;
    for (size_t j = 0; j < curve->joints; j++) {
        struct open_bounds some = bounds[draw_count(draw, 0, 1)];
        if (is_still(curve, j) && draw_chance(draw, 0.5))
            some.lower[j] = some.upper[j] = 0;
        if (draw_chance(draw, gaps))
            some.lower[j] = -INFINITY;
        if (draw_chance(draw, gaps))
            some.upper[j] = INFINITY;
    }
    if (gaps == 0 && draw_chance(draw, 0.08))
        maker->request.limits[draw_count(draw, 0, 1)] = (struct bounds){0};
}

/* A zone of no length takes in its neighbours, which the checker does not model. */
static bool has_length(const struct zone *zone, const struct curve *curve) {
    for (size_t i = 0; i < curve->count; i++)
        if (zone->from_waypoint <= curve->pieces[i].waypoint &&
            curve->pieces[i].waypoint < zone->to_waypoint &&
            curve->pieces[i].length > curve->position_rounding)
            return true;
    return false;
}

static struct zone *choose_zones(struct maker *maker, const struct curve *curve) {
    struct draw *draw = &maker->draw;
    size_t count = draw_chance(draw, 0.75) ? 0 : draw_count(draw, 1, 3);
    size_t last = maker->request.path.count - 1;
    struct zone *zones = SCRATCH(maker->arena, struct zone, count);
    size_t kept = 0;
    for (size_t z = 0; z < count; z++) {
        struct zone zone = {.from_waypoint = draw_count(draw, 0, last - 1)};
        zone.to_waypoint = draw_count(draw, zone.from_waypoint + 1, last);
        size_t kind = draw_chance(draw, 0.7) ? LIMIT_VELOCITY : LIMIT_ACCELERATION;
        double typical = maker->typical[kind] * draw_magnitude(draw, 0.01, 2);
        draw_bounds(maker, typical, 2, true, &zone.limits[kind]);
        if (has_length(&zone, curve))
            zones[kept++] = zone;
    }
    maker->request.zone_count = kept;
    maker->request.zones = zones;
    return zones;
}

static void add_jerk_limits(struct maker *maker, struct zone *zones) {
    struct draw kept = maker->draw; /* so that the rest is as it would be without them */
    double typical = maker->typical[LIMIT_JERK];
    draw_bounds(maker, typical, 2, draw_chance(&maker->draw, 0.7),
                &maker->request.limits[LIMIT_JERK]);
    if (maker->request.zone_count && draw_chance(&maker->draw, 0.3))
        draw_bounds(maker, typical / 4, 2, true, &zones[0].limits[LIMIT_JERK]);
    maker->draw = kept;
}

static double tightest(const struct request *request, enum limit_kind kind, size_t joint) {
    double least = INFINITY;
    for (size_t waypoint = 0; waypoint + 1 < request->path.count; waypoint++) {
        struct range limit = limit_after(request, kind, joint, waypoint);
        least = fmin(least, fmin(-limit.least, limit.most));
    }
    return least;
}

/* A speed v from which the motion can surely come to rest within h, half of this piece: an S-curve
 * does it with |s̈| ≤ v²/h and |s⃛| ≤ v³/h². */
static double safe_speed(const struct request *request, const struct curve_piece *piece) {
    double h = (double)piece->length / 2;
    double speed = INFINITY;
    for (size_t j = 0; j < request->joints; j++) {
        double sizes[CURVE_TERMS];
        for (size_t power = 0; power < CURVE_TERMS; power++)
            sizes[power] = fabs(piece->terms[j * CURVE_TERMS + power]);
        struct curve_point most = curve_evaluate(&(struct curve_piece){.terms = sizes}, 0, 2 * h);
        if (most.slope == 0)
            continue;
        double per_square = most.slope / h + most.bend;
        double per_cube = most.slope / h / h + 3 * most.bend / h + most.twist;
        speed = fmin(speed, tightest(request, LIMIT_VELOCITY, j) / most.slope);
        speed = fmin(speed, sqrt(tightest(request, LIMIT_ACCELERATION, j) / per_square));
        speed = fmin(speed, cbrt(tightest(request, LIMIT_JERK, j) / per_cube));
    }
    return speed;
}

/* A spline without `ends` takes its tangent from a velocity, so that is chosen before its size. */
static double *choose_direction(struct maker *maker, const struct curve *curve) {
    const struct path_request *path = &maker->request.path;
    if (path->kind != PATH_SPLINE || path->ends != ENDS_UNSPECIFIED || path->knots ||
        curve->count == 0 || draw_chance(&maker->draw, 0.6))
        return NULL;
    double *direction = SCRATCH(maker->arena, double, curve->joints);
    for (size_t j = 0; j < curve->joints; j++)
        direction[j] = is_still(curve, j) ? 0 : draw_between(&maker->draw, -1, 1);
    return direction;
}

static void choose_boundary(struct maker *maker, const struct curve *curve, bool at_end,
                            double *velocity) {
    struct request *request = &maker->request;
    struct draw *draw = &maker->draw;
    if (curve->count == 0 || (!velocity && draw_chance(draw, 0.8)))
        return;
    const struct curve_piece *piece = &curve->pieces[at_end ? curve->count - 1 : 0];
    double offset = at_end ? (double)piece->length : 0;
    double speed = safe_speed(request, piece) * draw_between(draw, 0.01, 0.95);
    bool has_tangent =
        curve_tangent_length(curve, piece, offset) * piece->length * KNOWN_DIRECTION >
        piece->extent * curve->doubt;
    bool shapes_path = request->path.kind == PATH_SPLINE && request->path.ends == ENDS_UNSPECIFIED;
    if (!velocity && has_tangent && !shapes_path && draw_chance(draw, 0.5))
        velocity = SCRATCH(maker->arena, double, curve->joints);
    if (!isfinite(speed))
        speed = 1;
    for (size_t j = 0; velocity && j < curve->joints; j++)
        velocity[j] = speed * curve_evaluate(piece, j, offset).slope;
    struct boundary *boundary = at_end ? &request->end : &request->start;
    boundary->velocity = velocity;
    boundary->speed.least = boundary->speed.most = velocity ? 0 : speed;
}

/* Under jerk limits the shape of a rounded corner is the core's choice, and so is what is safe. */
static bool may_move_at_ends(const struct request *request) {
    return request->path.max_deviation == 0 || !limit_is_given(request, LIMIT_JERK);
}

static struct maker make_motion(struct arena *arena, uint64_t seed, enum jerk_limit jerk) {
    struct maker maker = {.arena = arena, .draw = {seed}};
    struct request *request = &maker.request;
    double size = draw_chance(&maker.draw, 0.5) ? 1 : draw_magnitude(&maker.draw, 1e-9, 1e6);
    instance_awkward_path(arena, &maker.draw, size, request);
    struct curve curve = curve_build(arena, request);
    choose_typical_limits(&maker, size, jerk);
    choose_limits(&maker, &curve);
    struct zone *zones = choose_zones(&maker, &curve);
    if (jerk != JERK_NONE)
        add_jerk_limits(&maker, zones);
    if (!may_move_at_ends(request))
        return maker;
    double *leaving = choose_direction(&maker, &curve);
    double *arriving = choose_direction(&maker, &curve);
    request->start.velocity = leaving;
    request->end.velocity = arriving;
    curve = curve_build(arena, request);
    choose_boundary(&maker, &curve, false, leaving);
    choose_boundary(&maker, &curve, true, arriving);
    return maker;
}

/* A few intervals, equal or not. A list needs knots, as it must end where the path does. */
static void choose_grid(struct maker *maker) {
    const struct path_request *path = &maker->request.path;
    size_t intervals = (size_t)draw_magnitude(&maker->draw, 1, 300);
    maker->request.grid.intervals = intervals;
    if (!path->knots || draw_chance(&maker->draw, 0.5))
        return;
    double *points = SCRATCH(maker->arena, double, intervals + 1);
    for (size_t i = 1; i <= intervals; i++)
        points[i] = points[i - 1] + draw_magnitude(&maker->draw, 1e-3, 1);
    double first = path->knots[0];
    double last = path->knots[path->count - 1];
    for (size_t i = 0; i < intervals; i++)
        points[i] = first + (last - first) * points[i] / points[intervals];
    points[intervals] = last;
    maker->request.grid.points = points;
}

static struct request make_awkward(struct arena *arena, uint64_t seed) {
    struct maker maker = make_motion(arena, seed, JERK_NONE);
    if (draw_chance(&maker.draw, 0.3))
        choose_grid(&maker);
    maker.request.dual_passes = draw_chance(&maker.draw, 0.2);
    /* lp_solve is a hundred times slower, so it gets fewer and smaller problems. */
    if (maker.request.path.count <= 10 &&
        draw_chance(&maker.draw, maker.request.grid.intervals ? 0.1 : 0.005))
        maker.request.solver = SOLVER_LP_SOLVE;
    return maker.request;
}

static struct request make_default_grid(struct arena *arena, uint64_t seed) {
    return make_motion(arena, seed, JERK_NONE).request;
}

static struct request make_jerk(struct arena *arena, uint64_t seed) {
    struct maker maker = make_motion(arena, seed, seed % 2 ? JERK_TIGHT : JERK_LOOSE);
    if (draw_chance(&maker.draw, 0.15))
        choose_grid(&maker);
    return maker.request;
}

const struct instance_family PAPER_INSTANCES = {"paper", make_paper};
const struct instance_family AWKWARD_INSTANCES = {"awkward", make_awkward};
const struct instance_family DEFAULT_GRID_INSTANCES = {"default-grid", make_default_grid};
const struct instance_family JERK_INSTANCES = {"jerk", make_jerk};
