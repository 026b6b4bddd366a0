// time_toppra ROUNDS: solves requests with toppra's C++ library and its Seidel solver. The clock
// covers what retimer's setup, backward and forward do: the spline, the constraints and the passes.
#include <jansson.h>

#include "tests/bench/stopwatch.h"

// The library comes from PyPI with `make bench`; the linters also read this file without it.
#if __has_include(<toppra/toppra.hpp>)
#include <toppra/algorithm/toppra.hpp>
#include <toppra/constraint/linear_joint_acceleration.hpp>
#include <toppra/constraint/linear_joint_velocity.hpp>
#include <toppra/geometric_path/piecewise_poly_path.hpp>
#include <toppra/solver/seidel.hpp>

namespace {

toppra::Vector read_vector(const json_t *list) {
    toppra::Vector vector(json_array_size(list));
    for (Eigen::Index i = 0; i < vector.size(); i++)
        vector[i] = json_number_value(json_array_get(list, static_cast<size_t>(i)));
    return vector;
}

// A natural spline with knots, symmetric limits, and a count of intervals.
struct Request {
    toppra::Vectors waypoints;
    toppra::Vector knots, velocity, acceleration;
    int intervals = 0;
};

Request read_request(const char *text, size_t length) {
    Request request;
    json_t *root = json_loadb(text, length, 0, nullptr);
    json_t *waypoints = nullptr;
    json_t *knots = nullptr;
    json_t *velocity = nullptr;
    json_t *acceleration = nullptr;
    if (json_unpack(root, "{s{soso}s{soso}si}", "path", "waypoints", &waypoints, "knots", &knots,
                    "limits", "velocity", &velocity, "acceleration", &acceleration, "grid",
                    &request.intervals) != 0)
        stopwatch_fail("A request lacks its knots, a limit or its grid.");
    for (size_t i = 0; i < json_array_size(waypoints); i++)
        request.waypoints.push_back(read_vector(json_array_get(waypoints, i)));
    request.knots = read_vector(knots);
    request.velocity = read_vector(velocity);
    request.acceleration = read_vector(acceleration);
    json_decref(root);
    return request;
}

void print_vector(FILE *output, const char *name, const toppra::Vector &vector) {
    (void)fprintf(output, "\"%s\":[", name);
    for (Eigen::Index i = 0; i < vector.size(); i++)
        (void)fprintf(output, "%.17g%s", vector[i], i + 1 < vector.size() ? "," : "],");
}

int64_t solve(const char *text, size_t length, FILE *last_round) {
    const Request request = read_request(text, length);
    const toppra::BoundaryCond natural("natural");

    const int64_t began = stopwatch_ns();
    auto path = std::make_shared<toppra::PiecewisePolyPath>(toppra::PiecewisePolyPath::CubicSpline(
        request.waypoints, request.knots, {natural, natural}));
    auto velocity = std::make_shared<toppra::constraint::LinearJointVelocity>(-request.velocity,
                                                                              request.velocity);
    auto acceleration = std::make_shared<toppra::constraint::LinearJointAcceleration>(
        -request.acceleration, request.acceleration);
    acceleration->discretizationType(toppra::Interpolation);
    toppra::algorithm::TOPPRA algorithm({velocity, acceleration}, path);
    algorithm.setN(request.intervals);
    algorithm.solver(std::make_shared<toppra::solver::Seidel>());
    const toppra::ReturnCode code = algorithm.computePathParametrization(0, 0);
    const int64_t elapsed = stopwatch_ns() - began;

    if (last_round && code == toppra::ReturnCode::OK) {
        print_vector(last_round, "s", algorithm.getParameterizationData().gridpoints);
        print_vector(last_round, "x", algorithm.getParameterizationData().parametrization);
    }
    return elapsed;
}

} // namespace

int main(int, char **argv) {
    stopwatch_run(argv[1], solve);
    return 0;
}
#endif
