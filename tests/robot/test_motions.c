/* Whole requests with a robot, against closed forms. */
#include <jansson.h>
#include <stdio.h>

#include "api/api.h"
#include "core/base/lanes.h"
#include "tests/robot/models.h"

static const double G = 9.81;

/* The last answer. */
static json_t *answer;

/* `robot` and `rest` are members of JSON objects, with ' for ". */
static void ask(const char *urdf, const char *robot, const char *rest) {
    char members[2][512];
    for (int part = 0; part < 2; part++) {
        (void)snprintf(members[part], sizeof members[part], "%s", part ? rest : robot);
        for (char *quote = members[part]; (quote = strchr(quote, '\''));)
            *quote = '"';
    }
    char body[4096];
    int length = snprintf(body, sizeof body, "{\"robot\": {\"urdf\": \"%s\"%s%s}, %s}", urdf,
                          *robot ? ", " : "", members[0], members[1]);
    struct api_settings settings = {.timeout = 600};
    struct api_call call = {&settings, body, (size_t)length, clock_ns(), NULL};
    struct api_reply reply = {0};
    api_answer(&workspace, API_RETIME, &call, &reply);
    json_decref(answer);
    answer = json_loadb(reply.body.bytes, reply.body.length, 0, NULL);
    buffer_free(&reply.body);
}

#define TIP "'tip': 'tool'"
#define PATH(waypoints) "'path': {'waypoints': " waypoints "}, "
#define BY_TORQUE "'limits': {'torque': 'robot'}"

static const char *text(const char *key) {
    return json_string_value(json_object_get(answer, key));
}

static double number(const char *key) {
    if (!json_object_get(answer, key))
        fail_msg("no %s: %s", key, text("detail"));
    return json_number_value(json_object_get(answer, key));
}

static json_t *member(const char *owner, const char *key) {
    return json_object_get(json_object_get(answer, owner), key);
}

static double usage(const char *kind) {
    return json_number_value(json_array_get(member("usage", kind), 0));
}

static bool warns(const char *code) {
    const json_t *warnings = json_object_get(answer, "warnings");
    for (size_t k = 0; k < json_array_size(warnings); k++)
        if (!strcmp(json_string_value(json_object_get(json_array_get(warnings, k), "code")), code))
            return true;
    return false;
}

/* Never faster than the least time, and at most 0.5% slower. */
static void assert_takes(double least) {
    assert_near(number("duration"), least * 1.0025, least * 0.0025 + least * 1e-12);
    assert_string_equal(text("guarantee"), "continuous");
}

/* Full acceleration, then full braking. */
static double bang_bang(double distance, double acceleration, double braking) {
    return sqrt(2 * distance * (1 / acceleration + 1 / braking));
}

static void torque_limits_a_turntable_at_any_scale(void **state) {
    (void)state;
    static const double angles[] = {1e-9, 1e-3, 1, 60};
    for (workspace.lanes = 2; workspace.lanes <= lanes_widest(); workspace.lanes *= 2)
        for (size_t k = 0; k < sizeof angles / sizeof *angles; k++) {
            char rest[128];
            (void)snprintf(rest, sizeof rest, PATH("[[0], [%g]]") BY_TORQUE, angles[k]);
            ask(TURNTABLE, "", rest);
            assert_takes(bang_bang(angles[k], 5, 5));
            assert_near(usage("torque"), 0.9995, 0.0005);
        }
}

static void the_published_schemes_take_torque_too(void **state) {
    (void)state;
    ask(TURNTABLE, "", PATH("[[0], [9]]") BY_TORQUE ", 'grid': 2, 'scheme': 'collocation'");
    assert_near(number("duration"), bang_bang(9, 5, 5), 1e-12);
    /* Gravity peaks at angle 0, where these gridpoints do not look: 20 − g·cos(1) is left for s̈. */
    ask(PENDULUM, "",
        PATH("[[-1], [9]]") "'limits': {'torque': {'min': -1000, 'max': 20}}, 'grid': [0, 2, 10], "
                            "'scheme': 'interpolation'");
    assert_string_equal(text("guarantee"), "gridpoints");
    assert_near(usage("torque"), (20 - G * cos(1) + G) / 20, 1e-9);
}

/* The heaviest payload limits the way up; the lightest limits braking if the lift cannot pull. */
static void a_range_of_payloads_holds_at_both_ends(void **state) {
    (void)state;
    ask(LIFT, TIP ", 'payload': {'mass': [0, 3]}", PATH("[[0], [1]]") BY_TORQUE);
    assert_takes(bang_bang(1, 100 / 5.0 - G, 100 / 5.0 + G));
    ask(LIFT, TIP ", 'payload': {'mass': [0, 3]}, 'gravity': [0, 0, 9.81]",
        PATH("[[0], [1]]") "'limits': {'torque': {'min': -100, 'max': 0}}");
    assert_takes(bang_bang(1, G, 100 / 5.0 - G));
}

static void a_load_near_the_limit_loses_no_time(void **state) {
    (void)state;
    for (int digits = 1; digits <= 5; digits++) {
        char rest[128];
        double force = 2 * G * (1 + pow(10, -digits));
        (void)snprintf(rest, sizeof rest, PATH("[[0], [1]]") "'limits': {'torque': %.17g}", force);
        ask(LIFT, "", rest);
        assert_takes(bang_bang(1, force / 2 - G, force / 2 + G));
    }
}

static void torques_come_back_with_the_trajectory(void **state) {
    (void)state;
    ask(LIFT, TIP ", 'payload': {'mass': [1, 3]}",
        PATH("[[0], [1]]") BY_TORQUE ", 'output': {'sample_period': 0.005}");
    assert_true(json_array_size(member("trajectory", "torque")) > 100);
    for (size_t k = 0; k < json_array_size(member("trajectory", "torque")); k++) {
        const json_t *force = json_array_get(json_array_get(member("trajectory", "torque"), k), 0);
        const json_t *rate =
            json_array_get(json_array_get(member("trajectory", "acceleration"), k), 0);
        assert_near(json_number_value(force), 5 * (json_number_value(rate) + G), 1e-12);
    }
}

static void tool_speeds_are_limited_also_in_zones(void **state) {
    (void)state;
    ask(TURNTABLE, TIP, PATH("[[0], [3]]") "'limits': {'acceleration': 2, 'tool_speed': 1}");
    assert_takes(3 / 0.5 + 0.5 / 2);
    assert_near(usage("tool_speed"), 1 - 5e-7, 5e-7);
    ask(TURNTABLE, TIP,
        PATH("[[0], [3]]") "'limits': {'acceleration': 2, 'tool_angular_speed': 1}");
    assert_takes(3 / 1.0 + 1.0 / 2);
    /* Half a radian at 0.125 rad/s; on either side, up to a peak and down to that speed. */
    ask(TURNTABLE, TIP,
        PATH("[[0], [1], [1.5], [2.5]]") "'limits': {'acceleration': 2}, 'zones': "
                                         "[{'from_waypoint': 1, 'to_waypoint': 2, 'limits': "
                                         "{'tool_speed': 0.25}}]");
    assert_takes(0.5 / 0.125 + 2 * sqrt(2 + 0.125 * 0.125 / 2) - 0.125);
    ask(TURNTABLE, TIP,
        PATH("[[0], [3]]") "'limits': {'acceleration': 2, 'tool_speed': 1}, 'start': {'speed': "
                           "0.5}, 'end': {'speed': 0.5}");
    assert_takes(3 / 0.5);
}

/* With the tool at radius r, θ̈² + θ̇⁴ <= (A/r)² = 1. So θ̇² = sin 2θ up to θ = π/4, which takes half
 * the lemniscate constant. */
static void tool_acceleration_is_a_norm(void **state) {
    (void)state;
    const double lemniscate = 2.622057554292119;
    for (workspace.lanes = 2; workspace.lanes <= lanes_widest(); workspace.lanes *= 2) {
        ask(TURNTABLE, TIP, PATH("[[0], [3]]") "'limits': {'tool_acceleration': 2}");
        assert_takes(lemniscate + 3 - M_PI / 2);
        assert_near(usage("tool_acceleration"), 0.9995, 0.0005);
    }
    ask(LIFT, TIP, PATH("[[0], [1]]") "'limits': {'tool_acceleration': 2}");
    assert_takes(bang_bang(1, 2, 2));
}

/* An S-curve that reaches its acceleration limit but not a speed limit; jerk limits promise 1%. */
static void assert_s_curve(double distance, double acceleration, double jerk) {
    double ramp = acceleration / jerk;
    double least = ramp + sqrt(ramp * ramp + 4 * distance / acceleration);
    assert_near(number("duration"), least * 1.005, least * 0.005);
    assert_string_equal(text("guarantee"), "continuous");
}

static void limits_hold_under_a_jerk_limit(void **state) {
    (void)state;
    ask(TURNTABLE, "", PATH("[[0], [3]]") "'limits': {'torque': 'robot', 'jerk': 40}");
    assert_s_curve(3, 5, 40);
    assert_near(usage("torque"), 0.9995, 0.0005);
    ask(LIFT, TIP, PATH("[[0], [1]]") "'limits': {'tool_acceleration': 2, 'jerk': 20}");
    assert_s_curve(1, 2, 20);
    ask(TURNTABLE, TIP, PATH("[[0], [3]]") "'limits': {'tool_speed': 1, 'jerk': 8}");
    assert_near(number("duration"), (3 / 0.5 + 2 * sqrt(0.5 / 8)) * 1.005, 0.0325);
}

#define GEARED(limit)                                                                         \
    ROBOT(JOINT("motor", "revolute", "base",                                                  \
                AXIS("0 0 1") "<limit lower='-5' upper='5' velocity='9' effort='60'/>",       \
                MASS("1", "1 0 0"))                                                           \
              JOINT("gear", "revolute", "base",                                               \
                    AXIS("0 0 1") "<mimic joint='motor' multiplier='-2'/><limit " limit "/>", \
                    MASS("1", "1 0 0")))

static void a_mimics_limits_count(void **state) {
    (void)state;
    ask(GEARED(""), "", PATH("[[0], [1]]") BY_TORQUE);
    assert_takes(bang_bang(1, 60 / 5.0, 60 / 5.0));
    ask(GEARED("effort='6'"), "", PATH("[[0], [1]]") BY_TORQUE);
    assert_takes(bang_bang(1, 3, 3));
    ask(GEARED("velocity='1'"), "'tip': 'gear'",
        PATH("[[0], [1]]") "'limits': {'acceleration': 2}");
    assert_takes(1 / 0.5 + 0.5 / 2);
    ask(GEARED("lower='-1' upper='1'"), "", PATH("[[0], [1]]") BY_TORQUE);
    assert_says(text("detail"), "range of -0.5 to 0.5");
    ask(ROBOT(JOINT("a", "revolute", "base", "<limit lower='0' upper='1'/>", "") JOINT(
            "b", "revolute", "a", "<limit lower='0' upper='1'/><mimic joint='a' offset='2'/>", "")),
        "", PATH("[[0], [1]]") "'limits': {'acceleration': 2}");
    assert_true(warns("mimic_range_not_kept"));
    ask(GEARED(""), "", PATH("[[0], [1]]") BY_TORQUE ", 'joint_names': ['gear']");
    assert_says(text("detail"), "mimics \"motor\"");
}

static void the_robots_own_limits_apply_unless_others_are_given(void **state) {
    (void)state;
#define SLOW ROBOT(JOINT("a", "continuous", "base", "<limit velocity='1' acceleration='2'/>", ""))
    ask(SLOW, "", PATH("[[0], [3]]") "'limits': {}");
    assert_takes(3.5);
    ask(SLOW, "", PATH("[[0], [3]]") "'limits': {'velocity': 2}");
    assert_takes(2.5);
    ask(SLOW, "",
        PATH("[[0], [3]]") "'limits': {'velocity': 2}, 'zones': [{'from_waypoint': 0, "
                           "'to_waypoint': 1, 'limits': {'velocity': 'robot'}}]");
    assert_takes(3.5);
}

static void a_path_must_stay_in_range(void **state) {
    (void)state;
    ask(LIFT, "", PATH("[[0], [1], [0]]") BY_TORQUE);
    assert_true(number("duration") > 0);
    /* q = 0.9 + t·(1 − t) peaks in the middle. */
    ask(LIFT, "",
        "'path': {'type': 'hermite', 'waypoints': [[0.9], [0.9]], 'knots': [2, 3], 'tangents': "
        "[[1], [-1]]}, " BY_TORQUE);
    assert_string_equal(text("limit"), "position");
    assert_string_equal(text("joint_name"), "lift");
    assert_near(number("s"), 2.5, 1e-9);
    assert_says(text("detail"), "to 1.15 ");
    ask(LIFT, "", PATH("[[0], [0.5], [1.01], [0.2]]") BY_TORQUE);
    assert_true(number("waypoint") == 2);
    ask(LIFT, "", PATH("[[-0.1]]") BY_TORQUE);
    assert_string_equal(text("limit"), "position");
}

static void a_payload_that_cannot_be_held_is_explained(void **state) {
    (void)state;
    ask(PENDULUM, TIP ", 'payload': {'mass': [0, 9]}", PATH("[[-1.5], [1.5]]") BY_TORQUE);
    assert_string_equal(text("code"), "infeasible");
    assert_string_equal(text("limit"), "torque");
    assert_string_equal(text("joint_name"), "swing");
    assert_near(number("s"), 1.5, 0.05);
    assert_says(text("detail"), "payload of 9 kg");
    assert_says(text("detail"), "takes 98.");
    ask(LIFT, TIP ", 'payload': {'mass': 18}", PATH("[[0.5]]") BY_TORQUE);
    assert_says(text("detail"), "takes 196.2 N at joint 0 (lift), whose limit is 100 N");
    ask(LIFT, TIP ", 'payload': {'mass': 18}",
        PATH("[[0.9], [0.1]]") "'limits': {'torque': 'robot', 'jerk': 10}");
    assert_says(text("detail"), "takes 196.2 N at joint 0 (lift)");
}

/* Level, this pendulum needs 21.6 of its 20 N·m, but it can swing through there. */
static void a_pose_that_cannot_be_held_may_be_passed(void **state) {
    (void)state;
    ask(PENDULUM, TIP ", 'payload': {'mass': 1.2}", PATH("[[-1.5], [1.5]]") BY_TORQUE);
    assert_true(number("duration") > 0 && !warns("cannot_hold"));
    ask(PENDULUM, TIP ", 'payload': {'mass': 1.2}", PATH("[[-1.5], [0]]") BY_TORQUE);
    assert_true(number("duration") > 0 && warns("cannot_hold"));
}

static void gaps_in_the_model_are_warned_of(void **state) {
    (void)state;
    ask(TURNTABLE, "", PATH("[[0], [1]]") BY_TORQUE);
    assert_int_equal(json_array_size(json_object_get(answer, "warnings")), 0);
    ask(TURNTABLE_WITH("<dynamics damping='0.1'/>"), "", PATH("[[0], [1]]") BY_TORQUE);
    assert_true(warns("friction_not_modelled"));
    ask(TURNTABLE, TIP ", 'payload': {'mass': 1}",
        PATH("[[0], [1]]") "'limits': {'acceleration': 1}");
    assert_true(warns("payload_without_torque"));
    ask(ROBOT(JOINT("a", "continuous", "base", "<limit velocity='1'/>", "")
                  JOINT("b", "continuous", "a", "", MASS("1", "0 1 0"))),
        "", PATH("[[0, 0], [1, 1]]") "'limits': {'torque': 50}");
    assert_true(warns("missing_inertia") && warns("missing_robot_limit"));
}

static void what_cannot_be_known_is_refused(void **state) {
    (void)state;
#define BARE ROBOT(JOINT("a", "continuous", "base", "<limit effort='0'/>", "") TOOL("a", "0 1 0"))
#define FORK \
    ROBOT(JOINT("a", "continuous", "base", "", "") JOINT("b", "continuous", "base", "", ""))
#define MOVE PATH("[[0], [1]]")
    static const char *const cases[][5] = {
        {BARE, "", MOVE BY_TORQUE, "/limits/torque", "no effort limit"},
        {BARE, "", MOVE "'limits': {'torque': 5}", "/limits/torque", "<inertial>"},
        {BARE, TIP ", 'payload': {'mass': 1}",
         MOVE "'zones': [{'from_waypoint': 0, 'to_waypoint': 1, 'limits': {'torque': 5}}]",
         "/zones/0/limits/torque", "<inertial>"},
        {BARE, "", MOVE "'limits': {'jerk': 'robot'}", "/limits/jerk", "no jerk limit"},
        {BARE, "", MOVE "'limits': {'tool_speed': 1}", "/robot/tip", "needs a `tip`"},
        {BARE, "'tip': 'hand'", MOVE "'limits': {}", "/robot/tip", "no link \"hand\""},
        {BARE, TIP, PATH("[[0, 0], [1, 1]]") "'limits': {}", "/robot/tip", "has 2 joints"},
        {BARE, "", MOVE "'joint_names': ['c']", "/joint_names/0", "moving joints are: a."},
        {BARE, "", MOVE "'joint_names': ['tool']", "/joint_names/0", "is fixed"},
        {FORK, "", MOVE "'limits': {}", "/robot/tip", "branches"},
        {FORK, "'tip': 'b', 'payload': {'mass': 1}", MOVE "'joint_names': ['a']", "/robot/tip",
         "no effect"},
        {ROBOT(JOINT("a", "continuous", "base", "", "<inertial/>")), "", MOVE "'limits': {}",
         "/robot/urdf", "needs a <mass>"},
        {TURNTABLE, "", PATH("[[0], [1e12]]") BY_TORQUE, "/path", "too far"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        ask(cases[k][0], cases[k][1], cases[k][2]);
        assert_says(text("detail"), cases[k][4]);
        assert_string_equal(text("pointer"), cases[k][3]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WORKSPACE_TEST(torque_limits_a_turntable_at_any_scale),
        WORKSPACE_TEST(the_published_schemes_take_torque_too),
        WORKSPACE_TEST(a_range_of_payloads_holds_at_both_ends),
        WORKSPACE_TEST(a_load_near_the_limit_loses_no_time),
        WORKSPACE_TEST(torques_come_back_with_the_trajectory),
        WORKSPACE_TEST(tool_speeds_are_limited_also_in_zones),
        WORKSPACE_TEST(tool_acceleration_is_a_norm),
        WORKSPACE_TEST(limits_hold_under_a_jerk_limit),
        WORKSPACE_TEST(a_mimics_limits_count),
        WORKSPACE_TEST(the_robots_own_limits_apply_unless_others_are_given),
        WORKSPACE_TEST(a_path_must_stay_in_range),
        WORKSPACE_TEST(a_payload_that_cannot_be_held_is_explained),
        WORKSPACE_TEST(a_pose_that_cannot_be_held_may_be_passed),
        WORKSPACE_TEST(gaps_in_the_model_are_warned_of),
        WORKSPACE_TEST(what_cannot_be_known_is_refused),
    };
    api_start();
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    json_decref(answer);
    return failed;
}
