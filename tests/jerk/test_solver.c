/* The jerk solver on a path long enough for several windows, judged by the independent checker. */
#include <string.h>

#include "tests/core/fixture.h"
#include "tests/support/judge.h"

#include "core/base/lanes.h"

enum { JOINTS = 3, WAYPOINTS = 40, SAMPLES = 4000 };

/* From this many readings of the clock on, the solver is told that time is up. The workspace's own
 * deadline is not touched. */
static long readings_left = -1;

/* The linker's --wrap dictates these names. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
int64_t __real_clock_ns(void);
int64_t __wrap_clock_ns(void);

int64_t __wrap_clock_ns(void) {
    readings_left -= readings_left > 0;
    return readings_left == 0 ? INT64_MAX : __real_clock_ns();
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static struct request winding_request(void) {
    static double waypoints[WAYPOINTS * JOINTS];
    static const double lower[][JOINTS] = {{-1, -1, -2}, {-5, -3, -5}, {-20, -30, -10}};
    static const double upper[][JOINTS] = {{1, 1.5, 1}, {5, 5, 4}, {20, 15, 25}};
    for (int k = 0; k < WAYPOINTS * JOINTS; k++)
        waypoints[k] = 0.5 * sin((double)k * k);
    struct request request = {
        .joints = JOINTS,
        .path = {.kind = PATH_SPLINE, .count = WAYPOINTS, .waypoints = waypoints}};
    for (int kind = LIMIT_VELOCITY; kind <= LIMIT_JERK; kind++)
        request.limits[kind] = (struct bounds){.lower = lower[kind], .upper = upper[kind]};
    return request;
}

static bool was_cut_short(void) {
    for (size_t k = 0; k < workspace.warning_count; k++)
        if (strcmp(workspace.warnings[k].code, "jerk_not_converged") == 0)
            return true;
    return false;
}

static double judged_duration(struct request request) {
    struct result result;
    struct verdict verdict;
    if (!judge_retiming(&workspace, &request, SAMPLES, &result, &verdict))
        fail_msg("%s: %s", verdict.fault, verdict.detail);
    assert_false(was_cut_short());
    return result.duration;
}

static void vector_widths_agree(void **state) {
    (void)state;
    double widest = judged_duration(winding_request());
    for (workspace.lanes = 2; workspace.lanes < lanes_widest(); workspace.lanes *= 2)
        assert_near(judged_duration(winding_request()), widest, 1e-3 * widest);
}

static void any_grid_is_safe_and_the_default_is_near_a_fine_one(void **state) {
    (void)state;
    struct request request = winding_request();
    double by_default = judged_duration(request);
    request.grid.intervals = 3000;
    assert_near(judged_duration(request), by_default, 0.005 * by_default);
    request.grid.intervals = 1;
    assert_near(judged_duration(request), by_default, 0.1 * by_default);
}

/* Hurried later and later, until it is left in peace: first from the guess, then from a coarse
 * optimum. */
static void a_near_deadline_gives_a_safe_motion(void **state) {
    (void)state;
    struct request request = winding_request();
    double best = judged_duration(request);
    double longest = 0;
    double shortest = INFINITY;
    request.sample_period = best / SAMPLES;
    for (long readings = 2;; readings += 12) {
        struct result result;
        struct verdict verdict;
        struct arena scratch = {0};
        readings_left = readings;
        bool kept = judge_success(&workspace, &request, &result, &verdict) &&
                    judge_result(&scratch, &request, &result, &verdict);
        readings_left = -1;
        arena_free(&scratch);
        if (!kept)
            fail_msg("%s: %s", verdict.fault, verdict.detail);
        if (!was_cut_short())
            break;
        longest = fmax(result.duration, longest);
        shortest = fmin(result.duration, shortest);
    }
    assert_true(longest > 1.05 * best && longest < 10 * best);
    assert_true(shortest < 1.05 * best);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WORKSPACE_TEST(vector_widths_agree),
        WORKSPACE_TEST(any_grid_is_safe_and_the_default_is_near_a_fine_one),
        WORKSPACE_TEST(a_near_deadline_gives_a_safe_motion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
