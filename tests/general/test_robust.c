/* A robust motion holds for thousands of values drawn from its uncertainty; a nominal one does not.
 */
#include "tests/general/scene.h"
#include "tests/support/draw.h"

enum { DRAWS = 4000 };

/* What is added to each component's a, b and c. */
struct error {
    double of[2][3];
};

static const double RADII[3] = {0.1, 0.15, 0.3};
#define RADII_JSON "'a':0.1,'b':0.15,'c':0.3"

/* Half of the draws lie on the boundary, where violations would be. */
static struct error from_box(struct draw *draw) {
    struct error error;
    bool at_corner = draw_chance(draw, 0.5);
    for (size_t k = 0; k < 2; k++)
        for (size_t term = 0; term < 3; term++) {
            double fraction = draw_between(draw, -1, 1);
            error.of[k][term] = RADII[term] * (at_corner ? copysign(1, fraction) : fraction);
        }
    return error;
}

static struct error from_ellipsoid(struct draw *draw) {
    struct error error;
    double radius = fmin(draw_between(draw, 0, 2), 1);
    for (size_t k = 0; k < 2; k++) {
        double height = draw_between(draw, -1, 1);
        double angle = draw_between(draw, 0, 2 * M_PI);
        double across = sqrt(1 - height * height);
        const double unit[3] = {across * cos(angle), across * sin(angle), height};
        for (size_t term = 0; term < 3; term++)
            error.of[k][term] = radius * RADII[term] * unit[term];
    }
    return error;
}

/* Within the triangle of c = (0, 0), (1, 0) and (−0.5, 1). */
static struct error from_triangle(struct draw *draw) {
    double first = range_clamp((struct range){0, 1}, draw_between(draw, -0.5, 1.5));
    double second = (1 - first) * fmin(draw_between(draw, 0, 2), 1);
    return (struct error){{{0, 0, first - second / 2}, {0, 0, second}}};
}

/* The fraction of its set that y takes up. */
static double in_box(const double y[2]) {
    return fmax(fabs(y[0]) / 3, fabs(y[1]) / 4);
}

static double in_diamond(const double y[2]) {
    return (fabs(y[0]) + fabs(y[1])) / 4;
}

static double in_disc(const double y[2]) {
    return hypot(y[0], y[1]) / 3;
}

static double worst_use(struct error (*drawn)(struct draw *), double (*use)(const double y[2])) {
    struct sample samples[2 * INTERVALS] = {0};
    double nominal[2 * INTERVALS][2];
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        samples[i] = sample_at(i / 2, i % 2);
        for (size_t k = 0; k < 2; k++)
            nominal[i][k] = curve_acceleration(samples[i], k);
    }
    struct draw draw = {1};
    double worst = 0;
    for (int n = 0; n < DRAWS; n++) {
        struct error error = drawn(&draw);
        for (size_t i = 0; i < COUNT_OF(samples); i++) {
            double y[2];
            for (size_t k = 0; k < 2; k++)
                y[k] = nominal[i][k] + error.of[k][0] * samples[i].u +
                       error.of[k][1] * samples[i].x + error.of[k][2];
            worst = fmax(worst, use(y));
        }
    }
    return worst;
}

static void expect_robust(const char *uncertainty, struct error (*drawn)(struct draw *)) {
    const struct {
        const char *json;
        double (*use)(const double y[2]);
    } sets[] = {
        {"'set':{'lower':[-3,-4],'upper':[3,4]}", in_box},
        {"'set':{'F':[[1,1],[1,-1],[-1,1],[-1,-1]],'g':[4,4,4,4]}", in_diamond},
        {"'set':{'cones':[{'A':[[1,0],[0,1]],'d':3}]}", in_disc},
        {"'D':[[1,1],[1,-1]],'set':{'lower':[-2,-2],'upper':[2,2]}", in_diamond},
    };
    for (size_t k = 0; k < COUNT_OF(sets); k++) {
        retime_on_curve(sets[k].json, "'scheme':'interpolation'");
        assert_true(worst_use(drawn, sets[k].use) > 1.1);
        char constraint[256];
        (void)snprintf(constraint, sizeof constraint, "%s,'uncertainty':{%s}", sets[k].json,
                       uncertainty);
        retime_on_curve(constraint, "'scheme':'interpolation'");
        double worst = worst_use(drawn, sets[k].use);
        assert_true(worst <= 1 + 1e-9);
        assert_true(worst > 0.99); /* and it is no more careful than it must be */
    }
}

static void a_box_holds_for_every_draw(void **state) {
    (void)state;
    expect_robust("'type':'box'," RADII_JSON, from_box);
}

static void an_ellipsoid_holds_for_every_draw(void **state) {
    (void)state;
    expect_robust("'type':'ellipsoid'," RADII_JSON, from_ellipsoid);
}

static void vertices_hold_for_every_mixture(void **state) {
    (void)state;
    expect_robust("'type':'vertices','vertices':[{'c':[1,0]},{'c':[-0.5,1]}]", from_triangle);
}

/* The manual's example: the force is (2 + 0.6·p)·s̈ + 3·q, with (p, q) in the unit disc and also
 * |p| <= 0.5, and must be at most 10. */
static double worst_force(void) {
    struct draw draw = {2};
    double u = sample_at(0, 0).u;
    double worst = 0;
    for (int n = 0; n < DRAWS; n++) {
        double p = range_clamp((struct range){-0.5, 0.5}, draw_between(&draw, -1, 1));
        double q = sqrt(1 - p * p) * range_clamp((struct range){-1, 1}, draw_between(&draw, -2, 2));
        worst = fmax(worst, (2 + 0.6 * p) * u + 3 * q);
    }
    return worst;
}

static void another_conic_uncertainty_is_written_with_cones_and_slack(void **state) {
    (void)state;
    client_retime("{" UNIT_PATH ",'limits':{'acceleration':20},'constraints':[{" SECOND
                  ",'a':[2],'set':{'upper':[10]}}]}");
    assert_true(worst_force() > 12);
    client_retime("{" UNIT_PATH ",'limits':{'acceleration':20},'constraints':[{" SECOND
                  ",'a':[2,0.6,0],'c':[0,0,3],'D':[[1,0,0,0,0],[0,1,0,1,-1],[0,0,1,0,0]],"
                  "'set':{'lower':[null,null,null,0,0],'cones':[{'A':[[0,1,0,0,0],[0,0,1,0,0]],"
                  "'c':[-1,0,0,-0.5,-0.5],'d':10}]}}]}");
    assert_near(worst_force(), 10 - 1e-6, 1e-6);
    assert_near(sample_at(0, 0).u, (10 - 3 * sqrt(0.75)) / 2.3, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(a_box_holds_for_every_draw),
        CLIENT_TEST(an_ellipsoid_holds_for_every_draw),
        CLIENT_TEST(vertices_hold_for_every_mixture),
        CLIENT_TEST(another_conic_uncertainty_is_written_with_cones_and_slack),
    };
    return cmocka_run_group_tests_name("uncertainty", tests, NULL, NULL);
}
