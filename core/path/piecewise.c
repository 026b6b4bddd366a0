/* A piecewise polynomial as the user gives it. What needs care is the joins between its pieces. */
#include "core/base/polynomial.h"
#include "core/path/kinds.h"

/* Coefficients written with six digits or in single precision meet only this well, relative to the
 * piece. Such a join is welded: a larger gap is an error, and a larger turn is a stop. */
static const double WELDABLE = 1e-5;
/* A mismatch below this fraction of the terms that were summed is rounding in the sum. */
static const double JOIN_ROUNDING = 8 * POSITION_ROUNDING;
/* A smaller change in the tangent's length is welded rather than given a scale of its own. */
static const double SAME_LENGTH = 1e-9;

/* One side of a join. */
struct piece_end {
    double *position, *tangent;
    double speed;  /* the tangent's length */
    double size;   /* the largest constant term */
    double extent; /* the most that the other terms add up to over the piece */
};

static void describe(const struct path *path, struct place place, struct piece_end *end) {
    end->speed = end->size = end->extent = 0;
    for (size_t j = 0; j < path->joints; j++) {
        double powers[PATH_MAX_DEGREE + 1] = {0};
        path_joint_powers(path, place, j, powers);
        end->position[j] = powers[0];
        end->tangent[j] = powers[1];
        end->speed = hypot(end->speed, powers[1]);
        path_joint_powers(path, (struct place){place.piece, 0}, j, powers);
        end->size = greater(fabs(powers[0]), end->size);
        powers[0] = 0;
        for (int k = 1; k <= path->degree; k++)
            powers[k] = fabs(powers[k]);
        end->extent = greater(
            polynomial_value(powers, path->degree, path->pieces[place.piece].length), end->extent);
    }
}

/* Moves a piece's start by `gap` and its tangent there by `turn`, leaving its end as it is. */
static void weld(const struct path *path, double *c, double h, size_t joint, double gap,
                 double turn) {
    c[joint] += gap;
    c[path->stride + joint] += turn;
    c[2 * path->stride + joint] -= (3 * gap / h + 2 * turn) / h;
    c[3 * path->stride + joint] += (2 * gap / h + turn) / h / h;
}

/* Makes a piece's own parameter advance 1/scale times as fast as the request's s. */
static void rescale(const struct path *path, struct piece *piece, double *c, double scale) {
    piece->scale = scale;
    piece->length /= scale;
    double factor = 1;
    for (size_t k = 1; k <= (size_t)path->degree; k++) {
        factor *= scale;
        for (size_t j = 0; j < path->joints; j++)
            c[k * path->stride + j] *= factor;
    }
}

/* Decides how the last piece continues from the moving piece `before` it: with a stop, or at the
 * scale that makes the tangent continuous. */
static void choose_continuation(struct workspace *workspace, struct path *path,
                                const struct piece *before, double *c, const struct piece_end *left,
                                struct piece_end *right) {
    struct piece *piece = &path->pieces[path->count - 1];
    bool left_still = left->speed * before->length <= WELDABLE * left->extent;
    bool right_still = right->speed * piece->length <= WELDABLE * right->extent;
    double scale = left_still || right_still ? before->scale : left->speed / right->speed;
    if (fabs(scale - before->scale) <= SAME_LENGTH * scale)
        scale = before->scale;
    double mismatch = 0;
    for (size_t j = 0; j < path->joints; j++)
        mismatch = hypot(mismatch, left->tangent[j] / scale - right->tangent[j]);
    piece->stop =
        mismatch > WELDABLE * (right_still ? right->extent / piece->length : right->speed);
    if (piece->stop && mismatch < SLIGHT_TURN * right->speed)
        add_warning(workspace, "stop_at_slight_corner",
                    "The motion stops at breakpoint %zu, where the path turns by only %.2g rad. If "
                    "it should be smooth there, give the coefficients with more digits.",
                    path->count - 1, mismatch / right->speed);
    if (!piece->stop) {
        rescale(path, piece, c, scale);
        describe(path, (struct place){path->count - 1, 0}, right);
    }
    piece->needs_gridpoint = piece->stop || scale != before->scale;
}

static bool join(struct workspace *workspace, struct path *path, size_t moving, double *c,
                 struct piece_end ends[2]) {
    size_t index = path->count - 1;
    const struct piece *piece = &path->pieces[index];
    struct piece_end *left = &ends[0];
    struct piece_end *right = &ends[1];
    describe(path, (struct place){moving, path->pieces[moving].length}, left);
    describe(path, (struct place){index, 0}, right);
    if (right->extent > 0 && left->extent > 0)
        choose_continuation(workspace, path, &path->pieces[moving], c, left, right);
    bool continues = right->extent > 0 && left->extent > 0 && !piece->stop;
    double gap_rounding = JOIN_ROUNDING * (left->size + left->extent);
    double turn_rounding =
        JOIN_ROUNDING * path->degree * left->extent / path->pieces[moving].length;
    for (size_t j = 0; j < path->joints; j++) {
        double gap = left->position[j] - right->position[j];
        double turn = continues ? left->tangent[j] - right->tangent[j] : 0;
        if (fabs(gap) > gap_rounding + WELDABLE * right->extent)
            return fail_invalid_item(workspace, "/path/breakpoints", index,
                                     "The path must be continuous, but joint %zu jumps from %.12g "
                                     "to %.12g at this breakpoint. "
                                     "Coefficients are [power][piece][joint], highest power first, "
                                     "in the distance from the piece's start.",
                                     j, left->position[j], right->position[j]);
        gap = fabs(gap) > gap_rounding ? gap : 0;
        turn = fabs(turn) > turn_rounding ? turn : 0;
        weld(path, c, piece->length, j, gap, turn);
        double shift = fabs(gap) + fabs(turn) * piece->length;
        if (shift > SAME_LENGTH * right->extent)
            add_warning(workspace, "pieces_welded",
                        "The pieces do not quite meet at breakpoint %zu, so joint %zu was moved by "
                        "up to %.2g "
                        "to join them. Give the coefficients with more digits to avoid this.",
                        index, j, shift);
    }
    return true;
}

bool piecewise_build(struct workspace *workspace, const struct request *request,
                     struct path *path) {
    const struct path_request *given = &request->path;
    size_t joints = path->joints;
    size_t pieces = given->count - 1;
    double *room = TAKE(workspace, double, 6 * joints);
    if (!room || !check_increasing(workspace, "/path/breakpoints", given->knots, given->count) ||
        !path_reserve(workspace, path, pieces, given->degree > 3 ? PATH_MAX_DEGREE : 3))
        return false;
    struct piece_end ends[2] = {{.position = room, .tangent = room + joints},
                                {.position = room + 2 * joints, .tangent = room + 3 * joints}};
    size_t moving = 0; /* the last piece that is not still, if there is one */
    for (size_t i = 0; i < pieces; i++) {
        double *c = path_append(path, given->knots[i], given->knots[i + 1],
                                given->knots[i + 1] - given->knots[i]);
        for (size_t k = 0; k <= (size_t)given->degree; k++)
            for (size_t j = 0; j < joints; j++)
                c[k * path->stride + j] =
                    given->coefficients[(((size_t)given->degree - k) * pieces + i) * joints + j];
        if (i > 0 && !join(workspace, path, moving, c, ends))
            return false;
        moving = ends[1].extent > 0 ? i : moving;
    }
    for (size_t i = 0; i < given->count; i++)
        path->waypoints[i] = (struct place){i, 0};
    path->domain = (struct range){given->knots[0], given->knots[pieces]};
    struct piece_end last = {.position = room + 4 * joints, .tangent = room + 5 * joints};
    describe(path, path_end(path), &last);
    path->first = given->coefficients + (size_t)given->degree * pieces * joints;
    path->last = last.position;
    return true;
}
