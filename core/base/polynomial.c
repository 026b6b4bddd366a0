#include "core/base/polynomial.h"

#include "core/base/range.h"

/* A crossing marks an extreme of the polynomial's integral, whose error is the square of this one.
 */
enum { BISECTIONS = 32 };

static int quadratic_crossings(double c, double b, double a, double *out) {
    double discriminant = b * b - 4 * a * c;
    if (!(discriminant > 0))
        return 0;
    double q = -(b + copysign(sqrt(discriminant), b)) / 2;
    double roots[2] = {lesser(q / a, c / q), greater(q / a, c / q)};
    int count = 0;
    for (int k = 0; k < 2; k++)
        if (roots[k] > 0 && roots[k] < 1)
            out[count++] = roots[k];
    return count;
}

/* Replaces the turning points in `places` with the crossings: there is at most one between two. */
static int crossings_between(const double *powers, int degree, double *places, int turns) {
    int count = 0;
    double from = 0;
    for (int k = 0; k <= turns; k++) {
        double low = from;
        double high = k < turns ? places[k] : 1;
        from = high;
        bool rising = polynomial_value(powers, degree, low) < 0;
        if (rising == (polynomial_value(powers, degree, high) < 0))
            continue;
        for (int step = 0; step < BISECTIONS; step++) {
            double middle = (low + high) / 2;
            if ((polynomial_value(powers, degree, middle) < 0) == rising)
                low = middle;
            else
                high = middle;
        }
        places[count++] = (low + high) / 2;
    }
    return count;
}

int polynomial_crossings(const double *powers, int degree, double *out) {
    if (degree <= 2)
        return quadratic_crossings(powers[0], degree > 0 ? powers[1] : 0,
                                   degree > 1 ? powers[2] : 0, out);
    double derivatives[POLYNOMIAL_MAX_DEGREE + 1][POLYNOMIAL_MAX_DEGREE + 1] = {
        {0}}; /* by degree */
    for (int k = 0; k <= degree; k++)
        // cppcheck-suppress arrayIndexOutOfBoundsCond ; it reads the test above backwards
        derivatives[degree][k] = powers[k];
    for (int d = degree; d > 2; d--)
        polynomial_derivative(derivatives[d], d, derivatives[d - 1]);
    int count = quadratic_crossings(derivatives[2][0], derivatives[2][1], derivatives[2][2], out);
    for (int d = 3; d <= degree; d++)
        count = crossings_between(derivatives[d], d, out, count);
    return count;
}
