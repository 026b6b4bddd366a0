/* Routes, methods, headers and the ways of sending a body. */
#include <math.h>
#include <sys/socket.h>

#include "tests/server/fixture.h"

enum { MAX_BODY = 1 << 20 };

static struct fixture shared;
static struct http *const http = &shared.http;

static int start(void **state) {
    (void)state;
    shared = fixture_start(ARGUMENTS("--max-body", "1M", "--robots", "examples/robots"));
    return 0;
}

static int stop(void **state) {
    (void)state;
    fixture_stop(&shared);
    return 0;
}

static long post_with(const char *body, const char *header) {
    return http_send(http, (struct http_request){
                               .path = "/v1/retime", .body = body, .headers = ARGUMENTS(header)});
}

static long new_connections(void) {
    long count = 0;
    curl_easy_getinfo(http->curl, CURLINFO_NUM_CONNECTS, &count);
    return count;
}

static void listens_on_loopback_and_is_healthy(void **state) {
    (void)state;
    assert_contains(shared.service.url, "http://127.0.0.1:");
    assert_int_equal(http_get(http, "/healthz"), 200);
    assert_int_equal(http_get(http, "/readyz?from=probe"), 200);
}

static void each_post_route_does_its_own_job(void **state) {
    (void)state;
    assert_solves_line(http);
    assert_string_equal(http_header(http, "Content-Type"), "application/json");
    assert_int_equal(http_post(http, "/v1/sets", LINE), 200);
    assert_non_null(json_object_get(http_json(http), "reachable_sets"));
    assert_int_equal(http_post(http, "/v1/batch", "{\"requests\":[" INFEASIBLE "," LINE "]}"), 200);
    const json_t *results = json_object_get(http_json(http), "results");
    assert_string_equal(json_string_value(json_object_get(json_array_get(results, 0), "code")),
                        "infeasible");
    assert_line_result(json_array_get(results, 1));
    assert_int_equal(http_post(http, "/v1/batch", "{\"requests\":[]}"), 200);
    assert_problem(http, http_post(http, "/v1/batch", LINE), 422, "invalid_request");
}

static void robots_are_listed(void **state) {
    (void)state;
    assert_int_equal(http_get(http, "/v1/robots"), 200);
    assert_contains(http->body.bytes, "example_arm");
    assert_int_equal(http_get(http, "/v1/robots/example%5Farm"), 200);
    assert_non_null(json_object_get(http_json(http), "joints"));
    assert_problem(http, http_get(http, "/v1/robots/%ff%0a"), 404, "not_found");
}

static void server_timing_repeats_the_body(void **state) {
    (void)state;
    assert_solves_line(http);
    const char *name = NULL;
    json_t *microseconds = NULL;
    assert_true(json_object_size(json_object_get(http_json(http), "timing_us")) >= 8);
    json_object_foreach(json_object_get(http_json(http), "timing_us"), name, microseconds) {
        const char *entry = strstr(http_header(http, "Server-Timing"), name);
        assert_non_null(entry);
        double milliseconds = strtod(entry + strlen(name) + strlen(";dur="), NULL);
        assert_true(fabs(milliseconds * 1000 - json_number_value(microseconds)) <= 1);
    }
}

static void csv_carries_its_guarantee_in_a_header(void **state) {
    (void)state;
    const char *request = "{" LINE_FIELDS ",\"output\":{\"format\":\"csv\",\"sample_period\":1}}";
    assert_int_equal(http_post(http, "/v1/retime", request), 200);
    assert_contains(http_header(http, "Content-Type"), "text/csv");
    assert_string_equal(http_header(http, "Retimer-Guarantee"), "continuous");
}

static void wrong_paths_and_methods_get_problems_and_keep_the_connection(void **state) {
    (void)state;
    assert_problem(http, http_get(http, "/v2/retime"), 404, "not_found");
    assert_problem(http, http_post(http, "/../etc/passwd", LINE), 404, "not_found");
    assert_problem(http, http_get(http, "/v1/retime"), 405, "method_not_allowed");
    assert_string_equal(http_header(http, "Allow"), "POST");
    assert_problem(http, http_post(http, "/healthz", LINE), 405, "method_not_allowed");
    assert_string_equal(http_header(http, "Allow"), "GET, HEAD");
    assert_problem(http, http_post(http, "/v1/retime", ""), 400, "malformed_json");
    assert_int_equal(new_connections(), 0);
}

static void head_gives_the_length_without_the_body(void **state) {
    (void)state;
    assert_int_equal(http_get(http, "/openapi.json"), 200);
    size_t length = http->body.length;
    assert_int_equal(
        http_send(http, (struct http_request){.method = "HEAD", .path = "/openapi.json"}), 200);
    assert_int_equal(strtoul(http_header(http, "Content-Length"), NULL, 10), length);
    assert_solves_line(http);
    assert_int_equal(new_connections(), 0);
}

static void a_body_may_come_in_any_way(void **state) {
    (void)state;
    static const char *const headers[] = {"Transfer-Encoding: chunked", "Expect: 100-continue",
                                          "Content-Type: text/plain; charset=latin1",
                                          "Content-Type:"};
    char *body = padded_line(MAX_BODY);
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++) {
        assert_int_equal(post_with(body, headers[i]), 200);
        assert_line_result(http_json(http));
    }
    free(body);
}

static void one_byte_too_many_is_refused_in_any_way(void **state) {
    (void)state;
    static const char *const headers[] = {"Transfer-Encoding: chunked", "Expect: 100-continue",
                                          "Expect:"};
    char *body = padded_line(MAX_BODY + 1);
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++) {
        assert_problem(http, post_with(body, headers[i]), 413, "too_large");
        assert_int_equal(json_integer_value(json_object_get(http_json(http), "maximum")), MAX_BODY);
    }
    free(body);
}

static void an_announced_excess_is_refused_before_it_is_sent(void **state) {
    (void)state;
    int wire = wire_open(shared.service.port);
    assert_true(wire_send_head(wire, "/v1/retime", (size_t)1 << 40));
    assert_int_equal(wire_finish(wire), 413);
}

/* As Python's urllib does. A reset would hide the refusal from it. */
static void a_client_that_reads_only_after_sending_it_all_sees_the_refusal(void **state) {
    (void)state;
    char *body = padded_line((size_t)30 * MAX_BODY);
    assert_int_equal(wire_finish(wire_post(shared.service.port, "/v1/retime", body)), 413);
    free(body);
}

static void broken_http_costs_only_its_connection(void **state) {
    (void)state;
    static const char *const requests[] = {
        "\x16\x03\x01 nonsense\r\n\r\n",
        "POST /v1/retime HTTP/1.1\r\nHost: a\r\nContent-Length: many\r\n\r\n",
        "POST /v1/retime HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n{}\r\n"};
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        int wire = wire_open(shared.service.port);
        assert_true(wire_send(wire, requests[i]));
        (void)shutdown(wire, SHUT_WR);
        assert_int_not_equal(wire_finish(wire), 200);
    }
    assert_solves_line(http);
}

static void the_page_may_load_only_from_this_server(void **state) {
    (void)state;
    assert_int_equal(http_get(http, "/"), 200);
    assert_contains(http_header(http, "Content-Type"), "text/html");
    assert_contains(http_header(http, "Content-Security-Policy"),
                    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';");
    assert_string_equal(http_header(http, "X-Content-Type-Options"), "nosniff");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(listens_on_loopback_and_is_healthy),
        cmocka_unit_test(each_post_route_does_its_own_job),
        cmocka_unit_test(robots_are_listed),
        cmocka_unit_test(server_timing_repeats_the_body),
        cmocka_unit_test(csv_carries_its_guarantee_in_a_header),
        cmocka_unit_test(wrong_paths_and_methods_get_problems_and_keep_the_connection),
        cmocka_unit_test(head_gives_the_length_without_the_body),
        cmocka_unit_test(a_body_may_come_in_any_way),
        cmocka_unit_test(one_byte_too_many_is_refused_in_any_way),
        cmocka_unit_test(an_announced_excess_is_refused_before_it_is_sent),
        cmocka_unit_test(a_client_that_reads_only_after_sending_it_all_sees_the_refusal),
        cmocka_unit_test(broken_http_costs_only_its_connection),
        cmocka_unit_test(the_page_may_load_only_from_this_server),
    };
    return cmocka_run_group_tests(tests, start, stop);
}
