/* Options, variables and the commands that need no server. */
#include "tests/server/fixture.h"
#include "tests/server/folder.h"

static void assert_run(const char *const *arguments, const char *input, int status,
                       const char *output) {
    struct program_run run = program_run(arguments, input);
    assert_contains(run.output, output);
    assert_int_equal(run.status, status);
    program_run_free(&run);
}

static void assert_one_line_error(const char *const *arguments, int status, const char *complaint) {
    struct program_run run = program_run(arguments, NULL);
    assert_contains(run.errors, complaint);
    assert_string_equal(strchr(run.errors, '\n'), "\n");
    assert_string_equal(run.output, "");
    assert_int_equal(run.status, status);
    program_run_free(&run);
}

static void help_and_version_need_nothing_else(void **state) {
    (void)state;
    assert_run(ARGUMENTS("--help"), NULL, 0, "0 picks a free one (8080)");
    assert_run(ARGUMENTS("solve", "-h"), NULL, 0, "Usage: retimer");
    assert_run(ARGUMENTS("--version"), NULL, 0, "retimer " RETIMER_VERSION "\n");
}

static void a_bad_command_line_gets_one_line(void **state) {
    (void)state;
    static const struct {
        const char *words[6], *complaint;
    } cases[] = {
        {{NULL}, "name a command"},
        {{"sevre"}, "unknown command 'sevre'"},
        {{"serve", "now"}, "unexpected argument 'now'"},
        {{"serve", "--prot", "1"}, "unknown option --prot"},
        {{"serve", "--token", "secret"}, "unknown option --token;"},
        {{"serve", "--token=secret"}, "unknown option --token;"},
        {{"serve", "-p"}, "unknown option -p"},
        {{"serve", "--port"}, "--port needs a value"},
        {{"serve", "--port=65536"}, "--port must be a whole number from 0 to 65535"},
        {{"serve", "--port", "8\n0"}, "not '8?0'"},
        {{"serve", "--workers", "0"}, "--workers must be"},
        {{"serve", "--queue", "-1"}, "--queue must be"},
        {{"serve", "--queue", "1.5"}, "--queue must be"},
        {{"serve", "--timeout", "nan"}, "--timeout must be"},
        {{"serve", "--max-body", "1X"}, "--max-body must be"},
        {{"serve", "--solver", "fast"}, "auto, planar or lp_solve"},
        {{"serve", "--workers", "4", "--max-memory", "32MiB"}, "at least 64M"},
        {{"serve", "--robots", "no/such/folder"}, "no/such/folder"},
        {{"solve"}, "needs a FILE"},
        {{"solve", "no/such/file"}, "cannot read no/such/file"},
        {{"solve", "-", "--port", "1"}, "--port does not apply to solve"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_one_line_error(cases[i].words, 2, cases[i].complaint);
}

static void a_flag_wins_over_its_variable(void **state) {
    (void)state;
    setenv("RETIMER_SOLVER", "lp_solve", 1);
    assert_run(ARGUMENTS("solve", "-"), LINE, 0, "\"solver\":\"lp_solve\"");
    assert_run(ARGUMENTS("solve", "-", "--solver", "planar"), LINE, 0, "\"solver\":\"planar\"");
    unsetenv("RETIMER_SOLVER");
    setenv("RETIMER_MAX_BODY", "lots", 1);
    assert_one_line_error(ARGUMENTS("solve", "-"), 2, "RETIMER_MAX_BODY must be");
    unsetenv("RETIMER_MAX_BODY");
}

static void a_misspelt_variable_is_mentioned(void **state) {
    (void)state;
    setenv("RETIMER_TOKEN", "secret", 1);
    struct program_run run = program_run(ARGUMENTS("serve", "--port", "none"), NULL);
    unsetenv("RETIMER_TOKEN");
    assert_contains(run.errors, "RETIMER_TOKEN is not an option");
    assert_null(strstr(run.errors, "secret"));
    program_run_free(&run);
}

static void health_finds_the_server_and_a_second_one_finds_its_port_busy(void **state) {
    (void)state;
    struct fixture fixture = fixture_start(ARGUMENTS("--host", "localhost"));
    setenv("RETIMER_PORT", strrchr(fixture.service.url, ':') + 1, 1);
    assert_one_line_error(ARGUMENTS("serve"), 1, "Address already in use");
    assert_run(ARGUMENTS("health"), NULL, 0, "");
    unsetenv("RETIMER_PORT");
    fixture_stop(&fixture);
}

static void solve_prints_what_the_server_sends(void **state) {
    (void)state;
    struct path folder = folder_make();
    struct path file = folder_write(&folder, "line.json", LINE);
    struct program_run run = program_run(ARGUMENTS("solve", file.text), NULL);
    assert_int_equal(run.status, 0);
    assert_string_equal(run.errors, "");
    struct fixture fixture = fixture_start(NULL);
    assert_solves_line(&fixture.http);
    json_t *printed = json_loads(run.output, 0, NULL);
    assert_int_equal(json_object_del(printed, "timing_us"), 0);
    assert_int_equal(json_object_del(http_json(&fixture.http), "timing_us"), 0);
    assert_true(json_equal(printed, http_json(&fixture.http)));
    json_decref(printed);
    fixture_stop(&fixture);
    program_run_free(&run);
    folder_remove(&folder);
}

static void the_exit_status_tells_the_outcome(void **state) {
    (void)state;
    assert_run(ARGUMENTS("sets", "-"), LINE, 0, "\"reachable_sets\"");
    assert_run(ARGUMENTS("batch", "-"), "{\"requests\":[" LINE "]}", 0, "\"results\"");
    assert_run(ARGUMENTS("solve", "-"), "", 3, "malformed_json");
    assert_run(ARGUMENTS("solve", "-"), "{\"limit\":1}", 3, "invalid_request");
    assert_run(ARGUMENTS("solve", "-"), INFEASIBLE, 4, "infeasible");
    assert_run(ARGUMENTS("solve", "-", "--timeout", "0.01"), ENDLESS, 5, "timeout");
    assert_run(ARGUMENTS("batch", "-"), "{\"requests\":[" LINE "," INFEASIBLE "]}", 6,
               "infeasible");
}

static void each_size_limit_reaches_the_solver(void **state) {
    (void)state;
    assert_run(ARGUMENTS("solve", "-", "--max-body", "10"), LINE, 3, "\"maximum\":10");
    assert_run(ARGUMENTS("solve", "-", "--max-joints", "1"), ENDLESS, 3, "\"joints\"");
    assert_run(ARGUMENTS("solve", "-", "--max-waypoints", "1"), LINE, 3, "\"waypoints\"");
    assert_run(ARGUMENTS("solve", "-", "--max-gridpoints", "3"), LINE, 3, "\"gridpoints\"");
    assert_run(ARGUMENTS("solve", "-", "--max-samples", "9"), LONG_ANSWER, 3, "\"samples\"");
    assert_run(ARGUMENTS("batch", "-", "--max-batch", "1"), "{\"requests\":[{},{}]}", 3,
               "too_large");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_and_version_need_nothing_else),
        cmocka_unit_test(a_bad_command_line_gets_one_line),
        cmocka_unit_test(a_flag_wins_over_its_variable),
        cmocka_unit_test(a_misspelt_variable_is_mentioned),
        cmocka_unit_test(health_finds_the_server_and_a_second_one_finds_its_port_busy),
        cmocka_unit_test(solve_prints_what_the_server_sends),
        cmocka_unit_test(the_exit_status_tells_the_outcome),
        cmocka_unit_test(each_size_limit_reaches_the_solver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
