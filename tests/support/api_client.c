#include "tests/support/api_client.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/catalog.h"

struct api_client client;
static struct catalog *robots;

static void forget_answer(void) {
    buffer_free(&client.reply.body);
    json_decref(client.json);
    client.json = NULL;
    client.reply = (struct api_reply){.body.budget = &client.budget};
}

int client_setup(void **state) {
    (void)state;
    static bool started;
    if (!started)
        api_start();
    started = true;
    char error[256] = "";
    robots = catalog_load("examples/robots", error, sizeof error);
    client = (struct api_client){.settings = {.timeout = 600, .max_batch = 1000, .robots = robots},
                                 .budget = {.limit = (size_t)4 << 30, .arenas = 1}};
    workspace_init(&client.workspace, CAPACITY_DEFAULT, &client.budget);
    return robots ? 0 : -1;
}

int client_teardown(void **state) {
    (void)state;
    forget_answer();
    workspace_free(&client.workspace);
    catalog_free(robots);
    return client.budget.used == 0 ? 0 : -1;
}

void client_call(enum client_route route, const char *body, size_t length,
                 struct api_reply *reply) {
    struct api_call call = {&client.settings, body, length, clock_ns() - client.queued_ns,
                            client.cancel};
    *reply = (struct api_reply){.body.budget = &client.budget};
    if (route != TO_BATCH) {
        api_answer(&client.workspace, route == TO_SETS ? API_SETS : API_RETIME, &call, reply);
        return;
    }
    struct api_batch *batch = api_batch_open(&client.workspace, &call, reply);
    if (!batch)
        return;
    for (size_t item = api_batch_size(batch); item-- > 0;)
        api_batch_answer(&client.workspace, batch, item);
    api_batch_close(batch, reply);
}

unsigned client_send(enum client_route route, const char *body, size_t length) {
    forget_answer();
    client_call(route, body, length, &client.reply);
    struct buffer *answer = &client.reply.body;
    answer->budget = NULL; /* the terminator is the test's own, and is not charged */
    budget_return(&client.budget, answer->capacity);
    assert_true(buffer_append(answer, "", 1));
    answer->length--;
    if (strstr(client.reply.content_type, "json")) {
        json_error_t error;
        client.json = json_loadb(answer->bytes, answer->length,
                                 JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &error);
        if (!client.json)
            fail_msg("%s in %.500s", error.text, answer->bytes);
    }
    return client.reply.status;
}

static char *requote(char *text) {
    assert_non_null(text);
    for (char *at = text; (at = strchr(at, '\'')); at++)
        *at = '"';
    return text;
}

unsigned client_ask(enum client_route route, const char *format, ...) {
    char *body = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&body, format, arguments);
    va_end(arguments);
    assert_true(length >= 0);
    unsigned status = client_send(route, requote(body), (size_t)length);
    free(body);
    return status;
}

void client_expect_status(unsigned status, unsigned expected) {
    if (status != expected)
        fail_msg("expected status %u, not %.700s", expected, client.reply.body.bytes);
}

json_t *answer_find(const char *pointer) {
    json_t *value = client.json;
    while (value && *pointer++) {
        size_t length = strcspn(pointer, "/");
        long index = strtol(pointer, NULL, 10);
        value =
            json_is_array(value)
                ? json_array_get(value, (size_t)index + (index < 0 ? json_array_size(value) : 0))
                : json_object_getn(value, pointer, length);
        pointer += length;
    }
    return value;
}

static json_t *find_or_fail(const char *pointer) {
    json_t *value = answer_find(pointer);
    if (!value)
        fail_msg("no %s in %.700s", pointer, client.reply.body.bytes);
    return value;
}

const char *answer_string(const char *pointer) {
    assert_true(json_is_string(find_or_fail(pointer)));
    return json_string_value(answer_find(pointer));
}

double answer_number(const char *pointer) {
    assert_true(json_is_number(find_or_fail(pointer)));
    return json_number_value(answer_find(pointer));
}

size_t answer_length(const char *pointer) {
    json_t *value = find_or_fail(pointer);
    return json_array_size(value) + json_object_size(value);
}

void answer_expect(const char *pointer, const char *json) {
    char *text = requote(strdup(json));
    json_t *expected = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    bool equal = json_equal(find_or_fail(pointer), expected);
    json_decref(expected);
    free(text);
    if (!equal)
        fail_msg("%s should be %s, not %.700s", pointer, json,
                 json_dumps(answer_find(pointer), JSON_ENCODE_ANY));
}

static void expect_between(const char *pointer, double least, double most) {
    double found = answer_number(pointer);
    if (!(least <= found && found <= most))
        fail_msg("%s is %.17g, outside [%.17g, %.17g]", pointer, found, least, most);
}

void answer_expect_near(const char *pointer, double expected, double relative_tolerance) {
    double tolerance = fabs(expected) * relative_tolerance;
    expect_between(pointer, expected - tolerance, expected + tolerance);
}

void answer_expect_optimum(const char *pointer, double optimum) {
    expect_between(pointer, optimum * (1 - 1e-9), optimum * 1.005);
}

void answer_expect_invalid(const char *pointer, const char *words) {
    const char *found = json_string_value(answer_find("/pointer"));
    if (client.reply.status != 422 || !found || strcmp(found, pointer) != 0 ||
        !strstr(answer_string("/detail"), words))
        fail_msg("expected \"%s\" at %s, not %.700s", words, pointer, client.reply.body.bytes);
    answer_expect("/code", "'invalid_request'");
}
