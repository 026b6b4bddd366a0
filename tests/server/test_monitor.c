/* Metrics, log lines and request ids. */
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "server/monitor/line.h"
#include "server/monitor/log.h"
#include "server/monitor/metrics.h"
#include "tests/server/fixture.h"

static void metrics_count_what_happened(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "3", "--queue", "7"));
    struct http *http = &fixture.http;
    assert_solves_line(http);
    assert_solves_line(http);
    assert_int_equal(http_post(http, "/v1/retime", "{"), 400);
    assert_int_equal(http_get(http, "/secret%22%7D%0A"), 404);
    static const struct {
        const char *series;
        double value;
    } expected[] = {
        {RETIME_COUNT(200, "ok"), 2},
        {RETIME_COUNT(400, "malformed_json"), 1},
        {"retimer_requests_total{route=\"none\",status=\"404\",code=\"not_found\"}", 1},
        {"retimer_request_duration_seconds_bucket{route=\"/v1/retime\",le=\"60\"}", 3},
        {"retimer_phase_duration_seconds_count{phase=\"parse\"}", 3},
        {"retimer_phase_duration_seconds_count{phase=\"backward\"}", 2},
        {"retimer_workers", 3},
        {"retimer_workers_busy", 0},
        {"retimer_queue_capacity", 7},
        {"retimer_queue_depth", 0},
        {"retimer_connections", 1},
        {"retimer_solver_fallbacks_total", 0},
    };
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        if (http_metric(http, expected[i].series) != expected[i].value)
            fail_msg("%s is not %g", expected[i].series, expected[i].value);
    assert_null(strstr(http->body.bytes, "secret"));
    fixture_stop(&fixture);
}

static void each_item_of_a_batch_is_counted(void **state) {
    (void)state;
#define ITEMS(outcome) "retimer_batch_items_total{route=\"/v1/batch\"," outcome "}"
    struct fixture fixture = fixture_start(NULL);
    struct http *http = &fixture.http;
    const char *batch = "{\"requests\":[" LINE "," INFEASIBLE "," LINE "]}";
    for (int i = 0; i < 2; i++)
        assert_int_equal(http_post(http, "/v1/batch", batch), 200);
    assert_true(http_metric(http, ITEMS("status=\"200\",code=\"ok\"")) == 4);
    assert_true(http_metric(http, ITEMS("status=\"422\",code=\"infeasible\"")) == 2);
    fixture_stop(&fixture);
}

/* No request is known to make the kernel fall back, so the reply is made up. */
static void a_solver_fallback_is_counted(void **state) {
    (void)state;
    static struct metrics metrics;
    const struct api_reply reply = {.status = 200, .code = "ok", .fell_back = true};
    metrics_count(&metrics, &(struct record){.route = "/v1/retime", .reply = &reply});
    struct buffer text = {0};
    metrics_print(&metrics, &(struct gauges){.options = &(struct options){0}}, &text);
    assert_true(buffer_append(&text, "", 1));
    assert_contains(text.bytes, "\nretimer_solver_fallbacks_total 1\n");
    buffer_free(&text);
}

/* Stops the server, and parses each line of its log. */
static json_t *stop_and_read_log(struct fixture *fixture) {
    const struct test_service kept = {.log = dup(fixture->service.log)};
    fixture_stop(fixture);
    char *text = service_log(&kept);
    close(kept.log);
    json_t *lines = json_array();
    for (char *rest = text; rest && *rest;)
        assert_int_equal(json_array_append_new(lines, json_loads(strsep(&rest, "\n"), 0, NULL)), 0);
    free(text);
    return lines;
}

static const char *logged(const json_t *lines, size_t line, const char *key) {
    const char *text = json_string_value(json_object_get(json_array_get(lines, line), key));
    return text ? text : "";
}

static long get_named(struct http *http, const char *header) {
    return http_send(http, (struct http_request){.path = "/healthz", .headers = ARGUMENTS(header)});
}

static void each_request_has_one_line_and_its_text_stays_text(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(NULL);
    struct http *http = &fixture.http;
    assert_int_equal(
        http_post(http, "/v1/retime", "{\"id\":\"a\\\"\\n\\u001b[2Jé😀\"," LINE_FIELDS "}"), 200);
    char first_id[REQUEST_ID_SIZE];
    (void)snprintf(first_id, sizeof first_id, "%s", http_header(http, "X-Request-Id"));
    assert_int_equal(http_get(http, "/a%0a%22%5c%ff?token=hidden"), 404);
    assert_int_equal(get_named(http, "X-Request-Id: cell-7/move.12"), 200);
    assert_string_equal(http_header(http, "X-Request-Id"), "cell-7/move.12");
    assert_int_equal(get_named(http, "X-Request-Id: <b>\"x\""), 200);
    assert_int_equal(strspn(http_header(http, "X-Request-Id"), "0123456789abcdef"), 16);

    json_t *lines = stop_and_read_log(&fixture);
    assert_int_equal(json_array_size(lines), 4);
    assert_string_equal(logged(lines, 0, "request_id"), first_id);
    assert_string_equal(logged(lines, 0, "id"), "a\"\n\x1b[2Jé😀");
    assert_string_equal(logged(lines, 0, "method"), "POST");
    assert_contains(logged(lines, 0, "client"), "127.0.0.1:");
    assert_int_equal(strlen(logged(lines, 0, "time")), strlen("2026-01-02T03:04:05.678Z"));
    assert_string_equal(logged(lines, 1, "path"), "/a\n\"\\\uFFFD");
    assert_string_equal(logged(lines, 1, "code"), "not_found");
    assert_string_not_equal(logged(lines, 1, "request_id"), first_id);
    assert_string_equal(logged(lines, 2, "request_id"), "cell-7/move.12");
    json_decref(lines);
}

static void lines_hold_numbers_and_any_bytes(void **state) {
    (void)state;
    struct line line;
    line_start(&line);
    line_add_fixed(&line, 1234, 6);
    line_add(&line, " ");
    line_add_fixed(&line, 0, 0);
    line_add(&line, " ");
    line_add_fixed(&line, UINT64_MAX, 3);
    assert_string_equal(line.text, "0.001234 0 18446744073709551.615");

    /* An overlong slash, a surrogate, a stray continuation, a direction mark, and a cut. */
    line_start(&line);
    line_add_quoted(&line, "\xC0\xAF \xED\xA0\x80 \x80 \xE2\x80\x8F \xE2\x82");
    assert_string_equal(line.text,
                        "\"\\ufffd\\ufffd \\ufffd\\ufffd\\ufffd \\ufffd \\u200f \\ufffd\\ufffd\"");
}

static void a_log_that_nobody_reads_drops_lines_and_never_blocks(void **state) {
    (void)state;
    enum { LINES = 30000 };
    int ends[2];
    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    (void)signal(SIGPIPE, SIG_IGN);
    struct log *log = log_start(ends[1]);
    struct record record = {.request_id = "1"};
    const struct api_reply reply = {.status = 200, .code = "ok"};
    record_begin(&record, "GET", "/healthz", "/healthz");
    record_end(&record, "127.0.0.1:1", &reply);
    for (int i = 0; i < LINES; i++)
        log_request(log, &record);
    assert_in_range(log_dropped(log), 1, LINES - 1);
    close(ends[0]);
    log_stop(log);
    close(ends[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(metrics_count_what_happened),
        cmocka_unit_test(each_item_of_a_batch_is_counted),
        cmocka_unit_test(a_solver_fallback_is_counted),
        cmocka_unit_test(each_request_has_one_line_and_its_text_stays_text),
        cmocka_unit_test(lines_hold_numbers_and_any_bytes),
        cmocka_unit_test(a_log_that_nobody_reads_drops_lines_and_never_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
