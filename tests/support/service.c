#include "tests/support/service.h"

#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_ARGUMENTS = 64, LOG_TAIL_BYTES = 8000 };

const char *program_path(void) {
    const char *program = getenv("PROGRAM_UNDER_TEST");
    return program ? program : "build/retimer";
}

/* Without O_APPEND, two threads that write to such a file at once can overwrite each other. */
static int unnamed_file(const char *text) {
    int file = memfd_create("retimer-test", MFD_CLOEXEC);
    if (file < 0 || pwrite(file, text, strlen(text), 0) != (ssize_t)strlen(text) ||
        fcntl(file, F_SETFL, O_APPEND) != 0)
        err(EXIT_FAILURE, "cannot make a file");
    return file;
}

static char *read_whole(int file) {
    struct stat status;
    char *text = fstat(file, &status) == 0 ? calloc((size_t)status.st_size + 1, 1) : NULL;
    if (!text || pread(file, text, (size_t)status.st_size, 0) < 0)
        err(EXIT_FAILURE, "cannot read a child's output");
    return text;
}

/* Runs `first` followed by `rest`, with the three files as its standard streams. */
static pid_t spawn(const char *const *first, const char *const *rest, const int streams[3]) {
    const char *words[MAX_ARGUMENTS + 1] = {first[0]};
    size_t count = 1;
    while (*++first)
        words[count++] = *first;
    while (rest && *rest && count < MAX_ARGUMENTS)
        words[count++] = *rest++;
    pid_t child = fork();
    if (child < 0)
        err(EXIT_FAILURE, "cannot fork");
    if (child > 0)
        return child;
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int i = 0; i < 3; i++)
        (void)dup2(streams[i], i);
    execv(words[0], (char *const *)words);
    perror(words[0]);
    _exit(127);
}

static int wait_for(pid_t child) {
    int status = 0;
    if (waitpid(child, &status, 0) != child)
        err(EXIT_FAILURE, "cannot wait for a child");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

struct test_service service_try_start(const char *program, const char *const *arguments) {
    int output[2];
    if (pipe2(output, O_CLOEXEC) != 0)
        err(EXIT_FAILURE, "cannot make a pipe");
    struct test_service service = {.log = unnamed_file("")};
    service.pid = spawn(ARGUMENTS(program, "serve", "--port", "0"), arguments,
                        (int[]){STDIN_FILENO, output[1], service.log});
    close(output[1]);
    char line[128] = "";
    ssize_t length = read(output[0], line, sizeof line - 1);
    close(output[0]);
    if (length > 0 && sscanf(line, "listening on %79s", service.url) == 1)
        service.port = (int)strtol(strrchr(service.url, ':') + 1, NULL, 10);
    return service;
}

struct test_service service_start_program(const char *program, const char *const *arguments) {
    struct test_service service = service_try_start(program, arguments);
    if (!service.port)
        errx(EXIT_FAILURE, "%s did not start: status %d", program, service_stop(&service));
    return service;
}

struct test_service service_start(const char *const *arguments) {
    return service_start_program(program_path(), arguments);
}

int service_stop(struct test_service *service) {
    (void)kill(service->pid, SIGTERM);
    return service_wait(service);
}

int service_wait(struct test_service *service) {
    int status = wait_for(service->pid);
    if (status && service->port) {
        char *log = service_log(service);
        size_t length = strlen(log);
        (void)fputs(log + (length > LOG_TAIL_BYTES ? length - LOG_TAIL_BYTES : 0), stderr);
        free(log);
    }
    close(service->log);
    return status;
}

char *service_log(const struct test_service *service) {
    return read_whole(service->log);
}

size_t service_resident_bytes(const struct test_service *service) {
    char text[128];
    (void)snprintf(text, sizeof text, "/proc/%d/statm", service->pid);
    FILE *file = fopen(text, "re");
    const char *pages = file && fgets(text, sizeof text, file) ? strchr(text, ' ') : NULL;
    if (!pages)
        err(EXIT_FAILURE, "cannot read the service's memory use");
    (void)fclose(file);
    return strtoul(pages, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

struct program_run program_run(const char *const *arguments, const char *input) {
    const int streams[] = {unnamed_file(input ? input : ""), unnamed_file(""), unnamed_file("")};
    struct program_run run = {.status =
                                  wait_for(spawn(ARGUMENTS(program_path()), arguments, streams))};
    run.output = read_whole(streams[1]);
    run.errors = read_whole(streams[2]);
    for (int i = 0; i < 3; i++)
        close(streams[i]);
    return run;
}

void program_run_free(struct program_run *run) {
    free(run->output);
    free(run->errors);
}
