/* The dynamics against closed forms, and the bound on interpolation against the errors met. */
#include <stdio.h>
#include <stdlib.h>

#include "core/base/bernstein.h"
#include "core/robot/arm_limit.h"
#include "tests/robot/probe.h"

static const double G = 9.81;

static struct request request_for(const char *urdf, size_t joints) {
    return (struct request){
        .joints = joints,
        .robot = {.model = read_urdf(urdf), .tip = "tool", .gravity = {0, 0, -G}}};
}

/* In an upright plane: 3 kg at 0.4 m on a link of 1 m, then 2 kg at 0.5 m. */
#define UPPER_LINK JOINT("shoulder", "continuous", "base", AXIS("0 -2 0"), MASS("3", "0.4 0 0"))
#define ELBOW AT("1 0 0") AXIS("0 -1 0")
#define TWO_LINKS(elbow_parts)                                                                   \
    ROBOT(UPPER_LINK JOINT("elbow", "continuous", "shoulder", elbow_parts, MASS("2", "0.5 0 0")) \
              TOOL("elbow", "0.5 0 0"))

static void two_link_torques(double mass, const double *q, const double *v, const double *a,
                             double *torque) {
    double coupling = mass * 0.5 * cos(q[1]);
    double coriolis = mass * 0.5 * sin(q[1]);
    torque[1] = mass * 0.25 * (a[0] + a[1]) + coupling * a[0] + coriolis * v[0] * v[0] +
                mass * 0.5 * G * cos(q[0] + q[1]);
    torque[0] = torque[1] + (3 * 0.16 + mass) * a[0] + coupling * (a[0] + a[1]) -
                coriolis * (v[0] + v[1]) * (v[0] + v[1]) + (3 * 0.4 + mass) * G * cos(q[0]);
}

static void two_links_with_a_payload_at_every_width(void **state) {
    (void)state;
    struct request request = request_for(TWO_LINKS(ELBOW), 2);
    request.robot.payload_mass = (struct range){1, 4};
    for (workspace.lanes = 2; workspace.lanes <= lanes_widest(); workspace.lanes *= 2)
        for (int step = -40; step <= 40; step++) {
            struct joint_state joints = {NUMBERS(step * 0.25, step * step * -0.125),
                                         NUMBERS(1.5, -2), NUMBERS(3, 7)};
            const double *found = probe(request, QUANTITY_TORQUE, joints);
            double expected[4];
            two_link_torques(2 + 4, joints.position, joints.velocity, joints.acceleration,
                             expected);
            two_link_torques(2 + 1, joints.position, joints.velocity, joints.acceleration,
                             expected + 2);
            for (int row = 0; row < 4; row++)
                assert_near(found[row], expected[row], 1e-12);
        }
}

static void a_driver_bears_its_mimic(void **state) {
    (void)state;
    const double *found = probe(
        request_for(TWO_LINKS(ELBOW "<mimic joint='shoulder' multiplier='-2' offset='0.3'/>"), 1),
        QUANTITY_TORQUE, (struct joint_state){NUMBERS(0.7), NUMBERS(1.5), NUMBERS(3)});
    double each[2];
    two_link_torques(2, NUMBERS(0.7, -1.1), NUMBERS(1.5, -3), NUMBERS(3, -6), each);
    assert_near(found[0], each[0] - 2 * each[1], 1e-12);
}

static void joints_go_by_name_and_the_others_stay_at_zero(void **state) {
    (void)state;
    struct request request = request_for(TWO_LINKS(ELBOW), 2);
    request.joint_names = (const char *const[]){"elbow", "shoulder"};
    struct joint_state joints = {NUMBERS(0.2, 0.9), NUMBERS(1, 2), NUMBERS(3, 4)};
    double expected[2];
    two_link_torques(2, NUMBERS(0.9, 0.2), NUMBERS(2, 1), NUMBERS(4, 3), expected);
    assert_near(probe(request, QUANTITY_TORQUE, joints)[0], expected[1], 1e-12);
    request.joints = 1;
    request.joint_names++;
    two_link_torques(2, NUMBERS(0.2, 0), NUMBERS(1, 0), NUMBERS(3, 0), expected);
    assert_near(probe(request, QUANTITY_TORQUE, joints)[0], expected[0], 1e-12);
}

/* 2 kg at a radius r: the torque is m·(r²θ̈ + 2rṙθ̇), and the force m·(r̈ − rθ̇²). */
static void a_slide_on_a_turntable_on_a_wall(void **state) {
    (void)state;
    struct request request =
        request_for(ROBOT(JOINT("turn", "continuous", "base", AXIS("0 0 1"), "")
                              JOINT("reach", "prismatic", "turn", "", MASS("2", "0 0 0"))
                                  TOOL("reach", "0 0 1")),
                    2);
    request.robot.gravity[0] = G;
    struct joint_state joints = {NUMBERS(0.3, 0.5), NUMBERS(2, 3), NUMBERS(5, 7)};
    const double *found = probe(request, QUANTITY_TORQUE, joints);
    assert_near(found[0], 2 * (0.25 * 5 + 2 * 0.5 * 3 * 2 + 0.5 * G * sin(0.3)), 1e-12);
    assert_near(found[1], 2 * (7 - 0.5 * 4 - G * cos(0.3)), 1e-12);
    assert_near(length_of(probe(request, QUANTITY_TIP_POSITION, joints)), hypot(0.5 * 2, 3), 1e-14);
    assert_near(probe(request, QUANTITY_TIP_ROTATION, joints)[2], 2, 1e-14);
}

/* The axis is (0, sin r, cos r) in an inertial frame that is rolled by r. */
static void an_inertial_frame_may_be_rotated(void **state) {
    (void)state;
    const double *found =
        probe(request_for(ROBOT(JOINT("tool", "continuous", "base", AXIS("0 0 1"),
                                      "<inertial><origin rpy='0.4 0 1'/><mass value='1'/><inertia "
                                      "ixx='3' iyy='4' izz='5' ixy='0.1' ixz='0.2' "
                                      "iyz='0.3'/></inertial>")),
                          1),
              QUANTITY_TORQUE, (struct joint_state){NUMBERS(1), NUMBERS(2), NUMBERS(1)});
    assert_near(found[0], 4 * pow(sin(0.4), 2) + 5 * pow(cos(0.4), 2) + 0.3 * sin(0.8), 1e-13);
}

enum { RANDOM_JOINTS = 4, RANDOM_WAYPOINTS = 3 };

static unsigned short seed[3];

static double random_between(double least, double most) {
    return least + (most - least) * erand48(seed);
}

/* A chain of turning and sliding joints, with inertias that need not be possible. */
static const char *random_urdf(size_t joints) {
    enum { SIZE = 4096 };
    char *text = TAKE(&workspace, char, SIZE);
    int used = snprintf(text, SIZE, "<robot><link name='0'/>");
    for (size_t k = 1; k <= joints; k++) {
        double r[12];
        for (size_t n = 0; n < sizeof r / sizeof *r; n++)
            r[n] = random_between(-1, 1);
        used += snprintf(
            text + used, SIZE - (size_t)used,
            "<joint name='%zu' type='%s'><parent link='%zu'/><child link='%zu'/><axis xyz='%g %g "
            "%g'/><origin xyz='%g 0 %g' rpy='%g 0 0'/></joint><link name='%zu'><inertial><origin "
            "xyz='%g %g 0'/><mass value='%g'/><inertia ixx='%g' iyy='0.1' izz='0.1' ixy='%g' "
            "ixz='0' iyz='0'/></inertial></link>",
            k, r[0] > 0.4 ? "prismatic" : "continuous", k - 1, k, r[1], r[2], r[3], r[4], r[5],
            r[6], k, r[7], r[8], 1.01 + r[9], 1 + r[10], r[11]);
    }
    (void)snprintf(text + used, SIZE - (size_t)used,
                   "<joint name='tool' type='fixed'><parent link='%zu'/><child link='tool'/>" AT(
                       "0.3 0 0") "</joint><link name='tool'/></robot>",
                   joints);
    return text;
}

static void build_random_problem(struct problem *problem) {
    static const double upper[RANDOM_JOINTS] = {1, 1, 1, 1};
    static const double lower[RANDOM_JOINTS] = {-1, -1, -1, -1};
    size_t joints = 1 + (size_t)random_between(0, RANDOM_JOINTS);
    struct request request = request_for(random_urdf(joints), joints);
    double *waypoints = workspace_take(&workspace, RANDOM_WAYPOINTS * joints, sizeof(double));
    double spread = exp(random_between(-2, 3));
    for (size_t k = 0; k < RANDOM_WAYPOINTS * joints; k++)
        waypoints[k] = random_between(-spread, spread);
    request.path = (struct path_request){
        .kind = PATH_SPLINE, .count = RANDOM_WAYPOINTS, .waypoints = waypoints};
    request.robot.payload_mass = (struct range){0, 2};
    for (enum limit_kind kind = LIMIT_TORQUE; kind < LIMIT_KINDS; kind++)
        request.limits[kind] = (struct bounds){.lower = lower, .upper = upper};
    assert_true(problem_build(&workspace, &request, problem));
}

/* The error of each term's interpolant at a random place, as a fraction of its bound. The span is
 * wider than any in use, so that the error stands clear of rounding. */
static double error_over_bound(struct arm_limit *limit) {
    const struct path *path = &limit->limit.problem->path;
    const struct piece_bound *bound = &limit->remainder.pieces[0];
    double width = lesser(4 * bound->widest, path->pieces[0].length);
    double from = random_between(0, path->pieces[0].length - width);
    double t = random_between(0, 1);
    size_t size = TERM_COUNT * limit->sampler.width;
    double *between = TAKE(&workspace, double, size);
    const double *nodes = arm_limit_sample(limit, 0, from, from + width);
    for (size_t k = 0; k < size; k++) {
        double coefficients[NODES];
        interpolate(nodes + k, size, coefficients);
        between[k] = bernstein_value(coefficients, INTERPOLANT_DEGREE, t);
    }
    const double *exact = arm_limit_sample(limit, 0, from + t * width, from + width);
    double relative = pow(remainder_root(&limit->remainder, 0, width), 2) + 1e-14;
    const double sizes[TERM_COUNT] = {bound->a, bound->b, limit->remainder.weight};
    double worst = 0;
    for (size_t k = 0; k < size; k++)
        worst = greater(fabs(between[k] - exact[k]) / relative / sizes[k / limit->sampler.width] /
                            limit->remainder.row_size[k % limit->sampler.width],
                        worst);
    return worst;
}

/* The enclosure of a speed lies above the truth, at the widest span that is allowed. */
static void check_speed_enclosure(struct arm_limit *limit) {
    double width =
        lesser(arm_limit_widest(&limit->limit, 0), limit->limit.problem->path.pieces[0].length);
    double t = random_between(0, 1);
    const struct terms *terms = limit->limit.ops->enclose(&limit->limit, 0, 0, width);
    double above = bernstein_value(terms->b, terms->degree, t);
    assert_true(above >=
                pow(length_of(arm_limit_sample(limit, 0, t * width, width)), 2) * (1 - 1e-14));
}

static void the_remainder_bounds_the_error(void **state) {
    (void)state;
    double nearest = 0;
    for (int trial = 0; trial < 2000; trial++) {
        struct problem problem;
        workspace_begin(&workspace);
        build_random_problem(&problem);
        for (size_t k = 0; k < problem.limit_count; k++) {
            struct arm_limit *limit = (struct arm_limit *)problem.limits[k];
            if (limit->limit.groups == 1)
                check_speed_enclosure(limit);
            else
                nearest = greater(error_over_bound(limit), nearest);
        }
    }
    assert_true(nearest <= 1);
    /* A single turning joint comes close to the bound, so a smaller one would be caught. */
    assert_true(nearest > 0.5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WORKSPACE_TEST(two_links_with_a_payload_at_every_width),
        WORKSPACE_TEST(a_driver_bears_its_mimic),
        WORKSPACE_TEST(joints_go_by_name_and_the_others_stay_at_zero),
        WORKSPACE_TEST(a_slide_on_a_turntable_on_a_wall),
        WORKSPACE_TEST(an_inertial_frame_may_be_rotated),
        WORKSPACE_TEST(the_remainder_bounds_the_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
