/* The unknown of the jerk solver: x(s) = ṡ² between two stops, as a piecewise cubic.
 *
 * With ′ for d/ds, a joint has velocity q′·√x, acceleration q″·x + q′·x′/2 and jerk
 * √x·(q‴·x + 3q″·x′/2 + q′·x″/2). So x and x′ are continuous, and x″ may jump between cells. */
#pragma once

#include "core/limits/limit.h"

enum { CUBIC = 4 }; /* coefficients */

/* Of the offset: a narrower cell would have too few digits. */
#define NARROWEST_CELL 0x1p-48

/* A span within one piece of the path. */
struct cell {
    size_t piece;
    double from, to;
    double x[CUBIC]; /* powers of τ, which goes from 0 to 1; its Bernstein coefficients are > 0 */
    double pace[2];  /* by side, the x that a paced run keeps close to */
    double reach;    /* how fast jerk lets x^(3/4) grow along s; INFINITY without a jerk limit */
    double loss;     /* the time that finer cells would save here, as last estimated */
};

enum end_kind {
    /* x grows as s^(4/3) from rest, which no cubic does. A ramp of constant s⃛ joins the stop to the
     * cells, so x′ = ±4x/(3·ramp) where it meets them. There x is at most `x`. */
    END_REST,
    END_HELD,   /* x and x′ are given */
    END_MOVING, /* x is given */
    END_OPEN,   /* the cells go on beyond, and x is at most `x` */
};

struct end {
    enum end_kind kind;
    double x;
    double slope; /* END_HELD: x′ */
    double ramp;  /* END_REST: its width */
};

/* What all the runs of a request share. */
struct course {
    const struct problem *problem;
    const struct profile *fastest;
    const double *twists; /* [piece]: where it begins, x′ jumps by this times x; see curvature.h */
    double *derivatives;  /* room for q and three derivatives, as path_evaluate gives them */
    int64_t hurry_ns;     /* from then on a safe motion matters more than a fast one */
};

struct run {
    const struct course *course;
    size_t first_piece, end_piece;
    struct end ends[2]; /* by side */
    size_t count;
    struct cell *cells;
    double speed_cap; /* on ṡ in the request's s; INFINITY for none */
    /* 0 for least time. Otherwise x keeps as close as it can to this times the cells' `pace`. */
    double pacing;
};

/* How an attempt to optimise ended. */
enum progress {
    PROGRESS_DONE,    /* the cells keep every limit */
    PROGRESS_BLOCKED, /* the limits contradict each other on these cells */
    PROGRESS_STUCK,   /* the iteration came to no conclusion */
    PROGRESS_HURRIED, /* given up, as the deadline is near */
    PROGRESS_FAULT,
};

static inline bool progress_found_none(enum progress progress) {
    return progress == PROGRESS_BLOCKED || progress == PROGRESS_STUCK;
}

static inline double cell_width(const struct cell *cell) {
    return cell->to - cell->from;
}

static inline double cell_x(const struct cell *cell, enum side side) {
    return side == SIDE_START ? cell->x[0] : cell->x[0] + (cell->x[1] + cell->x[2] + cell->x[3]);
}

/* dx/dτ. */
static inline double cell_rise(const struct cell *cell, enum side side) {
    return side == SIDE_START ? cell->x[1] : cell->x[1] + 2 * cell->x[2] + 3 * cell->x[3];
}

static inline struct place cell_place(const struct cell *cell, enum side side) {
    return (struct place){cell->piece, side == SIDE_START ? cell->from : cell->to};
}

/* x′ where `next` begins is x′ where the cell before it ends, plus this times x. */
static inline double cell_twist(const struct course *course, const struct cell *next) {
    return next->from == 0 ? course->twists[next->piece] : 0;
}

static inline struct cell *run_end_cell(const struct run *run, enum side side) {
    return &run->cells[side == SIDE_START ? 0 : run->count - 1];
}

static inline struct place run_end_place(const struct run *run, enum side side) {
    const struct piece *pieces = run->course->problem->path.pieces;
    return side == SIDE_START
               ? (struct place){run->first_piece, 0}
               : (struct place){run->end_piece - 1, pieces[run->end_piece - 1].length};
}

/* dx/dτ over x, where a cell meets the ramp at this end. */
static inline double run_ramp_rise(const struct run *run, enum side side) {
    double rise = 4 * cell_width(run_end_cell(run, side)) / (3 * run->ends[side].ramp);
    return side == SIDE_START ? rise : -rise;
}

/* The least and greatest Bernstein coefficient of x. */
struct range cell_hull(const struct cell *cell);

/* The same x on [from, to] of the cell's piece. */
struct cell cell_part(const struct cell *cell, double from, double to);

/* Makes x the cubic with these values and values of dx/dτ, by side. */
void cell_interpolate(struct cell *cell, const double x[2], const double rise[2]);

/* The time from the cell's start to τ. It is exact to rounding if x varies by less than half. */
double cell_time(const struct cell *cell, double tau);

/* The dx/dτ that an end demands of its cell, given that cell's x there; the cell's own if it
 * demands none. */
double run_end_rise(const struct run *run, enum side side);

/* Of all its cells. */
double run_loss(const struct run *run);

/* Multiplies x by a factor, which divides all times by its square root. */
void run_scale(struct run *run, double factor);

/* `copy` is the same run with cells of its own. */
bool run_copy(const struct run *run, struct run *copy);

/* x without jerk limits; INFINITY where nothing else bounds it. `interval` is where the search
 * starts and ends, so that ascending places cost little; SIZE_MAX if unknown. */
double course_fastest(const struct course *course, struct place place, size_t *interval);
