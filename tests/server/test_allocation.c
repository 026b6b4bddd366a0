/* Fails each allocation and each thread start of a whole run in turn. Given arguments, this program
 * is retimer itself, with the linker's --wrap around those calls (see server.mk). */
#include <errno.h>
#include <pthread.h>
#include <unistd.h>

#include "server/command.h"
#include "tests/server/fixture.h"
#include "tests/server/folder.h"

#define VICTIM "FAIL_ALLOCATION"
#define FAILED_NOTE "an allocation was failed\n"

enum { STATUS_LEAKED = 99, MAX_BLOCKS = 1024 };

static struct {
    pthread_mutex_t lock;
    bool watching;
    long until_failure;
    void *blocks[MAX_BLOCKS];
} heap = {.lock = PTHREAD_MUTEX_INITIALIZER};

static bool fails_now(void) {
    pthread_mutex_lock(&heap.lock);
    bool fails = heap.watching && heap.until_failure-- == 0;
    pthread_mutex_unlock(&heap.lock);
    if (fails)
        (void)fputs(FAILED_NOTE, stderr);
    return fails;
}

/* Replaces an entry in the list of live blocks, where NULL marks a free entry. */
static void replace_block(const void *old, void *block) {
    pthread_mutex_lock(&heap.lock);
    for (size_t i = 0; heap.watching && i < MAX_BLOCKS; i++)
        if (heap.blocks[i] == old) {
            heap.blocks[i] = block;
            break;
        }
    pthread_mutex_unlock(&heap.lock);
}

static void *note_block(void *block) {
    replace_block(NULL, block);
    return block;
}

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument);

void *__wrap_malloc(size_t size) {
    return fails_now() ? NULL : note_block(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return fails_now() ? NULL : note_block(__real_calloc(count, size));
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return fails_now() ? NULL : note_block(__real_aligned_alloc(alignment, size));
}

void *__wrap_realloc(void *block, size_t size) {
    if (fails_now())
        return NULL;
    replace_block(block, NULL);
    return note_block(__real_realloc(block, size));
}

void __wrap_free(void *block) {
    replace_block(block, NULL);
    __real_free(block);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument) {
    return fails_now() ? EAGAIN : __real_pthread_create(thread, attributes, run, argument);
}

static int run_as_retimer(int argc, char **argv, const char *victim) {
    heap.until_failure = strtol(victim, NULL, 10);
    heap.watching = true;
    int status = command_main(argc, argv);
    for (size_t i = 0; i < MAX_BLOCKS; i++)
        if (heap.blocks[i])
            return STATUS_LEAKED;
    return status;
}

/* Calls `run` with each allocation as the victim, until one run has none left to fail. */
static void fail_each_in_turn(bool (*run)(void), long at_least) {
    long victim = 0;
    for (bool failed = true; failed; victim++) {
        char text[24];
        (void)snprintf(text, sizeof text, "%ld", victim);
        setenv(VICTIM, text, 1);
        failed = run();
    }
    print_message("%ld allocations failed in turn\n", victim - 1);
    assert_true(victim > at_least);
}

static struct path token_file;

/* Either answer is right, but the same request must then succeed. */
static void assert_served_or_refused(struct http *http, const char *path, const char *body,
                                     long expected) {
    const struct http_request request = {
        .path = path, .body = body, .headers = ARGUMENTS("Authorization: Bearer s3cret")};
    long status = http_send(http, request);
    if (status == expected)
        return;
    assert_problem(http, status, 503, "overloaded");
    assert_int_equal(http_send(http, request), expected);
}

static bool serve_once(void) {
    struct test_service service = service_try_start(
        program_path(), ARGUMENTS("--workers", "2", "--token-file", token_file.text));
    if (service.port) {
        struct http http = http_open(service.url);
        char *padded = padded_line(20000);
        assert_served_or_refused(&http, "/v1/retime", padded, 200);
        assert_line_result(http_json(&http));
        assert_served_or_refused(&http, "/v1/batch", "{\"requests\":[" LINE "]}", 200);
        assert_served_or_refused(&http, "/nowhere", NULL, 404);
        assert_served_or_refused(&http, "/metrics", NULL, 200);
        assert_served_or_refused(&http, "/", NULL, 200);
        http_close(&http);
        free(padded);
    }
    char *log = service_log(&service);
    bool failed = strstr(log, FAILED_NOTE);
    if (service.port) {
        assert_int_equal(service_stop(&service), STATUS_OK);
    } else {
        assert_contains(log, "retimer: cannot");
        assert_in_range(service_wait(&service), STATUS_FAILED, STATUS_USAGE);
    }
    free(log);
    return failed;
}

static bool solve_once(void) {
    struct program_run run = program_run(ARGUMENTS("solve", "-", "--workers", "1"), LINE);
    bool failed = strstr(run.errors, FAILED_NOTE);
    assert_in_range(run.status, STATUS_OK, failed ? STATUS_USAGE : STATUS_OK);
    if (run.status == STATUS_OK)
        assert_contains(run.output, "\"duration\":3");
    else
        assert_contains(run.errors, "retimer: ");
    program_run_free(&run);
    return failed;
}

static void the_server_refuses_cleanly_and_goes_on(void **state) {
    (void)state;
    struct path folder = folder_make();
    token_file = folder_write(&folder, "token", "s3cret");
    fail_each_in_turn(serve_once, 20);
    folder_remove(&folder);
}

static void solve_fails_cleanly(void **state) {
    (void)state;
    fail_each_in_turn(solve_once, 4);
}

int main(int argc, char **argv) {
    const char *victim = getenv(VICTIM);
    if (victim)
        return run_as_retimer(argc, argv, victim);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_server_refuses_cleanly_and_goes_on),
        cmocka_unit_test(solve_fails_cleanly),
    };
    setenv("PROGRAM_UNDER_TEST", argv[0], 1);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
