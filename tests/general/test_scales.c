/* lp_solve's answers do not depend on units, on the width of a stage, or on how steep a row is. */
#include "tests/general/scene.h"
#include "tests/support/draw.h"

/* Two motors with |s̈| <= 4 between them, in other units of s, time, y and w. */
static void slack_and_cones_do_not_depend_on_units(void **state) {
    (void)state;
    struct draw draw = {3};
    for (int n = 0; n < 60; n++) {
        double length = draw_magnitude(&draw, 1e-9, 1e6);
        double time = draw_magnitude(&draw, 1e-4, 1e4);
        double y = draw_magnitude(&draw, 1e-6, 1e6);
        double w = draw_magnitude(&draw, 1e-6, 1e6);
        double sliver = length * draw_magnitude(&draw, 1e-15, 1e-3);
        char set[256];
        if (n % 2)
            (void)snprintf(set, sizeof set, "'cones':[{'A':[[1,0],[0,1]],'d':%.17g}]", sqrt(8) * w);
        else
            (void)snprintf(set, sizeof set,
                           "'F':[[1,0],[0,1]],'g':[%.17g,%.17g],'lower':[%.17g,%.17g]", w, 3 * w,
                           -3 * w, -w);
        client_retime("{'grid':[0,%.17g,%.17g,%.17g,%.17g],'passes':'%s','constraints':[{" SECOND
                      ",'a':[%.17g],'D':[[%.17g,%.17g]],'set':{%s}}]}",
                      sliver, length / 2, length / 2 + sliver, length,
                      n % 4 < 2 ? "backward-forward" : "forward-backward", y * time * time / length,
                      y / w, y / w, set);
        answer_expect_near("/duration", time, 1e-6);
        assert_near((slack_at(1, 0) + slack_at(1, 1)) / w, 4, 1e-5);
    }
}

static void expect_same_as_kernel(const char *request) {
    unsigned status = client_ask(TO_RETIME, "{%s,'solver':'planar'}", request);
    double duration = status == 200 ? answer_number("/duration") : NAN;
    client_expect_status(client_ask(TO_RETIME, "{%s,'solver':'lp_solve'}", request), status);
    if (status != 200) {
        answer_expect("/code", "'infeasible'");
        return;
    }
    answer_expect_near("/duration", duration, 1e-7);
    for (size_t joint = 0; joint < 2; joint++)
        assert_true(answer_at("/usage/acceleration", joint) <= 1 + 1e-9);
}

/* The control changes the state by as little as 1e-20 of itself. */
static void fast_ends_on_weak_limits_agree_with_the_kernel(void **state) {
    (void)state;
    struct draw draw = {4};
    for (int n = 0; n < 150; n++) {
        double speed = draw_magnitude(&draw, 1e-4, 1e2);
        double along_the_way = draw_between(&draw, 0.1, 1.9);
        double aside = n % 2 ? 0 : draw_magnitude(&draw, 1e-12, 1);
        char request[256];
        (void)snprintf(
            request, sizeof request,
            "'path':{'waypoints':[[0,0],[%.17g,%.17g],[2,0]]},'limits':{'acceleration':%.17g},"
            "'grid':10,'start':{'speed':%.17g},'end':{'speed':%.17g}",
            along_the_way, aside, draw_magnitude(&draw, 1e-14, 10), speed, speed);
        expect_same_as_kernel(request);
    }
}

static void reversals_at_any_scale_agree_with_the_kernel(void **state) {
    (void)state;
    struct draw draw = {5};
    for (int n = 0; n < 60; n++) {
        double size = draw_magnitude(&draw, 1e-9, 1e9);
        double gap = size * draw_magnitude(&draw, 1e-14, 1);
        char request[256];
        (void)snprintf(
            request, sizeof request,
            "'path':{'waypoints':[[0,0],[%.17g,%.17g],[0,%.17g]]},'limits':{'acceleration':%.17g},"
            "'grid':20,'passes':'%s'",
            size, size, gap, draw_magnitude(&draw, 1e-9, 1e9),
            n % 2 ? "backward-forward" : "forward-backward");
        expect_same_as_kernel(request);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(slack_and_cones_do_not_depend_on_units),
        CLIENT_TEST(fast_ends_on_weak_limits_agree_with_the_kernel),
        CLIENT_TEST(reversals_at_any_scale_agree_with_the_kernel),
    };
    return cmocka_run_group_tests_name("scales", tests, NULL, NULL);
}
