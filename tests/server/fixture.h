/* What the tests of the real binary share: a few requests, and a server with one client. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/http.h"
#include "tests/support/service.h"
#include "tests/support/wire.h"

/* Two metres at 1 m/s and 1 m/s²: a second each to speed up, cruise and slow down. On this grid the
 * switches fall on gridpoints. */
#define LINE_FIELDS \
    "\"path\":{\"waypoints\":[[0],[2]]},\"limits\":{\"velocity\":1,\"acceleration\":1}"
#define LINE "{" LINE_FIELDS ",\"grid\":4}"
#define LINE_SECONDS 3.0

#define INFEASIBLE "{" LINE_FIELDS ",\"start\":{\"speed\":5}}"

/* An answer of about 20 MB, more than the kernel's socket buffers hold. */
#define LONG_ANSWER "{" LINE_FIELDS ",\"output\":{\"sample_period\":1e-5}}"

#define LP_FIELDS                                                                \
    "\"path\":{\"waypoints\":[[0,0],[1,0.5],[2,-0.3]]},\"solver\":\"lp_solve\"," \
    "\"limits\":{\"velocity\":1.5,\"acceleration\":[4,6]},\"output\":{\"profile\":false}"

/* Many seconds inside lp_solve. Tests end it by a deadline or by leaving. */
#define ENDLESS_FIELDS LP_FIELDS ",\"grid\":300000"
#define ENDLESS "{" ENDLESS_FIELDS "}"

/* The series that counts one outcome of /v1/retime. */
#define RETIME_COUNT(status, code) \
    "retimer_requests_total{route=\"/v1/retime\",status=\"" #status "\",code=\"" code "\"}"

struct fixture {
    struct test_service service;
    struct http http;
};

static inline struct fixture fixture_start(const char *const *arguments) {
    struct test_service service = service_start(arguments);
    return (struct fixture){service, http_open(service.url)};
}

/* Under a sanitizer, the exit status also tells of leaks. */
static inline void fixture_stop(struct fixture *fixture) {
    http_close(&fixture->http);
    assert_int_equal(service_stop(&fixture->service), 0);
}

static inline void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' is not in: %.2000s", part, text);
}

static inline void assert_line_result(const json_t *result) {
    assert_float_equal(json_number_value(json_object_get(result, "duration")), LINE_SECONDS, 1e-6);
}

static inline void assert_solves_line(struct http *http) {
    assert_int_equal(http_post(http, "/v1/retime", LINE), 200);
    assert_line_result(http_json(http));
}

/* `status` is what a call just returned. */
static inline void assert_problem(struct http *http, long status, long expected, const char *code) {
    assert_int_equal(status, expected);
    assert_string_equal(http_header(http, "Content-Type"), "application/problem+json");
    assert_int_equal(json_integer_value(json_object_get(http_json(http), "status")), expected);
    assert_string_equal(http_code(http), code);
}

/* LINE after enough spaces to make `length` bytes. The caller frees it. */
static inline char *padded_line(size_t length) {
    char *text = NULL;
    assert_true(asprintf(&text, "%*s", (int)length, LINE) > 0);
    return text;
}

/* A batch of `count` copies of a request. The caller frees it. */
static inline char *batch_of(size_t count, const char *request) {
    struct buffer text = {0};
    for (size_t i = 0; i < count; i++) {
        const char *before = i ? "," : "{\"requests\":[";
        buffer_append(&text, before, strlen(before));
        buffer_append(&text, request, strlen(request));
    }
    assert_true(buffer_append(&text, "]}", sizeof "]}"));
    return text.bytes;
}
