/* Given a folder of public robots: every file there loads, and the dynamics agree with those in its
 * dynamics_reference.json, which are from Orocos KDL. */
#include <jansson.h>
#include <stdio.h>

#include "api/catalog.h"
#include "tests/robot/probe.h"

/* In N·m, m/s and rad/s. */
static const double AGREEMENT = 1e-9;

enum { MOST_JOINTS = 16 };

static const char *folder;
static double worst;

static size_t read_numbers(const json_t *owner, const char *key, double *numbers) {
    const json_t *list = json_object_get(owner, key);
    assert_in_range(json_array_size(list), 1, MOST_JOINTS);
    for (size_t k = 0; k < json_array_size(list); k++)
        numbers[k] = json_number_value(json_array_get(list, k));
    return json_array_size(list);
}

static void compare(const double *found, const json_t *state, const char *key) {
    double expected[MOST_JOINTS];
    for (size_t k = read_numbers(state, key, expected); k-- > 0;) {
        assert_near(found[k], expected[k], AGREEMENT);
        worst = greater(fabs(found[k] - expected[k]), worst);
    }
}

static void compare_state(struct request request, const json_t *state) {
    double rates[3][MOST_JOINTS];
    read_numbers(state, "q", rates[0]);
    read_numbers(state, "qd", rates[1]);
    read_numbers(state, "qdd", rates[2]);
    struct joint_state joints = {rates[0], rates[1], rates[2]};
    for (workspace.lanes = 2; workspace.lanes <= lanes_widest(); workspace.lanes *= 2) {
        compare(probe(request, QUANTITY_TORQUE, joints), state, "torque");
        compare(probe(request, QUANTITY_TIP_POSITION, joints), state, "tip_linear_velocity");
        compare(probe(request, QUANTITY_TIP_ROTATION, joints), state, "tip_angular_velocity");
    }
}

static void compare_robot(const struct catalog *catalog, const json_t *entry,
                          const json_t *reference) {
    char name[128];
    const char *file = json_string_value(json_object_get(entry, "urdf"));
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(file, "."), file);
    const char *names[MOST_JOINTS];
    const json_t *list = json_object_get(entry, "joint_names");
    assert_in_range(json_array_size(list), 1, MOST_JOINTS);
    for (size_t k = 0; k < json_array_size(list); k++)
        names[k] = json_string_value(json_array_get(list, k));
    struct request request = {
        .joints = json_array_size(list),
        .joint_names = names,
        .robot = {.model = catalog_find(catalog, name),
                  .tip = json_string_value(json_object_get(entry, "tip_link"))}};
    assert_non_null(request.robot.model);
    double gravity[MOST_JOINTS];
    read_numbers(reference, "gravity", gravity);
    memcpy(request.robot.gravity, gravity, sizeof request.robot.gravity);
    const json_t *states = json_object_get(entry, "states");
    assert_true(json_array_size(states) > 0);
    for (size_t k = 0; k < json_array_size(states); k++)
        compare_state(request, json_array_get(states, k));
}

static void dynamics_agree_with_the_reference(void **state) {
    (void)state;
    char text[1024];
    struct catalog *catalog = catalog_load(folder, text, sizeof text);
    if (!catalog)
        fail_msg("%s", text);
    (void)snprintf(text, sizeof text, "%s/dynamics_reference.json", folder);
    json_t *reference = json_load_file(text, 0, NULL);
    const json_t *robots = json_object_get(reference, "robots");
    assert_true(json_array_size(robots) > 0);
    for (size_t k = 0; k < json_array_size(robots); k++)
        compare_robot(catalog, json_array_get(robots, k), reference);
    printf("largest difference over %zu robots: %.2g\n", json_array_size(robots), worst);
    json_decref(reference);
    catalog_free(catalog);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        (void)fprintf(stderr, "usage: %s FOLDER\n", argv[0]);
        return 2;
    }
    folder = argv[1];
    const struct CMUnitTest tests[] = {WORKSPACE_TEST(dynamics_agree_with_the_reference)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
