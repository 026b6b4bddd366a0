/* Whatever a planner sends has an answer, and the independent checker finds nothing wrong in it. */
#include "tests/support/api_client.h"
#include "tests/support/campaign.h"

enum { SAMPLES = 500 };

static bool is_solved_safely(struct workspace *workspace, struct request *request,
                             struct verdict *verdict) {
    struct result result;
    return judge_retiming(workspace, request, SAMPLES, &result, verdict);
}

static void awkward_paths(void **state) {
    (void)state;
    assert_int_equal(campaign_run(&AWKWARD_INSTANCES, 250, is_solved_safely), 0);
}

static void awkward_paths_with_jerk(void **state) {
    (void)state;
    assert_int_equal(campaign_run(&JERK_INSTANCES, 40, is_solved_safely), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(awkward_paths),
                                       cmocka_unit_test(awkward_paths_with_jerk)};
    campaign_choose_tests();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
