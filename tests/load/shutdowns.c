/* shutdowns COUNT: starts the server, loads it and sends SIGTERM, over and over. It must exit with
 * 0 each time, no answer may be cut short, and its log must show that every request that it took
 * was answered to a client that has that answer. */
#include <err.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/http.h"
#include "tests/support/service.h"
#include "tests/support/traffic.h"

enum { CLIENTS = 8, MAX_REQUESTS_A_CLIENT = 100000 };

struct tally {
    atomic_size_t answered, refused, wrong;
    atomic_size_t unheard; /* the connection ended, with no byte of an answer, as the port closed */
};

struct round {
    struct test_service service;
    size_t number;
    atomic_size_t next;
    struct tally tally;
};

static bool heard_nothing(struct http *http) {
    long header_bytes = 0;
    curl_easy_getinfo(http->curl, CURLINFO_HEADER_SIZE, &header_bytes);
    return header_bytes == 0;
}

/* Sends until the first connection that fails. Every fourth answer is large, and takes many writes.
 */
static void *run_client(void *shared) {
    struct round *round = shared;
    struct http http = http_open(round->service.url);
    for (long status = 200, sent = 0; status && sent < MAX_REQUESTS_A_CLIENT; sent++) {
        size_t number = round->next++;
        const char *output = number % 4 ? "" : ",\"output\":{\"sample_period\":0.002}";
        status = http_post(&http, "/v1/retime", traffic_move(number, output).text);
        if (status == 200 && traffic_move_is_right(http_json(&http), number))
            round->tally.answered++;
        else if (status == 503 && strcmp(http_code(&http), "shutting_down") == 0)
            round->tally.refused++;
        else if (!status && heard_nothing(&http))
            round->tally.unheard += http.error != CURLE_COULDNT_CONNECT;
        else if (round->tally.wrong++ < 5)
            warnx("got %ld (%s): %.300s", status, curl_easy_strerror(http.error), http.body.bytes);
    }
    http_close(&http);
    return NULL;
}

/* The moment differs from round to round. */
static void stop_soon(void *shared) {
    struct round *round = shared;
    for (int waits = 0; round->next < 2 * (size_t)CLIENTS && waits < 60000; waits++)
        (void)usleep(1000);
    (void)usleep((useconds_t)(round->number * 7919 % 30000));
    (void)kill(round->service.pid, SIGTERM);
}

static bool run_round(size_t number, struct tally *total) {
    struct round round = {.service = service_start(ARGUMENTS("--workers", "2")), .number = number};
    const struct test_service kept = {.log = dup(round.service.log)};
    traffic_run(CLIENTS, run_client, stop_soon, &round);
    int status = service_wait(&round.service);
    char *log = service_log(&kept);
    size_t logged = traffic_occurrences(log, "\n");
    size_t logged_answers = traffic_occurrences(log, "\"status\":200");
    free(log);
    close(kept.log);
    total->answered += round.tally.answered;
    total->refused += round.tally.refused;
    total->unheard += round.tally.unheard;
    total->wrong += round.tally.wrong;
    size_t received = round.tally.answered + round.tally.refused;
    if (status == 0 && !round.tally.wrong && logged_answers == round.tally.answered &&
        logged == received)
        return true;
    warnx("round %zu: exit status %d, %zu requests taken, %zu answers received", number, status,
          logged, received);
    return false;
}

int main(int argc, char **argv) {
    size_t count = traffic_count(argc, argv);
    size_t clean = 0;
    struct tally total = {0};
    for (size_t number = 0; number < count; number++)
        clean += run_round(number, &total);
    printf("%zu of %zu shutdowns clean: %zu got 200, %zu got 503, %zu were cut short or wrong, and "
           "%zu were not taken as the port closed\n",
           clean, count, (size_t)total.answered, (size_t)total.refused, (size_t)total.wrong,
           (size_t)total.unheard);
    return clean == count && total.answered ? EXIT_SUCCESS : EXIT_FAILURE;
}
