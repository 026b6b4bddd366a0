/* Fails each allocation of our own in turn, in requests that cover every feature. The linker sends
 * our calls here. Libraries' own allocations are left alone. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/api_client.h"

/* Allocations are numbered while `counting`, and the one numbered `failing` fails. With `lasting`,
 * so do all later ones. */
static struct {
    bool counting, lasting;
    size_t count, failing;
    int lp_models; /* while there are any, the C library's heap is being used by lp_solve */
} heap;

static bool must_fail(void) {
    if (!heap.counting)
        return false;
    size_t number = heap.count++;
    return number == heap.failing || (heap.lasting && number > heap.failing);
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
#define WRAP(name, fails, parameters, arguments)         \
    void *__real_##name parameters;                      \
    void *__wrap_##name parameters;                      \
    void *__wrap_##name parameters {                     \
        return (fails) ? NULL : __real_##name arguments; \
    }

WRAP(malloc, !heap.lp_models && must_fail(), (size_t size), (size))
WRAP(calloc, !heap.lp_models && must_fail(), (size_t count, size_t size), (count, size))
WRAP(realloc, !heap.lp_models && must_fail(), (void *old, size_t size), (old, size))
WRAP(aligned_alloc, must_fail(), (size_t alignment, size_t size), (alignment, size))
WRAP(arena_take, must_fail(), (struct arena * arena, size_t count, size_t size),
     (arena, count, size))

/* lp_solve is linked statically, so its calls come here too. */
void *__real_make_lp(int rows, int columns), *__wrap_make_lp(int rows, int columns);
void __real_delete_lp(void *model), __wrap_delete_lp(void *model);

void *__wrap_make_lp(int rows, int columns) {
    heap.lp_models++;
    return __real_make_lp(rows, columns);
}

void __wrap_delete_lp(void *model) {
    __real_delete_lp(model);
    heap.lp_models--;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

struct sample {
    const char *name;
    enum client_route route;
    char body[8192];
    size_t length;
};

static void load(const char *name, struct sample *sample) {
    FILE *file = fopen(name, "rb");
    assert_non_null(file);
    sample->name = name;
    sample->length = fread(sample->body, 1, sizeof sample->body, file);
    assert_int_equal(fclose(file), 0);
    sample->route = strstr(name, "/batch-") ? TO_BATCH : TO_RETIME;
    if (strstr(name, "/sets-"))
        sample->route = TO_SETS;
}

/* On a new workspace, so that what a worker allocates only once is failed too. */
static struct api_reply answer_failing(const struct sample *sample, size_t failing) {
    workspace_free(&client.workspace);
    assert_int_equal(client.budget.used, 0);
    struct api_reply reply;
    heap.count = 0;
    heap.failing = failing;
    heap.counting = true;
    client_call(sample->route, sample->body, sample->length, &reply);
    heap.counting = false;
    assert_int_equal(heap.lp_models, 0);
    return reply;
}

static bool holds(const struct api_reply *reply, const char *words) {
    return memmem(reply->body.bytes, reply->body.length, words, strlen(words)) != NULL;
}

static void expect_clean_error(const struct sample *sample, const struct api_reply *reply) {
    if (reply->body.failed) {
        assert_int_equal(reply->status, 503);
        return;
    }
    json_t *root = json_loadb(reply->body.bytes, reply->body.length, 0, NULL);
    bool is_json = root != NULL;
    json_decref(root);
    if (!is_json || !holds(reply, "\"overloaded\"") ||
        (reply->status != 503 && !(reply->status == 200 && reply->failed_items)))
        fail_msg("%s, allocation %zu: %.*s", sample->name, heap.failing, (int)reply->body.length,
                 reply->body.bytes);
}

static size_t fail_each_in_turn(const struct sample *sample) {
    struct api_reply reply = answer_failing(sample, SIZE_MAX);
    size_t count = heap.count;
    if ((reply.status == 200) == (strstr(sample->name, "/refused-") != NULL))
        fail_msg("%s: %.*s", sample->name, (int)reply.body.length, reply.body.bytes);
    buffer_free(&reply.body);
    for (size_t failing = 0; failing < count; failing++) {
        reply = answer_failing(sample, failing);
        expect_clean_error(sample, &reply);
        buffer_free(&reply.body);
    }
    return count;
}

static void each_failure_is_a_clean_error(void **state) {
    (void)state;
    glob_t files;
    assert_int_equal(glob("tests/fuzz/corpus/request/*.json", 0, NULL, &files), 0);
    size_t count = 0;
    for (size_t i = 0; i < 2 * files.gl_pathc; i++) {
        static struct sample sample;
        load(files.gl_pathv[i / 2], &sample);
        heap.lasting = i % 2;
        count += fail_each_in_turn(&sample);
    }
    print_message("%zu allocations failed in %zu requests\n", count / 2, files.gl_pathc);
    assert_true(count > 20 * files.gl_pathc);
    globfree(&files);
}

/* So much JSON that the parser takes an arena of its own. */
static void a_large_tree_is_released(void **state) {
    (void)state;
    json_t *grid = json_array();
    for (int i = 0; i <= 24000; i++)
        json_array_append_new(grid, json_integer(i));
    json_t *request = json_pack("{s:o,s:b}", "grid", grid, "unknown", true);
    char *body = json_dumps(request, 0);
    json_decref(request);
    heap.lasting = false;
    unsigned status = 503;
    for (heap.failing = 0; status == 503; heap.failing++) {
        struct api_reply reply;
        heap.count = 0;
        heap.counting = true;
        client_call(TO_RETIME, body, strlen(body), &reply);
        heap.counting = false;
        status = reply.status;
        buffer_free(&reply.body);
        assert_int_equal(client.budget.used, client.workspace.arena.held);
    }
    free(body);
    assert_int_equal(status, 422);
    assert_true(heap.failing > 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIENT_TEST(each_failure_is_a_clean_error),
        CLIENT_TEST(a_large_tree_is_released),
    };
    return cmocka_run_group_tests_name("api: allocation failures", tests, NULL, NULL);
}
