/* Polynomials on [0, 1] in Bernstein form: `degree` + 1 coefficients, of which the first and last
 * are the values at the ends. A polynomial stays within the range of its coefficients, which is
 * how limits are proved between gridpoints. */
#pragma once

#include "core/base/range.h"

enum { BERNSTEIN_MAX_DEGREE = 24 };

/* For 0 <= k <= n <= BERNSTEIN_MAX_DEGREE. */
double binomial(int n, int k);

/* From coefficients of powers of t, lowest first. `out` may be `powers`. */
void bernstein_from_powers(const double *powers, int degree, double *out);

double bernstein_value(const double *coefficients, int degree, double t);

/* `out` has degree a_degree + b_degree, and is neither input. */
void bernstein_product(const double *a, int a_degree, const double *b, int b_degree, double *out);

/* Widens `known` to take in every value of the polynomial, to about 1e-13 of its size. It is
 * quick when the polynomial is inside already. */
struct range bernstein_extent(const double *coefficients, int degree, struct range known);
