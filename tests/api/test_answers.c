/* Results, sets and problem documents as they are written. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/api_client.h"

#define EXACTLY 1e-8

static void a_result_has_every_part(void **state) {
    (void)state;
    client_retime("{" UNIT_MOVE ",'grid':4,'output':{'sample_period':0.25}}");
    assert_string_equal(client.reply.content_type, "application/json");
    assert_string_equal(client.reply.code, "ok");
    answer_expect("/guarantee", "'continuous'");
    answer_expect("/warnings", "[]");
    answer_expect_near("/waypoint_times/1", UNIT_DURATION, EXACTLY);
    answer_expect_near("/parameterization/t/1", 0.5, EXACTLY);
    answer_expect_near("/parameterization/speed/1", 1, EXACTLY);
    answer_expect_near("/parameterization/acceleration/-1", -2, EXACTLY);
    assert_int_equal(answer_length("/parameterization/acceleration"), 4);
    answer_expect("/controllable_sets/min_speed", "[0.0,0.0,0.0,0.0,0.0]");
    answer_expect_near("/controllable_sets/max_speed/0", 1, EXACTLY);
    answer_expect_near("/usage/acceleration/0", 1, EXACTLY);
    assert_int_equal(answer_length("/usage"), 2);
    assert_int_equal(answer_length("/trajectory"), 5);
    assert_int_equal(answer_length("/trajectory/time"), 7);
    answer_expect_near("/trajectory/position/1/0", 0.0625, EXACTLY);
    answer_expect_near("/trajectory/velocity/1/0", 0.5, EXACTLY);
    assert_null(answer_find("/id"));
    assert_null(answer_find("/bottlenecks"));
}

static void the_ends_come_back_bit_for_bit(void **state) {
    (void)state;
    client_retime(
        "{'path':{'waypoints':[[0.30000000000000004,-1e-7],[1.0000000000000002,3]]}," UNIT_LIMITS
        ",'output':{'sample_period':1}}");
    answer_expect("/trajectory/position/0", "[0.30000000000000004,-1e-7]");
    answer_expect("/trajectory/position/-1", "[1.0000000000000002,3.0]");
}

static void the_profile_can_be_left_out(void **state) {
    (void)state;
    client_retime("{" UNIT_MOVE ",'passes':'forward-backward','output':{'profile':false}}");
    answer_expect_optimum("/duration", UNIT_DURATION);
    assert_null(answer_find("/parameterization"));
    assert_null(answer_find("/controllable_sets"));
    assert_null(answer_find("/reachable_sets"));
}

static void expect_parts_make_total(size_t parts) {
    json_t *timing = answer_find("/timing_us");
    double sum = 0;
    for (void *at = json_object_iter(timing); at; at = json_object_iter_next(timing, at))
        sum += json_real_value(json_object_iter_value(at));
    assert_int_equal(json_object_size(timing), parts + 1);
    answer_expect_near("/timing_us/total", sum / 2, 1e-12);
    answer_expect_near("/timing_us/total", (double)client.reply.total_ns / 1000, 1e-12);
}

static void the_parts_of_the_time_make_its_total(void **state) {
    (void)state;
    client.queued_ns = 5000000;
    client_retime("{" UNIT_MOVE "}");
    assert_true(answer_number("/timing_us/queue") >= 5000);
    expect_parts_make_total(7);
    client_retime("{" UNIT_PATH ",'limits':{'acceleration':2,'jerk':20},"
                  "'output':{'sample_period':0.5}}");
    assert_true(answer_number("/timing_us/jerk") > 0);
    assert_non_null(answer_find("/trajectory/jerk/0/0"));
    expect_parts_make_total(8);
    client_expect_status(client_ask(TO_SETS, "{" UNIT_MOVE "}"), 200);
    expect_parts_make_total(7);
}

static void an_explanation_names_limits_and_bottlenecks(void **state) {
    (void)state;
    client_retime("{'path':{'waypoints':[[0,0],[1,0],[2,0]]},'limits':{'velocity':[1,null],"
                  "'acceleration':2},'zones':[{'from_waypoint':1,'to_waypoint':2,'limits':"
                  "{'velocity':{'min':-3,'max':0.5}}}],'output':{'explain':true}}");
    answer_expect("/limits_in_force/0/limits/velocity", "{'min':[-1.0,null],'max':[1.0,null]}");
    answer_expect("/limits_in_force/1/limits/velocity", "{'min':[-1.0,-3.0],'max':[0.5,0.5]}");
    answer_expect_near("/limits_in_force/1/from_time", answer_number("/waypoint_times/1"), EXACTLY);
    answer_expect("/bottlenecks/0/limit", "'acceleration'");
    answer_expect("/bottlenecks/0/joint", "0");
    answer_expect_near("/bottlenecks/0/to_time", 0.5, 0.1);
    assert_null(answer_find("/bottlenecks/0/constraint"));
}

static void slack_is_named(void **state) {
    (void)state;
    client_retime("{'grid':[0,0.5,1],'scheme':'collocation','constraints':[{'type':'first_order',"
                  "'a':[1],'set':{'upper':[9]}},{'type':'second_order','name':'motors','a':[1],"
                  "'D':[[1,1]],'set':{'lower':[-1,-2],'upper':[1,2]}}]}");
    answer_expect("/slack/0/name", "'motors'");
    answer_expect("/slack/0/constraint", "1");
    assert_int_equal(answer_length("/slack/0/values"), 2);
    answer_expect_near("/slack/0/values/1/1", -2, 1e-6);
}

static void sets_use_null_for_unbounded_and_empty(void **state) {
    (void)state;
    const char *push = "'grid':[0,1],'scheme':'collocation','constraints':[{'type':'second_order',"
                       "'a':[1],'set':{'lower':[-2],'upper':";
    client_expect_status(client_ask(TO_SETS, "{%s[2]}}],'end':{'speed':[0,null]}}", push), 200);
    answer_expect("/s", "[0.0,1.0]");
    answer_expect("/admissible_sets/max_speed", "[null,null]");
    answer_expect("/start_speed", "[0.0,null]");
    answer_expect_near("/end_speed/1", 2, EXACTLY);

    client_expect_status(client_ask(TO_SETS, "{%s[-1]}}]}", push), 200);
    answer_expect("/end_speed", "null");
    answer_expect("/reachable_sets", "{'min_speed':[0.0,null],'max_speed':[0.0,null]}");
}

static void csv_has_a_row_a_sample(void **state) {
    (void)state;
    client_retime("{" UNIT_MOVE ",'grid':4,'timeout':1e9,"
                  "'output':{'sample_period':0.25,'format':'csv'}}");
    assert_string_equal(client.reply.content_type, "text/csv; charset=utf-8");
    assert_string_equal(client.reply.guarantee, "continuous");
    assert_string_equal(client.reply.warnings, "timeout_capped");
    const char *header = "time,s,position_0,velocity_0,acceleration_0\r\n";
    assert_memory_equal(client.reply.body.bytes, header, strlen(header));
    char *at = strchr(client.reply.body.bytes + strlen(header), '\n');
    const double second_row[] = {0.25, 0.0625, 0.0625, 0.5, 2};
    for (size_t i = 0; i < COUNT_OF(second_row); i++) {
        assert_true(fabs(strtod(at + 1, &at) - second_row[i]) < EXACTLY);
        assert_int_equal(*at, i + 1 < COUNT_OF(second_row) ? ',' : '\r');
    }
    size_t rows = 0;
    for (at = client.reply.body.bytes; (at = strstr(at, "\r\n")); at++)
        rows++;
    assert_int_equal(rows, 8);
}

static void names_stay_text_in_csv(void **state) {
    (void)state;
    client_retime(
        "{'joint_names':['=1+1','a,\\'b','x;=1\\n@y'],'path':{'waypoints':[[0,0,0]]}," UNIT_LIMITS
        ",'output':{'sample_period':1,'format':'csv'}}");
    const char *header = "time,s,position_=1+1,\"position_a,'\"\"b\",\"position_x;'=1\n'@y\",";
    assert_memory_equal(client.reply.body.bytes, header, strlen(header));
}

static void problems_carry_their_evidence(void **state) {
    (void)state;
    client_ask(TO_RETIME,
               "{'id':'x','joint_names':['ä'],'path':{'waypoints':[[0],[0.1]]}," UNIT_LIMITS
               ",'start':{'speed':0.9}}");
    answer_expect("/status", "422");
    answer_expect("/title", "'Unprocessable Content'");
    answer_expect("/code", "'infeasible'");
    answer_expect("/id", "'x'");
    answer_expect("/limit", "'acceleration'");
    answer_expect("/joint", "0");
    answer_expect("/joint_name", "'ä'");
    assert_true(answer_number("/s") >= 0 && answer_number("/waypoint") >= 0);
    answer_expect_near("/feasible_speed/1", sqrt(0.4), 1e-3);

    client_ask(TO_RETIME, "{" UNIT_MOVE ",'objective':{'duration':1}}");
    answer_expect_optimum("/shortest_duration", UNIT_DURATION);

    client_ask(TO_RETIME, "{" UNIT_MOVE ",'constraints':[{'type':'second_order','name':'winch',"
                          "'a':[0,0],'c':[0,2],'set':{'upper':[1,1]}}]}");
    answer_expect("/constraint", "0");
    answer_expect("/constraint_name", "'winch'");
    answer_expect("/component", "1");

    client_expect_status(client_ask(TO_RETIME, "{" UNIT_PATH "}"), 422);
    answer_expect("/code", "'unbounded'");
}

static void a_name_cut_inside_a_character_is_repaired(void **state) {
    (void)state;
    client_ask(TO_RETIME, "{" UNIT_MOVE ",'scheme':'%059d€'}", 0);
    answer_expect_invalid("/scheme", "0\uFFFD");
}

static void extreme_numbers_get_a_clean_answer(void **state) {
    (void)state;
    const char *const sizes[] = {"5e-324", "1e-300", "1e-160", "1", "1e160", "1.7e308"};
    const size_t count = COUNT_OF(sizes);
    for (size_t i = 0; i < count * count * count; i++) {
        const char *reach = sizes[i % count], *velocity = sizes[i / count % count],
                   *acceleration = sizes[i / count / count];
        unsigned status = client_ask(TO_RETIME,
                                     "{'path':{'waypoints':[[-%s,0],[0,%s],[%s,0]]},'grid':8,"
                                     "'limits':{'velocity':%s,'acceleration':%s}}",
                                     reach, reach, reach, velocity, acceleration);
        if (status == 200)
            assert_true(answer_number("/duration") > 0);
        else if (status != 422 || strcmp(client.reply.code, "infeasible") == 0)
            fail_msg("%s, %s, %s: %s", reach, velocity, acceleration, client.reply.body.bytes);
    }
}

static void deadlines_count_from_receipt(void **state) {
    (void)state;
    client.queued_ns = 2000000000;
    client_expect_status(client_ask(TO_RETIME, "{'id':'late'," UNIT_MOVE ",'timeout':1}"), 504);
    answer_expect("/code", "'timeout'");
    answer_expect("/id", "'late'");
    client.settings.timeout = 1;
    client_expect_status(client_ask(TO_RETIME, "{" UNIT_MOVE ",'timeout':1e308}"), 504);

    client.settings.timeout = INFINITY;
    client_retime("{" UNIT_MOVE ",'timeout':1e308}");
    static const atomic_bool cancelled = true;
    client.cancel = &cancelled;
    client_expect_status(client_ask(TO_RETIME, "{" UNIT_MOVE "}"), 504);
}

static void refusals_need_no_workspace(void **state) {
    (void)state;
    struct api_reply reply = {0};
    api_refuse(&reply, 404, "not_found", "No \"\xFF\n.");
    const char *expected = "{\"status\":404,\"title\":\"Not Found\",\"code\":\"not_found\","
                           "\"detail\":\"No \\\"\\ufffd\\u000a.\"}\n";
    assert_int_equal(reply.body.length, strlen(expected));
    assert_memory_equal(reply.body.bytes, expected, strlen(expected));

    api_refuse_too_large(&reply, "bytes", 7);
    assert_int_equal(reply.status, 413);
    assert_true(buffer_append(&reply.body, "", 1));
    assert_non_null(strstr(reply.body.bytes, "\"limit\":\"bytes\",\"maximum\":7}"));
    buffer_free(&reply.body);

    reply.body.budget = &(struct budget){0};
    api_refuse(&reply, 404, "not_found", "");
    assert_true(reply.body.failed && reply.status == 503);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(a_result_has_every_part),
        CLIENT_TEST(the_ends_come_back_bit_for_bit),
        CLIENT_TEST(the_profile_can_be_left_out),
        CLIENT_TEST(the_parts_of_the_time_make_its_total),
        CLIENT_TEST(an_explanation_names_limits_and_bottlenecks),
        CLIENT_TEST(slack_is_named),
        CLIENT_TEST(sets_use_null_for_unbounded_and_empty),
        CLIENT_TEST(csv_has_a_row_a_sample),
        CLIENT_TEST(names_stay_text_in_csv),
        CLIENT_TEST(problems_carry_their_evidence),
        CLIENT_TEST(a_name_cut_inside_a_character_is_repaired),
        CLIENT_TEST(extreme_numbers_get_a_clean_answer),
        CLIENT_TEST(deadlines_count_from_receipt),
        cmocka_unit_test(refusals_need_no_workspace),
    };
    return cmocka_run_group_tests_name("api: answers", tests, NULL, NULL);
}
