/* Clients that are slow, that stop halfway, or that vanish. */
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/server/fixture.h"

/* Sends a space every 20 ms, so that the connection is never silent for long, until it is cut. */
static void assert_drip_is_cut_off(int wire) {
    int drips = 0;
    while (wire_send(wire, " "))
        assert_true(++drips < 1000 && usleep(20 * 1000) == 0);
    assert_int_equal(wire_finish(wire), WIRE_SILENT);
}

static void silence_and_dripping_are_cut_off(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--client-timeout", "0.2"));
    int silent = wire_open(fixture.service.port);

    int in_head = wire_open(fixture.service.port);
    (void)wire_send(in_head, "POST /v1/retime HTTP/1.1\r\nHost: a\r\nX-Slow:");
    assert_drip_is_cut_off(in_head);

    int in_body = wire_open(fixture.service.port);
    (void)wire_send_head(in_body, "/v1/retime", 100000);
    assert_drip_is_cut_off(in_body);

    /* At 100 kB a second, this much would be allowed 100 s. */
    enum { FAST_START = 10 << 20 };
    char *start = padded_line(FAST_START);
    int after_fast_start = wire_open(fixture.service.port);
    (void)wire_send_head(after_fast_start, "/v1/retime", 2 * (size_t)FAST_START);
    (void)wire_send(after_fast_start, start);
    assert_drip_is_cut_off(after_fast_start);
    free(start);

    assert_int_equal(wire_finish(silent), WIRE_SILENT);
    assert_true(http_await_metric(&fixture.http, "retimer_memory_used_bytes", 0));
    fixture_stop(&fixture);
}

static void a_client_that_never_reads_loses_its_answer(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--client-timeout", "1"));
    int wire = wire_post(fixture.service.port, "/v1/retime", LONG_ANSWER);
    assert_true(http_await_metric(&fixture.http, RETIME_COUNT(408, "client_timeout"), 1));
    assert_int_equal(wire_finish(wire), WIRE_CUT_SHORT);
    fixture_stop(&fixture);
}

static void a_client_that_leaves_frees_its_worker(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "1"));
    for (int left = 1; left <= 2; left++) {
        int wire = wire_post(fixture.service.port, "/v1/retime", ENDLESS);
        assert_true(http_await_metric(&fixture.http, "retimer_workers_busy", 1));
        if (left == 1)
            wire_reset(wire);
        else
            close(wire);
        assert_true(http_await_metric(&fixture.http, RETIME_COUNT(499, "client_gone"), left));
    }
    assert_true(
        http_metric(&fixture.http, "retimer_phase_duration_seconds_count{phase=\"forward\"}") == 0);
    assert_solves_line(&fixture.http);
    fixture_stop(&fixture);
}

static void a_client_that_only_stops_sending_gets_its_answer(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--workers", "1"));
    int ahead = wire_post(fixture.service.port, "/v1/retime", ENDLESS);
    assert_true(http_await_metric(&fixture.http, "retimer_workers_busy", 1));
    int wire = wire_post(fixture.service.port, "/v1/retime", LINE);
    assert_int_equal(shutdown(wire, SHUT_WR), 0);

    /* The server's probe is an interim response. */
    assert_int_equal(poll(&(struct pollfd){.fd = wire, .events = POLLIN}, 1, 30 * 1000), 1);
    wire_reset(ahead);
    assert_int_equal(wire_finish(wire), 200);
    fixture_stop(&fixture);
}

static void a_client_that_leaves_during_its_body_holds_nothing(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(NULL);
    int wire = wire_open(fixture.service.port);
    assert_true(wire_send_head(wire, "/v1/retime", 1000) && wire_send(wire, "{\"path\""));
    close(wire);
    assert_true(http_await_metric(&fixture.http, RETIME_COUNT(499, "client_gone"), 1));
    assert_true(http_metric(&fixture.http, "retimer_memory_used_bytes") == 0);
    fixture_stop(&fixture);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(silence_and_dripping_are_cut_off),
        cmocka_unit_test(a_client_that_never_reads_loses_its_answer),
        cmocka_unit_test(a_client_that_leaves_frees_its_worker),
        cmocka_unit_test(a_client_that_only_stops_sending_gets_its_answer),
        cmocka_unit_test(a_client_that_leaves_during_its_body_holds_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
