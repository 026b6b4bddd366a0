/* The polynomial through a function's values at the Chebyshev-Lobatto nodes of a span. */
#pragma once

#include <stddef.h>

enum { INTERPOLANT_DEGREE = 5, NODES = INTERPOLANT_DEGREE + 1 };

/* As fractions of the span, from 0 to 1. */
extern const double NODE_AT[NODES];

/* The interpolant of f over [0, 1] errs by at most this times max |f⁽⁶⁾|/6!. It is the largest
 * |Π(t − node)|, which for these nodes is at most 4^−degree. Near an end it errs less: by at most
 * the polynomial whose k-th Bernstein coefficient is k·(degree − k) times as much. */
static const double NODE_ERROR = 1.0 / (1 << 2 * INTERPOLANT_DEGREE);

/* The k-th Bernstein coefficient is Σ node_weights[k][n]·(value at node n). The first and the last
 * are simply the values at the ends. */
extern double node_weights[NODES][NODES];

/* `values` lie `step` apart. */
void interpolate(const double *values, size_t step, double coefficients[NODES]);

/* Where a polynomial in Bernstein form, of degree 5 at most, may be extreme: at 0, where it turns,
 * and at 1. Returns how many places. */
int extreme_places(const double *coefficients, int degree, double places[NODES]);
