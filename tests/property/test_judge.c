/* The checker must itself be able to fail: each test spoils a good result in one way. */
#include <string.h>

#include "tests/support/api_client.h"
#include "tests/support/instance.h"
#include "tests/support/judge.h"

enum { JOINTS = 3, SAMPLES = 400, MIDDLE = SAMPLES / 2 * JOINTS };

static struct workspace workspace;
static struct arena arena;
static struct request request;
static struct result result;

static void solve(void) {
    struct verdict verdict = {0};
    if (!judge_retiming(&workspace, &request, SAMPLES, &result, &verdict))
        fail_msg("%s: %s", verdict.fault, verdict.detail);
}

static int solve_a_spline(void **state) {
    (void)state;
    workspace_init(&workspace, CAPACITY_DEFAULT, NULL);
    request = instance_spline(&arena, 7, JOINTS, 5);
    solve();
    return 0;
}

static int clean_up(void **state) {
    (void)state;
    workspace_free(&workspace);
    arena_free(&arena);
    return 0;
}

static void expect(const char *fault) {
    struct verdict verdict = {0};
    assert_false(judge_result(&arena, &request, &result, &verdict));
    assert_string_equal(verdict.fault, fault);
}

static struct bounds symmetric(double limit) {
    double *values = SCRATCH(&arena, double, 2 * (size_t)JOINTS);
    for (size_t j = 0; j < JOINTS; j++) {
        values[j] = -limit;
        values[JOINTS + j] = limit;
    }
    return (struct bounds){.lower = values, .upper = values + JOINTS};
}

static void a_limit_passed_by_a_hair(void **state) {
    (void)state;
    request.limits[LIMIT_ACCELERATION] = symmetric(5);
    solve();
    request.limits[LIMIT_ACCELERATION] = symmetric(5 * (1 - 3e-9));
    expect("limit passed");
}

/* The published scheme's result is passed off as strict, and two samples do not show it. */
static void a_limit_passed_between_samples(void **state) {
    (void)state;
    request.scheme = SCHEME_INTERPOLATION;
    request.grid.intervals = 200;
    struct verdict verdict;
    assert_true(judge_retiming(&workspace, &request, 2, &result, &verdict));
    request.scheme = SCHEME_STRICT;
    expect("wrong guarantee");
    result.continuous = true;
    assert_false(judge_result(&arena, &request, &result, &verdict));
    assert_non_null(strstr(verdict.detail, "outside"));
}

static void a_zone_ignored(void **state) {
    (void)state;
    static struct zone zone = {.from_waypoint = 1, .to_waypoint = 2};
    zone.limits[LIMIT_VELOCITY] = symmetric(0.5);
    request.zones = &zone;
    request.zone_count = 1;
    expect("limit passed");
}

static void positions_that_jump(void **state) {
    (void)state;
    result.trajectory.position[MIDDLE] += 0.1;
    expect("positions pass a limit");
}

static void positions_beside_the_path(void **state) {
    (void)state;
    for (size_t k = 1; k + 1 < result.trajectory.samples; k++)
        result.trajectory.position[k * JOINTS] += 1e-7 * sin(M_PI * (double)k / SAMPLES);
    request.limits[LIMIT_VELOCITY] = request.limits[LIMIT_ACCELERATION] = symmetric(100);
    expect("off the path");
}

static void an_acceleration_understated(void **state) {
    (void)state;
    result.trajectory.acceleration[MIDDLE] *= 1 - 1e-6;
    expect("derivatives disagree");
}

static void a_position_that_is_no_number(void **state) {
    (void)state;
    result.trajectory.position[MIDDLE] = NAN;
    expect("positions pass a limit");
}

static void an_end_off_by_one_bit(void **state) {
    (void)state;
    double *last = &result.trajectory.position[result.trajectory.samples * JOINTS - 1];
    *last = nextafter(*last, INFINITY);
    expect("inexact end");
}

static void a_start_not_quite_at_rest(void **state) {
    (void)state;
    result.trajectory.velocity[1] = 1e-300;
    expect("inexact end");
}

static void a_waypoint_time_late(void **state) {
    (void)state;
    result.waypoint_times[2] += request.sample_period * 1.5;
    expect("wrong waypoint time");
}

static void a_stop_on_a_smooth_path(void **state) {
    (void)state;
    result.speed[result.gridpoints / 2] = 0;
    expect("needless stop");
}

static void a_corner_taken_at_speed(void **state) {
    (void)state;
    static double points[] = {0, 0, 0, 1, 0, 0, 2, 0, 0};
    request.path = (struct path_request){.kind = PATH_POLYLINE, .count = 3, .waypoints = points};
    request.grid.intervals = 2;
    struct verdict verdict;
    assert_true(judge_retiming(&workspace, &request, 2, &result, &verdict));
    points[6] = points[7] = 1;
    result.trajectory.position[JOINTS] = result.trajectory.position[JOINTS + 1] = 1;
    expect("jump");
}

static void usage_misreported(void **state) {
    (void)state;
    request.limits[LIMIT_VELOCITY] = symmetric(100);
    solve();
    result.usage[LIMIT_VELOCITY][0] *= 0.999;
    expect("usage too low");
    result.usage[LIMIT_VELOCITY][0] += 0.05;
    expect("usage too high");
}

/* A motion whose acceleration switches at once is passed off as one without any jerk. */
static void acceleration_that_jumps_under_a_jerk_limit(void **state) {
    (void)state;
    request.limits[LIMIT_JERK] = symmetric(50);
    result.trajectory.jerk = SCRATCH(&arena, double, result.trajectory.samples *JOINTS);
    expect("inexact end");
    for (size_t j = 0; j < JOINTS; j++)
        result.trajectory.acceleration[j] =
            result.trajectory.acceleration[(result.trajectory.samples - 1) * JOINTS + j] = 0;
    expect("positions pass a limit");
}

static void jerk_misreported(void **state) {
    (void)state;
    request.limits[LIMIT_JERK] = symmetric(5);
    solve();
    for (size_t i = 0; i < result.trajectory.samples * JOINTS; i++)
        result.trajectory.jerk[i] *= 0.5;
    expect("jerk disagrees");
    result.trajectory.jerk[MIDDLE] = 5 * (1 + 3e-9);
    expect("limit passed");
}

#define SPOILT(test) cmocka_unit_test_setup_teardown(test, solve_a_spline, clean_up)

int main(void) {
    const struct CMUnitTest tests[] = {SPOILT(a_limit_passed_by_a_hair),
                                       SPOILT(a_limit_passed_between_samples),
                                       SPOILT(a_zone_ignored),
                                       SPOILT(positions_that_jump),
                                       SPOILT(positions_beside_the_path),
                                       SPOILT(an_acceleration_understated),
                                       SPOILT(a_position_that_is_no_number),
                                       SPOILT(an_end_off_by_one_bit),
                                       SPOILT(a_start_not_quite_at_rest),
                                       SPOILT(a_waypoint_time_late),
                                       SPOILT(a_stop_on_a_smooth_path),
                                       SPOILT(a_corner_taken_at_speed),
                                       SPOILT(usage_misreported),
                                       SPOILT(acceleration_that_jumps_under_a_jerk_limit),
                                       SPOILT(jerk_misreported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
