/* core/retimer.h, against closed forms. */
#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "core/retimer.h"

#define VALUES(...) ((const double[]){__VA_ARGS__})

/* A carriage of 2 kg on a level rail, pushed with up to 8 N at up to 100 m/s. */
static const char RAIL[] =
    "<robot name='rail'><link name='base'/><link name='carriage'><inertial><mass value='2'/>"
    "<inertia ixx='1' iyy='1' izz='1' ixy='0' ixz='0' iyz='0'/></inertial></link>"
    "<joint name='slide' type='prismatic'><parent link='base'/><child link='carriage'/>"
    "<limit lower='-9.5' upper='9.5' effort='8.0' velocity='100'/></joint></robot>";

/* The allocation that counts this down to 0 fails. */
static _Thread_local size_t allocations_left;

static bool allocation_fails(void) {
    return allocations_left && --allocations_left == 0;
}

void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size) {
    return allocation_fails() ? NULL : __real_calloc(count, size);
}

void *__real_arena_take(void *arena, size_t count, size_t size);
void *__wrap_arena_take(void *arena, size_t count, size_t size) {
    return allocation_fails() ? NULL : __real_arena_take(arena, count, size);
}

static int set_up(void **state) {
    return !(*state = retimer_new());
}

static int tear_down(void **state) {
    retimer_free(*state);
    return 0;
}

/* Three legs of 1, at up to 1 a second and 1 a second squared: 4 s. */
static void begin_trapezoid(retimer *self) {
    retimer_begin_polyline(self, 1, 4, VALUES(0, 1, 2, 3), 0);
    retimer_set_limit(self, RETIMER_LIMIT_VELOCITY, NULL, VALUES(1));
    retimer_set_limit(self, RETIMER_LIMIT_ACCELERATION, NULL, VALUES(1));
}

/* 4 m at up to 4 m/s²: 2 s. */
static void begin_rail(retimer *self, const double *gravity) {
    retimer_begin_spline(self, 1, 2, VALUES(0, 4), NULL);
    retimer_set_robot(self, RAIL, strlen(RAIL), "carriage", (const char *[]){"slide"}, gravity);
    retimer_use_robot_limit(self, RETIMER_LIMIT_TORQUE);
}

static bool is_near(double duration, double optimum) {
    return duration >= optimum * (1 - 1e-9) && duration <= optimum * 1.01;
}

static void expect_duration(retimer *self, double optimum) {
    if (retimer_solve(self, 0.01, 0) != RETIMER_OK || !is_near(retimer_duration(self), optimum))
        fail_msg("%.9g s, not %.9g s. %s", retimer_duration(self), optimum, retimer_error(self));
    assert_string_equal(retimer_error(self), "");
    assert_true(retimer_guarantee_is_continuous(self));
}

static void a_result_has_its_arrays(void **state) {
    retimer *self = *state;
    begin_trapezoid(self);
    expect_duration(self, 4);
    size_t rows = 0;
    const double *time = retimer_get(self, RETIMER_SAMPLE_TIME, &rows);
    assert_true(time[1] == 0.01 && time[rows - 1] == retimer_duration(self));
    assert_true(retimer_get(self, RETIMER_SAMPLE_POSITION, NULL)[rows - 1] == 3);
    assert_true(fabs(retimer_get(self, RETIMER_SAMPLE_VELOCITY, NULL)[50] - 0.5) < 1e-6);
    assert_true(fabs(retimer_get(self, RETIMER_SAMPLE_ACCELERATION, NULL)[50] - 1) < 1e-6);
    assert_true(is_near(retimer_get(self, RETIMER_WAYPOINT_TIME, &rows)[1], 1.5) && rows == 4);
    const double *s = retimer_get(self, RETIMER_GRID_S, &rows);
    assert_true(s[rows - 1] == 3);
    assert_true(is_near(retimer_get(self, RETIMER_GRID_TIME, NULL)[rows - 1], 4));
    assert_true(retimer_get(self, RETIMER_GRID_SPEED, NULL)[0] == 0);
    assert_true(retimer_get(self, RETIMER_GRID_MIN_SPEED, NULL)[1] == 0);
    assert_true(fabs(retimer_get(self, RETIMER_GRID_MAX_SPEED, NULL)[0] - 1) < 1e-6);
    assert_true(!retimer_get(self, RETIMER_SAMPLE_TORQUE, &rows) && rows == 0);
    assert_null(retimer_get(self, (retimer_array)12, NULL));
    assert_null(retimer_warning(self, 0, NULL));
}

static void each_setting_changes_the_motion(void **state) {
    retimer *self = *state;
    begin_trapezoid(self);
    retimer_set_limit(self, RETIMER_LIMIT_ACCELERATION, VALUES(-0.5), VALUES(1));
    expect_duration(self, 4.5);
    retimer_set_boundary_velocities(self, VALUES(1), NULL);
    expect_duration(self, 4);
    retimer_set_boundary_velocities(self, NULL, VALUES(1));
    expect_duration(self, 3.5);

    begin_trapezoid(self);
    retimer_set_limit(self, RETIMER_LIMIT_JERK, NULL, VALUES(2));
    expect_duration(self, 4.5);
    assert_non_null(retimer_get(self, RETIMER_SAMPLE_JERK, NULL));

    begin_trapezoid(self);
    for (size_t leg = 0; leg < 3; leg++)
        retimer_add_zone(self, leg, leg + 1, RETIMER_LIMIT_VELOCITY, NULL, VALUES(0.5));
    expect_duration(self, 6.5);
}

static void a_robot_brings_its_dynamics(void **state) {
    retimer *self = *state;
    begin_rail(self, NULL);
    expect_duration(self, 2);
    assert_true(fabs(retimer_get(self, RETIMER_SAMPLE_TORQUE, NULL)[10] - 8) < 0.01);
    retimer_set_payload(self, 0, 6, NULL);
    expect_duration(self, 4);
    retimer_set_limit(self, RETIMER_LIMIT_TOOL_SPEED, NULL, VALUES(1));
    expect_duration(self, 5);
    begin_rail(self, VALUES(-2, 0, 0)); /* 2 m/s² up the rail, and 6 m/s² of braking */
    expect_duration(self, sqrt(2 * 4 * (1 / 2.0 + 1 / 6.0)));
}

static void arrays_are_copied(void **state) {
    retimer *self = *state;
    double waypoints[] = {0, 4}, knots[] = {0, 7}, limit[] = {1};
    retimer_begin_spline(self, 1, 2, waypoints, knots);
    retimer_set_limit(self, RETIMER_LIMIT_ACCELERATION, NULL, limit);
    waypoints[1] = knots[1] = limit[0] = NAN;
    expect_duration(self, 4);
    size_t rows = 0;
    const double *s = retimer_get(self, RETIMER_GRID_S, &rows);
    assert_true(s[rows - 1] == 7);
}

/* So many samples take memory of their own, which a new solve frees. */
static void a_result_may_be_passed_back(void **state) {
    retimer *self = *state;
    begin_trapezoid(self);
    assert_int_equal(retimer_solve(self, 2e-6, 0), RETIMER_OK);
    size_t rows = 0;
    const double *times = retimer_get(self, RETIMER_SAMPLE_TIME, &rows);
    const double step = times[rows - 1] - times[rows - 2];
    assert_int_equal(retimer_begin_spline(self, 1, 2, times + rows - 2, NULL), RETIMER_OK);
    retimer_set_limit(self, RETIMER_LIMIT_ACCELERATION, NULL, &step);
    expect_duration(self, 2);
}

static void warnings_come_through(void **state) {
    retimer *self = *state;
    begin_trapezoid(self);
    retimer_set_robot(self, RAIL, strlen(RAIL), "carriage", NULL, NULL);
    retimer_set_payload(self, 1, 1, VALUES(0, 0, 0.1));
    expect_duration(self, 4);
    const char *detail = NULL;
    assert_string_equal(retimer_warning(self, 0, &detail), "payload_without_torque");
    assert_non_null(strstr(detail, "payload"));
}

/* The refusal must outlast a good call and reach retimer_solve. Leaves a sound request behind. */
static void expect_spoilt(retimer *self, retimer_status status, const char *cause) {
    assert_int_not_equal(status, RETIMER_OK);
    assert_int_equal(retimer_set_limit(self, RETIMER_LIMIT_VELOCITY, NULL, VALUES(1)), status);
    assert_int_equal(retimer_solve(self, 0, 0), status);
    if (!strstr(retimer_error(self), cause))
        fail_msg("no \"%s\" in: %s", cause, retimer_error(self));
    assert_true(isnan(retimer_duration(self)) && !retimer_guarantee_is_continuous(self));
    begin_rail(self, NULL);
}

static void a_refused_call_spoils_the_request(void **state) {
    retimer *self = *state;
    const double *one = VALUES(1), *nan = VALUES(NAN, NAN, NAN);
    expect_spoilt(self, retimer_solve(self, 0, 0), "Begin with a path");
    expect_spoilt(self, retimer_begin_spline(self, 0, 1, one, NULL), "at least one");
    expect_spoilt(self, retimer_begin_spline(self, 1, 1, NULL, NULL), "at least one");
    expect_spoilt(self, retimer_begin_spline(self, SIZE_MAX, 2, one, NULL), "joints");
    expect_spoilt(self, retimer_begin_spline(self, 2, SIZE_MAX, one, NULL), "waypoints");
    expect_spoilt(self, retimer_begin_spline(self, 1, 2, VALUES(0, INFINITY), NULL), "[1]");
    expect_spoilt(self, retimer_begin_spline(self, 1, 1, one, nan), "knots[0]");
    expect_spoilt(self, retimer_begin_polyline(self, 1, 1, one, -1), "max_deviation");
    expect_spoilt(self, retimer_set_limit(self, (retimer_limit)7, NULL, one), "not a kind");
    expect_spoilt(self, retimer_set_limit(self, RETIMER_LIMIT_JERK, one, NULL), "upper");
    expect_spoilt(self, retimer_set_limit(self, RETIMER_LIMIT_JERK, one, one), "include 0");
    expect_spoilt(self, retimer_set_limit(self, RETIMER_LIMIT_JERK, NULL, nan), "include 0");
    expect_spoilt(self, retimer_set_limit(self, RETIMER_LIMIT_JERK, NULL, VALUES(1e-99)), "size");
    expect_spoilt(self, retimer_add_zone(self, 0, 1, RETIMER_LIMIT_TOOL_SPEED, one, one), "norm");
    expect_spoilt(self, retimer_set_boundary_velocities(self, NULL, nan), "end[0]");
    expect_spoilt(self, retimer_set_robot(self, NULL, 9, NULL, NULL, NULL), "urdf");
    expect_spoilt(self, retimer_set_robot(self, RAIL, 40, NULL, NULL, NULL), "line");
    expect_spoilt(self, retimer_set_robot(self, RAIL, 40, NULL, NULL, nan), "gravity");
    expect_spoilt(self, retimer_use_robot_limit(self, RETIMER_LIMIT_TOOL_SPEED), "joints only");
    expect_spoilt(self, retimer_set_payload(self, 2, 1, NULL), "most_mass");
    expect_spoilt(self, retimer_set_payload(self, 1, 1, nan), "center");
    begin_trapezoid(self);
    expect_spoilt(self, retimer_set_payload(self, 1, 1, NULL), "retimer_set_robot");
    retimer_begin_spline(self, 2, 1, VALUES(0, 0), NULL);
    const char *twice[] = {"slide", "slide"};
    expect_spoilt(self, retimer_set_robot(self, RAIL, strlen(RAIL), NULL, twice, NULL), "repeats");
    expect_duration(self, 2);
}

static void a_failed_solve_can_be_mended(void **state) {
    retimer *self = *state;
    begin_trapezoid(self);
    expect_duration(self, 4);
    assert_int_equal(retimer_solve(self, -1, 0), RETIMER_INVALID);
    assert_null(retimer_get(self, RETIMER_SAMPLE_TIME, NULL));
    assert_int_equal(retimer_solve(self, 0, NAN), RETIMER_INVALID);
    assert_int_equal(retimer_solve(self, 1e-12, 1e300), RETIMER_TOO_LARGE);
    assert_int_equal(retimer_solve(self, 2e-6, 1e-9), RETIMER_TIMED_OUT);
    retimer_set_boundary_velocities(self, VALUES(2), NULL);
    assert_int_equal(retimer_solve(self, 0, 0), RETIMER_INFEASIBLE);
    assert_non_null(strstr(retimer_error(self), "velocity"));
    retimer_set_boundary_velocities(self, NULL, NULL);
    expect_duration(self, 4);
    retimer_begin_spline(self, 1, 2, VALUES(0, 1), NULL);
    retimer_set_limit(self, RETIMER_LIMIT_VELOCITY, NULL, VALUES(INFINITY));
    assert_int_equal(retimer_solve(self, 0, 0), RETIMER_UNBOUNDED);
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    for (size_t doomed = 1;; doomed++) {
        allocations_left = doomed;
        retimer *self = retimer_new();
        begin_rail(self, NULL);
        retimer_add_zone(self, 0, 1, RETIMER_LIMIT_ACCELERATION, NULL, VALUES(1));
        retimer_status status = retimer_solve(self, 0.5, 0);
        bool reached = allocations_left == 0;
        allocations_left = 0;
        assert_true(status == RETIMER_OK ? is_near(retimer_duration(self), 4)
                                         : status == RETIMER_NO_MEMORY && *retimer_error(self));
        retimer_free(self);
        if (!reached) {
            assert_true(status == RETIMER_OK && doomed > 10);
            return;
        }
    }
}

static void *solve_many(void *right) {
    retimer *self = retimer_new();
    for (int i = 0; i < 20; i++) {
        begin_rail(self, NULL);
        retimer_solve(self, 0.1, 0);
        *(int *)right += is_near(retimer_duration(self), 2);
    }
    retimer_free(self);
    return NULL;
}

static void threads_do_not_disturb_each_other(void **state) {
    (void)state;
    pthread_t other;
    int right[2] = {0};
    assert_int_equal(pthread_create(&other, NULL, solve_many, &right[0]), 0);
    solve_many(&right[1]);
    pthread_join(other, NULL);
    assert_int_equal(right[0] + right[1], 40);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_result_has_its_arrays),           TEST(each_setting_changes_the_motion),
        TEST(a_robot_brings_its_dynamics),       TEST(arrays_are_copied),
        TEST(a_result_may_be_passed_back),       TEST(warnings_come_through),
        TEST(a_refused_call_spoils_the_request), TEST(a_failed_solve_can_be_mended),
        TEST(each_allocation_may_fail),          TEST(threads_do_not_disturb_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
