#include "tests/support/curve.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Positions that differ by this fraction of their size are the same but for rounding. */
static const double SAME_POSITION = 8 * DBL_EPSILON;
/* The manual's bound between a join that is welded and one that is a stop. */
static const double WELDED = 1e-5;

struct builder {
    struct arena *arena;
    const struct request *request;
    struct curve *curve;
    size_t *knots; /* the waypoints that are neither repeats nor, on a polyline, collinear */
    size_t knot_count;
};

void *scratch_take(struct arena *arena, size_t count, size_t size) {
    void *room = arena_take(arena, count + 1, size);
    if (!room) {
        perror("scratch memory");
        abort();
    }
    return memset(room, 0, count * size);
}

static long double position(const struct builder *builder, size_t waypoint, size_t joint) {
    return builder->request->path.waypoints[waypoint * builder->curve->joints + joint];
}

static long double distance(const struct builder *builder, size_t from, size_t to) {
    long double sum = 0;
    for (size_t j = 0; j < builder->curve->joints; j++) {
        long double step = position(builder, to, j) - position(builder, from, j);
        sum += step * step;
    }
    return sqrtl(sum);
}

static double *add_piece(const struct builder *builder, size_t waypoint, long double from,
                         long double length) {
    struct curve *curve = builder->curve;
    double *terms = SCRATCH(builder->arena, double, CURVE_TERMS * curve->joints);
    curve->pieces[curve->count++] =
        (struct curve_piece){.from = from, .length = length, .waypoint = waypoint, .terms = terms};
    return terms;
}

static bool is_repeat(const struct builder *builder, size_t first, size_t second) {
    for (size_t j = 0; j < builder->curve->joints; j++)
        if (fabsl(position(builder, first, j) - position(builder, second, j)) >
            SAME_POSITION * fabsl(position(builder, first, j)))
            return false;
    return true;
}

/* Of a run of repeats the first stands for all, but the path's last waypoint for itself. */
static void place_knots(struct builder *builder) {
    const struct path_request *path = &builder->request->path;
    long double *s = builder->curve->waypoint_s;
    s[0] = path->knots ? path->knots[0] : 0;
    builder->knot_count = 1;
    for (size_t i = 1; i < path->count; i++) {
        size_t last = builder->knots[builder->knot_count - 1];
        bool merged = !path->knots && is_repeat(builder, last, i);
        s[i] = path->knots ? path->knots[i] : s[last] + (merged ? 0 : distance(builder, last, i));
        if (!merged)
            builder->knots[builder->knot_count++] = i;
    }
    size_t end = path->count - 1;
    if (builder->knot_count == 1 && end > 0 && distance(builder, 0, end) > 0) {
        s[end] = distance(builder, 0, end);
        builder->knot_count++;
    }
    if (builder->knot_count > 1)
        builder->knots[builder->knot_count - 1] = end;
}

/* From knot k to the next. */
static long double span(const struct builder *builder, size_t k) {
    const double *knots = builder->request->path.knots;
    return knots ? (long double)knots[k + 1] - knots[k]
                 : distance(builder, builder->knots[k], builder->knots[k + 1]);
}

static long double chord(const struct builder *builder, size_t k, size_t joint) {
    return (position(builder, builder->knots[k + 1], joint) -
            position(builder, builder->knots[k], joint)) /
           span(builder, k);
}

/* The last waypoint that lies at knot k. */
static size_t last_repeat(const struct builder *builder, size_t k) {
    const long double *s = builder->curve->waypoint_s;
    size_t waypoint = builder->knots[k];
    while (waypoint + 1 < builder->knots[k + 1] && s[waypoint + 1] == s[waypoint])
        waypoint++;
    return waypoint;
}

/* `slopes` is [knot][joint]. */
static void add_cubics(const struct builder *builder, const long double *slopes) {
    size_t joints = builder->curve->joints;
    for (size_t k = 0; k + 1 < builder->knot_count; k++) {
        long double h = span(builder, k);
        double *c = add_piece(builder, last_repeat(builder, k),
                              builder->curve->waypoint_s[builder->knots[k]], h);
        for (size_t j = 0; j < joints; j++, c += CURVE_TERMS) {
            long double first = slopes[k * joints + j];
            long double second = slopes[(k + 1) * joints + j];
            long double mean = chord(builder, k, j);
            c[0] = (double)position(builder, builder->knots[k], j);
            c[1] = (double)first;
            c[2] = (double)((3 * mean - 2 * first - second) / h);
            c[3] = (double)((first + second - 2 * mean) / (h * h));
        }
    }
}

static void build_hermite(const struct builder *builder) {
    size_t count = builder->knot_count * builder->curve->joints;
    long double *slopes = SCRATCH(builder->arena, long double, count);
    for (size_t i = 0; i < count; i++)
        slopes[i] = builder->request->path.tangents[i];
    add_cubics(builder, slopes);
}

/* own·m[end] + inner·m[next to the end] = right, for the slopes m at the knots. */
struct end_condition {
    long double own, inner, right;
};

static struct end_condition spline_end(const struct builder *builder, bool at_end, size_t joint) {
    const struct request *request = builder->request;
    const double *velocity = at_end ? request->end.velocity : request->start.velocity;
    size_t pieces = builder->knot_count - 1;
    size_t outer = at_end ? pieces - 1 : 0;
    long double mean = chord(builder, outer, joint);
    long double speed = 0;
    for (size_t j = 0; velocity && j < request->joints; j++)
        speed = hypotl(speed, velocity[j]);

    if (request->path.ends == ENDS_CLAMPED)
        return (struct end_condition){1, 0, 0};
    if (request->path.ends == ENDS_UNSPECIFIED && velocity && speed > 0)
        return (struct end_condition){1, 0, velocity[joint] / speed};
    if (request->path.ends != ENDS_NOT_A_KNOT || pieces == 1)
        return (struct end_condition){2, 1, 3 * mean};
    if (pieces == 2)
        return (struct end_condition){1, 1, 2 * mean};
    size_t next = at_end ? pieces - 2 : 1;
    long double h = span(builder, outer);
    long double g = span(builder, next);
    if (pieces == 3) {
        /* One cubic through all four points; its slope by divided differences loses fewer digits.
         */
        long double f = span(builder, 2 - outer);
        long double near = (chord(builder, 1, joint) - mean) / (h + g);
        long double far = (chord(builder, 2 - outer, joint) - chord(builder, 1, joint)) / (g + f);
        return (struct end_condition){1, 0,
                                      mean - h * near + h * (h + g) * (far - near) / (h + g + f)};
    }
    return (struct end_condition){
        g, h + g, ((3 * h + 2 * g) * g * mean + h * h * chord(builder, next, joint)) / (h + g)};
}

/* Equal curvature on both sides of each inner knot is a tridiagonal system in the slopes. */
static void build_spline(const struct builder *builder) {
    size_t joints = builder->curve->joints;
    size_t last = builder->knot_count - 1;
    long double *slopes = SCRATCH(builder->arena, long double, (last + 1) * joints);
    long double *ahead = SCRATCH(builder->arena, long double, last);
    for (size_t j = 0; last > 0 && j < joints; j++) {
        long double *m = slopes + j;
        struct end_condition end = spline_end(builder, false, j);
        ahead[0] = end.inner / end.own;
        m[0] = end.right / end.own;
        for (size_t k = 1; k < last; k++) {
            long double left = span(builder, k - 1);
            long double right = span(builder, k);
            long double pivot = 2 * (left + right) - right * ahead[k - 1];
            long double sum = 3 * (right * chord(builder, k - 1, j) + left * chord(builder, k, j));
            ahead[k] = left / pivot;
            m[k * joints] = (sum - right * m[(k - 1) * joints]) / pivot;
        }
        end = spline_end(builder, true, j);
        m[last * joints] = (end.right - end.inner * m[(last - 1) * joints]) /
                           (end.own - end.inner * ahead[last - 1]);
        for (size_t k = last; k-- > 0;)
            m[k * joints] -= ahead[k] * m[(k + 1) * joints];
    }
    add_cubics(builder, slopes);

    /* Not-a-knot extrapolates from the second piece to the first, and its rounding with it. */
    if (builder->request->path.ends == ENDS_NOT_A_KNOT && last > 2)
        builder->curve->doubt *= (double)(1 + span(builder, 0) / span(builder, 1) +
                                          span(builder, last - 1) / span(builder, last - 2));
}

static bool is_on_the_way(const struct builder *builder, size_t from, size_t point, size_t to) {
    long double whole = distance(builder, from, to);
    long double part = distance(builder, from, point);
    long double size = 0;
    long double off = 0;
    for (size_t j = 0; j < builder->curve->joints; j++) {
        long double start = position(builder, from, j);
        long double end = position(builder, to, j);
        off = fmaxl(off, fabsl(start + part / whole * (end - start) - position(builder, point, j)));
        size = fmaxl(size, start == end ? 0 : fmaxl(fabsl(start), fabsl(end)));
    }
    return part < whole && off <= SAME_POSITION * size;
}

static void drop_collinear_knots(struct builder *builder) {
    size_t *knots = builder->knots;
    size_t kept = 1;
    for (size_t k = 1; k < builder->knot_count; k++)
        if (k + 1 == builder->knot_count ||
            !is_on_the_way(builder, knots[kept - 1], knots[k], knots[k + 1]))
            knots[kept++] = knots[k];
    builder->knot_count = kept;
}

static long double turn(const struct builder *builder, size_t corner, size_t joint) {
    return chord(builder, corner, joint) - chord(builder, corner - 1, joint);
}

static long double sharpness(const struct builder *builder, size_t corner) {
    long double length = 0;
    for (size_t j = 0; j < builder->curve->joints; j++)
        length = hypotl(length, turn(builder, corner, j));
    return length;
}

/* How far along either leg a corner's parabola reaches; it passes the corner at reach·|turn|/4. */
static long double reach(const struct builder *builder, size_t corner) {
    if (corner == 0 || corner + 1 == builder->knot_count || builder->curve->deviation > 0)
        return 0;
    return fminl(4 * builder->request->path.max_deviation / sharpness(builder, corner),
                 fminl(span(builder, corner - 1), span(builder, corner)) / 2);
}

/* A turn is a difference of unit vectors, and has their rounding. */
static void blur_edges(const struct builder *builder, size_t corner, struct curve_piece *piece) {
    long double length = reach(builder, corner);
    if (length == 0)
        return;
    double blur = (double)(length * 4 * DBL_EPSILON / sharpness(builder, corner));
    if (blur > piece->edge_blur) {
        piece->edge_blur = blur;
        piece->edge_bend = (double)(sharpness(builder, corner) / (2 * length));
    }
}

/* Leg k, cut at its waypoints and where its two parabolas end. */
static void add_leg(const struct builder *builder, size_t k) {
    size_t first = builder->knots[k];
    size_t waypoint = first;
    long double length = span(builder, k);
    long double near = reach(builder, k);
    long double far = reach(builder, k + 1);
    long double from = 0;
    while (from < length) {
        long double to = from < near ? near : from < length - far ? length - far : length;
        for (; waypoint + 1 < builder->knots[k + 1]; waypoint++) {
            long double along = distance(builder, first, waypoint + 1);
            if (along > from) {
                to = fminl(to, along);
                break;
            }
        }
        double *c =
            add_piece(builder, waypoint, builder->curve->waypoint_s[first] + from, to - from);
        long double into = from < near ? from - near : from - (length - far);
        for (size_t j = 0; j < builder->curve->joints; j++, c += CURVE_TERMS) {
            long double bend = from < near            ? turn(builder, k, j) / (4 * near)
                               : from >= length - far ? turn(builder, k + 1, j) / (4 * far)
                                                      : 0;
            c[0] = (double)(position(builder, first, j) + from * chord(builder, k, j) +
                            bend * into * into);
            c[1] = (double)(chord(builder, k, j) + 2 * bend * into);
            c[2] = (double)bend;
        }
        struct curve_piece *piece = &builder->curve->pieces[builder->curve->count - 1];
        piece->stop = k > 0 && from == 0 && near == 0;
        blur_edges(builder, k, piece);
        blur_edges(builder, k + 1, piece);
        from = to;
    }
}

static void build_polyline(struct builder *builder) {
    if (limit_is_given(builder->request, LIMIT_JERK))
        builder->curve->deviation = builder->request->path.max_deviation;
    drop_collinear_knots(builder);
    for (size_t k = 0; k + 1 < builder->knot_count; k++)
        add_leg(builder, k);
}

static void build_piecewise(const struct builder *builder) {
    const struct path_request *path = &builder->request->path;
    size_t joints = builder->curve->joints;
    size_t degree = (size_t)path->degree;
    for (size_t k = 0; k + 1 < path->count; k++) {
        double *terms = add_piece(builder, k, path->knots[k], span(builder, k));
        for (size_t j = 0; j < joints; j++)
            for (size_t power = 0; power <= degree; power++)
                terms[j * CURVE_TERMS + power] =
                    path->coefficients[((degree - power) * (path->count - 1) + k) * joints + j];
    }
}

static void drop_still_pieces(struct curve *curve) {
    size_t kept = 0;
    for (size_t i = 0; i < curve->count; i++) {
        struct curve_piece piece = curve->pieces[i];
        for (size_t j = 0; j < curve->joints; j++) {
            double sum = 0;
            for (size_t power = CURVE_TERMS - 1; power > 0; power--)
                sum = (sum + fabs(piece.terms[j * CURVE_TERMS + power])) * (double)piece.length;
            piece.extent = fmax(piece.extent, sum);
        }
        if (piece.extent > 0)
            curve->pieces[kept++] = piece;
    }
    curve->count = kept;
}

/* The joints rest where the tangent turns or vanishes. A slight turn is welded by the core, which
 * moves its polynomials by that much. */
static void find_stops(struct curve *curve) {
    for (size_t i = 1; i < curve->count; i++) {
        const struct curve_piece *left = &curve->pieces[i - 1];
        struct curve_piece *right = &curve->pieces[i];
        double arriving = curve_tangent_length(curve, left, (double)left->length);
        double leaving = curve_tangent_length(curve, right, 0);
        double angle = 0;
        double kink = 0;
        for (size_t j = 0; j < curve->joints; j++) {
            double before = curve_evaluate(left, j, (double)left->length).slope;
            double after = curve_evaluate(right, j, 0).slope;
            angle = hypot(angle, before / arriving - after / leaving);
            kink = hypot(kink, (before - after) * (double)right->length / right->extent);
        }
        right->stop = !(angle <= WELDED) || arriving * left->length <= WELDED * left->extent ||
                      leaving * right->length <= WELDED * right->extent;
        double weld = !right->stop ? angle : kink <= 2 * WELDED ? kink : 0;
        curve->doubt = fmax(curve->doubt, 8 * weld);
    }
}

struct curve curve_build(struct arena *arena, const struct request *request) {
    size_t count = request->path.count;
    struct curve curve = {.joints = request->joints,
                          .pieces = SCRATCH(arena, struct curve_piece, 4 * count),
                          .waypoint_s = SCRATCH(arena, long double, count),
                          .doubt = 256 * DBL_EPSILON};
    struct builder builder = {arena, request, &curve, SCRATCH(arena, size_t, count), 0};
    place_knots(&builder);
    if (request->path.kind == PATH_SPLINE)
        build_spline(&builder);
    else if (request->path.kind == PATH_HERMITE)
        build_hermite(&builder);
    else if (request->path.kind == PATH_POLYLINE)
        build_polyline(&builder);
    else
        build_piecewise(&builder);
    drop_still_pieces(&curve);
    if (request->path.kind == PATH_PIECEWISE)
        find_stops(&curve);

    double largest_s =
        (double)fmaxl(fabsl(curve.waypoint_s[0]), fabsl(curve.waypoint_s[count - 1]));
    curve.s_rounding = (8 + (request->path.knots ? 0 : (double)count)) * DBL_EPSILON * largest_s;
    for (size_t i = 0; !request->path.knots && i < count * curve.joints; i++)
        curve.position_rounding =
            fmax(curve.position_rounding, 4 * SAME_POSITION * fabs(request->path.waypoints[i]));
    return curve;
}

const struct curve_piece *curve_piece_at(const struct curve *curve, long double s) {
    size_t low = 0;
    for (size_t high = curve->count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        if (curve->pieces[middle].from <= s)
            low = middle;
        else
            high = middle;
    }
    return &curve->pieces[low];
}

double curve_tangent_length(const struct curve *curve, const struct curve_piece *piece,
                            double offset) {
    double length = 0;
    for (size_t j = 0; j < curve->joints; j++)
        length = hypot(length, curve_evaluate(piece, j, offset).slope);
    return length;
}

bool limit_is_given(const struct request *request, enum limit_kind kind) {
    bool given = request->limits[kind].upper;
    for (size_t z = 0; z < request->zone_count; z++)
        given |= request->zones[z].limits[kind].upper != NULL;
    return given;
}

static struct range bounds_of(struct bounds bounds, size_t joint) {
    return bounds.upper ? (struct range){bounds.lower[joint], bounds.upper[joint]}
                        : (struct range){-INFINITY, INFINITY};
}

struct range limit_after(const struct request *request, enum limit_kind kind, size_t joint,
                         size_t waypoint) {
    struct range limit = bounds_of(request->limits[kind], joint);
    for (size_t z = 0; z < request->zone_count; z++) {
        const struct zone *zone = &request->zones[z];
        if (zone->from_waypoint <= waypoint && waypoint < zone->to_waypoint)
            limit = range_meet(limit, bounds_of(zone->limits[kind], joint));
    }
    return limit;
}
