#include "tests/core/fixture.h"

#include "core/solve/planar.h"

/* Linked with --wrap, so that a test can make the kernel's steps miss their sets. */
static bool kernel_is_broken;
struct stage_solver *real_prepare(struct workspace *owner,
                                  size_t rows) __asm__("__real_planar_prepare");
struct stage_solver *wrapped_prepare(struct workspace *owner,
                                     size_t rows) __asm__("__wrap_planar_prepare");

static enum verdict overstate(struct stage_solver *solver, const struct stage *stage,
                              enum side side, struct range states[2]) {
    enum verdict verdict =
        SIMD_PICK(planar_kernel, workspace.lanes)->extent(solver, stage, side, states);
    states[side].most *= 1.000001;
    return verdict;
}

struct stage_solver *wrapped_prepare(struct workspace *owner, size_t rows) {
    struct stage_solver *solver = real_prepare(owner, rows);
    if (solver && kernel_is_broken)
        solver->extent = overstate;
    return solver;
}

/* One joint moves 1 rad at up to 1 rad/s and 2 rad/s², which takes 1.5 s. */
static struct request unit_move(void) {
    static const double waypoints[] = {0, 1};
    static const double bounds[] = {-1, 1, -2, 2};
    return (struct request){.joints = 1,
                            .path = {.kind = PATH_POLYLINE, .count = 2, .waypoints = waypoints},
                            .limits = {{.lower = bounds, .upper = bounds + 1},
                                       {.lower = bounds + 2, .upper = bounds + 3}}};
}

static struct result solved(const struct request *request) {
    struct result result;
    workspace_begin(&workspace);
    if (!retime(&workspace, request, &result))
        fail_msg("%s", workspace.fault.detail);
    return result;
}

/* |u + x| <= 2 and |u − x| <= 1 on a width of 1/2: a quadrilateral with its tip at x = 1.5. */
static void kernel_finds_both_extents(void **state) {
    (void)state;
    double values[3][MAX_LANES];
    struct stage stage = {.width = 0.5,
                          .rows = MAX_LANES,
                          .lower = values[0],
                          .upper = values[1],
                          .slope = values[2],
                          .restful = true};
    struct row_block block = {0, 1, MAX_LANES};
    for (size_t row = 0; row < MAX_LANES; row++)
        stage_set_row(&stage, block, 0, row, 0, 0, (struct range){0, 0});
    stage_set_row(&stage, block, 0, 0, 1, 1, (struct range){-2, 2});
    stage_set_row(&stage, block, 0, 5, -1, 1, (struct range){-1, 1});
    const struct {
        enum side side;
        struct range other, expected;
    } cases[] = {
        {SIDE_START, {0, INFINITY}, {0, 1.5}},
        {SIDE_START, {0, 0}, {0, 0.5}},
        {SIDE_START, {1.5, 1.5}, {0.25, 1.25}},
        {SIDE_END, {0, 0}, {0, 1}},
        {SIDE_END, {1, 1}, {1, 2}},
        {SIDE_START, {3, 4}, RANGE_EMPTY},
    };
    for (workspace.lanes = lanes_widest(); workspace.lanes >= 2; workspace.lanes /= 2)
        for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
            struct stage_solver *solver = planar_prepare(&workspace, stage.rows);
            struct range states[2] = {RANGE_NON_NEGATIVE, RANGE_NON_NEGATIVE};
            states[!cases[k].side] = cases[k].other;
            assert_int_equal(solver->extent(solver, &stage, cases[k].side, states), VERDICT_SOLVED);
            struct range found = states[cases[k].side];
            assert_true(range_is_empty(found) == range_is_empty(cases[k].expected));
            if (!range_is_empty(found)) {
                assert_near(found.least, cases[k].expected.least, 1e-14);
                assert_near(found.most, cases[k].expected.most, 1e-14);
            }
        }
}

static void lp_solve_takes_over_from_a_failing_kernel(void **state) {
    (void)state;
    struct request request = unit_move();
    request.grid.intervals = 100;
    kernel_is_broken = true;
    struct result result = solved(&request);
    kernel_is_broken = false;
    assert_int_equal(result.solver, SOLVER_LP_SOLVE);
    assert_string_equal(workspace.warnings[0].code, "solver_fallback");
    assert_near(result.duration, 1.5, 1e-8);
}

static void stages_in_windows_give_the_same_answer(void **state) {
    (void)state;
    struct request request = unit_move();
    request.grid.intervals = 40000;
    for (int dual = 0; dual <= 1; dual++) {
        request.dual_passes = dual;
        assert_near(solved(&request).duration, 1.5, 1e-11);
    }
}

static void a_given_duration_is_met_between_moving_ends(void **state) {
    (void)state;
    struct request request = unit_move();
    request.start.speed = request.end.speed = (struct range){1, 1};
    const double durations[] = {1, 1.2, 40};
    for (size_t k = 0; k < 3; k++) {
        request.objective = (struct objective){.kind = OBJECTIVE_DURATION, .value = durations[k]};
        struct result result = solved(&request);
        assert_near(result.duration, durations[k], 1e-9);
        assert_near(result.speed[0], 1, 0);
    }
}

static void the_explanation_names_each_phase(void **state) {
    (void)state;
    struct request request = unit_move();
    request.grid.intervals = 4;
    request.explain = true;
    struct result result = solved(&request);
    assert_int_equal(result.bottleneck_count, 3);
    for (size_t k = 0; k < 3; k++) {
        assert_int_equal(result.bottlenecks[k].kind, k == 1 ? LIMIT_VELOCITY : LIMIT_ACCELERATION);
        assert_near(result.bottlenecks[k].to_time, 0.5 * (double)(k + 1), 1e-14);
    }
    assert_near(result.in_force[0].to_time, 1.5, 1e-14);
}

/* The minimum-jerk quintic has q′ = q″ = 0 at both ends, but it is still a straight move. */
static void a_fine_grid_is_safe_where_the_path_is_singular(void **state) {
    (void)state;
    struct request request = unit_move();
    request.path = (struct path_request){.kind = PATH_PIECEWISE,
                                         .count = 2,
                                         .degree = 5,
                                         .knots = NUMBERS(0, 1),
                                         .coefficients = NUMBERS(6, -15, 10, 0, 0, 0)};
    request.grid.intervals = 100000;
    request.sample_period = 1e-5;
    struct result result = solved(&request);
    assert_near(result.duration, 1.5, 1e-3);
    assert_true(result.usage[LIMIT_ACCELERATION][0] <= 1);
    for (size_t k = 0; k < result.trajectory.samples; k++)
        assert_true(fabs(result.trajectory.acceleration[k]) <= 2);
}

/* Zero acceleration from 0.25 to 0.75 rad, where the joint cruises anyway. */
static void a_zone_of_constant_velocity_needs_no_fine_grid(void **state) {
    (void)state;
    struct request request = unit_move();
    struct zone zone = {1, 2, {[LIMIT_ACCELERATION] = {.lower = NUMBERS(0), .upper = NUMBERS(0)}}};
    request.path.count = 4;
    request.path.waypoints = NUMBERS(0, 0.25, 0.75, 1);
    request.zone_count = 1;
    request.zones = &zone;
    struct result result = solved(&request);
    assert_near(result.duration, 1.5, 1e-12);
    assert_in_range(result.gridpoints, 4, 100);
}

/* The tangent almost vanishes midway, but the joint need not slow down: 2 rad take 2 s. Where no
 * grid can follow that, the answer says so. */
static void a_joint_that_almost_reverses_keeps_its_speed(void **state) {
    (void)state;
    double tangents[] = {1, 0.1, 1};
    struct request request = unit_move();
    request.limits[LIMIT_VELOCITY] = (struct bounds){0};
    request.path = (struct path_request){.kind = PATH_HERMITE,
                                         .count = 3,
                                         .waypoints = NUMBERS(0, 1, 2),
                                         .knots = NUMBERS(0, 1, 2),
                                         .tangents = tangents};
    assert_near(solved(&request).duration, 2.005, 0.005);
    assert_int_equal(workspace.warning_count, 0);
    tangents[1] = 1e-5;
    solved(&request);
    assert_string_equal(workspace.warnings[0].code, "grid_not_converged");
}

static void a_passed_deadline_stops_the_work(void **state) {
    (void)state;
    struct request request = unit_move();
    struct result result;
    workspace.deadline_ns = clock_ns();
    assert_false(retime(&workspace, &request, &result));
    assert_int_equal(workspace.fault.code, FAULT_TIMEOUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WORKSPACE_TEST(kernel_finds_both_extents),
        WORKSPACE_TEST(lp_solve_takes_over_from_a_failing_kernel),
        WORKSPACE_TEST(stages_in_windows_give_the_same_answer),
        WORKSPACE_TEST(a_given_duration_is_met_between_moving_ends),
        WORKSPACE_TEST(the_explanation_names_each_phase),
        WORKSPACE_TEST(a_fine_grid_is_safe_where_the_path_is_singular),
        WORKSPACE_TEST(a_zone_of_constant_velocity_needs_no_fine_grid),
        WORKSPACE_TEST(a_joint_that_almost_reverses_keeps_its_speed),
        WORKSPACE_TEST(a_passed_deadline_stops_the_work),
    };
    return cmocka_run_group_tests_name("core/solve", tests, NULL, NULL);
}
