/* SIGTERM. */
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "tests/server/fixture.h"

static void signal_and_await_unready(struct fixture *fixture, int signal_number) {
    assert_int_equal(kill(fixture->service.pid, signal_number), 0);
    long status = 0;
    for (int tries = 0; tries < 5000 && (status = http_get(&fixture->http, "/readyz")) == 200;
         tries++)
        (void)usleep(1000);
    assert_problem(&fixture->http, status, 503, "shutting_down");
}

static void every_accepted_request_is_answered_whatever_its_stage(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "1"));
    struct http *http = &fixture.http;
    int port = fixture.service.port;
    int idle = wire_open(port);
    int sending = wire_open(port);
    assert_true(wire_send_head(sending, "/v1/retime", strlen(LINE)));
    int reading = wire_post(port, "/v1/retime", LONG_ANSWER);
    assert_int_equal(poll(&(struct pollfd){.fd = reading, .events = POLLIN}, 1, 60 * 1000), 1);
    int working = wire_post(port, "/v1/retime", ENDLESS);
    assert_true(http_await_metric(http, "retimer_workers_busy", 1));
    int waiting = wire_post(port, "/v1/batch", "{\"requests\":[" LINE "," LINE "]}");
    assert_true(http_await_metric(http, "retimer_queue_depth", 1));

    signal_and_await_unready(&fixture, SIGTERM);
    signal_and_await_unready(&fixture, SIGTERM);
    assert_int_equal(http_get(http, "/healthz"), 200);
    assert_problem(http, http_post(http, "/v1/retime", LINE), 503, "shutting_down");
    assert_string_equal(http_header(http, "Retry-After"), "1");

    wire_reset(working);
    assert_int_equal(wire_finish(waiting), 200);
    assert_true(wire_send(sending, LINE));
    assert_int_equal(wire_finish(sending), 200);
    assert_int_equal(wire_finish(reading), 200);
    assert_int_equal(service_wait(&fixture.service), 0);
    assert_int_equal(wire_finish(idle), WIRE_SILENT);
    http_close(http);
}

static void during_the_delay_work_is_still_taken_and_a_second_interrupt_ends_it(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--drain-delay", "100"));
    signal_and_await_unready(&fixture, SIGINT);
    assert_solves_line(&fixture.http);
    assert_string_equal(http_header(&fixture.http, "Connection"), "close");
    assert_int_equal(kill(fixture.service.pid, SIGINT), 0);
    assert_int_equal(service_wait(&fixture.service), 128 + SIGINT);
    http_close(&fixture.http);
}

static void a_stalled_client_cannot_hold_up_the_end(void **state) {
    (void)state;
    struct fixture fixture =
        fixture_start(ARGUMENTS("--client-timeout", "0.3", "--drain-delay", "0.05"));
    int stalled = wire_open(fixture.service.port);
    (void)wire_send_head(stalled, "/v1/retime", 100);
    fixture_stop(&fixture);
    assert_int_equal(wire_finish(stalled), WIRE_SILENT);
}

static void the_port_can_be_used_again_at_once(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(NULL);
    assert_int_equal(wire_finish(wire_post(fixture.service.port, "/v1/retime", LINE)), 200);
    fixture_stop(&fixture);
    struct fixture again =
        fixture_start(ARGUMENTS("--port", strrchr(fixture.service.url, ':') + 1));
    assert_int_equal(again.service.port, fixture.service.port);
    fixture_stop(&again);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_accepted_request_is_answered_whatever_its_stage),
        cmocka_unit_test(during_the_delay_work_is_still_taken_and_a_second_interrupt_ends_it),
        cmocka_unit_test(a_stalled_client_cannot_hold_up_the_end),
        cmocka_unit_test(the_port_can_be_used_again_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
