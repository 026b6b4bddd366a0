/* Large requests are answered, and oversized ones are refused before they cost memory. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/api_client.h"

enum { MEGABYTE = 1 << 20 };

static char *text;

/* `count` items with commas between them, each printed with its index. Lasts until the next call.
 */
static const char *numbered(const char *before, const char *after, size_t count) {
    free(text);
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    assert_non_null(stream);
    for (size_t i = 0; i < count; i++)
        (void)fprintf(stream, "%s%s%zu%s", i ? "," : "", before, i, after);
    assert_int_equal(fclose(stream), 0);
    return text;
}

static const char *repeated(const char *item, size_t count) {
    free(text);
    char *end = text = calloc(count * strlen(item) + 1, 1);
    assert_non_null(text);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, item);
    return text;
}

static void expect_too_large(unsigned status, const char *limit, size_t maximum) {
    client_expect_status(status, 413);
    answer_expect("/code", "'too_large'");
    assert_string_equal(answer_string("/limit"), limit);
    assert_int_equal(answer_number("/maximum"), maximum);
}

#define BRIEF "'scheme':'collocation','output':{'profile':false}"

static void real_sizes_are_accepted(void **state) {
    (void)state;
    client_retime("{" UNIT_LIMITS "," BRIEF ",'path':{'type':'polyline','waypoints':[%s]}}",
                  numbered("[", "]", 100000));
    assert_int_equal(answer_length("/waypoint_times"), 100000);
    client_retime("{'path':{'waypoints':[[0],[999999]]}," UNIT_LIMITS "," BRIEF ",'grid':[%s]}",
                  numbered("", "", 1000000));
    answer_expect_optimum("/duration", 999999.5);
    const char *row = numbered("", "", 128);
    client_retime("{" UNIT_LIMITS ",'path':{'waypoints':[[%s],[1%s]]}}", row, row + 1);
    answer_expect_optimum("/duration", UNIT_DURATION);
}

static void each_capacity_is_named(void **state) {
    (void)state;
    client.workspace.capacity =
        (struct capacity){.joints = 2, .waypoints = 3, .gridpoints = 5, .samples = 7};
    client_retime("{" UNIT_LIMITS ",'scheme':'collocation','grid':4,'path':{'waypoints':"
                  "[[0,0],[0.5,0],[1,0]]},'output':{'sample_period':0.25}}");
    expect_too_large(client_ask(TO_RETIME, "{'path':{'waypoints':[[0,0,0]]}}"), "joints", 2);
    expect_too_large(client_ask(TO_RETIME, "{'joint_names':['a','b','c']," UNIT_MOVE "}"), "joints",
                     2);
    expect_too_large(client_ask(TO_RETIME, "{'path':{'waypoints':[[0],[1],[2],[3]]}}"), "waypoints",
                     3);
    expect_too_large(client_ask(TO_RETIME, "{'path':{'msg':{'points':[%s]}}}",
                                numbered("{'positions':[", "]}", 4)),
                     "waypoints", 3);
    expect_too_large(client_ask(TO_RETIME, "{" UNIT_MOVE ",'grid':5}"), "gridpoints", 5);
    expect_too_large(client_ask(TO_RETIME, "{" UNIT_MOVE ",'grid':1e300}"), "gridpoints", 5);
    expect_too_large(client_ask(TO_SETS, "{" UNIT_MOVE ",'grid':[0,1,2,3,4,5]}"), "gridpoints", 5);
    expect_too_large(client_ask(TO_RETIME, "{" UNIT_MOVE ",'scheme':'collocation','grid':4,"
                                           "'output':{'sample_period':0.2}}"),
                     "samples", 7);
}

/* The budget has room for a workspace and an error, so none of these can have been parsed. */
static void oversized_input_is_refused_under_a_memory_cap(void **state) {
    (void)state;
    client.budget.limit = 9 * (size_t)MEGABYTE;
    for (enum client_route route = TO_RETIME; route <= TO_BATCH; route++) {
        client_expect_status(client_ask(route, "%s", repeated("[", 4000000)), 400);
        assert_non_null(strstr(answer_string("/detail"), "nested too deeply"));
        client_expect_status(client_ask(route, "%s", repeated("{'a':", 1000000)), 400);
        expect_too_large(client_ask(route, "[%s{}]", repeated("{},", 1300000)), "objects", 1210000);
        expect_too_large(client_ask(route, "[%s0]", repeated("0,", 1000000)), "bytes of memory",
                         client.budget.limit);
    }
    expect_too_large(client_ask(TO_BATCH, "{'requests':[%s0]}", repeated("{},", 1000000)),
                     "requests in a batch", client.settings.max_batch);
    client_retime("{" UNIT_MOVE "}");
}

static void a_ragged_array_is_not_taken_at_its_word(void **state) {
    (void)state;
    client.budget.limit = 32 * (size_t)MEGABYTE;
    const char *zeros = repeated(",0", 20000);
    client_ask(TO_RETIME,
               "{'grid':[0,1],'constraints':[{'type':'first_order','a':[0%s],'D':[[0%s]%s]}]}",
               zeros, zeros, zeros);
    answer_expect_invalid("/constraints/0/D/1", "a list");
}

/* Runs out in the parser, in the solver and in the answer. */
static unsigned ask_for_much(int where) {
    if (where == 0)
        return client_ask(TO_RETIME, "{'id':'%s'," UNIT_MOVE "}", repeated("abcdefgh", 500000));
    return client_ask(TO_RETIME, "{" UNIT_MOVE ",%s}",
                      where == 1 ? BRIEF ",'grid':300000"
                                 : "'output':{'format':'csv','sample_period':1e-5}");
}

static void a_retry_is_suggested_only_if_it_can_help(void **state) {
    (void)state;
    const size_t little = 12 * (size_t)MEGABYTE, plenty = client.budget.limit;
    for (int where = 0; where < 3; where++) {
        client.budget.limit = little;
        expect_too_large(ask_for_much(where), "bytes of memory", little);

        workspace_begin(&client.workspace);
        client.budget.limit = plenty;
        assert_true(budget_take(&client.budget, plenty - little)); /* other requests */
        client_expect_status(ask_for_much(where), 503);
        answer_expect("/code", "'overloaded'");
        budget_return(&client.budget, plenty - little);
        client_expect_status(ask_for_much(where), 200);
        workspace_begin(&client.workspace);
    }
}

static void a_batch_stops_once_its_answers_cannot_fit(void **state) {
    (void)state;
    client.budget.limit = 24 * (size_t)MEGABYTE;
    const char *items = repeated("{" UNIT_MOVE ",'output':{'sample_period':1e-4}},", 999);
    expect_too_large(client_ask(TO_BATCH, "{'requests':[%s{}]}", items), "bytes of memory",
                     client.budget.limit);
    assert_true(client.reply.failed_items > 950);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(real_sizes_are_accepted),
        CLIENT_TEST(each_capacity_is_named),
        CLIENT_TEST(oversized_input_is_refused_under_a_memory_cap),
        CLIENT_TEST(a_ragged_array_is_not_taken_at_its_word),
        CLIENT_TEST(a_retry_is_suggested_only_if_it_can_help),
        CLIENT_TEST(a_batch_stops_once_its_answers_cannot_fit),
    };
    int failed = cmocka_run_group_tests_name("api: sizes", tests, NULL, NULL);
    free(text);
    return failed;
}
