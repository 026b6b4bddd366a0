/* time_in_process ROUNDS solve|total: answers requests with no server, and takes the time from the
 * answer's own breakdown. `solve` is setup + backward + forward. */
#include <string.h>

#include "api/api.h"
#include "tests/bench/stopwatch.h"

static struct workspace workspace;
static bool wants_total;

static int64_t answer(const char *request, size_t length, FILE *last_round) {
    static const struct api_settings settings = {.timeout = 60};
    struct api_call call = {&settings, request, length, clock_ns(), NULL};
    struct api_reply reply = {0};
    api_answer(&workspace, API_RETIME, &call, &reply);
    if (reply.status != 200 || reply.fell_back)
        stopwatch_fail("A request was not solved by the kernel.");
    if (last_round && !wants_total)
        (void)fprintf(last_round, "\"answer\":%.*s,", (int)reply.body.length - 1, reply.body.bytes);
    buffer_free(&reply.body);
    return wants_total ? reply.total_ns
                       : reply.phase_ns[PHASE_SETUP] + reply.phase_ns[PHASE_BACKWARD] +
                             reply.phase_ns[PHASE_FORWARD];
}

int main(int argc, char **argv) {
    wants_total = argc > 2 && strcmp(argv[2], "total") == 0;
    api_start();
    workspace_init(&workspace, CAPACITY_DEFAULT, NULL);
    stopwatch_run(argv[1], answer);
    workspace_free(&workspace);
    return 0;
}
