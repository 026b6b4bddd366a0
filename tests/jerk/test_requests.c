/* Jerk limits as a client meets them, against closed forms. */
#include <math.h>
#include <string.h>

#include "tests/support/api_client.h"

#define LINE(length) "'path':{'type':'polyline','waypoints':[[0],[" length "]]}"
/* With UNIT_PATH: 0.2 s of jerk, 0.3 s of acceleration and 0.2 s of jerk reach the velocity limit
 * over a distance of 0.35. */
#define S_LIMITS "'limits':{'velocity':1,'acceleration':2,'jerk':10}"
#define S_MOVE UNIT_PATH "," S_LIMITS
#define SAMPLED "'output':{'sample_period':0.001}"
static const double S_DURATION = 1.7;

/* The time to reach a speed from rest, with no acceleration left; the mean speed is half of it. */
static double rise_time(double speed, double acceleration, double jerk) {
    return speed * jerk < acceleration * acceleration ? 2 * sqrt(speed / jerk)
                                                      : speed / acceleration + acceleration / jerk;
}

static double s_curve(double length, double velocity, double acceleration, double jerk) {
    double low = 0;
    double high = velocity;
    for (int k = 0; k < 100; k++) {
        double speed = (low + high) / 2;
        *(speed * rise_time(speed, acceleration, jerk) > length ? &high : &low) = speed;
    }
    return rise_time(low, acceleration, jerk) + length / low;
}

static void expect_between(const char *pointer, double least, double most) {
    double found = answer_number(pointer);
    if (!(found >= least && found <= most))
        fail_msg("%s is %.12g, outside [%.12g, %.12g]", pointer, found, least, most);
}

static void expect_fastest(double optimum) {
    expect_between("/duration", optimum * (1 - 1e-9), optimum * 1.01);
    answer_expect("/warnings", "[]");
}

static double sample(const char *column, size_t index) {
    json_t *rows = json_object_get(answer_find("/trajectory"), column);
    return json_number_value(json_array_get(json_array_get(rows, index), 0));
}

/* The first joint's acceleration changes no faster than this, from sample to sample. */
static void expect_jerk_within(double jerk) {
    for (size_t i = 1; i < answer_length("/trajectory/time"); i++)
        assert_true(fabs(sample("acceleration", i) - sample("acceleration", i - 1)) <=
                    jerk * 0.001001 * (1 + 1e-9));
}

static void s_curves_are_within_a_percent(void **state) {
    (void)state;
    for (int i = 0; i < 9; i++) {
        for (int k = 0; k < 12; k++) {
            double length = 1e-3 * pow(4.3, i);
            double jerk = 0.3 * pow(3.1, k);
            client_retime(
                "{" LINE("%.17g") ",'limits':{'velocity':1,'acceleration':2,'jerk':%.17g}}", length,
                jerk);
            expect_fastest(s_curve(length, 1, 2, jerk));
        }
    }
}

static void scale_does_not_matter(void **state) {
    (void)state;
    for (int size = -9; size <= 6; size += 3) {
        for (int knot = -6; knot <= 6; knot += 6) {
            client_retime("{'path':{'waypoints':[[0],[1e%d]],'knots':[0,1e%d]},'limits':{"
                          "'velocity':1e%d,'acceleration':2e%d,'jerk':10e%d}}",
                          size, knot, size, size, size);
            expect_fastest(S_DURATION);
        }
    }
}

static void rest_is_exact_even_where_the_tangent_is_zero(void **state) {
    (void)state;
    const char *const ends[] = {"natural", "clamped"};
    for (size_t k = 0; k < COUNT_OF(ends); k++) {
        client_retime("{'path':{'waypoints':[[0],[1]],'ends':'%s'}," S_LIMITS "," SAMPLED "}",
                      ends[k]);
        expect_fastest(S_DURATION);
        answer_expect("/trajectory/acceleration/0", "[0.0]");
        answer_expect("/trajectory/acceleration/-1", "[0.0]");
        answer_expect("/guarantee", "'continuous'");
        expect_between("/usage/jerk/0", 0.99, 1);
        expect_jerk_within(10);
        assert_true(answer_number("/timing_us/jerk") > 0);
    }
}

/* With jerk from -8 to 1 and no other limit, the three phases last t, t/4 and t. */
static void jerk_may_be_the_only_limit_and_asymmetric(void **state) {
    (void)state;
    client_retime("{" UNIT_PATH ",'limits':{'jerk':4}}");
    expect_fastest(2);
    const double jerks[] = {1, -8, 1};
    const double times[] = {1, 0.25, 1};
    double position = 0;
    double speed = 0;
    double acceleration = 0;
    for (size_t k = 0; k < COUNT_OF(jerks); k++) {
        double t = times[k];
        position += t * (speed + t * (acceleration / 2 + t * jerks[k] / 6));
        speed += t * (acceleration + t * jerks[k] / 2);
        acceleration += t * jerks[k];
    }
    client_retime("{" LINE("%.17g") ",'limits':{'jerk':{'min':-8,'max':1}}}", position);
    expect_fastest(2.25);
}

static void a_zone_limits_jerk_only_there(void **state) {
    (void)state;
    client_retime("{'path':{'type':'polyline','waypoints':[[0],[1],[2]]}," UNIT_LIMITS
                  ",'zones':[{'from_waypoint':0,'to_waypoint':1,'limits':{'jerk':10}}]}");
    expect_fastest(2 + 0.7 / 2 + 0.5 / 2);
}

static void curvature_jumps_stop_but_an_uneven_parameter_does_not(void **state) {
    (void)state;
    client_retime("{'path':{'type':'hermite','waypoints':[[0,0],[1,0],[2,1]],'knots':[0,1,2],"
                  "'tangents':[[1,0],[1,0],[1,1]]}," S_LIMITS "}");
    answer_expect("/warnings/0/code", "'stop_at_curvature_jump'");
    expect_between("/waypoint_times/1", S_DURATION, S_DURATION * 1.01);
    client_retime("{'path':{'type':'hermite','waypoints':[[0],[0.2],[1]],'knots':[0,1,2],"
                  "'tangents':[[0.2],[0.4],[1]]}," S_LIMITS "," SAMPLED "}");
    expect_fastest(S_DURATION);
    expect_jerk_within(10);
}

static void corners_stop_or_are_rounded(void **state) {
    (void)state;
#define CORNER "{'path':{'type':'polyline','waypoints':[[0,0],[1,0],[1,1]],'max_deviation':%g},"
    client_retime(CORNER S_LIMITS "}", 0.0);
    expect_fastest(2 * S_DURATION);
    client_retime(CORNER S_LIMITS "," SAMPLED "}", 0.1);
    expect_between("/duration", 2, 2 * S_DURATION - 0.3);
    expect_jerk_within(10);
}

static void moving_ends_are_steady_even_at_the_velocity_limit(void **state) {
    (void)state;
    client_retime("{" S_MOVE ",'start':{'speed':1}," SAMPLED "}");
    expect_fastest(1.35);
    answer_expect("/trajectory/velocity/0", "[1.0]");
    answer_expect("/trajectory/acceleration/0", "[0.0]");
    client_retime("{" S_MOVE ",'start':{'speed':1},'end':{'velocity':[1]}}");
    expect_fastest(1);
    client_retime("{" S_MOVE ",'start':{'speed':1e-7},'end':{'speed':1e-7}}");
    expect_between("/duration", S_DURATION * 0.999, S_DURATION * 1.01);
}

/* Already braking at 2, a stop from speed v takes v²/4 + 1/300; from a steady 1 it takes 0.35. */
static void a_moving_end_may_need_acceleration_or_be_too_fast(void **state) {
    (void)state;
    client_retime("{" LINE("0.3") "," S_LIMITS ",'start':{'speed':1}}");
    answer_expect("/warnings/0/code", "'boundary_acceleration'");
    const char *const sides[] = {"start", "end"};
    for (size_t k = 0; k < COUNT_OF(sides); k++) {
        assert_int_equal(
            client_ask(TO_RETIME, "{" LINE("0.04") "," S_LIMITS ",'%s':{'speed':0.398}}", sides[k]),
            422);
        answer_expect("/code", "'infeasible'");
        answer_expect("/limit", "'jerk'");
        double most = sqrt(4 * (0.04 - 1.0 / 300));
        expect_between("/feasible_speed/1", 0.98 * most, most);
        client_retime("{" LINE("0.04") "," S_LIMITS ",'%s':{'speed':%.17g}}", sides[k],
                      answer_number("/feasible_speed/1"));
    }
}

static void a_given_duration_is_met(void **state) {
    (void)state;
    const char *const ends[] = {"", ",'start':{'speed':0.8}",
                                ",'start':{'speed':0.5},'end':{'speed':1}"};
    const double durations[] = {1.72, 3, 40};
    for (size_t k = 0; k < COUNT_OF(ends); k++) {
        for (size_t i = 0; i < COUNT_OF(durations); i++) {
            client_retime("{" S_MOVE "%s,'objective':{'duration':%g}," SAMPLED "}", ends[k],
                          durations[i]);
            answer_expect_near("/duration", durations[i], 1e-9);
            expect_jerk_within(10);
        }
    }
}

static void a_duration_out_of_reach_is_refused(void **state) {
    (void)state;
    assert_int_equal(client_ask(TO_RETIME, "{" S_MOVE ",'objective':{'duration':1.6}}"), 422);
    expect_between("/shortest_duration", S_DURATION, S_DURATION * 1.01);
    client_retime("{" S_MOVE ",'objective':{'duration':%.17g}}",
                  answer_number("/shortest_duration"));
    assert_int_equal(client_ask(TO_RETIME,
                                "{" LINE("0.1") "," S_LIMITS ",'start':{'speed':1},"
                                                "'end':{'speed':1},'objective':{'duration':1}}"),
                     422);
    /* Braking at 2 for half of the way, with no limit on jerk, would be slower still. */
    expect_between("/longest_duration", 0.1, 1 - sqrt(0.8));
}

/* A steady stop from 1 takes a distance of 0.35, so these have little or no room to dawdle. */
static void a_moving_start_may_take_long_on_a_short_path(void **state) {
    (void)state;
    const double lengths[] = {0.352, 0.36, 0.37}, durations[] = {1, 3, 10};
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        for (size_t k = 0; k < COUNT_OF(durations); k++) {
            client_retime("{" LINE("%g") "," S_LIMITS ",'start':{'speed':1},"
                                         "'objective':{'duration':%g}}",
                          lengths[i], durations[k]);
            answer_expect_near("/duration", durations[k], 1e-9);
        }
}

static void a_nominal_speed_is_kept(void **state) {
    (void)state;
    client_retime("{" S_MOVE ",'objective':{'nominal_speed':0.25}}");
    expect_fastest(s_curve(1, 0.25, 2, 10));
    expect_between("/usage/velocity/0", 0.249, 0.25);
    client_retime("{" LINE("3") "," S_LIMITS ",'start':{'speed':1},"
                                "'objective':{'nominal_speed':0.5}," SAMPLED "}");
    assert_true(fabs(sample("velocity", 3000) - 0.5) < 0.005);

    /* Braking at once takes a distance of about 0.35, and the rest is a crawl. */
    for (int k = 1; k <= 10; k += 3) {
        double nominal = 0.01 * k;
        double braking = rise_time(1 - nominal, 2, 10);
        client_retime("{" S_MOVE ",'start':{'speed':1},'objective':{'nominal_speed':%g}}", nominal);
        answer_expect_near("/duration", braking + (1 - braking * (1 + nominal) / 2) / nominal,
                           0.04);
        answer_expect("/warnings", "[]");
    }
}

#define JERK_ONLY UNIT_PATH ",'limits':{'jerk':10}"
#define SPEED_UP_TO_1 "{'type':'first_order','a':[1],'set':{'upper':[1]}}"

static void general_constraints_hold_too(void **state) {
    (void)state;
    const char *const sets[] = {"'lower':[-2],'upper':[2]", "'cones':[{'A':[[1]],'d':2}]"};
    for (size_t k = 0; k < COUNT_OF(sets); k++) {
        client_retime("{" JERK_ONLY ",'constraints':[" SPEED_UP_TO_1
                      ",{'type':'second_order','a':[1],'set':{%s}}]," SAMPLED "}",
                      sets[k]);
        expect_fastest(S_DURATION);
        for (size_t i = 0; i < answer_length("/trajectory/time"); i++)
            assert_true(fabs(sample("acceleration", i)) <= 2 && sample("velocity", i) <= 1);
    }
}

static void a_constraint_may_forbid_rest(void **state) {
    (void)state;
#define BRISK                                                                       \
    "{" S_MOVE ",'start':{'speed':0.8},'end':{'speed':0.8},'constraints':[{'type':" \
    "'first_order','a':[1],'set':{'lower':[0.5]}}],'objective':{'duration':%g}," SAMPLED "}"
    client_retime(BRISK, 1.7);
    answer_expect_near("/duration", 1.7, 1e-9);
    for (size_t i = 0; i < answer_length("/trajectory/time"); i++)
        assert_true(sample("velocity", i) >= 0.5);
    assert_int_equal(client_ask(TO_RETIME, BRISK, 2.1), 422);
    assert_int_equal(client_ask(TO_RETIME,
                                "{" S_MOVE
                                ",'end':{'speed':0.9},'constraints':[{'name':'push','type':"
                                "'second_order','a':[1],'set':{'lower':[0.1]}}]}"),
                     422);
    answer_expect("/code", "'infeasible'");
    answer_expect("/limit", "'constraint'");
}

/* A slider of 5 kg with 10 N, or whose tool may accelerate at 2, makes the same S-curve. */
static void robot_limits_hold_too(void **state) {
    (void)state;
    const char *const limits[] = {"'torque':10", "'tool_acceleration':2"};
    for (size_t k = 0; k < COUNT_OF(limits); k++) {
        client_retime(
            "{" UNIT_PATH ",'limits':{'tool_speed':1,'jerk':10,%s},'robot':{'tip':'b','urdf':'"
            "<robot name=\\'r\\'><link name=\\'a\\'/><link name=\\'b\\'><inertial>"
            "<mass value=\\'5\\'/><inertia ixx=\\'1\\' ixy=\\'0\\' ixz=\\'0\\' iyy=\\'1\\' "
            "iyz=\\'0\\' izz=\\'1\\'/></inertial></link><joint name=\\'j\\' type=\\'prismatic\\'>"
            "<parent link=\\'a\\'/><child link=\\'b\\'/><limit lower=\\'-1\\' upper=\\'2\\' "
            "effort=\\'99\\' velocity=\\'9\\'/></joint></robot>'}}",
            limits[k]);
        expect_between("/duration", S_DURATION, S_DURATION * 1.01);
    }
}

/* A move of d takes ∛(32·d/j) under jerk alone, and 2·√(d/a) under acceleration alone. */
static void each_stretch_may_have_its_own_kind_of_limit(void **state) {
    (void)state;
    client_retime("{'path':{'type':'polyline','waypoints':[[0,0],[1,0],[1,1]]},"
                  "'limits':{'jerk':[4,null],'acceleration':[null,1]}}");
    expect_fastest(4);

    /* A jerk of 6 crosses the first leg in 1 s, to a speed of 3. The second peaks at √(3² + 7). */
    client_retime("{'path':{'type':'polyline','waypoints':[[0],[1],[2],[3]]},'zones':["
                  "{'from_waypoint':0,'to_waypoint':1,'limits':{'jerk':6}},"
                  "{'from_waypoint':1,'to_waypoint':2,'limits':{'acceleration':7}},"
                  "{'from_waypoint':2,'to_waypoint':3,'limits':{'jerk':6}}]}");
    expect_fastest(2 + 2 * (4 - 3) / 7.0);
}

static void a_cap_given_point_by_point_costs_no_time(void **state) {
    (void)state;
    client_retime("{" UNIT_PATH ",'limits':{'acceleration':2,'jerk':1},'grid':[0,0.25,0.5,0.75,1],"
                  "'constraints':[{'type':'first_order','a':[[1],[1],[1],[1],[1]],"
                  "'set':{'upper':[0.25]}}]}");
    expect_between("/duration", s_curve(1, 0.25, 2, 1), s_curve(1, 0.25, 2, 1) * 1.05);
}

/* S-curves that meet the zone at a steady 0.1 take 8.52 s. Entering it still braking is faster. */
static void a_slow_zone_is_entered_still_braking(void **state) {
    (void)state;
#define SLOW_ZONE                                                     \
    "'path':{'type':'polyline','waypoints':[[0],[1],[1.25],[2.25]]}," \
    "'limits':{'velocity':1,'acceleration':2,'jerk':1},"              \
    "'zones':[{'from_waypoint':1,'to_waypoint':2,'limits':{'velocity':0.1}}]"
    client_retime("{" SLOW_ZONE ",'grid':1000}");
    double fine = answer_number("/duration");
    assert_true(fine < 8.4);
    client_retime("{" SLOW_ZONE "}");
    expect_between("/duration", fine * 0.999, fine * 1.01);
}

static void what_cannot_be_combined_is_refused(void **state) {
    (void)state;
    client_ask(TO_RETIME, "{" S_MOVE ",'scheme':'interpolation'}");
    answer_expect_invalid("/scheme", "jerk");
    client_ask(TO_RETIME, "{" S_MOVE ",'constraints':[{'type':'second_order','a':[1],'D':[[1]],"
                          "'set':{'lower':[-1],'upper':[1]}}]}");
    answer_expect_invalid("/constraints/0/D", "jerk");
#define ONE_STILL "{'path':{'waypoints':[[0,3],[1,3]]},'limits':{'velocity':1,'acceleration':2,"
    client_retime(ONE_STILL "'jerk':[10,0]}}");
    expect_fastest(S_DURATION);
    assert_int_equal(client_ask(TO_RETIME, ONE_STILL "'jerk':[0,10]}}"), 422);
    answer_expect("/limit", "'jerk'");
    answer_expect("/joint", "0");
    assert_int_equal(client_ask(TO_RETIME, "{'path':{'waypoints':[[0,3],[1,3]]},"
                                           "'limits':{'jerk':[null,10]}}"),
                     422);
    answer_expect("/code", "'unbounded'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(s_curves_are_within_a_percent),
        CLIENT_TEST(scale_does_not_matter),
        CLIENT_TEST(rest_is_exact_even_where_the_tangent_is_zero),
        CLIENT_TEST(jerk_may_be_the_only_limit_and_asymmetric),
        CLIENT_TEST(a_zone_limits_jerk_only_there),
        CLIENT_TEST(curvature_jumps_stop_but_an_uneven_parameter_does_not),
        CLIENT_TEST(corners_stop_or_are_rounded),
        CLIENT_TEST(moving_ends_are_steady_even_at_the_velocity_limit),
        CLIENT_TEST(a_moving_end_may_need_acceleration_or_be_too_fast),
        CLIENT_TEST(a_given_duration_is_met),
        CLIENT_TEST(a_duration_out_of_reach_is_refused),
        CLIENT_TEST(a_moving_start_may_take_long_on_a_short_path),
        CLIENT_TEST(a_nominal_speed_is_kept),
        CLIENT_TEST(general_constraints_hold_too),
        CLIENT_TEST(a_constraint_may_forbid_rest),
        CLIENT_TEST(robot_limits_hold_too),
        CLIENT_TEST(each_stretch_may_have_its_own_kind_of_limit),
        CLIENT_TEST(a_cap_given_point_by_point_costs_no_time),
        CLIENT_TEST(a_slow_zone_is_entered_still_braking),
        CLIENT_TEST(what_cannot_be_combined_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
