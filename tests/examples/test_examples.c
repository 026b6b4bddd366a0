/* Everything in examples/, and the README's commands, against the real program. */
#include <glob.h>
#include <libgen.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include <cmocka.h>

#include "core/base/range.h"
#include "tests/support/http.h"
#include "tests/support/service.h"

static struct test_service service;
static struct http http;

/* The caller frees it. */
static char *read_all(FILE *stream) {
    assert_non_null(stream);
    char *text = NULL;
    size_t room = 0;
    if (getdelim(&text, &room, '\0', stream) >= 0)
        return text;
    free(text);
    return strdup("");
}

static char *read_file(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file)
        fail_msg("cannot read %s", path);
    char *text = read_all(file);
    fclose(file);
    return text;
}

/* The output of a script that must end with this status. It is told $URL, $PROGRAM and $BUILT. */
static char *run(const char *script, int status) {
    setenv("SCRIPT", script, 1);
    // NOLINTNEXTLINE(cert-env33-c): these are commands for a shell
    FILE *shell = popen("bash -e -o pipefail -c \"$SCRIPT\" 2>&1", "r");
    char *output = read_all(shell);
    int ending = pclose(shell);
    if (!WIFEXITED(ending) || WEXITSTATUS(ending) != status)
        fail_msg("%s\ndid not exit with %d:\n%.2000s", script, status, output);
    return output;
}

static void expect_output(const char *script, int status, const char *part) {
    char *output = run(script, status);
    if (!strstr(output, part))
        fail_msg("%s\ndid not print \"%s\":\n%.2000s", script, part, output);
    free(output);
}

static long post_file(const char *path) {
    char *request = read_file(path);
    long status = http_post(&http, strstr(path, ".sets.") ? "/v1/sets" : "/v1/retime", request);
    free(request);
    return status;
}

static json_t *field(const char *key) {
    return json_object_get(http_json(&http), key);
}

static void every_request_is_answered_without_warnings(void **state) {
    (void)state;
    glob_t files;
    assert_int_equal(glob("examples/*.json", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];
        long status = post_file(path);
        bool right = strstr(path, "/infeasible")
                         ? strcmp(http_code(&http), "infeasible") == 0
                         : status == 200 && json_array_size(field("warnings")) == 0;
        if (!right)
            fail_msg("%s gave %ld: %.600s", path, status, http.body.bytes);
    }
    globfree(&files);
}

static void expect_limit_reached(const char *path, const char *kind) {
    assert_int_equal(post_file(path), 200);
    assert_string_equal(json_string_value(field("guarantee")), "continuous");
    const json_t *usage = json_object_get(field("usage"), kind);
    double peak = 0;
    for (size_t joint = 0; joint < json_array_size(usage); joint++)
        peak = greater(peak, json_real_value(json_array_get(usage, joint)));
    if (peak < 0.99 || peak > 1 + 1e-6)
        fail_msg("%s uses %.9g of its %s limit", path, peak, kind);
}

static void each_request_shows_its_subject(void **state) {
    (void)state;
    expect_limit_reached("examples/pick_and_place.json", "acceleration");
    expect_limit_reached("examples/slow_zone.json", "velocity");
    expect_limit_reached("examples/torque_payload.json", "torque");
    expect_limit_reached("examples/jerk.json", "jerk");
    assert_int_equal(post_file("examples/avp.sets.json"), 200);
    assert_int_equal(json_array_size(field("end_speed")), 2);
}

static void expect_client_works(const char *client) {
    char duration[64];
    assert_int_equal(post_file("examples/slow_zone.json"), 200);
    snprintf(duration, sizeof duration, "%.6f s", json_real_value(field("duration")));
    setenv("CLIENT", client, 1);
    expect_output("eval $CLIENT $URL/v1/retime examples/slow_zone.json", 0, duration);
    expect_output("eval $CLIENT $URL/v1/retime examples/infeasible_start.json", 1, "status 422: ");
}

static void the_clients_print_the_servers_answer(void **state) {
    (void)state;
    expect_client_works("$BUILT/examples/client");
    expect_client_works("python3 examples/client.py");
}

static void the_library_agrees_with_the_server(void **state) {
    (void)state;
    assert_int_equal(http_post(&http, "/v1/retime",
                               "{\"path\": {\"waypoints\": [[0, 0], [1, 0.5], [2, -0.3]]},"
                               "\"limits\": {\"velocity\": 1.5, \"acceleration\": [4, 6]}}"),
                     200);
    char last_sample[64];
    snprintf(last_sample, sizeof last_sample, "\n%.6f,2.000000,-0.300000\n",
             json_real_value(field("duration")));
    expect_output("$BUILT/examples/in_process", 0, last_sample);
}

static void the_library_exports_its_header_and_no_more(void **state) {
    (void)state;
    free(run("diff <(grep -o 'retimer_[a-z_]*(' core/retimer.h | tr -d '(' | sort -u) "
             "<(nm -D --defined-only -j $BUILT/libretimer.so | sed -n 's/@@RETIMER_1//p' | "
             "grep -v RETIMER_1 | sort)",
             0));
}

/* Lines that install, build or serve are left to `make fresh-test`. */
static void run_readme_block(const char *block) {
    setenv("BLOCK", block, 1);
    free(run("curl() { command curl --fail-with-body \"$@\"; }\n"
             "eval \"$(sed -E -e '/^(make|git|cd|sudo|build\\/retimer serve)\\b/d' "
             "-e \"s#(http://)?localhost:8080#$URL#g\" -e \"s#build/retimer#$PROGRAM#g\" "
             "<<<\"$BLOCK\")\"",
             0));
}

static void the_readmes_commands_work(void **state) {
    (void)state;
    static const char opening[] = "```sh\n";
    char *readme = read_file("README.md");
    bool has_curl = false, has_solve = false;
    for (char *block = readme, *end; (block = strstr(block, opening)); block = end + 1) {
        block += strlen(opening);
        end = strstr(block, "```");
        assert_non_null(end);
        *end = '\0';
        has_curl |= strstr(block, "localhost:8080") != NULL;
        has_solve |= strstr(block, "build/retimer solve") != NULL;
        if (strstr(block, "localhost:8080") || strstr(block, "build/retimer"))
            run_readme_block(block);
    }
    free(readme);
    assert_true(has_curl && has_solve);
}

int main(void) {
    service = service_start(ARGUMENTS("--robots", "examples/robots"));
    http = http_open(service.url);
    char program[4096];
    snprintf(program, sizeof program, "%s", program_path());
    setenv("PROGRAM", program, 1);
    setenv("BUILT", dirname(program), 1);
    setenv("URL", service.url, 1);
    setenv("no_proxy", "127.0.0.1", 1);

    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_request_is_answered_without_warnings),
        cmocka_unit_test(each_request_shows_its_subject),
        cmocka_unit_test(the_clients_print_the_servers_answer),
        cmocka_unit_test(the_library_agrees_with_the_server),
        cmocka_unit_test(the_library_exports_its_header_and_no_more),
        cmocka_unit_test(the_readmes_commands_work),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    http_close(&http);
    return service_stop(&service) || failed;
}
