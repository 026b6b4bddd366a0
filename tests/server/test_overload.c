/* The bounds on the queue, memory, connections and time. */
#include <unistd.h>

#include "tests/server/fixture.h"

static void a_full_queue_refuses_and_health_still_answers(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "1", "--queue", "1"));
    struct http *http = &fixture.http;
    int working = wire_post(fixture.service.port, "/v1/retime", ENDLESS);
    assert_true(http_await_metric(http, "retimer_workers_busy", 1));
    int waiting = wire_post(fixture.service.port, "/v1/retime", LINE);
    assert_true(http_await_metric(http, "retimer_queue_depth", 1));

    assert_problem(http, http_post(http, "/v1/retime", LINE), 503, "overloaded");
    assert_string_equal(http_header(http, "Retry-After"), "1");
    assert_int_equal(http_get(http, "/healthz"), 200);
    assert_int_equal(http_get(http, "/readyz"), 200);

    wire_reset(working);
    assert_int_equal(wire_finish(waiting), 200);
    assert_solves_line(http);
    fixture_stop(&fixture);
}

static void a_batch_uses_every_worker_and_lets_single_requests_through(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "2", "--queue", "0"));
    char *batch = batch_of(10000, "{" LP_FIELDS ",\"grid\":500}");
    int wire = wire_post(fixture.service.port, "/v1/batch", batch);
    assert_true(http_await_metric(&fixture.http, "retimer_workers_busy", 2));
    for (int i = 0; i < 5; i++)
        assert_solves_line(&fixture.http);
    assert_true(http_await_metric(&fixture.http, "retimer_workers_busy", 2));
    wire_reset(wire);
    assert_true(http_await_metric(&fixture.http, "retimer_workers_busy", 0));
    free(batch);
    fixture_stop(&fixture);
}

static void bodies_share_half_of_the_memory(void **state) {
    (void)state;
    enum { BODY = 10 << 20 };
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "1", "--max-memory", "32M"));
    struct http *http = &fixture.http;
    char *body = padded_line(BODY);
    int unfinished = wire_open(fixture.service.port);
    assert_true(wire_send_head(unfinished, "/v1/retime", BODY + 1) && wire_send(unfinished, body));
    while (http_metric(http, "retimer_memory_used_bytes") < BODY)
        (void)usleep(1000);

    assert_problem(http, http_post(http, "/v1/retime", body), 503, "overloaded");
    assert_solves_line(http);
    assert_true(wire_send(unfinished, " "));
    assert_int_equal(wire_finish(unfinished), 200);
    assert_int_equal(http_post(http, "/v1/retime", body), 200);
    free(body);
    fixture_stop(&fixture);
}

static void what_can_never_fit_is_too_large_and_leaves_nothing_held(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "1", "--max-memory", "16M"));
    struct http *http = &fixture.http;
    assert_solves_line(http);
    double idle = http_metric(http, "retimer_memory_used_bytes");
    char *body = padded_line(9 << 20);
    assert_problem(http, http_post(http, "/v1/retime", body), 413, "too_large");
    assert_problem(http, http_post(http, "/v1/retime", LONG_ANSWER), 413, "too_large");
    assert_true(http_metric(http, "retimer_memory_used_bytes") == idle);
    free(body);
    fixture_stop(&fixture);
}

/* The answer would fit in 64M, but not beside what four workers keep. */
static void a_retry_is_not_suggested_for_what_idle_workers_hold(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "4", "--max-memory", "64M"));
    struct http *http = &fixture.http;
    char *batch = batch_of(100, "{" LP_FIELDS ",\"grid\":20}");
    while (http_metric(http, "retimer_memory_used_bytes") < 32 << 20)
        assert_int_equal(http_post(http, "/v1/batch", batch), 200);
    assert_problem(
        http,
        http_post(http, "/v1/retime", "{" LINE_FIELDS ",\"output\":{\"sample_period\":8e-6}}"), 413,
        "too_large");
    free(batch);
    fixture_stop(&fixture);
}

static void idle_connections_over_the_limit_make_room(void **state) {
    (void)state;
    enum { IDLE = 8 };
    struct fixture fixture = fixture_start(ARGUMENTS("--max-connections", "1"));
    int sending = wire_open(fixture.service.port);
    assert_true(wire_send_head(sending, "/v1/retime", strlen(LINE)));
    assert_int_equal(http_get(&fixture.http, "/healthz"), 200);
    assert_problem(&fixture.http, http_post(&fixture.http, "/v1/retime", LINE), 503, "overloaded");

    int idle[IDLE];
    for (int i = 0; i < IDLE; i++)
        idle[i] = wire_open(fixture.service.port);
    for (int i = 0; i < IDLE; i++)
        assert_int_equal(wire_finish(idle[i]), WIRE_SILENT);
    wire_reset(sending);
    assert_true(http_await_metric(&fixture.http, "retimer_connections", 1));
    assert_solves_line(&fixture.http);
    fixture_stop(&fixture);
}

/* A deadline that was checked only at the end would let the forward pass begin. */
static void assert_stopped_early(struct http *http, const char *request) {
    assert_problem(http, http_post(http, "/v1/retime", request), 504, "timeout");
    assert_contains(http_header(http, "Server-Timing"), "forward;dur=0.000000");
}

static void deadlines_stop_the_work(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "1"));
    assert_stopped_early(&fixture.http, "{" ENDLESS_FIELDS ",\"timeout\":0.2}");
    assert_solves_line(&fixture.http);
    fixture_stop(&fixture);

    fixture = fixture_start(ARGUMENTS("--timeout", "0.2"));
    assert_stopped_early(&fixture.http, ENDLESS);
    fixture_stop(&fixture);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_queue_refuses_and_health_still_answers),
        cmocka_unit_test(a_batch_uses_every_worker_and_lets_single_requests_through),
        cmocka_unit_test(bodies_share_half_of_the_memory),
        cmocka_unit_test(what_can_never_fit_is_too_large_and_leaves_nothing_held),
        cmocka_unit_test(a_retry_is_not_suggested_for_what_idle_workers_hold),
        cmocka_unit_test(idle_connections_over_the_limit_make_room),
        cmocka_unit_test(deadlines_stop_the_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
