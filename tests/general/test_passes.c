/* The passes against independent evidence: velocity propagation against retiming, and profiles
 * against the whole discretised problem solved at once. */
#include <lpsolve/lp_lib.h>

#include "tests/general/scene.h"

/* A box, a disc, and three actuators for two axes. */
static const char *const SETS[] = {
    "'set':{'lower':[-3,-4],'upper':[3,4]}",
    "'set':{'cones':[{'A':[[1,0],[0,1]],'d':4}]}",
    "'D':[[1,1,0],[0,1,1]],'set':{'lower':[-2,-1,-3],'upper':[2,1,3]}",
};

static bool can_retime(const char *constraint, double start, double end) {
    char request[128];
    (void)snprintf(request, sizeof request,
                   "'scheme':'interpolation','start':{'speed':%.17g},'end':{'speed':%.17g}", start,
                   end);
    if (ask_on_curve(TO_RETIME, constraint, request) == 200)
        return true;
    answer_expect("/code", "'infeasible'");
    return false;
}

static struct range propagated(const char *constraint, const char *request, const char *pointer) {
    client_expect_status(ask_on_curve(TO_SETS, constraint, request), 200);
    struct range speeds = {answer_at(pointer, 0), answer_at(pointer, 1)};
    assert_true(speeds.least > 0 && speeds.most > speeds.least);
    return speeds;
}

/* A pull that the limits cannot hold against leaves a least speed as well as a greatest. */
static void speeds_just_inside_avp_can_be_retimed_and_those_outside_cannot(void **state) {
    (void)state;
    const double hair = 1e-5;
    for (size_t k = 0; k < COUNT_OF(SETS); k++) {
        char constraint[256];
        (void)snprintf(constraint, sizeof constraint, "'c':[-3.05,-2.7],%s", SETS[k]);
        struct range ends =
            propagated(constraint, "'scheme':'interpolation','start':{'speed':0.3}", "/end_speed");
        assert_true(can_retime(constraint, 0.3, ends.least * (1 + hair)));
        assert_true(can_retime(constraint, 0.3, ends.most * (1 - hair)));
        assert_false(can_retime(constraint, 0.3, ends.least * (1 - hair)));
        assert_false(can_retime(constraint, 0.3, ends.most * (1 + hair)));

        (void)snprintf(constraint, sizeof constraint, "'c':[3.05,2.7],%s", SETS[k]);
        struct range starts =
            propagated(constraint, "'scheme':'interpolation','end':{'speed':0.3}", "/start_speed");
        assert_true(can_retime(constraint, starts.least * (1 + hair), 0.3));
        assert_true(can_retime(constraint, starts.most * (1 - hair), 0.3));
        assert_false(can_retime(constraint, starts.least * (1 - hair), 0.3));
        assert_false(can_retime(constraint, starts.most * (1 + hair), 0.3));
    }
}

/* y = D·w of the last of the sets above, at one end of an interval, with three new columns for w.
 */
static void add_forces(lprec *model, int interval, int end) {
    const double bounds[3] = {2, 1, 3};
    int first = get_Ncolumns(model) + 1;
    for (int j = 0; j < 3; j++)
        assert_true(add_columnex(model, 0, NULL, NULL) &&
                    set_bounds(model, first + j, -bounds[j], bounds[j]));
    double s = point_s((size_t)interval + (size_t)end);
    for (int k = 0; k < 2; k++) {
        double per_x = tangent(s, (size_t)k) * INTERVALS / 2;
        double weights[] = {-per_x, per_x, -1, -1};
        weights[end] += curvature(s, (size_t)k);
        int columns[] = {interval + 1, interval + 2, first + k, first + k + 1};
        assert_true(add_constraintex(model, 4, weights, columns, EQ, 0));
    }
}

static double duration_of(const double *x) {
    double duration = 0;
    for (size_t i = 0; i < INTERVALS; i++)
        duration += 2.0 / INTERVALS / (sqrt(x[i]) + sqrt(x[i + 1]));
    return duration;
}

static void minimise(lprec *model, double weights[POINTS], double x[POINTS]) {
    int columns[POINTS];
    for (int i = 0; i < POINTS; i++)
        columns[i] = i + 1;
    double *values = NULL;
    assert_true(set_obj_fnex(model, POINTS, weights, columns));
    assert_int_equal(solve(model), OPTIMAL);
    assert_true(get_ptr_variables(model, &values));
    memcpy(x, values, POINTS * sizeof *x);
}

/* The convex-optimisation approach: every ṡ² and every w in one program. The duration is convex, so
 * a profile that also minimises the duration's own tangent plane there is the optimum. */
static void solve_at_once(int ends, double x[POINTS]) {
    lprec *model = make_lp(0, POINTS);
    assert_non_null(model);
    set_verbose(model, NEUTRAL);
    assert_true(set_upbo(model, 1, 0) && set_upbo(model, POINTS, 0));
    for (int i = 0; i < INTERVALS; i++)
        for (int end = 0; end < ends; end++)
            add_forces(model, i, end);
    double slopes[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        slopes[i] = -1;
    minimise(model, slopes, x);
    for (size_t i = 1; i < INTERVALS; i++)
        slopes[i] = -(pow(sqrt(x[i - 1]) + sqrt(x[i]), -2) + pow(sqrt(x[i]) + sqrt(x[i + 1]), -2)) /
                    sqrt(x[i]);
    double again[POINTS];
    minimise(model, slopes, again);
    delete_lp(model);
    assert_near(duration_of(again), duration_of(x), 1e-9);
}

static void profiles_are_those_of_the_whole_problem(void **state) {
    (void)state;
    const char *const requests[] = {"'scheme':'collocation'", "'scheme':'interpolation'",
                                    "'scheme':'collocation','passes':'forward-backward'",
                                    "'scheme':'interpolation','passes':'forward-backward'"};
    /* The second is the first's projection onto the plane. */
    const char *const forms[] = {SETS[2], "'set':{'lower':[-3,-4],'upper':[3,4],"
                                          "'F':[[1,-1],[-1,1]],'g':[5,5]}"};
    for (size_t r = 0; r < COUNT_OF(requests); r++) {
        double x[POINTS];
        solve_at_once(r % 2 ? 2 : 1, x);
        for (size_t form = 0; form < COUNT_OF(forms); form++) {
            retime_on_curve(forms[form], requests[r]);
            answer_expect_near("/duration", duration_of(x), 1e-8);
            for (size_t i = 0; i < INTERVALS; i++)
                assert_near(sample_at(i, 0).x, x[i], 1e-8);
        }
    }
}

static void a_duration_is_met_or_refused_with_the_shortest(void **state) {
    (void)state;
    for (size_t k = 0; k < COUNT_OF(SETS); k++) {
        retime_on_curve(SETS[k], "'start':{'speed':0.3}");
        double shortest = answer_number("/duration");
        retime_on_curve(SETS[k], "'start':{'speed':0.3},'objective':{'duration':4}");
        assert_near(answer_number("/duration"), 4, 1e-6);
        answer_expect_near("/parameterization/speed/0", 0.3, 1e-12);
        for (size_t i = 0; i < INTERVALS; i++)
            assert_true(fabs(curve_acceleration(sample_at(i, 0), 0)) <= 4);
        client_expect_status(
            ask_on_curve(TO_RETIME, SETS[k], "'start':{'speed':0.3},'objective':{'duration':0.5}"),
            422);
        answer_expect_near("/shortest_duration", shortest, 1e-9);
    }
}

static void a_nominal_speed_is_held_wherever_the_limits_allow(void **state) {
    (void)state;
    for (size_t k = 0; k < COUNT_OF(SETS); k++) {
        retime_on_curve(SETS[k], "'start':{'speed':1},'objective':{'nominal_speed':0.6}");
        assert_true(answer_at("/parameterization/speed", 1) > 0.7);
        for (size_t i = 5; i < INTERVALS - 2; i++)
            assert_near(sample_at(i, 0).x, 0.36, 1e-9);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(speeds_just_inside_avp_can_be_retimed_and_those_outside_cannot),
        CLIENT_TEST(a_duration_is_met_or_refused_with_the_shortest),
        CLIENT_TEST(a_nominal_speed_is_held_wherever_the_limits_allow),
        CLIENT_TEST(profiles_are_those_of_the_whole_problem),
    };
    return cmocka_run_group_tests_name("passes", tests, NULL, NULL);
}
