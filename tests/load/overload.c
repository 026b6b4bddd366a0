/* overload COUNT: measures how many requests a second the server can answer, and then offers COUNT
 * of them at ten times that rate. Each must get a right answer or a 503 with Retry-After, and the
 * health and metrics routes must go on answering. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/workspace.h"
#include "tests/support/http.h"
#include "tests/support/service.h"
#include "tests/support/traffic.h"

/* The server holds 2 + 8 requests, so a few clients fill it and are never refused. */
enum { OVERLOAD = 10, FEW_CLIENTS = 4, MANY_CLIENTS = 100, MAX_PROBES = 100000 };

/* Milliseconds of work, so that clients on the same machine can offer ten times too much. */
static const char HEAVY[] = ",\"grid\":20000,\"output\":{\"profile\":false}";

struct trial {
    const char *url;
    size_t count;
    double period_ns; /* between requests; 0 to send as fast as answers come */
    int64_t began_ns;
    atomic_size_t next, answered, refused, wrong;
    size_t probes;
    int64_t probe_ns[MAX_PROBES];
};

static void *run_client(void *shared) {
    struct trial *trial = shared;
    struct http http = http_open(trial->url);
    for (size_t number; (number = atomic_fetch_add(&trial->next, 1)) < trial->count;) {
        double early_ns =
            (double)number * trial->period_ns - (double)(clock_ns() - trial->began_ns);
        if (early_ns > 0)
            (void)usleep((useconds_t)(early_ns * 1e-3));
        long status = http_post(&http, "/v1/retime", traffic_move(number, HEAVY).text);
        if (status == 200 && traffic_move_is_right(http_json(&http), number))
            trial->answered++;
        else if (status == 503 && strcmp(http_code(&http), "overloaded") == 0 &&
                 *http_header(&http, "Retry-After"))
            trial->refused++;
        else if (trial->wrong++ < 5)
            warnx("request %zu got %ld: %.300s", number, status, http.body.bytes);
    }
    http_close(&http);
    return NULL;
}

static void probe(void *shared) {
    struct trial *trial = shared;
    struct http http = http_open(trial->url);
    do {
        int64_t began_ns = clock_ns();
        trial->wrong += http_get(&http, trial->probes % 2 ? "/metrics" : "/healthz") != 200;
        trial->probe_ns[trial->probes++] = clock_ns() - began_ns;
        (void)usleep(10 * 1000);
    } while (trial->next < trial->count && trial->probes < MAX_PROBES);
    http_close(&http);
}

static int compare(const void *left, const void *right) {
    int64_t difference = *(const int64_t *)left - *(const int64_t *)right;
    return (difference > 0) - (difference < 0);
}

/* Returns the requests offered a second. */
static double run_trial(const char *name, struct trial *trial, size_t clients) {
    trial->began_ns = clock_ns();
    traffic_run(clients, run_client, probe, trial);
    double seconds = (double)(clock_ns() - trial->began_ns) * 1e-9;
    size_t middle = trial->probes / 2;
    qsort(trial->probe_ns, trial->probes, sizeof *trial->probe_ns, compare);
    printf("%s: %.0f offered and %.0f answered a second; %zu got 200, %zu got 503, %zu anything "
           "else; health and metrics took %.1f ms (median), %.1f ms (most)\n",
           name, (double)trial->count / seconds, (double)trial->answered / seconds,
           (size_t)trial->answered, (size_t)trial->refused, (size_t)trial->wrong,
           (double)trial->probe_ns[middle] * 1e-6,
           (double)trial->probe_ns[trial->probes - 1] * 1e-6);
    return (double)trial->count / seconds;
}

int main(int argc, char **argv) {
    static struct trial full;
    static struct trial over;
    over.count = traffic_count(argc, argv);
    full.count = over.count / OVERLOAD / 4 + FEW_CLIENTS;
    struct test_service service = service_start(ARGUMENTS("--workers", "2", "--queue", "8"));
    full.url = over.url = service.url;
    over.period_ns = 1e9 / (OVERLOAD * run_trial("full load", &full, FEW_CLIENTS));
    run_trial("overload", &over, MANY_CLIENTS);
    bool passed = service_stop(&service) == 0 && full.answered == full.count && !full.wrong &&
                  over.answered && over.refused && !over.wrong;
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
