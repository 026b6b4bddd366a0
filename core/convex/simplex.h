/* One linear program on lp_solve: a program's columns, some cuts, and a column to push.
 *
 * Each is a model of its own, scaled here, so nothing stale carries over and threads share nothing.
 * What does carry over is the basis, which the caller keeps. */
#pragma once

#include "core/convex/cut.h"

enum standing { STANDING_AT_LEAST, STANDING_AT_MOST, STANDING_BASIC };

/* A column that may be far below zero is the difference of two parts. */
struct column_basis {
    enum standing parts[2];
};

struct simplex;

/* Room for programs of this one's size, with up to `cuts` cuts. NULL on a fault. */
struct simplex *simplex_prepare(struct workspace *workspace, const struct program *program,
                                size_t cuts);

/* Begins a model that takes `column` as high (`sign` 1) or as low (-1) as it can go, which its
 * bounds must limit. simplex_solve must follow. */
void simplex_begin(struct simplex *simplex, const struct program *program, size_t column, int sign);

/* `tight` is the cut's part of the basis; solving reads it and sets it. */
void simplex_add_cut(struct simplex *simplex, const struct cut *cut, bool *tight);

/* Starts from the given basis, and updates it. `bold` allows smaller pivots, for a second try. */
enum answer simplex_solve(struct simplex *simplex, bool bold, struct column_basis *basis,
                          double *point);
