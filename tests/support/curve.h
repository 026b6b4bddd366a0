/* A request's path, built a second time from its description in the manual. It shares no code with
 * the core, and is worked out in extended precision. */
#pragma once

#include "core/base/arena.h"
#include "core/request.h"

enum { CURVE_TERMS = PATH_MAX_DEGREE + 1 };

struct curve_piece {
    long double from, length; /* in the request's s */
    size_t waypoint;          /* the last one at or before its start */
    bool stop;                /* the joints must be at rest where it begins */
    double *terms;            /* [joint][power of s - from, lowest first] */
    double extent;            /* the most that a joint's other terms can add to its first */
    /* A nearly straight corner's reach is ill-conditioned. Within `edge_blur` of its own ends, this
     * piece may be in or out of a parabola whose q″ is at most `edge_bend`. */
    double edge_blur, edge_bend;
};

struct curve {
    size_t joints, count; /* pieces on which nothing moves are left out */
    struct curve_piece *pieces;
    long double *waypoint_s;
    double s_rounding;        /* how far an s that was summed in doubles may be off */
    double position_rounding; /* how far in s rounding may move a waypoint that was merged */
    double doubt;             /* the relative error that the core's own polynomials may have */
    double deviation; /* how far the motion may stray: only a polyline's under jerk limits may */
};

/* Zeroed memory that lasts as long as the arena. Ends the program if there is none. */
void *scratch_take(struct arena *arena, size_t count, size_t size);
#define SCRATCH(arena, type, count) ((type *)scratch_take(arena, count, sizeof(type)))

struct curve curve_build(struct arena *arena, const struct request *request);

/* The piece that holds s; the later one at a breakpoint. The curve must have pieces. */
const struct curve_piece *curve_piece_at(const struct curve *curve, long double s);

/* One joint's q and its first three derivatives. */
struct curve_point {
    double q, slope, bend, twist;
};

static inline struct curve_point curve_evaluate(const struct curve_piece *piece, size_t joint,
                                                double offset) {
    const double *c = piece->terms + joint * CURVE_TERMS;
    double t = offset;
    return (struct curve_point){c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5])))),
                                c[1] +
                                    t * (2 * c[2] + t * (3 * c[3] + t * (4 * c[4] + t * 5 * c[5]))),
                                2 * c[2] + t * (6 * c[3] + t * (12 * c[4] + t * 20 * c[5])),
                                6 * c[3] + t * (24 * c[4] + t * 60 * c[5])};
}

/* The length of dq/ds. */
double curve_tangent_length(const struct curve *curve, const struct curve_piece *piece,
                            double offset);

/* Whether the request has a limit of this kind anywhere. */
bool limit_is_given(const struct request *request, enum limit_kind kind);

/* A joint's limit between a waypoint and the next, with zones worked in. */
struct range limit_after(const struct request *request, enum limit_kind kind, size_t joint,
                         size_t waypoint);
