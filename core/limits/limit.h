/* What a kind of limit must provide. An implementation embeds `struct limit` as its first member.
 */
#pragma once

#include "core/limits/stage.h"
#include "core/motion/motion.h"

/* Consecutive stages to be filled: stages[k] is interval first + k of the grid. */
struct window {
    const struct grid *grid;
    enum scheme scheme;
    size_t first, count;
    struct stage *stages;
};

enum term_shape {
    TERMS_BOX,   /* each term stays within its bounds */
    TERMS_SPEED, /* each term is b·ṡ² alone, with b >= 0, and at most its upper bound */
    TERMS_CONE,  /* the norm of the terms after the first is at most the first */
};

/* Terms a(s)·s̈ + b(s)·ṡ² + c(s) over a span of the path, as Bernstein coefficients laid out
 * [term][degree + 1]. Whatever motion keeps these polynomials to their shape keeps the limit. */
struct terms {
    enum term_shape shape;
    size_t count;
    int degree;
    const double *a, *b, *c;
    const struct range *bounds; /* [count]; not for TERMS_CONE */
};

struct limit_ops {
    /* How many layers of rows it needs in each stage. */
    size_t (*layers)(const struct limit *limit, enum scheme scheme);

    /* Sets every row of its components, and narrows the states. It may be asked for the same
     * intervals again, and leaves any fault in the workspace. */
    void (*fill)(struct limit *limit, const struct window *window, struct row_block block);

    /* The limit over [from, to] of a piece, as `groups` sets of terms that are valid until the next
     * call; their shapes, counts and degrees never vary. For motions other than a profile. NULL for
     * joint velocity and acceleration, which follow from the path, and with slack variables. */
    const struct terms *(*enclose)(struct limit *limit, size_t piece, double from, double to);

    /* Optional: the widest span of a piece on which strict rows and `enclose` are valid. */
    double (*widest)(const struct limit *limit, size_t piece);

    /* Optional: finds the peak fractions of the limit, limit_kind_size() of them, that a motion
     * reaches. `usage` starts at zero. */
    bool (*measure)(struct limit *limit, const struct motion *motion, double *usage);

    /* Optional: adds to an infeasibility fault that blames this limit's component at this place. */
    void (*explain)(struct limit *limit, struct place place, int component, struct fault *fault);
};

struct limit {
    const struct limit_ops *ops;
    const struct problem *problem;
    enum limit_kind kind;
    size_t constraint; /* LIMIT_CONSTRAINT: its index in the request */
    size_t
        components; /* rows a layer; for kinds that bound each joint, row k is joint k % joints */
    size_t groups;  /* sets of terms that `enclose` gives */
    bool fills_padding; /* `fill` also sets the rows up to padded(components) */
    bool continuous;    /* under the strict scheme it holds at every instant */
    bool beyond_plane;  /* it has cones or slack variables, which only lp_solve's stages express */
    bool has_slack;
};
