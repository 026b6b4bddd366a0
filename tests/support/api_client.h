/* Calls the API layer in process, for cmocka tests. A call that goes wrong fails the test. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <jansson.h>

#include "api/api.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* One joint moves by 1: half a second each to speed up, to cruise and to stop. */
#define UNIT_PATH "'path':{'waypoints':[[0],[1]]}"
#define UNIT_LIMITS "'limits':{'velocity':1,'acceleration':2}"
#define UNIT_MOVE UNIT_PATH "," UNIT_LIMITS
#define UNIT_DURATION 1.5

enum client_route { TO_RETIME, TO_SETS, TO_BATCH };

/* A test may change the settings, the budget's limit and the workspace's capacities. */
struct api_client {
    struct api_settings settings;
    struct budget budget;
    struct workspace workspace;
    int64_t queued_ns; /* how long each request is taken to have waited */
    const atomic_bool *cancel;

    /* The last answer. Its body ends with a NUL, and `json` is NULL for CSV. */
    struct api_reply reply;
    json_t *json;
};

extern struct api_client client;

/* Fixtures for each test. The second also checks that the budget has all been given back. */
int client_setup(void **state);
int client_teardown(void **state);
#define CLIENT_TEST(test) cmocka_unit_test_setup_teardown(test, client_setup, client_teardown)

/* Only fills `reply`, which the caller frees. A batch's items are answered last to first. */
void client_call(enum client_route route, const char *body, size_t length, struct api_reply *reply);

/* These return the status. In a format, each ' stands for a ". */
unsigned client_send(enum client_route route, const char *body, size_t length);
unsigned client_ask(enum client_route route, const char *format, ...) PRINTF_LIKE(2);

/* Posts to /v1/retime, and expects a result. */
#define client_retime(...) client_expect_status(client_ask(TO_RETIME, __VA_ARGS__), 200)
void client_expect_status(unsigned status, unsigned expected);

/* Parts of the last answer by JSON Pointer, where -1 is a list's last item. Only the first may be
 * absent, and is then NULL. */
json_t *answer_find(const char *pointer);
const char *answer_string(const char *pointer);
double answer_number(const char *pointer);
size_t answer_length(const char *pointer);

/* `json` has ' for ". Reals and integers differ. */
void answer_expect(const char *pointer, const char *json);
void answer_expect_near(const char *pointer, double expected, double relative_tolerance);

/* For a duration on the default grid: not below the optimum, and within half a percent of it. */
void answer_expect_optimum(const char *pointer, double optimum);

/* A 422 that points to `pointer`, with `words` somewhere in its detail. */
void answer_expect_invalid(const char *pointer, const char *words);
