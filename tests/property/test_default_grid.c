/* The default grid is within 0.5% of the optimum on every input, and 0.2% on average. */
#include <string.h>

#include "tests/support/api_client.h"
#include "tests/support/campaign.h"
#include "tests/support/optimum.h"

static const double WORST_GAP = 0.005;
static const double MEAN_GAP = 0.002;
/* How far the independent optimum may be off. Being faster than it by more would be unsafe. */
static const double OPTIMUM_ERROR = 5e-4;

static struct {
    size_t count, gridpoints, most_gridpoints, waypoints;
    double gaps, worst_gap;
} seen;

static bool judge_gap(const struct result *result, double optimum, struct verdict *verdict) {
    double gap = optimum > 0 ? result->duration / optimum - 1 : 0;
    seen.count++;
    seen.gaps += gap;
    seen.worst_gap = fmax(seen.worst_gap, gap);
    seen.gridpoints += result->gridpoints;
    seen.waypoints += result->waypoints;
    if (result->gridpoints > seen.most_gridpoints)
        seen.most_gridpoints = result->gridpoints;
    return (gap >= -OPTIMUM_ERROR && gap <= WORST_GAP) ||
           verdict_reject(verdict, gap > 0 ? "too slow" : "faster than the optimum",
                          "by %.3f%%: %.9g on %zu gridpoints, against %.9g", 100 * gap,
                          result->duration, result->gridpoints, optimum);
}

static bool is_near_the_optimum(struct workspace *workspace, struct request *request,
                                struct verdict *verdict) {
    struct result result;
    if (!judge_success(workspace, request, &result, verdict))
        return false;
    struct optimum optimum = optimum_find(&workspace->arena, request);
    if (!(optimum.change < OPTIMUM_ERROR))
        return verdict_reject(verdict, "no optimum", "it still changes by %g", optimum.change);
    return judge_gap(&result, optimum.duration, verdict);
}

static void expect_small_gaps(const struct instance_family *family, size_t count,
                              campaign_property *property) {
    seen = (typeof(seen)){0};
    size_t failures = campaign_run(family, count, property);
    double instances = (double)seen.count;
    print_message("above the optimum by %.3f%% on average and %.3f%% at worst; gridpoints: %.0f on "
                  "average (%.0f a waypoint), %zu at most\n",
                  100 * seen.gaps / instances, 100 * seen.worst_gap,
                  (double)seen.gridpoints / instances,
                  (double)seen.gridpoints / (double)seen.waypoints, seen.most_gridpoints);
    assert_int_equal(failures, 0);
    assert_true(seen.gaps / instances <= MEAN_GAP);
}

/* One joint goes straight from its first waypoint to its last, however the path gets it there. */
static struct request make_one_way(struct arena *arena, uint64_t seed) {
    struct draw draw = {seed};
    size_t count = draw_count(&draw, 2, 8);
    struct request request = instance_spline(arena, seed, 1, count);
    double size = draw_magnitude(&draw, 1e-9, 1e6);
    double *points = SCRATCH(arena, double, count);
    for (size_t i = 1; i < count; i++)
        points[i] = points[i - 1] + size * draw_between(&draw, 0.5, 1);
    request.path.waypoints = points;
    request.path.ends = (enum spline_ends)draw_count(&draw, ENDS_NATURAL, ENDS_CLAMPED);
    return request;
}

/* The trapezoid, or the triangle if the top speed is not reached. */
static double one_way_duration(const struct request *request) {
    double distance = request->path.waypoints[request->path.count - 1];
    struct bounds acceleration = request->limits[LIMIT_ACCELERATION];
    double sluggishness = 1 / acceleration.upper[0] - 1 / acceleration.lower[0];
    double top = fmin(request->limits[LIMIT_VELOCITY].upper[0], sqrt(2 * distance / sluggishness));
    return distance / top + top * sluggishness / 2;
}

/* This also shows that the independent optimum is as good as it is taken to be. */
static bool is_near_the_closed_form(struct workspace *workspace, struct request *request,
                                    struct verdict *verdict) {
    struct result result;
    double exact = one_way_duration(request);
    if (!judge_success(workspace, request, &result, verdict) || !judge_gap(&result, exact, verdict))
        return false;
    double error = optimum_find(&workspace->arena, request).duration / exact - 1;
    return fabs(error) < OPTIMUM_ERROR / 5 ||
           verdict_reject(verdict, "no optimum", "it misses the closed form by %g", error);
}

static struct request make_typical(struct arena *arena, uint64_t seed) {
    return instance_spline(arena, seed, 6, 5);
}

static void closed_forms(void **state) {
    (void)state;
    expect_small_gaps(&(struct instance_family){"one-way", make_one_way}, 40,
                      is_near_the_closed_form);
}

static void six_joints_and_five_waypoints(void **state) {
    (void)state;
    expect_small_gaps(&(struct instance_family){"typical", make_typical}, 20, is_near_the_optimum);
}

static void awkward_paths(void **state) {
    (void)state;
    expect_small_gaps(&DEFAULT_GRID_INSTANCES, 40, is_near_the_optimum);
}

/* Nothing about these is hard, so a huge grid or a doubt about it is a fault. */
static bool is_solved_with_ease(struct workspace *workspace, struct request *request,
                                struct verdict *verdict) {
    enum { SAMPLES = 200, MOST_GRIDPOINTS_A_WAYPOINT = 2000 };
    struct result result;
    if (!judge_retiming(workspace, request, SAMPLES, &result, verdict))
        return false;
    for (size_t k = 0; k < workspace->warning_count; k++)
        if (strcmp(workspace->warnings[k].code, "grid_not_converged") == 0)
            return verdict_reject(verdict, "not converged", "on %zu gridpoints", result.gridpoints);
    if (result.gridpoints > MOST_GRIDPOINTS_A_WAYPOINT * result.waypoints)
        return verdict_reject(verdict, "huge grid", "%zu gridpoints", result.gridpoints);
    return is_near_the_optimum(workspace, request, verdict);
}

static void paths_in_round_numbers(void **state) {
    (void)state;
    expect_small_gaps(&TIDY_INSTANCES, 150, is_solved_with_ease);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(closed_forms), cmocka_unit_test(six_joints_and_five_waypoints),
        cmocka_unit_test(awkward_paths), cmocka_unit_test(paths_in_round_numbers)};
    campaign_choose_tests();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
