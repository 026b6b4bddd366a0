/* The real program, run as a child process. Failures here end the test program with a message. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

/* A list of arguments, such as ARGUMENTS("--workers", "1"). */
#define ARGUMENTS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct test_service {
    pid_t pid;
    int port;
    char url[80]; /* such as "http://127.0.0.1:41234" */
    int log;      /* an unnamed file that takes its standard error */
};

/* Runs `$PROGRAM_UNDER_TEST serve --port 0` with further arguments (or NULL), and waits until it
 * listens. The child is killed if the test program dies. */
struct test_service service_start(const char *const *arguments);

/* The same for another program with retimer's command line. */
struct test_service service_start_program(const char *program, const char *const *arguments);

/* The same, but a program that ends without listening gives a `port` of 0. */
struct test_service service_try_start(const char *program, const char *const *arguments);

/* Sends SIGTERM, then waits as service_wait does. */
int service_stop(struct test_service *service);

/* The exit status, or 128 plus the signal that ended it. If that is not 0, prints the log's end. */
int service_wait(struct test_service *service);

/* Its standard error so far. The caller frees it. */
char *service_log(const struct test_service *service);

size_t service_resident_bytes(const struct test_service *service);

struct program_run {
    int status; /* as from service_wait */
    char *output, *errors;
};

/* Runs $PROGRAM_UNDER_TEST to its end, with `input` (or NULL) on its standard input. */
struct program_run program_run(const char *const *arguments, const char *input);
void program_run_free(struct program_run *run);

/* $PROGRAM_UNDER_TEST, or build/retimer. */
const char *program_path(void);
