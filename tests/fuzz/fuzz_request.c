/* Request bytes to response bytes. Whatever comes in, the reply is whole and well formed, no motion
 * is said to keep its limits while its usage says otherwise, and all memory is given back. */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/api.h"
#include "api/catalog.h"
#include "api/json/parse.h"

/* The loosest that any kind of limit is promised to hold. */
#define USAGE_TOLERANCE 1e-6

#define REQUIRE(condition, reply) require(condition, #condition, reply)

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Small limits keep the inputs quick, and put every refusal within reach. */
static const struct capacity CAPACITY = {
    .joints = 8, .waypoints = 64, .gridpoints = 4000, .samples = 500};
static struct api_settings settings = {.timeout = 0.25, .max_batch = 4};
static struct budget budget = {.limit = 64 << 20};
static struct workspace workspace;

/* lp_solve 5.5.2.5 never frees its list of singular columns, some 70 bytes that it makes for a
 * basis with more than one. Its headers give no way to reach that list. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): LeakSanitizer's name
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void) {
    return "leak:LUSOL_addSingularity\n";
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void require(bool holds, const char *condition, const struct api_reply *reply) {
    if (holds)
        return;
    (void)fprintf(stderr, "expected %s of this reply:\n%.*s\n", condition, (int)reply->body.length,
                  reply->body.bytes);
    abort();
}

static void check_usage(json_t *result, const struct api_reply *reply) {
    json_t *usage = json_object_get(result, "usage");
    for (void *at = json_object_iter(usage); at; at = json_object_iter_next(usage, at)) {
        json_t *peaks = json_object_iter_value(at);
        for (size_t i = 0; i < json_array_size(peaks); i++)
            REQUIRE(json_real_value(json_array_get(peaks, i)) <= 1 + USAGE_TOLERANCE, reply);
    }
}

static void check_json(const struct api_reply *reply) {
    json_t *root = json_loadb(reply->body.bytes, reply->body.length,
                              JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, NULL);
    REQUIRE(json_is_object(root), reply);
    if (reply->status != 200) {
        REQUIRE(json_integer_value(json_object_get(root, "status")) == reply->status, reply);
        REQUIRE(json_string_length(json_object_get(root, "detail")) > 0, reply);
    }
    if (reply->guarantee && strcmp(reply->guarantee, "continuous") == 0)
        check_usage(root, reply);
    json_decref(root);
}

static void check_and_free(struct api_reply *reply) {
    REQUIRE(!reply->body.failed && reply->body.length, reply);
    REQUIRE((reply->status == 200) == (strcmp(reply->code, "ok") == 0), reply);
    if (strstr(reply->content_type, "json"))
        check_json(reply);
    buffer_free(&reply->body);
    REQUIRE(budget.used == workspace.arena.held, reply);
}

/* The parser reads lists of numbers itself, and must make of any text what jansson alone does. */
static void compare_with_jansson(struct text text) {
    workspace_begin(&workspace);
    struct document document;
    bool parsed = document_parse(&workspace, text, LOCATION_START, &document);
    json_t *expected = json_loadb(
        text.bytes, text.length,
        JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    bool refused_early = !parsed && (strstr(workspace.fault.detail, "NUL") ||
                                     strstr(workspace.fault.detail, "too deeply"));
    REQUIRE(parsed ? json_equal(document.root, expected) : !expected || refused_early,
            &(struct api_reply){0});
    json_decref(expected);
    document_free(&document);
}

static void answer_batch(const struct api_call *call, struct api_reply *reply) {
    struct api_batch *batch = api_batch_open(&workspace, call, reply);
    if (!batch)
        return;
    for (size_t item = api_batch_size(batch); item-- > 0;)
        api_batch_answer(&workspace, batch, item);
    api_batch_close(batch, reply);
}

// NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's signature
int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    char error[256] = "";
    api_start();
    workspace_init(&workspace, CAPACITY, &budget);
    settings.robots = catalog_load("examples/robots", error, sizeof error);
    if (!settings.robots) {
        (void)fprintf(stderr, "%s\n", error);
        abort();
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    compare_with_jansson((struct text){(const char *)data, size});
    struct api_call call = {&settings, (const char *)data, size, clock_ns(), NULL};
    struct api_reply reply = {.body.budget = &budget};
    answer_batch(&call, &reply);
    check_and_free(&reply);
    for (enum api_route route = API_RETIME; route <= API_SETS; route++) {
        call.received_ns = clock_ns();
        reply = (struct api_reply){.body.budget = &budget};
        api_answer(&workspace, route, &call, &reply);
        check_and_free(&reply);
    }
    return 0;
}
