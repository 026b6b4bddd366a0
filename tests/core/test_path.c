#include "tests/core/fixture.h"

#include "core/base/lanes.h"
#include "core/path/path.h"

static struct path build(struct path_request given, size_t joints, bool smooth) {
    struct request request = {.joints = joints, .path = given};
    struct path path;
    assert_true(path_build(&workspace, &request, smooth, &path));
    return path;
}

static double derivative(const struct path *path, struct place place, size_t joint, int order) {
    double q[4 * MAX_LANES];
    path_evaluate(path, place, 3, q);
    return q[(size_t)order * MAX_LANES + joint];
}

static void assert_smooth(const struct path *path, int order) {
    for (size_t i = 1; i < path->count; i++)
        for (size_t j = 0; j < path->joints; j++)
            for (int k = 0; k <= order; k++)
                assert_near(
                    derivative(path, (struct place){i, 0}, j, k),
                    derivative(path, (struct place){i - 1, path->pieces[i - 1].length}, j, k),
                    1e-12);
}

static void not_a_knot_reproduces_a_cubic(void **state) {
    (void)state;
    struct path path = build((struct path_request){.kind = PATH_SPLINE,
                                                   .count = 5,
                                                   .ends = ENDS_NOT_A_KNOT,
                                                   .knots = NUMBERS(0, 0.5, 2, 3, 5),
                                                   .waypoints = NUMBERS(0, 0.125, 8, 27, 125)},
                             1, false);
    for (size_t i = 0; i < path.count; i++)
        assert_near(derivative(&path, (struct place){i, 0.25}, 0, 0),
                    pow(path.pieces[i].from_s + 0.25, 3), 1e-12);
}

static void natural_and_clamped_ends(void **state) {
    (void)state;
    struct path_request given = {.kind = PATH_SPLINE, .count = 4, .waypoints = NUMBERS(0, 2, 1, 4)};
    for (int order = 1; order <= 2; order++) {
        given.ends = order == 1 ? ENDS_CLAMPED : ENDS_NATURAL;
        struct path path = build(given, 1, false);
        assert_smooth(&path, 2);
        assert_near(derivative(&path, (struct place){0, 0}, 0, order), 0, 1e-14);
        assert_near(derivative(&path, path_end(&path), 0, order), 0, 1e-14);
        assert_near(path.domain.most, 6, 0);
    }
}

static void corners_pass_at_the_deviation(void **state) {
    (void)state;
    for (int smooth = 0; smooth <= 1; smooth++) {
        struct path path =
            build((struct path_request){.kind = PATH_POLYLINE,
                                        .count = 5,
                                        .max_deviation = 0.05,
                                        .waypoints = NUMBERS(0, 0, 0.95, 0, 1, 0, 1, 0, 1, 1)},
                  2, smooth);
        assert_int_equal(path.count, 4);
        assert_smooth(&path, 1 + smooth);
        struct place corner = path.waypoints[3];
        assert_near(hypot(derivative(&path, corner, 0, 0) - 1, derivative(&path, corner, 1, 0)),
                    0.05, 1e-15);
        assert_near(path_s(&path, path.waypoints[1]), 0.95, 1e-15);
    }
}

static void a_zone_gets_breakpoints_on_a_straight_leg(void **state) {
    (void)state;
    struct zone zone = {.from_waypoint = 1, .to_waypoint = 2};
    struct request request = {
        .joints = 1,
        .zone_count = 1,
        .zones = &zone,
        .path = {.kind = PATH_POLYLINE, .count = 5, .waypoints = NUMBERS(0, 1, 3, 4, 7)}};
    struct path path;
    assert_true(path_build(&workspace, &request, false, &path));
    assert_int_equal(path.count, 3);
    for (size_t i = 0; i < 5; i++)
        assert_near(derivative(&path, path.waypoints[i], 0, 0), request.path.waypoints[i], 0);
}

/* Slopes 1, 3, 0, 2 and −1, each for a unit of s. */
static void piecewise_stops_only_where_it_turns(void **state) {
    (void)state;
    struct path path =
        build((struct path_request){.kind = PATH_PIECEWISE,
                                    .count = 6,
                                    .degree = 1,
                                    .knots = NUMBERS(0, 1, 2, 3, 4, 5),
                                    .coefficients = NUMBERS(1, 3, 0, 2, -1, 0, 1, 4, 4, 6)},
              1, false);
    assert_int_equal(path.count, 4);
    for (size_t i = 0; i < 3; i++) {
        assert_false(path.pieces[i].stop);
        assert_near(derivative(&path, (struct place){i, 0}, 0, 1), 1, 1e-15);
    }
    assert_true(path.pieces[3].stop);
    assert_near(path_s(&path, (struct place){1, 1.5}), 1.5, 1e-15);
    assert_near(path.last[0], 5, 0);
}

static void piecewise_welds_rounded_pieces_and_refuses_gaps(void **state) {
    (void)state;
    struct request request = {.joints = 1,
                              .path = {.kind = PATH_PIECEWISE,
                                       .count = 3,
                                       .degree = 1,
                                       .knots = NUMBERS(0, 1, 2),
                                       .coefficients = NUMBERS(1, 1, 0, 1.000001)}};
    struct path path = build(request.path, 1, false);
    assert_smooth(&path, 1);
    assert_string_equal(workspace.warnings[0].code, "pieces_welded");
    request.path.coefficients = NUMBERS(1, 1, 0, 1.001);
    assert_false(path_build(&workspace, &request, false, &path));
    assert_string_equal(workspace.fault.field, "/path/breakpoints/1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WORKSPACE_TEST(not_a_knot_reproduces_a_cubic),
        WORKSPACE_TEST(natural_and_clamped_ends),
        WORKSPACE_TEST(corners_pass_at_the_deviation),
        WORKSPACE_TEST(a_zone_gets_breakpoints_on_a_straight_leg),
        WORKSPACE_TEST(piecewise_stops_only_where_it_turns),
        WORKSPACE_TEST(piecewise_welds_rounded_pieces_and_refuses_gaps),
    };
    return cmocka_run_group_tests_name("core/path", tests, NULL, NULL);
}
