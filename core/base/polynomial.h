/* Polynomials of low degree as coefficients of powers, lowest first. */
#pragma once

enum { POLYNOMIAL_MAX_DEGREE = 5 };

static inline double polynomial_value(const double *powers, int degree, double t) {
    double value = powers[degree];
    for (int k = degree - 1; k >= 0; k--)
        value = value * t + powers[k];
    return value;
}

/* `out` has one degree less, and may be `powers`. */
static inline void polynomial_derivative(const double *powers, int degree, double *out) {
    for (int k = 0; k < degree; k++)
        out[k] = (k + 1) * powers[k + 1];
}

/* Rewrites p(t) as p(origin + t). */
static inline void polynomial_shift(double *powers, int degree, double origin) {
    for (int done = 0; done < degree; done++)
        for (int k = degree - 1; k >= done; k--)
            powers[k] += origin * powers[k + 1];
}

/* Where the polynomial changes sign within (0, 1), in ascending order. Returns how many places. */
int polynomial_crossings(const double *powers, int degree, double *out);
