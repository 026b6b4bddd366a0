#include "core/base/bernstein.h"

#include <string.h>

/* How closely an extreme value is located, relative to the largest coefficient. */
static const double EXTENT_TOLERANCE = 1e-13;
/* Halving a span quarters the gap between coefficients and values, so this is never the limit. */
enum { MAX_HALVINGS = 30 };

static double pascal[BERNSTEIN_MAX_DEGREE + 1][BERNSTEIN_MAX_DEGREE + 1];

__attribute__((constructor)) static void fill_pascal(void) {
    for (int n = 0; n <= BERNSTEIN_MAX_DEGREE; n++) {
        pascal[n][0] = 1;
        for (int k = 1; k <= n; k++)
            pascal[n][k] = pascal[n - 1][k - 1] + pascal[n - 1][k];
    }
}

double binomial(int n, int k) {
    return pascal[n][k];
}

void bernstein_from_powers(const double *powers, int degree, double *out) {
    for (int k = 0; k <= degree; k++)
        out[k] = powers[k] / binomial(degree, k);
    for (int round = 0; round < degree; round++)
        for (int k = degree; k > round; k--)
            out[k] += out[k - 1];
}

/* De Casteljau's algorithm: `right` becomes the part beyond t, and `left` the part before it. */
static void split(double *right, int degree, double t, double *left) {
    for (int round = 0; round <= degree; round++) {
        left[round] = right[0];
        for (int k = 0; k < degree - round; k++)
            right[k] += t * (right[k + 1] - right[k]);
    }
}

double bernstein_value(const double *coefficients, int degree, double t) {
    double left[BERNSTEIN_MAX_DEGREE + 1];
    double right[BERNSTEIN_MAX_DEGREE + 1];
    memcpy(right, coefficients, (size_t)(degree + 1) * sizeof *right);
    split(right, degree, t, left);
    return right[0];
}

void bernstein_product(const double *a, int a_degree, const double *b, int b_degree, double *out) {
    int degree = a_degree + b_degree;
    memset(out, 0, (size_t)(degree + 1) * sizeof *out);
    for (int i = 0; i <= a_degree; i++)
        for (int j = 0; j <= b_degree; j++)
            out[i + j] += binomial(a_degree, i) * binomial(b_degree, j) * a[i] * b[j];
    for (int k = 0; k <= degree; k++)
        out[k] /= binomial(degree, k);
}

static bool reaches_beyond(const double *coefficients, int degree, struct range known,
                           double margin) {
    for (int k = 1; k < degree; k++)
        if (coefficients[k] > known.most + margin || coefficients[k] < known.least - margin)
            return true;
    return false;
}

struct range bernstein_extent(const double *coefficients, int degree, struct range known) {
    double parts[MAX_HALVINGS][BERNSTEIN_MAX_DEGREE + 1];
    double margin = 0;
    for (int k = 0; k <= degree; k++) {
        parts[0][k] = coefficients[k];
        margin = greater(EXTENT_TOLERANCE * fabs(coefficients[k]), margin);
    }
    known = range_including(range_including(known, coefficients[0]), coefficients[degree]);
    for (int top = 0; top >= 0;) {
        if (top + 1 < MAX_HALVINGS && reaches_beyond(parts[top], degree, known, margin)) {
            split(parts[top], degree, 0.5, parts[top + 1]);
            known = range_including(known, parts[top++][0]);
        } else {
            top--;
        }
    }
    return known;
}
