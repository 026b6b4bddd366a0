/* The sizes that the manual promises, through the real program with its default options. */
#include <stdlib.h>

#include "tests/support/api_client.h"
#include "tests/support/http.h"
#include "tests/support/instance.h"
#include "tests/support/service.h"

static struct test_service service;
static struct http http;
static struct arena arena;

static const json_t *member(const char *object, const char *key) {
    return json_object_get(json_object_get(http_json(&http), object), key);
}

static double expect_motion(const struct request *request, bool profile) {
    char *body = instance_json(request, profile);
    long status = http_post(&http, "/v1/retime", body);
    free(body);
    if (status != 200)
        fail_msg("status %ld: %s", status,
                 status ? http.body.bytes : curl_easy_strerror(http.error));
    print_message("%.0f MB; %s\n", (double)http.body.length / 1e6,
                  http_header(&http, "Server-Timing"));
    assert_string_equal(http_header(&http, "Retimer-Guarantee"), "continuous");
    assert_int_equal(json_array_size(json_object_get(http_json(&http), "waypoint_times")),
                     request->path.count);
    double most = 0;
    for (enum limit_kind kind = LIMIT_VELOCITY; kind <= LIMIT_ACCELERATION; kind++)
        for (size_t j = 0; j < request->joints; j++)
            most = fmax(
                most, json_number_value(json_array_get(member("usage", limit_kind_name(kind)), j)));
    assert_true(most > 0.99 && most <= 1 + 1e-9);
    return json_number_value(json_object_get(http_json(&http), "duration"));
}

static void many_joints(void **state) {
    (void)state;
    struct request request = instance_spline(&arena, 1, 128, 1000);
    expect_motion(&request, true);
}

/* Random points are the hardest: every piece needs its own share of gridpoints. */
static void many_waypoints(void **state) {
    (void)state;
    struct request request = instance_spline(&arena, 2, 6, 100000);
    request.path.knots = NULL;
    expect_motion(&request, false);
    request.path.kind = PATH_POLYLINE;
    request.path.max_deviation = 0.05;
    expect_motion(&request, false);
}

static void many_gridpoints(void **state) {
    (void)state;
    struct request request = instance_spline(&arena, 3, 6, 5);
    double by_default = expect_motion(&request, false);
    request.grid.intervals = 1000000;
    double finest = expect_motion(&request, true);
    assert_true(json_array_size(member("parameterization", "s")) > 1000000);
    assert_true(finest <= by_default && by_default <= 1.005 * finest);
}

static void half_an_hour_at_a_kilohertz(void **state) {
    (void)state;
    struct request request = instance_spline(&arena, 4, 6, 1600);
    request.sample_period = 0.001;
    double duration = expect_motion(&request, true);
    assert_true(duration >= 1800);
    assert_true(fabs((double)json_array_size(member("trajectory", "position")) - 1000 * duration) <=
                2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(many_joints), cmocka_unit_test(many_waypoints),
        cmocka_unit_test(many_gridpoints), cmocka_unit_test(half_an_hour_at_a_kilohertz)};
    service = service_start(NULL);
    http = http_open(service.url);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    http_close(&http);
    arena_free(&arena);
    return service_stop(&service) || failures;
}
