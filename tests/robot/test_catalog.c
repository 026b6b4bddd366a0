/* Loading a folder of robots, and describing them. */
#include <ftw.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/catalog.h"
#include "tests/robot/models.h"

#define SLOW_TURN "joint_limits: {turn: {has_velocity_limits: true, max_velocity: 2}}"

static char error[600];

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

/* `files` holds names and contents in turn, and ends with NULL. */
static struct catalog *load_files(const char *const *files) {
    char folder[] = "/tmp/retimer-robots-XXXXXX";
    assert_non_null(mkdtemp(folder));
    for (; *files; files += 2) {
        char path[128];
        (void)snprintf(path, sizeof path, "%s/%s", folder, files[0]);
        FILE *file = fopen(path, "w");
        assert_true(file && fputs(files[1], file) >= 0 && fclose(file) == 0);
    }
    struct catalog *catalog = catalog_load(folder, error, sizeof error);
    assert_int_equal(nftw(folder, remove_entry, 2, FTW_DEPTH), 0);
    return catalog;
}

#define LOAD(...) load_files((const char *const[]){__VA_ARGS__, NULL})

static double velocity_of(const struct catalog *catalog, const char *name) {
    const struct robot *robot = catalog_find(catalog, name);
    return robot ? robot->joints[0].limits[LIMIT_VELOCITY] : NAN;
}

static void limits_go_by_the_name_of_the_file_or_of_the_robot(void **state) {
    (void)state;
    struct catalog *catalog = LOAD("a.urdf", TURNTABLE, "b.URDF", TURNTABLE, "b_joint_limits.yml",
                                   SLOW_TURN, "notes.txt", "<", "._a.urdf", "<", "a.xacro", "<");
    assert_true(velocity_of(catalog, "a") == 100 && velocity_of(catalog, "b") == 2);
    assert_null(catalog_find(catalog, "test"));
    catalog_free(catalog);
    catalog = LOAD("test_robot.urdf", TURNTABLE, "test_joint_limits.yaml", SLOW_TURN);
    assert_true(velocity_of(catalog, "test_robot") == 2);
    catalog_free(catalog);
}

static void a_bad_folder_names_the_file_and_the_cause(void **state) {
    (void)state;
    assert_null(catalog_load("examples/no-such-folder", error, sizeof error));
    assert_says(error, "examples/no-such-folder: No such file");
    assert_null(LOAD("a.urdf", ROBOT("\n<link name='b&#10;'/><link name='b&#10;'/>")));
    assert_says(error, "/a.urdf: The URDF has two links named \"b?\"");
    assert_null(LOAD("a.urdf", LIFT, "a_joint_limits.yaml", SLOW_TURN));
    assert_says(error, "/a_joint_limits.yaml: YAML line 1");
    assert_null(LOAD("a.urdf", TURNTABLE, "b_joint_limits.yaml", SLOW_TURN));
    assert_says(error, "belong to no robot");
    assert_null(LOAD("a.urdf", TURNTABLE, "joint_limits.yaml", SLOW_TURN));
    assert_says(error, "belong to no robot");
    assert_null(LOAD("a.urdf", TURNTABLE, "a_joint_limits.yaml", SLOW_TURN,
                     "test_joint_limits.yaml", SLOW_TURN));
    assert_says(error, "already has its limits");
    assert_null(LOAD("a.urdf.xacro", TURNTABLE));
    assert_says(error, "Run `xacro");
}

static void assert_described(const struct catalog *catalog, const char *name, unsigned status,
                             const char *expected) {
    struct api_reply reply = {0};
    catalog_describe(catalog, name, &reply);
    assert_int_equal(reply.status, status);
    json_t *found = json_loadb(reply.body.bytes, reply.body.length, 0, NULL);
    json_t *wanted = expected ? json_loads(expected, 0, NULL) : json_incref(found);
    if (!json_equal(found, wanted))
        fail_msg("%.*s", (int)reply.body.length, reply.body.bytes);
    json_decref(found);
    json_decref(wanted);
    buffer_free(&reply.body);
}

#define DESCRIPTION                                                                        \
    "{\"name\": \"a\\\"\", \"root\": \"base\", \"links\": [\"base\", \"turn\", \"tool\"]," \
    " \"joints\": [{\"name\": \"turn\", \"type\": \"continuous\", \"parent\": \"base\","   \
    " \"child\": \"turn\", \"limits\": {\"position\": {\"min\": null, \"max\": null},"     \
    " \"velocity\": 100.0, \"acceleration\": null, \"jerk\": null, \"torque\": 10.0}},"    \
    " {\"name\": \"tool\", \"type\": \"fixed\", \"parent\": \"turn\", \"child\": \"tool\"}]}"

static void robots_are_described(void **state) {
    (void)state;
    struct catalog *catalog = LOAD("a\".urdf", TURNTABLE);
    assert_described(catalog, "a\"", 200, DESCRIPTION);
    assert_described(catalog, NULL, 200, "{\"robots\": [" DESCRIPTION "]}");
    assert_described(catalog, "b", 404, NULL);
    assert_described(NULL, NULL, 200, "{\"robots\": []}");
    assert_described(NULL, "a", 404, NULL);
    catalog_free(catalog);
}

static void the_example_loads_with_its_limits(void **state) {
    (void)state;
    struct catalog *catalog = catalog_load("examples/robots", error, sizeof error);
    const struct robot *robot = catalog_find(catalog, "example_arm");
    assert_true(robot && robot_find_link(robot, "tool0") == 7);
    assert_true(robot && robot->joints[0].limits[LIMIT_JERK] == 240);
    catalog_free(catalog);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(limits_go_by_the_name_of_the_file_or_of_the_robot),
        cmocka_unit_test(a_bad_folder_names_the_file_and_the_cause),
        cmocka_unit_test(robots_are_described),
        cmocka_unit_test(the_example_loads_with_its_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
