#include "core/robot/interpolant.h"

#include <string.h>

#include "core/base/bernstein.h"
#include "core/base/polynomial.h"

/* (1 − cos(kπ/5))/2 */
const double NODE_AT[NODES] = {
    0, 0.09549150281252627, 0.3454915028125263, 0.6545084971874737, 0.9045084971874737, 1};

double node_weights[NODES][NODES];

/* A node's weights are its Lagrange polynomial, a product of lines, in Bernstein form. */
__attribute__((constructor)) static void find_node_weights(void) {
    for (int node = 0; node < NODES; node++) {
        double product[NODES] = {1};
        for (int other = 0, degree = 0; other < NODES; other++) {
            if (other == node)
                continue;
            double apart = NODE_AT[node] - NODE_AT[other];
            double at_start = -NODE_AT[other] / apart;
            double at_end = (1 - NODE_AT[other]) / apart;
            degree++;
            for (int k = degree; k >= 0; k--)
                product[k] =
                    ((degree - k) * at_start * product[k] + (k ? k * at_end * product[k - 1] : 0)) /
                    degree;
        }
        for (int k = 0; k < NODES; k++)
            node_weights[k][node] = k % INTERPOLANT_DEGREE ? product[k] : k == node;
    }
}

void interpolate(const double *values, size_t step, double coefficients[NODES]) {
    for (size_t k = 0; k < NODES; k++) {
        coefficients[k] = 0;
        for (size_t node = 0; node < NODES; node++)
            coefficients[k] += node_weights[k][node] * values[node * step];
    }
}

int extreme_places(const double *coefficients, int degree, double places[NODES]) {
    double powers[NODES];
    memcpy(powers, coefficients, (size_t)(degree + 1) * sizeof *powers);
    for (int round = 1; round <= degree; round++)
        for (int k = degree; k >= round; k--)
            powers[k] -= powers[k - 1];
    for (int k = 0; k <= degree; k++)
        powers[k] *= binomial(degree, k);
    polynomial_derivative(powers, degree, powers);
    int turns = polynomial_crossings(powers, degree - 1, places + 1);
    places[0] = 0;
    places[turns + 1] = 1;
    return turns + 2;
}
