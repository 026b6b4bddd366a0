/* Each kind of mistake in a request gets a 422 that points to it. */
#include <string.h>

#include "tests/support/api_client.h"

struct mistake {
    const char *text, *pointer, *words;
};

static void check(enum client_route route, const char *before, const char *after,
                  const struct mistake *mistakes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        client_ask(route, "%s%s%s", before, mistakes[i].text, after);
        answer_expect_invalid(mistakes[i].pointer, mistakes[i].words);
    }
}

static void whole_request(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"[]", "", "must be an object, not a list"},
        {"7", "", "not a number"},
        {"{}", "/path", "required"},
        {"{'constraints':[{}],'grid':5}", "/path", "required"},
        {"{'constraints':[{}],'grid':[0,1],'limits':{}}", "/limits", "Give a path"},
    };
    check(TO_RETIME, "", "", mistakes, COUNT_OF(mistakes));
}

static void top_level_fields(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"'Scheme':'strict'", "/Scheme", "mean \"scheme\""},
        {"'jointNames':['a']", "/jointNames", "mean \"joint_names\""},
        {"'a/b~c':1", "/a~1b~0c", "not a known field"},
        {"'':1", "/", "not a known field"},
        {"'id':7", "/id", "must be a string"},
        {"'joint_names':['a','b']", "/joint_names", "1 item,"},
        {"'joint_names':['a','a']", "/joint_names/1", "repeats"},
        {"'joint_names':['a\\u0000b']", "/joint_names/0", "NUL"},
        {"'joint_names':'a'", "/joint_names", "a list"},
        {"'scheme':'colocation'", "/scheme", "mean \"collocation\""},
        {"'solver':'lpsolve'", "/solver", "mean \"lp_solve\""},
        {"'passes':true", "/passes", "not true"},
        {"'grid':0", "/grid", "1 or more"},
        {"'grid':2.5", "/grid", "whole number"},
        {"'grid':'500'", "/grid", "count of intervals"},
        {"'grid':null", "/grid", "not null"},
        {"'grid':[0]", "/grid", "two positions"},
        {"'grid':[0,'1']", "/grid/1", "a number"},
        {"'timeout':0", "/timeout", "above 0"},
        {"'start':0.5", "/start", "an object"},
        {"'start':{'speed':-1}", "/start/speed", "0 or more"},
        {"'start':{'speed':null}", "/start/speed", "not null"},
        {"'start':{'speed':[0,1]}", "/start/speed", "/v1/sets"},
        {"'end':{'speed':0,'velocity':[0]}", "/end/velocity", "together"},
        {"'end':{'velocity':[0,0]}", "/end/velocity", "per joint"},
        {"'objective':{'duration':0}", "/objective/duration", "above 0"},
        {"'objective':{'duration':2,'nominal_speed':1}", "/objective/nominal_speed", "together"},
        {"'objective':{'effort_weight':-1}", "/objective/effort_weight", "0 or more"},
        {"'output':{'period':1}", "/output/period", "mean \"sample_period\""},
        {"'output':{'sample_period':0}", "/output/sample_period", "above 0"},
        {"'output':{'profile':0}", "/output/profile", "true or false"},
        {"'output':{'format':'ros2'}", "/output/sample_period", "required"},
        {"'output':{'format':'ros1','sample_period':1e-10}", "/output/sample_period", "nanosecond"},
        {"'output':{'format':'csv','sample_period':1,'explain':true}", "/output/explain", "csv"},
        {"'output':{'format':'csv','sample_period':1,'profile':true}", "/output/profile", "csv"},
        {"'zones':{}", "/zones", "a list"},
        {"'zones':[1]", "/zones/0", "an object"},
        {"'zones':[{'from_waypoint':0,'limits':{}}]", "/zones/0/to_waypoint", "required"},
        {"'zones':[{'from_waypoint':-1,'to_waypoint':1,'limits':{}}]", "/zones/0/from_waypoint",
         "0 or more"},
        {"'zones':[{'from_waypoint':0,'to_waypoint':1e300,'limits':{}}]", "/zones/0/to_waypoint",
         "2 waypoints"},
        {"'zones':[{'from_waypoint':0,'to_waypoint':1,'limits':{'vel':1}}]", "/zones/0/limits/vel",
         "mean \"velocity\""},
    };
    check(TO_RETIME, "{" UNIT_MOVE ",", "}", mistakes, COUNT_OF(mistakes));
}

static void a_long_key_is_pointed_to_in_full(void **state) {
    (void)state;
    char pointer[1002] = "/";
    memset(pointer + 1, 'k', sizeof pointer - 2);
    client_ask(TO_RETIME, "{'%s':1}", pointer + 1);
    answer_expect_invalid(pointer, "not a known field");
}

static void sets(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"'output':{}", "/output", "/v1/retime only"},
        {"'objective':{'duration':3}", "/objective", "/v1/retime only"},
        {"'passes':'forward-backward'", "/passes", "/v1/retime only"},
        {"'start':{'speed':[1,0]}", "/start/speed", "in order"},
        {"'start':{'speed':[0,1,2]}", "/start/speed", "list of two"},
        {"'end':{'speed':[null,1]}", "/end/speed/0", "not null"},
    };
    check(TO_SETS, "{" UNIT_MOVE ",", "}", mistakes, COUNT_OF(mistakes));
}

#define TWO "'waypoints':[[0],[1]]"

static void paths(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"[[0],[1]]", "/path", "an object"},
        {"{}", "/path/waypoints", "required"},
        {"{'points':[[0],[1]]}", "/path/points", "mean \"waypoints\""},
        {"{'waypoints':[]}", "/path/waypoints", "empty"},
        {"{'waypoints':[[]]}", "/path/waypoints/0", "empty"},
        {"{'waypoints':[0,1]}", "/path/waypoints/0", "a list"},
        {"{'waypoints':[[0,0],[1]]}", "/path/waypoints/1", "2 items, one per joint, but has 1"},
        {"{'waypoints':[[0],['1,5']]}", "/path/waypoints/1/0", "not a string"},
        {"{'waypoints':[[0],[null]]}", "/path/waypoints/1/0", "not null"},
        {"{" TWO ",'joint_trajectory':{}}", "/path/joint_trajectory", "together"},
        {"{" TWO ",'type':'linear'}", "/path/type", "polyline"},
        {"{" TWO ",'knots':[0]}", "/path/knots", "per waypoint"},
        {"{" TWO ",'knots':[1,1]}", "/path/knots/1", ""},
        {"{" TWO ",'ends':'not_a_knot'}", "/path/ends", "mean \"not-a-knot\""},
        {"{" TWO ",'max_deviation':0.1}", "/path/max_deviation", "\"polyline\""},
        {"{" TWO ",'tangents':[[1],[1]]}", "/path/tangents", "\"hermite\""},
        {"{" TWO ",'type':'polyline','knots':[0,1]}", "/path/knots", "does not apply"},
        {"{" TWO ",'type':'polyline','ends':'natural'}", "/path/ends", "does not apply"},
        {"{" TWO ",'type':'polyline','max_deviation':-1}", "/path/max_deviation", "0 or more"},
        {"{" TWO ",'type':'hermite','knots':[0,1]}", "/path/tangents", "required"},
        {"{" TWO ",'type':'hermite','knots':[0,1],'tangents':[[1],[1,1]]}", "/path/tangents/1",
         "per joint"},
        {"{" TWO ",'type':'piecewise'}", "/path/waypoints", "does not apply"},
        {"{'breakpoints':[0,1],'coefficients':[[[1]]]}", "/path/breakpoints", "\"piecewise\""},
        {"{'type':'piecewise','breakpoints':[0],'coefficients':[]}", "/path/breakpoints", "two"},
        {"{'type':'piecewise','breakpoints':[0,1,2],'coefficients':[[[1]]]}",
         "/path/coefficients/0", "per piece"},
        {"{'type':'piecewise','breakpoints':[0,1],'coefficients':[1,2,3,4,5,6,7]}",
         "/path/coefficients", "degree"},
    };
    check(TO_RETIME, "{" UNIT_LIMITS ",'path':", "}", mistakes, COUNT_OF(mistakes));
}

static void limits(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"'acceleraton':2", "/limits/acceleraton", "mean \"acceleration\""},
        {"'max_velocity':2", "/limits/max_velocity", "mean \"velocity\""},
        {"'velocity':-1", "/limits/velocity", "0 or more"},
        {"'velocity':[-1]", "/limits/velocity/0", "0 or more"},
        {"'velocity':{'min':-1e-60,'max':1}", "/limits/velocity", "too small"},
        {"'velocity':[1,1]", "/limits/velocity", "per joint"},
        {"'velocity':'1'", "/limits/velocity", "not a string"},
        {"'velocity':null", "/limits/velocity", "not null"}, /* JavaScript writes NaN so */
        {"'velocity':{'max':1}", "/limits/velocity/min", "required"},
        {"'velocity':{'min':1,'max':1}", "/limits/velocity/min", "0 or less"},
        {"'velocity':{'min':-1,'max':[-0.5]}", "/limits/velocity/max/0", "0 or more"},
        {"'velocity':{'min':-1,'maximum':1}", "/limits/velocity/maximum", "mean \"max\""},
        {"'velocity':'robot'", "/limits/velocity", "robot"},
        {"'torque':1", "/limits/torque", "robot"},
        {"'tool_speed':[1]", "/limits/tool_speed", "one number"},
    };
    check(TO_RETIME, "{" UNIT_PATH ",'limits':{", "}}", mistakes, COUNT_OF(mistakes));
}

#define ARM "'name':'example_arm'"

static void robots(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"", "/robot", "\"urdf\""},
        {"'name':'../arm'", "/robot/name", "/v1/robots"},
        {ARM ",'urdf':''", "/robot/urdf", "together"},
        {"'urdf':{}", "/robot/urdf", "text of a URDF"},
        {"'urdf':'<robot'", "/robot/urdf", ""},
        {ARM ",'gravity':[0,9.81]", "/robot/gravity", "3 items"},
        {ARM ",'payload':2", "/robot/payload", "an object"},
        {ARM ",'payload':{'center':[0,0,0]}", "/robot/payload/mass", "required"},
        {ARM ",'payload':{'mass':-1}", "/robot/payload/mass", "0 or more"},
        {ARM ",'payload':{'mass':[2,1]}", "/robot/payload/mass", "in order"},
        {ARM ",'payload':{'mass':[2,null]}", "/robot/payload/mass/1", "not null"},
        {ARM ",'payload':{'mass':1,'centre':[0,0,0]}", "/robot/payload/centre", "mean \"center\""},
    };
    check(TO_RETIME, "{" UNIT_MOVE ",'robot':{", "}}", mistakes, COUNT_OF(mistakes));
}

#define SECOND "'type':'second_order','a':[1,1],"
#define FIRST "'type':'first_order','a':[1,1],"
#define SET "'set':{'upper':[1,1]}"
#define AT "/constraints/0"

static void constraints(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"'a':[1]", AT "/type", "required"},
        {"'type':'second_order'", AT "/a", "required"},
        {"'type':'second_order','a':1", AT "/a", "a list"},
        {"'type':'second_order','a':[[1],[1]]", AT "/a", "3 items, one per point"},
        {"'type':'second_order','a':[[1],[1],[1,2]]", AT "/a/2", "1 item,"},
        {SECOND "'b':[1]", AT "/b", "per component"},
        {SECOND "'name':'x'", AT "/set", "where"},
        {SECOND "'set':{}", AT "/set", "where"},
        {FIRST SET ",'c':[0,0]", AT "/c", "first_order"},
        {SECOND "'set':{'upper':[1]}", AT "/set/upper", "2 items"},
        {SECOND "'set':{'F':[[1,1]]}", AT "/set/g", "required"},
        {SECOND "'set':{'g':[1]}", AT "/set/F", "required"},
        {SECOND "'set':{'F':[[1,1]],'g':[1,1]}", AT "/set/g", "per row"},
        {SECOND "'set':{'F':[[1]],'g':[1]}", AT "/set/F/0", "per component"},
        {SECOND "'set':{'F':[[1,1]],'g':[null]}", AT "/set/g/0", "not null"},
        {SECOND "'set':{'cones':[{'d':1}]}", AT "/set/cones/0/A", "required"},
        {SECOND "'set':{'cones':[{'A':[[1,0]],'b':[0,0]}]}", AT "/set/cones/0/b", "per row"},
        {SECOND "'set':{'cones':[{'A':[[1,0]],'d':[1]}]}", AT "/set/cones/0/d", "per point"},
        {SECOND SET ",'D':[[1,1,1]]", AT "/D", "per component"},
        {SECOND SET ",'D':[[1,1,1],[1,1,1]]", AT "/set/upper", "3 items, one per column"},
        {SECOND SET ",'uncertainty':{'a':1}", AT "/uncertainty/type", "required"},
        {SECOND SET ",'uncertainty':{'type':'box','a':-1}", AT "/uncertainty/a", "0 or more"},
        {SECOND SET ",'uncertainty':{'type':'box','b':[1,-1]}", AT "/uncertainty/b/1", "0 or more"},
        {FIRST SET ",'uncertainty':{'type':'box','c':1}", AT "/uncertainty/c", "first_order"},
        {SECOND SET ",'uncertainty':{'type':'box','vertices':[]}", AT "/uncertainty/vertices",
         "type"},
        {SECOND SET ",'uncertainty':{'type':'vertices','a':1}", AT "/uncertainty/a", "radius"},
        {SECOND SET ",'uncertainty':{'type':'vertices','vertices':[{'D':[]}]}",
         AT "/uncertainty/vertices/0/D", "not a known field"},
    };
    check(TO_RETIME, "{'grid':[0,0.5,1],'constraints':[{", "}]}", mistakes, COUNT_OF(mistakes));

    client_ask(TO_RETIME,
               "{" UNIT_MOVE ",'grid':1,'constraints':[{" SECOND SET ",'c':[[0,0],[0,0]]}]}");
    answer_expect_invalid(AT "/c", "must list");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(whole_request),
        CLIENT_TEST(top_level_fields),
        CLIENT_TEST(a_long_key_is_pointed_to_in_full),
        CLIENT_TEST(sets),
        CLIENT_TEST(paths),
        CLIENT_TEST(limits),
        CLIENT_TEST(robots),
        CLIENT_TEST(constraints),
    };
    return cmocka_run_group_tests_name("api: invalid requests", tests, NULL, NULL);
}
