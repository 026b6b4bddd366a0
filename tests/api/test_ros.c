/* ROS joint trajectories, in and out. */
#include <stdlib.h>

#include "tests/support/api_client.h"

#define POINTS "'points':[{'positions':[0,0]},{'positions':[1,0.5]}]"
#define MESSAGE "{'joint_names':['a','b']," POINTS "}"
#define NO_MULTI_DOF "{'header':{},'joint_names':[],'points':[]}"
#define EVERY_EIGHTH "'output':{'sample_period':0.125"

static void envelopes_are_opened(void **state) {
    (void)state;
    static const char *const envelopes[] = {
        MESSAGE,
        "{'joint_trajectory':" MESSAGE ",'multi_dof_joint_trajectory':" NO_MULTI_DOF "}",
        "{'trajectory':" MESSAGE ",'multi_dof_trajectory':" NO_MULTI_DOF ",'path_tolerance':[],"
        "'goal_time_tolerance':{'sec':0,'nanosec':0}}",
        "{'header':{},'goal_id':{'id':'7'},'goal':{'trajectory':" MESSAGE "}}",
        "{'trajectory':{'joint_trajectory':" MESSAGE "},'controller_names':[]}",
        "{'op':'publish','topic':'/arm/joint_trajectory','msg':" MESSAGE "}",
        "{'op':'send_action_goal','action':'/arm','args':{'trajectory':" MESSAGE "}}",
    };
    for (size_t i = 0; i < 2 * COUNT_OF(envelopes); i++) {
        client_retime("{" UNIT_LIMITS ",'path':%s%s%s}", i % 2 ? "{'joint_trajectory':" : "",
                      envelopes[i / 2], i % 2 ? ",'type':'polyline'}" : "");
        answer_expect_optimum("/duration", UNIT_DURATION);
        answer_expect("/joint_names", "['a','b']");
        answer_expect("/warnings", "[]");
    }
}

static void the_requests_names_set_the_order(void **state) {
    (void)state;
    client_retime("{'joint_names':['b','c','a'],'limits':{'velocity':[1,9,9],'acceleration':"
                  "[2,9,9]},'path':{'joint_trajectory':{'joint_names':['a','b','c'],'points':["
                  "{'positions':[0,0,0]},{'positions':[2,1,3]}]}}," EVERY_EIGHTH "}}");
    answer_expect_optimum("/duration", UNIT_DURATION);
    answer_expect("/trajectory/position/-1", "[1.0,3.0,2.0]");
}

static void what_is_not_used_is_reported(void **state) {
    (void)state;
    const char *timed = "'path':{'joint_trajectory':{'points':[{'positions':[0],'velocities':[1]},"
                        "{'positions':[1],'velocities':[1],'time_from_start':{'secs':1}}]}}";
    client_retime("{" UNIT_LIMITS ",%s,'start':{}}", timed);
    answer_expect_optimum("/duration", UNIT_DURATION);
    assert_string_equal(client.reply.warnings, "starts_at_rest, ends_at_rest, timing_replaced");
    client_retime("{" UNIT_LIMITS ",%s,'start':{'velocity':[1]},'end':{'speed':0}}", timed);
    assert_string_equal(client.reply.warnings, "timing_replaced");
    client_retime("{" UNIT_LIMITS ",'path':{'trajectory':" MESSAGE
                  ",'goal_tolerance':[{'name':'a','position':0.1}]}}");
    answer_expect("/warnings/0/code", "'tolerances_not_used'");
}

static void a_message_may_have_a_type_of_its_own(void **state) {
    (void)state;
#define PUBLISHED "{'op':'publish','type':'trajectory_msgs/JointTrajectory','msg':" MESSAGE "}"
    client_retime("{" UNIT_LIMITS ",'path':" PUBLISHED "}");
    client_retime("{" UNIT_LIMITS ",'path':{'type':'polyline','joint_trajectory':" PUBLISHED "}}");
    answer_expect_optimum("/duration", UNIT_DURATION);
}

#define AT "/path/joint_trajectory"

static void mistakes_are_pointed_to(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"[]", AT, "an object"},
        {"{}", AT "/points", "required"},
        {"{'points':[]}", AT "/points", "empty"},
        {"{'points':[[0,0]]}", AT "/points/0", "an object"},
        {"{'points':[{'position':[0,0]}]}", AT "/points/0/position", "mean \"positions\""},
        {"{'points':[{'positions':[0,0]},{'positions':[]}]}", AT "/points/1/positions", "2 items"},
        {"{'points':[{'positions':[0,0],'effort':[1]}]}", AT "/points/0/effort", "2 items"},
        {"{'points':[{'positions':[0,0],'time_from_start':{'s':1}}]}",
         AT "/points/0/time_from_start/s", "not a known field"},
        {"{'joint_names':['a']," POINTS "}", AT "/joint_names", "2 items"},
        {"{'joint_names':['a','x']," POINTS "}", AT "/joint_names/1", "not in /joint_names"},
        {"{'msg':" MESSAGE ",'velocity':1}", AT "/velocity", "not a known field"},
        {"{'trajectory':" MESSAGE ",'type':'polyline'}", AT "/type", "/path/type"},
        {"{'trajectory':" MESSAGE ",'msg':" MESSAGE "}", AT "/msg", "together"},
        {"{'joint_trajectory':" MESSAGE ",'multi_dof_joint_trajectory':{'points':[{}]}}",
         AT "/multi_dof_joint_trajectory/points", "cannot be retimed"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        client_ask(TO_RETIME,
                   "{'joint_names':['a','b']," UNIT_LIMITS ",'path':{'joint_trajectory':%s}}",
                   cases[i][0]);
        answer_expect_invalid(cases[i][1], cases[i][2]);
    }
    /* This one is found by the core, which knows nothing of messages. */
    client_ask(TO_RETIME, "{'robot':{'name':'example_arm'},'path':{'msg':" MESSAGE "}}");
    answer_expect_invalid("/path/msg/joint_names/0", "");
}

static void messages_have_only_what_controllers_accept(void **state) {
    (void)state;
    const char *request = "{'joint_names':['a']," UNIT_MOVE ",'grid':4," EVERY_EIGHTH;
    client_retime("%s,'format':'ros2'}}", request);
    assert_null(answer_find("/trajectory"));
    assert_int_equal(answer_length("/joint_trajectory"), 3);
    answer_expect("/joint_trajectory/header", "{'stamp':{'sec':0,'nanosec':0},'frame_id':''}");
    answer_expect("/joint_trajectory/joint_names", "['a']");
    answer_expect("/joint_trajectory/points/9/time_from_start", "{'sec':1,'nanosec':125000000}");
    answer_expect("/joint_trajectory/points/-1/velocities", "[0.0]");
    answer_expect_near("/joint_trajectory/points/2/positions/0", 0.0625, 1e-8);
    answer_expect_near("/joint_trajectory/points/2/accelerations/0", 2, 1e-8);
    assert_int_equal(answer_length("/joint_trajectory/points/2"), 4);

    client_retime("%s,'format':'ros1'}}", request);
    answer_expect("/joint_trajectory/header/seq", "0");
    answer_expect("/joint_trajectory/points/9/time_from_start", "{'secs':1,'nsecs':125000000}");

    char *message = json_dumps(answer_find("/joint_trajectory"), 0);
    client_retime("{" UNIT_LIMITS ",'path':{'type':'polyline','joint_trajectory':%s}}", message);
    free(message);
    answer_expect_optimum("/duration", UNIT_DURATION);
}

static void times_increase_after_rounding(void **state) {
    (void)state;
    /* The last sample comes a quarter of a nanosecond after the one before it. */
    client_retime("{'path':{'waypoints':[[0],[2.25e-9]]},'limits':{'velocity':1},'start':{'speed':"
                  "1},'end':{'speed':1},'output':{'sample_period':1e-9,'format':'ros2'}}");
    assert_int_equal(answer_length("/joint_trajectory/points"), 4);
    answer_expect("/joint_trajectory/points/2/time_from_start/nanosec", "2");
    answer_expect("/joint_trajectory/points/3/time_from_start/nanosec", "3");
    answer_expect("/warnings/-1/code", "'no_joint_names'");
}

static void a_motion_too_long_for_ros_is_refused(void **state) {
    (void)state;
    client_ask(TO_RETIME, "{" UNIT_PATH ",'limits':{'acceleration':1e-20},"
                          "'output':{'sample_period':1e10,'format':'ros2'}}");
    answer_expect_invalid("/output/format", "ROS duration");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(envelopes_are_opened),
        CLIENT_TEST(the_requests_names_set_the_order),
        CLIENT_TEST(what_is_not_used_is_reported),
        CLIENT_TEST(a_message_may_have_a_type_of_its_own),
        CLIENT_TEST(mistakes_are_pointed_to),
        CLIENT_TEST(messages_have_only_what_controllers_accept),
        CLIENT_TEST(times_increase_after_rounding),
        CLIENT_TEST(a_motion_too_long_for_ros_is_refused),
    };
    return cmocka_run_group_tests_name("api: ROS", tests, NULL, NULL);
}
