/* One test for each kind of fault that other retimers are known for. Expected values are closed
 * forms: a straight move of length d that reaches speed v takes d/v + v/a, and otherwise 2·√(d/a).
 */
#include <math.h>
#include <string.h>

#include "tests/support/api_client.h"

#define SAMPLED ",'output':{'sample_period':0.001}"
#define TWO_LEGS "'path':{'type':'polyline','waypoints':[[0],[2],[4]]}," UNIT_LIMITS

/* The default grid's promise, for a time within the motion. */
static const double NEAR_OPTIMUM = 0.005;

static double peak(const char *pointer, size_t joint) {
    const json_t *rows = answer_find(pointer);
    double most = 0;
    assert_true(json_array_size(rows) > 1);
    for (size_t k = 0; k < json_array_size(rows); k++)
        most = fmax(most, fabs(json_number_value(json_array_get(json_array_get(rows, k), joint))));
    return most;
}

static bool has_warning(const char *code) {
    const json_t *warnings = answer_find("/warnings");
    for (size_t k = 0; k < json_array_size(warnings); k++)
        if (strcmp(json_string_value(json_object_get(json_array_get(warnings, k), "code")), code) ==
            0)
            return true;
    return false;
}

/* q = 3s² − 2s³ on gridpoints 0, ¼, ¾, 1. Its slope is 9/8 at the inner two and 3/2 between them,
 * so a speed that is at the limit on the gridpoints passes it by a third. */
static void limits_hold_between_gridpoints(void **state) {
    (void)state;
#define COARSE                                                                 \
    "'path':{'waypoints':[[0],[1]],'ends':'clamped'},'limits':{'velocity':1}," \
    "'grid':[0,0.25,0.75,1],'scheme':'%s','solver':'%s'" SAMPLED
    const char *const solvers[] = {"planar", "lp_solve"};
    for (size_t k = 0; k < COUNT_OF(solvers); k++) {
        client_retime("{" COARSE "}", "interpolation", solvers[k]);
        answer_expect("/guarantee", "'gridpoints'");
        answer_expect_near("/usage/velocity/0", 4.0 / 3, 1e-9);
        assert_true(peak("/trajectory/velocity", 0) > 1.33);

        client_retime("{" COARSE "}", "strict", solvers[k]);
        answer_expect("/guarantee", "'continuous'");
        assert_true(peak("/trajectory/velocity", 0) <= 1 + 1e-9);
        assert_true(answer_number("/usage/velocity/0") <= 1 + 1e-9);
    }
}

/* Stopping from 1 at 2 takes a distance of exactly ¼. Cruising at the limit leaves no room at all.
 */
static void what_is_only_just_feasible_is_solved(void **state) {
    (void)state;
    client_retime("{'path':{'waypoints':[[0],[0.25]]}," UNIT_LIMITS ",'start':{'speed':1}}");
    answer_expect_near("/duration", 0.5, 1e-9);
    client_retime("{" UNIT_MOVE ",'start':{'velocity':[1]},'end':{'velocity':[1]}}");
    answer_expect_near("/duration", 1, 1e-9);
    client_retime("{'path':{'waypoints':[[0,5],[1,5]]},"
                  "'limits':{'velocity':[1,0],'acceleration':[2,0]}}");
    answer_expect_optimum("/duration", UNIT_DURATION);
}

/* q = 4s(1 − s) goes out to 1 and back, through a point of zero inertia. */
#define OUT_AND_BACK \
    "'path':{'type':'piecewise','breakpoints':[0,1],'coefficients':[[[-4]],[[4]],[[0]]]},"

static void no_stall_where_a_joint_reverses(void **state) {
    (void)state;
    client_retime("{" OUT_AND_BACK UNIT_LIMITS "}");
    answer_expect_optimum("/duration", 2 * UNIT_DURATION);
    const char *const schemes[] = {"strict", "interpolation"};
    for (size_t k = 0; k < COUNT_OF(schemes); k++)
        for (int intervals = 3; intervals < 40; intervals++) {
            client_retime("{" OUT_AND_BACK UNIT_LIMITS ",'grid':%d,'scheme':'%s'}", intervals,
                          schemes[k]);
            assert_true(answer_number("/duration") < 2 * UNIT_DURATION * (1 + 2.0 / intervals));
        }
}

static void tiny_moves_take_their_time(void **state) {
    (void)state;
    const char *const kinds[] = {"spline", "polyline"};
    const double lengths[] = {1e-6, 1e-9, 1e-12, 1e-15, 1e-30};
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        for (size_t i = 0; i < COUNT_OF(lengths); i++) {
            client_retime("{'path':{'type':'%s','waypoints':[[0,1],[%g,1]]}," UNIT_LIMITS SAMPLED
                          "}",
                          kinds[k], lengths[i]);
            answer_expect_optimum("/duration", 2 * sqrt(lengths[i] / 2));
            answer_expect_near("/trajectory/position/-1/0", lengths[i], 0);
            answer_expect("/trajectory/velocity/-1", "[0.0,0.0]");
        }
    client_retime("{'path':{'waypoints':[[1],[1.0000000000000002]]}," UNIT_LIMITS "}");
    answer_expect_optimum("/duration", 2 * sqrt(0x1p-52 / 2));
}

static void repeated_waypoints_take_no_time(void **state) {
    (void)state;
    const char *const kinds[] = {"spline", "polyline"};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        client_retime("{'path':{'type':'%s','waypoints':[[0],[0],[0.5],[0.5],[1],[1]]}," UNIT_LIMITS
                      "}",
                      kinds[k]);
        answer_expect_optimum("/duration", UNIT_DURATION);
        answer_expect("/waypoint_times/1", "0.0");
        answer_expect_near("/waypoint_times/2", UNIT_DURATION / 2, NEAR_OPTIMUM);
        answer_expect_near("/waypoint_times/3", answer_number("/waypoint_times/2"), 0);
        answer_expect_near("/waypoint_times/4", answer_number("/duration"), 0);

        client_retime("{'path':{'type':'%s','waypoints':[[3],[3],[3]]}," UNIT_LIMITS SAMPLED "}",
                      kinds[k]);
        answer_expect("/waypoint_times", "[0.0,0.0,0.0]");
        answer_expect("/trajectory/position", "[[3.0]]");
    }
}

static void reversals_are_two_moves(void **state) {
    (void)state;
    const char *const paths[] = {
        "'waypoints':[[0,0],[1,0],[0,0]]", "'waypoints':[[0,0],[1,0],[0,1e-9]]",
        "'type':'polyline','waypoints':[[0,0],[1,0],[0,0]]",
        "'type':'polyline','waypoints':[[0,0],[1,0],[0,1e-9]]",
        ("'type':'hermite','waypoints':[[0,0],[1,0],[0,0]],'knots':[0,1,2],"
         "'tangents':[[0,0],[0,0],[0,0]]")};
    for (size_t k = 0; k < COUNT_OF(paths); k++) {
        client_retime("{'path':{%s}," UNIT_LIMITS "}", paths[k]);
        answer_expect_optimum("/duration", 2 * UNIT_DURATION);
        answer_expect_near("/waypoint_times/1", UNIT_DURATION, NEAR_OPTIMUM);
    }
    /* Rounded, the turn comes max_deviation early. */
    client_retime(
        "{'path':{'type':'polyline','waypoints':[[0],[1],[0]],'max_deviation':0.125}," UNIT_LIMITS
        "}");
    answer_expect_optimum("/duration", 2 * (UNIT_DURATION - 0.125));
}

static void nothing_depends_on_units(void **state) {
    (void)state;
    const double scales[] = {1e-9, 1e-3, 1, 1e6};
    for (size_t i = 0; i < 64; i++) {
        double length = scales[i % 4];
        double time = scales[i / 4 % 4];
        client_retime("{'path':{'waypoints':[[0],[%g]],'knots':[0,%g],'ends':'clamped'},"
                      "'limits':{'velocity':%g,'acceleration':%g}}",
                      length, scales[i / 16], length / time, 2 * length / time / time);
        answer_expect_optimum("/duration", UNIT_DURATION * time);
    }
}

/* Up to 1 in ½ s, cruise 1.5625, down to ½ in ¼ s; then cruise 1.9375 at ½, and stop in ¼ s. */
static void a_zone_is_entered_at_its_speed(void **state) {
    (void)state;
#define ZONE ",'zones':[{'from_waypoint':1,'to_waypoint':2,'limits':{'velocity':%g}}]"
    client_retime("{" TWO_LEGS ZONE "}", 0.5);
    answer_expect_optimum("/waypoint_times/1", 0.5 + 1.5625 + 0.25);
    answer_expect_optimum("/duration", 2.3125 + 3.875 + 0.25);
    client_retime("{" TWO_LEGS ZONE "}", 50.0);
    answer_expect_optimum("/duration", 4.5);
    client_retime("{'path':{'type':'polyline','waypoints':[[0],[2],[2],[4]]}," UNIT_LIMITS ZONE "}",
                  0.5);
    assert_true(has_warning("zone_without_length"));
    answer_expect_optimum("/duration", 4 / 0.5 + 0.25);
}

/* Joint 1 binds: from ½ up to 1 in ¼ s and down to ¼ in ⅜ s, which leaves 3.578125 to cruise. */
static void ends_are_given_as_joint_velocities(void **state) {
    (void)state;
    const char *const paths[] = {"'type':'polyline'", "'type':'spline'",
                                 "'ends':'natural','knots':[0,0.001]"};
    for (size_t k = 0; k < COUNT_OF(paths); k++) {
        client_retime("{'path':{%s,'waypoints':[[0,0],[3,4]]}," UNIT_LIMITS SAMPLED
                      ",'start':{'velocity':[0.375,0.5]},'end':{'velocity':[0.1875,0.25]}}",
                      paths[k]);
        answer_expect_optimum("/duration", 0.25 + 3.578125 + 0.375);
        answer_expect("/trajectory/velocity/0", "[0.375,0.5]");
        answer_expect("/trajectory/velocity/-1", "[0.1875,0.25]");
        answer_expect_near("/trajectory/velocity/1/1", 0.502, 1e-4);
    }
    client_ask(TO_RETIME, "{'path':{'type':'polyline','waypoints':[[0,0],[3,4]]}," UNIT_LIMITS
                          ",'start':{'velocity':[0.5,0]}}");
    answer_expect_invalid("/start/velocity", "along the path");
}

static void corners_stop_and_collinear_points_do_not(void **state) {
    (void)state;
    client_retime(
        "{'path':{'type':'polyline','waypoints':[[0,0],[0.0625,0],[1,0],[2,0],[2,1]]}," UNIT_LIMITS
        "}");
    const double times[] = {0, 0.25, 1.25, 2.5, 4};
    for (size_t i = 0; i < COUNT_OF(times); i++)
        assert_true(fabs(json_number_value(json_array_get(answer_find("/waypoint_times"), i)) -
                         times[i]) <= NEAR_OPTIMUM * times[i]);
}

static void a_swinging_spline_is_pointed_out(void **state) {
    (void)state;
    client_retime(
        "{'path':{'waypoints':[[0],[1],[1.1],[2]],'knots':[0,1,1.01,2]}," UNIT_LIMITS SAMPLED "}");
    assert_true(peak("/trajectory/position", 0) > 2.5);
    assert_true(has_warning("spline_overshoot"));
    assert_non_null(strstr(answer_string("/warnings/0/detail"), "polyline"));
    client_retime("{'path':{'waypoints':[[0,0],[1,0.5],[2,-0.3]]}," UNIT_LIMITS "}");
    assert_false(has_warning("spline_overshoot"));
}

static void expect_problem(unsigned status, const char *code) {
    assert_int_equal(status, 422);
    assert_string_equal(answer_string("/code"), code);
}

/* The wrist can stop within its ¼ from 1, where the path moves √2 times as fast. */
static void a_boundary_speed_out_of_reach_gets_its_range(void **state) {
    (void)state;
#define SHORT_MOVE                                                              \
    "'joint_names':['elbow','wrist'],'path':{'waypoints':[[0,0],[0.25,0.25]]}," \
    "'limits':{'velocity':[%g,9],'acceleration':[8,2]},'%s':{'speed':3}"
    const char *const sides[] = {"start", "end"};
    for (size_t k = 0; k < COUNT_OF(sides); k++) {
        expect_problem(client_ask(TO_RETIME, "{" SHORT_MOVE "}", 9.0, sides[k]), "infeasible");
        answer_expect("/limit", "'acceleration'");
        answer_expect("/joint", "1");
        answer_expect("/joint_name", "'wrist'");
        answer_expect("/feasible_speed/0", "0.0");
        answer_expect_near("/feasible_speed/1", M_SQRT2, 1e-6);

        expect_problem(client_ask(TO_RETIME, "{" SHORT_MOVE "}", 0.5, sides[k]), "infeasible");
        answer_expect("/limit", "'velocity'");
        answer_expect("/joint", "0");
        answer_expect("/waypoint", k ? "1" : "0");
        answer_expect_near("/feasible_speed/1", M_SQRT2 / 2, 1e-6);
    }
}

static void an_obstacle_is_named_with_its_place(void **state) {
    (void)state;
#define LAST_LEG_TURNS "'path':{'type':'polyline','waypoints':[[0,0],[1,0],[3,0],[3,1]]},"
    const char *const limits[][2] = {{"velocity", "acceleration"}, {"acceleration", "velocity"}};
    for (size_t k = 0; k < COUNT_OF(limits); k++) {
        expect_problem(client_ask(TO_RETIME, "{" LAST_LEG_TURNS "'limits':{'%s':[1,0],'%s':1}}",
                                  limits[k][0], limits[k][1]),
                       "infeasible");
        assert_string_equal(answer_string("/limit"), limits[k][0]);
        answer_expect("/joint", "1");
        assert_true(answer_number("/s") >= 3 && answer_number("/s") <= 4);
        assert_true(answer_number("/waypoint") >= 2);
    }
    expect_problem(client_ask(TO_RETIME, "{" LAST_LEG_TURNS "'limits':{'velocity':[1,null]}}"),
                   "unbounded");
    assert_true(answer_number("/s") >= 3 && answer_number("/s") <= 4);
}

/* Without an acceleration limit the speed steps, and without a velocity limit it never cruises. */
static void one_kind_of_limit_is_enough(void **state) {
    (void)state;
    client_retime("{" OUT_AND_BACK "'limits':{'velocity':1}}");
    answer_expect_optimum("/duration", 2);
    client_retime("{" OUT_AND_BACK "'limits':{'acceleration':4}}");
    answer_expect_optimum("/duration", 2);
    client_retime("{" UNIT_PATH ",'limits':{'acceleration':{'min':-1,'max':3}}}");
    answer_expect_optimum("/duration", sqrt(2 * (1 + 1.0 / 3)));
}

/* At a nominal speed of 1 throughout, s is the time, so samples fall on known places. The
 * expected values are from SciPy's CubicSpline. */
static void spline_ends_are_those_of_scipy(void **state) {
    (void)state;
#define FIVE_POINTS "'waypoints':[[0],[1],[0.5],[2],[-1]],'knots':[0,1,1.5,3.5,4]"
    const struct {
        const char *path;
        double expected[3]; /* at s = 0.5, 2.5 and 3.75 */
    } cases[] = {{FIVE_POINTS, {0.8226214574898785, 2.2292510121457494, 0.670135374493927}},
                 {FIVE_POINTS ",'ends':'natural'",
                  {0.8226214574898785, 2.2292510121457494, 0.670135374493927}},
                 {FIVE_POINTS ",'ends':'clamped'",
                  {0.5587305447470817, 2.9688715953307385, 0.06462791828793779}},
                 {FIVE_POINTS ",'ends':'not-a-knot'",
                  {1.3630841121495325, 2.0817757009345796, 0.8438960280373832}},
                 {"'waypoints':[[0],[1],[-1]],'knots':[0,1,4],'ends':'not-a-knot'",
                  {0.6041666666666667, 0.9375, -0.546875}}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        client_retime(
            "{'path':{%s},'limits':{'velocity':100},'start':{'speed':1},'end':{'speed':1},"
            "'objective':{'nominal_speed':1},'output':{'sample_period':0.25}}",
            cases[k].path);
        answer_expect_near("/trajectory/position/2/0", cases[k].expected[0], 1e-9);
        answer_expect_near("/trajectory/position/10/0", cases[k].expected[1], 1e-9);
        answer_expect_near("/trajectory/position/15/0", cases[k].expected[2], 1e-9);
    }
}

/* Joint 0 starts to move at the corner, where its acceleration limit bounds ṡ² alone. */
static void a_leg_along_an_axis_needs_no_fine_grid(void **state) {
    (void)state;
    client_retime("{'path':{'type':'polyline','waypoints':[[0,0],[0,1.1],[2.2,1.9]],"
                  "'max_deviation':0.1},'limits':{'velocity':2,'acceleration':1}}");
    answer_expect("/warnings", "[]");
    assert_true(answer_length("/parameterization/s") < 500);
}

/* Joint 0 limits the speeding up, so the path speed is √(2·0.7·0.1) times |d|/d₀. */
static void the_highest_end_speed_can_be_asked_for(void **state) {
    (void)state;
#define TO_SPEED                                                                                \
    "{'path':{'type':'polyline','waypoints':[[0,0],[0.1,0.04]]},'limits':{'acceleration':0.7}," \
    "'end':{'speed':%.17g}}"
    client_expect_status(client_ask(TO_RETIME, TO_SPEED, 1.5), 422);
    answer_expect_near("/feasible_speed/1", sqrt(0.14 * 1.16), 1e-9);
    client_retime(TO_SPEED, answer_number("/feasible_speed/1"));
    answer_expect_near("/duration", sqrt(2 * 0.1 / 0.7), 1e-9);
    answer_expect("/parameterization/speed/0", "0.0");
}

/* At a clamped end q̈ = 6ṡ², however low the velocity limit is. */
static void sets_are_exact_at_a_clamped_end(void **state) {
    (void)state;
    client_expect_status(client_ask(TO_SETS, "{'path':{'waypoints':[[0],[1]],'ends':'clamped'},"
                                             "'limits':{'velocity':0.001,'acceleration':6}}"),
                         200);
    answer_expect_near("/start_speed/1", 1, NEAR_OPTIMUM);
    answer_expect_near("/end_speed/1", 1, NEAR_OPTIMUM);
}

static void a_stop_for_rounded_coefficients_is_pointed_out(void **state) {
    (void)state;
    client_retime("{'path':{'type':'piecewise','breakpoints':[0,1,2],"
                  "'coefficients':[[[1,0],[1,0.0001]],[[0,0],[1,0]]]}," UNIT_LIMITS "}");
    answer_expect_optimum("/duration", 2 * UNIT_DURATION);
    assert_true(has_warning("stop_at_slight_corner"));
}

/* Rounding leaves 3e-13 of ṡ² where the greedy pass halts, and the last interval would take days.
 */
static void a_halt_is_seen_through_rounding(void **state) {
    (void)state;
    client_retime("{'path':{'type':'hermite','waypoints':[[-1],[0],[0]],'knots':[0,1,2],"
                  "'tangents':[[2],[1],[1]]},'limits':{'velocity':2,'acceleration':1},"
                  "'grid':20,'scheme':'collocation'}");
    assert_true(has_warning("stall_avoided") && answer_number("/duration") < 5);
}

/* The joint goes from 1 down to -1 before it turns, so it can start at its velocity limit. */
static void a_coarse_grid_does_not_refuse_a_feasible_start(void **state) {
    (void)state;
    const char *const solvers[] = {"planar", "lp_solve"};
    for (size_t k = 0; k < COUNT_OF(solvers); k++) {
        client_retime("{'path':{'type':'hermite','waypoints':[[1],[-1],[-1]],'knots':[0,0.5,1],"
                      "'tangents':[[-1],[2],[1]]}," UNIT_LIMITS ",'start':{'velocity':[-0.5]},"
                      "'grid':10,'solver':'%s'}",
                      solvers[k]);
        assert_string_equal(answer_string("/solver"), solvers[k]);
        answer_expect_near("/parameterization/speed/0", 0.5, 1e-9);
    }
}

/* On the first piece joint 1 is straight, so it can be at its limit on a whole interval. That must
 * not hide what joint 0 loses there. An independent solver takes 2.46619 s on a fine grid. */
static void a_joint_at_its_limit_does_not_hide_another(void **state) {
    (void)state;
    client_retime("{'path':{'type':'hermite','waypoints':[[0,0.5],[1,0.7],[1.2,0.9],[1.7,1]],"
                  "'knots':[1,1.5,2,2.5],'tangents':[[2.8,0.4],[0.666667,0.4],[0.571429,0.266667],"
                  "[1.3,0.1]]}," UNIT_LIMITS "}");
    answer_expect_optimum("/duration", 2.46619);
}

/* q = s⁴, and the minimum-jerk polynomial to six decimals: tangents that fade toward an end. */
static void a_fading_tangent_draws_no_warning(void **state) {
    (void)state;
    const char *const pieces[] = {"[0,1],'coefficients':[[[1]],[[0]],[[0]],[[0]],[[0]]]",
                                  "[0,0.3],'coefficients':[[[2469.135802]],[[-1851.851852]],[[370."
                                  "37037]],[[0]],[[0]],[[0]]]"};
    for (size_t k = 0; k < COUNT_OF(pieces); k++) {
        client_retime("{'path':{'type':'piecewise','breakpoints':%s}," UNIT_LIMITS "}", pieces[k]);
        answer_expect_optimum("/duration", UNIT_DURATION);
        answer_expect("/warnings", "[]");
    }
}

/* The tangent falls to a millionth in the middle, and the joint should pass there at speed. */
static void a_tangent_that_almost_vanishes_is_warned_of(void **state) {
    (void)state;
    client_retime("{'path':{'type':'hermite','waypoints':[[0],[1],[2]],'knots':[0,1,2],"
                  "'tangents':[[1],[1e-6],[1]]},'limits':{'acceleration':2}}");
    assert_true(has_warning("grid_not_converged") || answer_number("/duration") < 2.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {CLIENT_TEST(limits_hold_between_gridpoints),
                                       CLIENT_TEST(what_is_only_just_feasible_is_solved),
                                       CLIENT_TEST(no_stall_where_a_joint_reverses),
                                       CLIENT_TEST(tiny_moves_take_their_time),
                                       CLIENT_TEST(repeated_waypoints_take_no_time),
                                       CLIENT_TEST(reversals_are_two_moves),
                                       CLIENT_TEST(nothing_depends_on_units),
                                       CLIENT_TEST(a_zone_is_entered_at_its_speed),
                                       CLIENT_TEST(ends_are_given_as_joint_velocities),
                                       CLIENT_TEST(corners_stop_and_collinear_points_do_not),
                                       CLIENT_TEST(a_swinging_spline_is_pointed_out),
                                       CLIENT_TEST(a_boundary_speed_out_of_reach_gets_its_range),
                                       CLIENT_TEST(an_obstacle_is_named_with_its_place),
                                       CLIENT_TEST(one_kind_of_limit_is_enough),
                                       CLIENT_TEST(spline_ends_are_those_of_scipy),
                                       CLIENT_TEST(a_leg_along_an_axis_needs_no_fine_grid),
                                       CLIENT_TEST(the_highest_end_speed_can_be_asked_for),
                                       CLIENT_TEST(sets_are_exact_at_a_clamped_end),
                                       CLIENT_TEST(a_stop_for_rounded_coefficients_is_pointed_out),
                                       CLIENT_TEST(a_fading_tangent_draws_no_warning),
                                       CLIENT_TEST(a_tangent_that_almost_vanishes_is_warned_of),
                                       CLIENT_TEST(a_halt_is_seen_through_rounding),
                                       CLIENT_TEST(a_coarse_grid_does_not_refuse_a_feasible_start),
                                       CLIENT_TEST(a_joint_at_its_limit_does_not_hide_another)};
    api_start();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
