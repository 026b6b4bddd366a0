/* Every field reaches the core: each changes the answer to what a closed form says. */
#include "tests/support/api_client.h"

struct timed {
    const char *text;
    double duration;
};

static void check(const char *before, const char *after, const struct timed *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        client_retime("%s%s%s", before, cases[i].text, after);
        answer_expect_optimum("/duration", cases[i].duration);
    }
}

/* Rest to rest over a length, reaching `speed`. */
static double trapezoid(double length, double speed, double up, double down) {
    return length / speed + speed / (2 * up) + speed / (2 * down);
}

/* The same with no limit on speed. */
static double triangle(double length, double up, double down) {
    return sqrt(2 * length * (1 / up + 1 / down));
}

static void every_form_of_limit(void **state) {
    (void)state;
    const struct timed cases[] = {
        {"'velocity':1,'acceleration':4", trapezoid(2, 1, 4, 4)},
        {"'velocity':[0.25,null],'acceleration':[null,4]", trapezoid(2, 0.5, 4, 4)},
        {"'velocity':{'min':-0.5,'max':9},'acceleration':4", trapezoid(2, 0.5, 4, 4)},
        {"'acceleration':{'min':[null,-1],'max':[null,4]}", triangle(2, 1, 4)},
        {"'acceleration':{'min':null,'max':1}", triangle(2, 2, 1)},
    };
    check("{'path':{'waypoints':[[0,0],[1,-2]]},'limits':{", "}}", cases, COUNT_OF(cases));
}

static void every_kind_of_path(void **state) {
    (void)state;
    const struct timed cases[] = {
        {"'waypoints':[[0],[1],[2]],'ends':'not-a-knot'", 2.5},
        {"'type':'hermite','waypoints':[[0],[2]],'knots':[3,4],'tangents':[[1],[3]]", 2.5},
        {"'type':'polyline','waypoints':[[0,0],[1,0],[1,1]]", 2 * UNIT_DURATION},
        {"'type':'piecewise','breakpoints':[0,1,2],'coefficients':[[[1],[2]],[[0],[1]]]", 3.5},
    };
    check("{" UNIT_LIMITS ",'path':{", "}}", cases, COUNT_OF(cases));

    client_retime("{" UNIT_LIMITS ",'path':{'waypoints':[[0],[1]],'knots':[3,7]}}");
    answer_expect("/parameterization/s/0", "3.0");
    answer_expect("/parameterization/s/-1", "7.0");
    client_retime("{" UNIT_LIMITS ",'path':{'type':'polyline','max_deviation':0.1,"
                  "'waypoints':[[0,0],[1,0],[1,1]]}}");
    assert_true(answer_number("/duration") < 0.9 * 2 * UNIT_DURATION);
}

static void boundaries_zones_and_objectives(void **state) {
    (void)state;
    const struct timed cases[] = {
        {"'start':{},'zones':[],'constraints':[],'objective':{},'output':{}", UNIT_DURATION},
        {"'start':{'speed':1}", 1.25},
        {"'start':{'velocity':[1]},'end':{'velocity':[1]}", 1},
        {"'zones':[{'from_waypoint':0,'to_waypoint':1.0,'limits':{'velocity':0.5}}]", 2.25},
        {"'objective':{'nominal_speed':0.5}", 2.25},
    };
    check("{" UNIT_MOVE ",", "}", cases, COUNT_OF(cases));
    client_retime("{" UNIT_MOVE ",'objective':{'duration':4}}");
    answer_expect_near("/duration", 4, 1e-7);
}

static void method_is_chosen_and_reported(void **state) {
    (void)state;
    client_retime("{" UNIT_MOVE "}");
    answer_expect("/scheme", "'strict'");
    answer_expect("/solver", "'planar'");
    assert_null(answer_find("/reachable_sets"));

    client.settings.solver = SOLVER_LP_SOLVE;
    client_retime("{" UNIT_MOVE ",'scheme':'interpolation','grid':[0,0.25,0.75,1],"
                  "'passes':'forward-backward'}");
    answer_expect("/scheme", "'interpolation'");
    answer_expect("/solver", "'lp_solve'");
    answer_expect("/parameterization/s", "[0.0,0.25,0.75,1.0]");
    answer_expect_near("/reachable_sets/max_speed/-1", 1, 1e-9);
    client_retime("{" UNIT_MOVE ",'solver':'auto'}");
    answer_expect("/solver", "'planar'");
}

/* With a gridpoint where it switches, the optimum of each of these is met exactly. */
static void every_form_of_constraint(void **state) {
    (void)state;
    const struct timed cases[] = {
        {"'a':[2],'set':{'lower':[-2],'upper':[2]}", triangle(1, 1, 1)},
        {"'a':[[1],[1],[1],[1],[1]],'c':[1],'set':{'lower':[-2],'upper':[2]}", triangle(1, 1, 3)},
        {"'a':[1,1],'set':{'lower':[-1,null],'upper':[null,3]}", triangle(1, 3, 1)},
        {"'a':[1],'set':{'F':[[1],[-1]],'g':[[1,3],[1,3],[1,3],[1,3],[1,3]],'lower':null}",
         triangle(1, 1, 3)},
        {"'a':[1,0],'c':[0,1],'set':{'cones':[{'A':[[1,0]],'b':[1],'c':[0,0.5],'d':1.5}]}",
         triangle(1, 1, 3)},
        {"'a':[1],'D':[[1,1]],'set':{'lower':[-1,-1],'upper':[1,1]}", triangle(1, 2, 2)},
        {"'a':[1],'set':{'lower':[-4],'upper':[4]},'uncertainty':{'type':'box','a':1,'c':[2]}",
         triangle(1, 1, 1)},
        {"'a':[1],'set':{'lower':[-4],'upper':[4]},'uncertainty':{'type':'ellipsoid','c':3}",
         triangle(1, 1, 1)},
        {"'a':[1],'set':{'F':[[1],[-1]],'g':[6,6]},'uncertainty':{'type':'vertices',"
         "'vertices':[{'a':[2]},{'set':{'g':[1,6]}}]}",
         triangle(1, 1, 3)},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        client_retime("{'grid':[0,0.25,0.5,0.75,1],'scheme':'interpolation',"
                      "'constraints':[{'type':'second_order',%s}]}",
                      cases[i].text);
        answer_expect_near("/duration", cases[i].duration, 1e-6);
    }
    client_retime("{" UNIT_MOVE ",'constraints':[{'type':'first_order','a':[2],'b':[1],"
                  "'set':{'upper':[2]}}]}");
    answer_expect_optimum("/duration", trapezoid(1, 0.5, 2, 2));
}

/* A vertical slide of 2 kg. */
#define LIFT                                                                               \
    "<robot name=\\'lift\\'><link name=\\'a\\'/><link name=\\'b\\'><inertial><mass "       \
    "value=\\'2\\'/><inertia ixx=\\'1\\' iyy=\\'1\\' izz=\\'1\\' ixy=\\'0\\' ixz=\\'0\\' " \
    "iyz=\\'0\\'/></inertial></link><joint name=\\'z\\' type=\\'prismatic\\'><parent "     \
    "link=\\'a\\'/><child link=\\'b\\'/><axis xyz=\\'0 0 1\\'/><limit lower=\\'-1\\' "     \
    "upper=\\'2\\' velocity=\\'99\\' effort=\\'60\\'/></joint></robot>"

static void a_robot_with_gravity_and_payload(void **state) {
    (void)state;
    const struct timed cases[] = {
        {"", triangle(1, 30 - 9.81, 30 + 9.81)},
        {",'gravity':[0,0,0]", triangle(1, 30, 30)},
        {",'payload':{'mass':[0,2],'center':[0,0,1]}", triangle(1, 15 - 9.81, 15 + 9.81)},
    };
    check("{" UNIT_PATH ",'limits':{'torque':'robot'},'robot':{'tip':'b','urdf':'" LIFT "'", "}}",
          cases, COUNT_OF(cases));
    answer_expect("/joint_names", "['z']");

    client_retime("{" UNIT_PATH ",'limits':{'tool_speed':0.5,'tool_acceleration':2},"
                  "'robot':{'tip':'b','urdf':'" LIFT "'},'output':{'explain':true}}");
    answer_expect_optimum("/duration", trapezoid(1, 0.5, 2, 2));
    assert_int_equal(answer_length("/usage/tool_speed"), 1);
    answer_expect("/limits_in_force/0/limits/tool_speed", "0.5");

    client_retime("{" UNIT_MOVE ",'joint_names':['elbow'],'robot':{'name':'example_arm'}}");
    answer_expect_optimum("/duration", UNIT_DURATION);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(every_form_of_limit),
        CLIENT_TEST(every_kind_of_path),
        CLIENT_TEST(boundaries_zones_and_objectives),
        CLIENT_TEST(method_is_chosen_and_reported),
        CLIENT_TEST(every_form_of_constraint),
        CLIENT_TEST(a_robot_with_gravity_and_payload),
    };
    return cmocka_run_group_tests_name("api: fields", tests, NULL, NULL);
}
