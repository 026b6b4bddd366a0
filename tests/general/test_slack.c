/* Slack variables: their equations, their least norm, and the quadratic steps. */
#include "tests/general/scene.h"

#define CABLES "'c':[0,2],'D':[[0.8,-0.8,0],[0.6,0.6,-1]]"
static const double CABLE_DIRECTIONS[2][3] = {{0.8, -0.8, 0}, {0.6, 0.6, -1}};

static void cable_tensions_satisfy_their_equations_with_least_norm(void **state) {
    (void)state;
    const char *const requests[] = {
        "'scheme':'collocation'", "'passes':'forward-backward'", "'objective':{'duration':3}",
        "'objective':{'effort_weight':0.02}", "'objective':{'nominal_speed':0.5}"};
    for (size_t r = 0; r < COUNT_OF(requests); r++) {
        retime_on_curve(CABLES ",'set':{'lower':[0.5,0.5,0.5],'upper':[9,9,9]}", requests[r]);
        assert_int_equal(answer_length("/slack/0/values"), INTERVALS);
        for (size_t i = 0; i < INTERVALS; i++) {
            const double w[] = {slack_at(i, 0), slack_at(i, 1), slack_at(i, 2)};
            for (size_t k = 0; k < 2; k++) {
                const double *d = CABLE_DIRECTIONS[k];
                assert_near(d[0] * w[0] + d[1] * w[1] + d[2] * w[2],
                            curve_acceleration(sample_at(i, 0), k) + (k ? 2 : 0), 1e-8);
            }
            assert_true(fmax(w[0], fmax(w[1], w[2])) <= 9);
            /* Easing all three cables together changes nothing, so one is as slack as it may be. */
            assert_near(fmin(w[0], fmin(w[1], w[2])), 0.5, 1e-8);
        }
    }
}

/* Two pads press on opposite sides of a part that hangs between them and moves in their plane. */
static void contact_forces_stay_in_their_true_cones(void **state) {
    (void)state;
    retime_on_curve("'c':[0,9.81],'D':[[1,0,0,1,0,0],[0,1,0,0,1,0]],'set':{"
                    "'upper':[null,null,20,null,null,20],'cones':["
                    "{'A':[[1,0,0,0,0,0],[0,1,0,0,0,0]],'c':[0,0,0.5,0,0,0]},"
                    "{'A':[[0,0,0,1,0,0],[0,0,0,0,1,0]],'c':[0,0,0,0,0,0.3]}]}",
                    "'scheme':'interpolation'");
    for (size_t i = 0; i < INTERVALS; i++) {
        assert_true(hypot(slack_at(i, 0), slack_at(i, 1)) <= 0.5 * slack_at(i, 2) + 1e-7);
        assert_true(hypot(slack_at(i, 3), slack_at(i, 4)) <= 0.3 * slack_at(i, 5) + 1e-7);
        for (size_t k = 0; k < 2; k++)
            assert_near(slack_at(i, k) + slack_at(i, 3 + k),
                        curve_acceleration(sample_at(i, 0), k) + (k ? 9.81 : 0), 1e-7);
    }
    /* Together they give any force up to (0.5 + 0.3)·20. */
    double duration = answer_number("/duration");
    retime_on_curve("'c':[0,9.81],'set':{'cones':[{'A':[[1,0],[0,1]],'d':16}]}",
                    "'scheme':'interpolation'");
    answer_expect_near("/duration", duration, 1e-6);
}

static void first_order_slack_follows_the_speed(void **state) {
    (void)state;
    client_retime("{" UNIT_PATH ",'grid':10,'limits':{'acceleration':9},'constraints':[{" FIRST
                  ",'a':[5],'D':[[1,2]],'set':{'upper':[9,9]}}]}");
    for (size_t i = 0; i < 10; i++) {
        assert_near(slack_at(i, 0), sqrt(sample_at(i, 0).x), 1e-9);
        assert_near(slack_at(i, 1), 2 * sqrt(sample_at(i, 0).x), 1e-9);
    }
}

/* A set with no size of its own forgives no rounding in the motion. */
static void a_brake_alone_holds_the_speed_exactly(void **state) {
    (void)state;
    client_retime("{" EIGHTHS
                  ",'start':{'speed':1},'passes':'forward-backward','constraints':[{" SECOND
                  ",'a':[2],'D':[[1]],'set':{'upper':[0]}}]}");
    answer_expect("/parameterization/speed/7", "1.0");
    assert_near(slack_at(3, 0), 0, 0);
}

/* s̈ = w₀ + w₁, so the least ‖w‖² is s̈²/2. */
static void retime_two_motors(const char *set, const char *request) {
    client_retime("{" EIGHTHS ",'constraints':[{" SECOND ",'a':[1],'D':[[1,1]],'set':{%s}}],%s}",
                  set, request);
}

#define STRONG "'lower':[-50,-50],'upper':[50,50]"

static void effort_is_traded_for_acceleration(void **state) {
    (void)state;
    retime_two_motors(STRONG, "'scheme':'collocation','objective':{'effort_weight':0.5}");
    assert_near(sample_at(2, 0).u, 2, 1e-8);
    assert_near(slack_at(2, 1), 1, 1e-8);
    retime_two_motors("", "'objective':{'effort_weight':0.5}");
    assert_near(sample_at(2, 0).u, 2, 1e-8);
    retime_two_motors(STRONG, "'passes':'forward-backward','objective':{'effort_weight':0.5}");
    assert_near(sample_at(6, 0).u, -2, 1e-8);
    /* With w₀ at its bound, −s̈ + e·(s̈ − 1/4)² is least at 1/4 + 1/2e. */
    retime_two_motors("'lower':[-50,-50],'upper':[0.25,50]", "'objective':{'effort_weight':0.5}");
    assert_near(sample_at(2, 0).u, 1.25, 1e-8);
}

static void a_small_weight_costs_no_time(void **state) {
    (void)state;
    retime_two_motors(STRONG, "'objective':{'effort_weight':1e-6}");
    answer_expect_near("/duration", 0.2, 1e-9);
}

/* (x + 2Δu − nominal)² + e·u²/2 is least at u = 2Δ·(nominal − x)/(4Δ² + e/2). */
static void effort_is_traded_for_the_nominal_speed(void **state) {
    (void)state;
    retime_two_motors(STRONG, "'objective':{'nominal_speed':2,'effort_weight':0.1}");
    for (size_t i = 0; i < 5; i++)
        assert_near(sample_at(i, 0).u, 0.25 * (4 - sample_at(i, 0).x) / (0.0625 + 0.05), 1e-8);
}

static void effort_never_halts_the_motion(void **state) {
    (void)state;
    retime_on_curve(CABLES ",'set':{'lower':[0,0,0],'upper':[9,9,9]}",
                    "'objective':{'effort_weight':1000}");
    answer_expect("/warnings/0/code", "'effort_outweighs_time'");
    for (size_t i = 1; i < INTERVALS; i++)
        assert_true(answer_at("/parameterization/speed", i) >
                    0.049 * answer_at("/controllable_sets/max_speed", i));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(cable_tensions_satisfy_their_equations_with_least_norm),
        CLIENT_TEST(contact_forces_stay_in_their_true_cones),
        CLIENT_TEST(first_order_slack_follows_the_speed),
        CLIENT_TEST(a_brake_alone_holds_the_speed_exactly),
        CLIENT_TEST(effort_is_traded_for_acceleration),
        CLIENT_TEST(a_small_weight_costs_no_time),
        CLIENT_TEST(effort_is_traded_for_the_nominal_speed),
        CLIENT_TEST(effort_never_halts_the_motion),
    };
    return cmocka_run_group_tests_name("slack variables", tests, NULL, NULL);
}
