#include "tests/support/api_client.h"

static void a_bad_item_costs_only_itself(void **state) {
    (void)state;
    client_expect_status(client_ask(TO_BATCH, " {'requests' : [\n"
                                              "{'id':'a ]}\\',[\\\\'," UNIT_MOVE "} ,\n"
                                              "{'id':'b','path':1},\n"
                                              "'ä', {'path':NaN},\n"
                                              "{'id':1,\n 'id':2},\n"
                                              "{" UNIT_MOVE ",'grid':1e12},\n"
                                              "{" UNIT_MOVE ",'output':{'format':'csv',"
                                              "'sample_period':1}},\n"
                                              "{'id':'z'," UNIT_MOVE "}]}\n"),
                         200);
    assert_int_equal(answer_length("/results"), 8);
    assert_int_equal(client.reply.failed_items, 6);
    answer_expect("/results/0/id", "'a ]}\\',[\\\\'");
    answer_expect("/results/1/id", "'b'");
    answer_expect("/results/1/pointer", "'/path'");
    answer_expect("/results/2/pointer", "''");
    answer_expect("/results/3/code", "'malformed_json'");
    answer_expect("/results/3/line", "4");
    answer_expect("/results/3/column", "16");
    answer_expect("/results/4/line", "6");
    answer_expect("/results/4/column", "5");
    answer_expect("/results/5/status", "413");
    answer_expect("/results/6/pointer", "'/output/format'");
    answer_expect("/results/7/id", "'z'");
    answer_expect_optimum("/results/7/duration", UNIT_DURATION);
}

static void an_empty_batch_has_no_results(void **state) {
    (void)state;
    client_expect_status(client_ask(TO_BATCH, "{'r\\u0065quests':[ ]}"), 200);
    answer_expect("", "{'results':[]}");
}

/* Were these answered item by item, results would no longer line up with requests. */
static void a_broken_list_fails_the_batch(void **state) {
    (void)state;
    const char *const bodies[] = {
        "",
        "{'requests':[{} {}]}",
        "{'requests':[1 {}]}",
        "{'requests':[{},]}",
        "{'requests':[,{}]}",
        "{'requests':[{},,{}]}",
        "{'requests':[{}",
        "{'requests':[{'a':'}]}",
        "{'requests':[{'id':'6' pipe'},{'id':'8' pipe'},{}]}",
        "{'requests':[{'a':[1},{},{'b':2]}]}",
        "{'requests':[{}]",
        "{'requests':[{}]}]",
        "{'requests':[{}],'requests':[]}",
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        client_expect_status(client_ask(TO_BATCH, "%s", bodies[i]), 400);
    client_ask(TO_BATCH, "{'requests':[\n{},\n{}]x}");
    answer_expect("/line", "3");
    answer_expect("/column", "4");
}

static void the_envelope_is_checked(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"[{}]", "", "an object"},
        {"[[{}]]", "", "an object"},
        {"{}", "/requests", "required"},
        {"{'requests':{'a':[]}}", "/requests", "a list"},
        {"{'request':[{}]}", "/request", "mean \"requests\""},
        {"{'requests':[{}],'timeout':1}", "/timeout", "not a known field"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        client_ask(TO_BATCH, "%s", cases[i][0]);
        answer_expect_invalid(cases[i][1], cases[i][2]);
    }
}

static void a_batch_on_the_wrong_route_is_told_where_to_go(void **state) {
    (void)state;
    client_ask(TO_RETIME, "{'requests':[]}");
    answer_expect_invalid("/requests", "/v1/batch");
}

static void its_size_is_limited(void **state) {
    (void)state;
    client.settings.max_batch = 2;
    client_expect_status(client_ask(TO_BATCH, "{'requests':[{},{}]}"), 200);
    client_expect_status(client_ask(TO_BATCH, "{'requests':[{},{},{}]}"), 413);
    answer_expect("/maximum", "2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(a_bad_item_costs_only_itself),
        CLIENT_TEST(an_empty_batch_has_no_results),
        CLIENT_TEST(a_broken_list_fails_the_batch),
        CLIENT_TEST(the_envelope_is_checked),
        CLIENT_TEST(its_size_is_limited),
        CLIENT_TEST(a_batch_on_the_wrong_route_is_told_where_to_go),
    };
    return cmocka_run_group_tests_name("api: batch", tests, NULL, NULL);
}
