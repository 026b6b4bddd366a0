/* Each form of constraint against a closed form, and what is refused. */
#include <string.h>

#include "tests/general/scene.h"

/* All say |s̈| <= 4, so a unit path takes one second. */
static const char *const WAYS_TO_BOUND[] = {
    "'a':[2],'c':[1],'set':{'lower':[-7],'upper':[9]}",
    "'a':[1,2],'set':{'F':[[1,1],[-2,-1]],'g':[12,16]}",
    "'a':[3,4],'set':{'cones':[{'A':[[1,0],[0,1]],'d':20}]}",
    "'a':[1,0],'c':[0,8],'set':{'cones':[{'A':[[1,0]],'c':[0,0.5]}]}",
    "'a':[1],'D':[[1,-1]],'set':{'lower':[1,1],'upper':[5,5]}",
    "'a':[1],'D':[[1,1,1,1]],'set':{'cones':[{'A':[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]],'d':2}]"
    "}",
    "'a':[1],'set':{'lower':[-7],'upper':[7]},'uncertainty':{'type':'box','a':0.5,'c':1}",
    "'a':[1],'set':{'F':[[1],[-1]],'g':[7,7]},'uncertainty':{'type':'box','a':0.5,'c':1}",
    "'a':[1],'set':{'lower':[-9],'upper':[9]},'uncertainty':{'type':'ellipsoid','a':0.75,'c':4}",
    "'a':[1],'D':[[1,1]],'set':{'lower':[-3,-4],'upper':[3,4]},"
    "'uncertainty':{'type':'box','a':0.5,'c':1}",
    "'a':[1],'set':{'cones':[{'A':[[1]],'d':9}]},'uncertainty':{'type':'ellipsoid','a':0.75,'c':4}",
    "'a':[1],'set':{'lower':[-8],'upper':[8]},"
    "'uncertainty':{'type':'vertices','vertices':[{'c':[4]},{'set':{'lower':[-4]}}]}",
    "'a':[1],'D':[[1,1]],'set':{'lower':[-4,-4],'upper':[4,4]},"
    "'uncertainty':{'type':'vertices','vertices':[{'a':[2]}]}",
};

static void second_order_forms_agree_with_the_closed_form(void **state) {
    (void)state;
    const char *const schemes[] = {"collocation", "interpolation", "strict"};
    for (size_t k = 0; k < COUNT_OF(WAYS_TO_BOUND); k++)
        for (size_t scheme = 0; scheme < COUNT_OF(schemes); scheme++) {
            client_retime("{" EIGHTHS ",'scheme':'%s','constraints':[{" SECOND ",%s}]}",
                          schemes[scheme], WAYS_TO_BOUND[k]);
            answer_expect_near("/duration", 1, 1e-6);
            answer_expect("/guarantee", scheme == 2 ? "'continuous'" : "'gridpoints'");
        }
}

static void only_cones_and_slack_need_lp_solve(void **state) {
    (void)state;
    for (size_t k = 0; k < COUNT_OF(WAYS_TO_BOUND); k++) {
        const char *way = WAYS_TO_BOUND[k];
        unsigned status = client_ask(
            TO_RETIME, "{" EIGHTHS ",'solver':'planar','constraints':[{" SECOND ",%s}]}", way);
        if (strstr(way, "cones") || strstr(way, "'D'") || strstr(way, "ellipsoid"))
            answer_expect_invalid("/solver", "lp_solve");
        else
            client_expect_status(status, 200);
    }
}

static void first_order_forms_allow_an_interval_of_speeds(void **state) {
    (void)state;
    const char *const from_1_to_3[] = {
        "'a':[-2],'b':[1],'set':{'lower':[-5],'upper':[-1]}",
        "'a':[1,0],'b':[-2,0.75],'set':{'cones':[{'A':[[1,0],[0,1]],'d':1.25}]}",
        "'a':[1],'D':[[1,2]],'set':{'lower':[0.5,0.25],'upper':[1,1]}",
        "'a':[2],'set':{'lower':[0],'upper':[10]},'uncertainty':{'type':'box','a':1,'b':1}",
        "'a':[1],'set':{'lower':[0.5],'upper':[4.5]},'uncertainty':{'type':'ellipsoid','a':0.5}",
    };
    for (size_t k = 0; k < COUNT_OF(from_1_to_3); k++) {
        client_expect_status(
            client_ask(TO_SETS, "{" EIGHTHS ",'constraints':[{" FIRST ",%s}]}", from_1_to_3[k]),
            200);
        answer_expect_near("/admissible_sets/min_speed/3", 1, 1e-6);
        answer_expect_near("/admissible_sets/max_speed/3", 3, 1e-6);
    }
}

static void constraints_join_a_path_on_the_default_grid(void **state) {
    (void)state;
    client_retime("{" UNIT_PATH ",'limits':{'velocity':1},'constraints':[{" SECOND ",%s}]}",
                  WAYS_TO_BOUND[4]);
    answer_expect_optimum("/duration", 1.25);
    client_retime("{" UNIT_PATH ",'limits':{'acceleration':3},'constraints':[{" FIRST
                  ",'a':[2],'set':{'upper':[2]}}]}");
    answer_expect_optimum("/duration", 1 + 1.0 / 3);
}

/* The second piece covers the same distance in half as much s, so ṡ <= 1 lets it run twice as fast.
 */
static void coefficients_are_in_the_requests_own_s(void **state) {
    (void)state;
    client_retime("{'path':{'type':'piecewise','breakpoints':[0,1,1.5],"
                  "'coefficients':[[[1],[2]],[[0],[1]]]},'limits':{'acceleration':1},"
                  "'constraints':[{" FIRST ",'a':[1],'set':{'upper':[0.01]}}]}");
    answer_expect_optimum("/duration", 150 + 0.005 + 0.0025 + 0.01);
}

static void added_gridpoints_get_interpolated_coefficients(void **state) {
    (void)state;
    client_expect_status(
        client_ask(TO_SETS, "{'path':{'waypoints':[[0],[0.25],[1]]},'grid':[0,0.5,1],'constraints':"
                            "[{" FIRST ",'a':[[1],[3],[1]],'set':{'upper':[6]}}]}"),
        200);
    answer_expect_near("/s/1", 0.25, 0);
    answer_expect_near("/admissible_sets/max_speed/1", 3, 1e-12);
}

static void a_true_friction_cone_is_kept_and_used(void **state) {
    (void)state;
    retime_on_curve("'set':{'cones':[{'A':[[1,0],[0,1]],'d':3}]}", "'scheme':'interpolation'");
    answer_expect("/guarantee", "'gridpoints'");
    size_t inside = 0;
    for (size_t i = 0; i < INTERVALS; i++) {
        double most = 0;
        for (size_t end = 0; end < 2; end++)
            most = fmax(most, hypot(curve_acceleration(sample_at(i, end), 0),
                                    curve_acceleration(sample_at(i, end), 1)));
        assert_true(most <= 3);
        inside += most < 3 - 1e-5;
    }
    /* Only an interval in which speeding up turns to braking has room left. */
    assert_in_range(inside, 0, 2);
}

/* From |a| = 0 at the middle, the fastest state there leads only to rest. */
static void strict_motions_beyond_the_plane_do_not_stop_needlessly(void **state) {
    (void)state;
    client_retime("{'grid':[0,0.25,0.5,0.75,1],'constraints':[{" SECOND
                  ",'a':[[1],[1],[0.01],[0.01],[1]],'b':[[0],[0],[4],[0],[0]],"
                  "'set':{'cones':[{'A':[[1]],'d':1}]}}]}");
    assert_true(answer_at("/parameterization/speed", 3) > 0.1);
}

static void constraints_hold_with_jerk_limits(void **state) {
    (void)state;
    for (size_t k = 0; k < COUNT_OF(WAYS_TO_BOUND); k++) {
        const char *way = WAYS_TO_BOUND[k];
        unsigned status = client_ask(
            TO_RETIME, "{" UNIT_PATH ",'limits':{'jerk':100},'constraints':[{" SECOND ",%s}]}",
            way);
        if (strstr(way, "'D'")) {
            answer_expect_invalid("/constraints/0/D", "jerk");
        } else if (strstr(way, "cones") && strstr(way, "uncertainty")) {
            answer_expect_invalid("/constraints/0/uncertainty", "vertices");
        } else {
            client_expect_status(status, 200);
            double ramp = 4.0 / 100;
            double optimum = ramp + sqrt(ramp * ramp + 1);
            assert_near(answer_number("/duration"), optimum * 1.005, optimum * 0.005);
        }
    }
}

static void expect_blame(const char *second, const char *component, const char *words) {
    client_expect_status(
        client_ask(TO_RETIME, "{" EIGHTHS ",'constraints':[{" SECOND ",%s},{'name':'it',%s}]}",
                   WAYS_TO_BOUND[4], second),
        422);
    answer_expect("/code", "'infeasible'");
    answer_expect("/constraint", "1");
    answer_expect("/constraint_name", "'it'");
    answer_expect("/component", component);
    assert_non_null(strstr(answer_string("/detail"), words));
}

static void an_infeasible_constraint_is_named_with_its_part(void **state) {
    (void)state;
    expect_blame(SECOND ",'a':[1,0,1],'c':[0,9,0],'set':{'upper':[8,8,8]}", "1", "component 1");
    expect_blame(SECOND ",'a':[1,1],'set':{'lower':[-1,2],'upper':[1,1]}", "1", "component 1");
    expect_blame(SECOND ",'a':[1,0],'set':{'F':[[1,0],[-1,0],[0,1]],'g':[9,9,-1]},"
                        "'uncertainty':{'type':'box','a':[0.1,0]}",
                 "2", "face 2");
    expect_blame(SECOND ",'a':[1,0],'c':[0,2],'set':{'cones':[{'A':[[1,0]],'d':9},"
                        "{'A':[[0,1]],'d':1}]}",
                 "1", "cone 1");
    expect_blame(SECOND ",'a':[1,0],'c':[0,5],'D':[[1,0],[0,1]],'set':{'upper':[9,4]}", "1",
                 "slack variable 1");
    expect_blame(SECOND ",'a':[1,0],'c':[0,5],'D':[[1],[0]]", "1", "equation of component 1");
    expect_blame(SECOND ",'a':[1,0],'set':{'upper':[9,1]},"
                        "'uncertainty':{'type':'vertices','vertices':[{'c':[0,0]},{'c':[0,2]}]}",
                 "1", "at vertex 1");
    expect_blame(FIRST ",'a':[1,1],'set':{'lower':[null,1]}", "1", "component 1");
    expect_blame(FIRST ",'a':[1,1],'D':[[1,0],[0,1]],'set':{'lower':[null,1]}", "1",
                 "slack variable 1");
    expect_blame(FIRST ",'a':[1,1],'set':{'lower':[null,1],'upper':[2,null]}", "1", "component 1");
    expect_blame(FIRST ",'a':[1,1],'D':[[1,0],[0,1]],'set':{'lower':[1,null],'upper':[null,2]}",
                 "0", "slack variable 0");
    expect_blame(FIRST ",'a':[1],'D':[[1]],'set':{'upper':[0]}", "0", "slack variable 0");
}

/* The cone allows 4ṡ² <= 3, whatever the acceleration limit. */
static void an_end_speed_that_a_cone_forbids_is_blamed_on_it(void **state) {
    (void)state;
    client_ask(TO_RETIME, "{" UNIT_PATH ",'limits':{'acceleration':2},'end':{'speed':1.2},"
                          "'constraints':[{" SECOND ",'a':[1,0],'b':[0,4],"
                          "'set':{'cones':[{'A':[[1,0],[0,1]],'d':3}]}}]}");
    answer_expect("/constraint", "0");
    answer_expect_near("/feasible_speed/1", sqrt(0.75), 1e-3);
}

/* s̈ = D·w with ‖w‖ <= 1 says |s̈| <= ‖D‖. */
static void a_ball_of_many_slack_variables_is_kept(void **state) {
    (void)state;
    enum { SIZE = 20 };
    char row[SIZE * 8] = "", identity[SIZE * (2 * SIZE + 2) + 1] = "";
    double squares = 0;
    for (size_t i = 0, used = 0; i < SIZE; i++) {
        double weight = 1 + (double)(i % 5) / 4;
        squares += weight * weight;
        (void)snprintf(row + strlen(row), sizeof row - strlen(row), "%s%g", i ? "," : "", weight);
        for (size_t k = 0; k < SIZE; k++)
            used += (size_t)snprintf(identity + used, sizeof identity - used, "%s%d",
                                     k   ? ","
                                     : i ? "],["
                                         : "",
                                     i == k);
    }
    client_retime("{'grid':[0,0.5,1],'constraints':[{" SECOND ",'a':[1],'D':[[%s]],"
                  "'set':{'cones':[{'A':[[%s]],'d':1}]}}]}",
                  row, identity);
    double reached = answer_number("/parameterization/acceleration/0") / sqrt(squares);
    assert_true(reached <= 1 && reached > 1 - 1e-6);
}

/* A waypoint adds a gridpoint under the strict scheme, and the floor must not apply to it. */
static void a_bound_beside_null_holds_at_its_own_point(void **state) {
    (void)state;
    client_retime("{'path':{'waypoints':[[0],[0.02],[1]]},'limits':{'acceleration':4},"
                  "'grid':[0,0.5,1],'constraints':[{" FIRST ",'a':[1],"
                  "'set':{'lower':[[null],[0.5],[null]]}}]}");
    answer_expect_near("/duration", 1, 1e-9);
}

/* Crawling through the middle makes two moves of ½, each about 2·√½ s with a little for jerk. */
static void a_deep_dip_in_a_cap_stays_narrow_under_jerk(void **state) {
    (void)state;
#define DIP                                                                           \
    "{" UNIT_PATH ",'limits':{'acceleration':1,'jerk':100},'grid':[0,0.4,0.5,0.6,1]," \
    "'constraints':[{" FIRST ",'a':[1],'set':{'upper':[[1],[1],[%g],[1],[1]]}}]}"
    client_retime(DIP, 1e-6);
    answer_expect_near("/duration", 4 * sqrt(0.5) * 1.025, 0.024);
    assert_true(answer_number("/parameterization/speed/2") <= 1e-6 * (1 + 1e-6));
    client_ask(TO_RETIME, DIP, 0.0);
    answer_expect_invalid("/constraints/0/set", "s = 0.5");
}

static void speed_that_nothing_bounds_is_reported(void **state) {
    (void)state;
    client_expect_status(
        client_ask(TO_RETIME, "{" EIGHTHS ",'constraints':[{" SECOND ",'a':[1],'D':[[1,1]]}]}"),
        422);
    answer_expect("/code", "'unbounded'");
}

/* The cables only pull forward, so the only state from which the motion can stop is rest. */
static void a_set_that_is_only_rest_is_no_trouble(void **state) {
    (void)state;
    client_expect_status(
        client_ask(TO_SETS, "{" EIGHTHS ",'constraints':[{" SECOND ",'a':[1,2],'c':[0,1],"
                            "'D':[[1,0,0],[1,1,-1]],'set':{'lower':[0,0,0],'upper':[2,3,null]}}]}"),
        200);
    answer_expect("/start_speed", "[0.0,0.0]");
    answer_expect_near("/end_speed/1", 2, 1e-9);
}

static void what_cannot_be_supported_is_refused(void **state) {
    (void)state;
    client_ask(TO_RETIME, "{" UNIT_MOVE ",'objective':{'effort_weight':1}}");
    answer_expect_invalid("/objective/effort_weight", "slack");
    client_ask(TO_RETIME, "{" UNIT_MOVE ",'objective':{'effort_weight':1},"
                          "'constraints':[{" FIRST ",'a':[1],'D':[[1]]}]}");
    answer_expect_invalid("/objective/effort_weight", "second-order");
    client_ask(TO_RETIME, "{" UNIT_MOVE ",'constraints':[{" FIRST ",'a':[1],'set':{'cones':[]}}]}");
    answer_expect_invalid("/constraints/0/set", "must say");
    client_ask(TO_RETIME, "{" UNIT_MOVE ",'constraints':[{" SECOND ",'a':[1,1,1,1,1,1,1,1,1],"
                          "'set':{'cones':[{'A':[[1,1,1,1,1,1,1,1,1]],'d':1}]},"
                          "'uncertainty':{'type':'box','c':0.01}}]}");
    answer_expect_invalid("/constraints/0/uncertainty", "at most 8");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(second_order_forms_agree_with_the_closed_form),
        CLIENT_TEST(only_cones_and_slack_need_lp_solve),
        CLIENT_TEST(first_order_forms_allow_an_interval_of_speeds),
        CLIENT_TEST(constraints_join_a_path_on_the_default_grid),
        CLIENT_TEST(coefficients_are_in_the_requests_own_s),
        CLIENT_TEST(added_gridpoints_get_interpolated_coefficients),
        CLIENT_TEST(a_true_friction_cone_is_kept_and_used),
        CLIENT_TEST(strict_motions_beyond_the_plane_do_not_stop_needlessly),
        CLIENT_TEST(constraints_hold_with_jerk_limits),
        CLIENT_TEST(an_infeasible_constraint_is_named_with_its_part),
        CLIENT_TEST(an_end_speed_that_a_cone_forbids_is_blamed_on_it),
        CLIENT_TEST(a_ball_of_many_slack_variables_is_kept),
        CLIENT_TEST(a_bound_beside_null_holds_at_its_own_point),
        CLIENT_TEST(a_deep_dip_in_a_cap_stays_narrow_under_jerk),
        CLIENT_TEST(speed_that_nothing_bounds_is_reported),
        CLIENT_TEST(a_set_that_is_only_rest_is_no_trouble),
        CLIENT_TEST(what_cannot_be_supported_is_refused),
    };
    return cmocka_run_group_tests_name("general constraints", tests, NULL, NULL);
}
