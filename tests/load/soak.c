/* soak COUNT: good and bad requests from several clients at once. Every answer is checked, and the
 * server's memory must stay flat. */
#include <err.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/workspace.h"
#include "server/file.h"
#include "tests/support/http.h"
#include "tests/support/service.h"
#include "tests/support/traffic.h"
#include "tests/support/wire.h"

#define ROBOTS "--robots", "examples/robots"

enum { CLIENTS = 6, MAX_SAMPLES = 128, MAX_BODY = 100000, CHECKPOINTS = 10 };

/* Memory is judged only in a run long enough for every worker to have seen every request by its
 * first checkpoint. In a million requests, the growth allowed is about two bytes each. */
enum { LEAST_COUNT_FOR_MEMORY = 100000, MAX_GROWTH_BYTES = 2 << 20 };

/* One of the fuzzer's seeds, which cover every feature, and a fresh process's answer to it. */
struct sample {
    const char *route;
    struct buffer request;
    struct program_run expected;
};

static struct {
    struct test_service service;
    struct sample samples[MAX_SAMPLES];
    size_t sample_count, count, resident[CHECKPOINTS];
    atomic_size_t next, wrong, abandoned;
} soak;

/* Cuts out every timing, which is all that may differ between two answers to one request. */
static void remove_timings(char *text) {
    for (char *start = text; (start = strstr(start, "\"timing_us\":{"));) {
        const char *end = strchr(start, '}');
        memmove(start, end, strlen(end) + 1);
    }
}

static void load_samples(void) {
    glob_t files;
    if (glob("tests/fuzz/corpus/request/*.json", 0, NULL, &files) != 0)
        errx(EXIT_FAILURE, "run this from the top of the repository");
    for (; soak.sample_count < files.gl_pathc && soak.sample_count < MAX_SAMPLES;
         soak.sample_count++) {
        const char *path = files.gl_pathv[soak.sample_count];
        struct sample *sample = &soak.samples[soak.sample_count];
        const char *command = "solve";
        sample->route = "/v1/retime";
        if (strstr(path, "/sets-") || strstr(path, "/batch-")) {
            sample->route = strstr(path, "/sets-") ? "/v1/sets" : "/v1/batch";
            command = sample->route + strlen("/v1/");
        }
        if (!file_read(path, MAX_BODY, &sample->request))
            exit(EXIT_FAILURE);
        sample->expected = program_run(ARGUMENTS(command, path, ROBOTS), NULL);
        remove_timings(sample->expected.output);
    }
    globfree(&files);
}

static bool send_sample(struct http *http, size_t number) {
    const struct sample *sample = &soak.samples[number / 100 % soak.sample_count];
    long status = http_send(http, (struct http_request){.path = sample->route,
                                                        .body = sample->request.bytes,
                                                        .length = sample->request.length});
    if (!status || status >= 500)
        return false;
    remove_timings(http->body.bytes);
    return strcmp(http->body.bytes, sample->expected.output) == 0;
}

static bool solves(struct http *http, size_t number, const char *more_fields) {
    return http_post(http, "/v1/retime", traffic_move(number, more_fields).text) == 200 &&
           traffic_move_is_right(http_json(http), number);
}

static bool send_move(struct http *http, size_t number) {
    return solves(http, number, ",\"output\":{\"profile\":false}");
}

static bool send_sampled_move(struct http *http, size_t number) {
    return solves(http, number, ",\"output\":{\"sample_period\":0.05}");
}

static bool send_move_for_lp_solve(struct http *http, size_t number) {
    return solves(http, number, ",\"solver\":\"lp_solve\",\"grid\":100");
}

static bool send_batch(struct http *http, size_t number) {
    char body[2048];
    (void)snprintf(body, sizeof body, "{\"requests\":[%s,{},%s]}", traffic_move(number, "").text,
                   traffic_move(number + 1, "").text);
    if (http_post(http, "/v1/batch", body) != 200)
        return false;
    const json_t *results = json_object_get(http_json(http), "results");
    return traffic_move_is_right(json_array_get(results, 0), number) &&
           json_integer_value(json_object_get(json_array_get(results, 1), "status")) == 422 &&
           traffic_move_is_right(json_array_get(results, 2), number + 1);
}

static bool refuses(struct http *http, const char *path, const char *body, const char *code) {
    return http_post(http, path, body) >= 400 && strcmp(http_code(http), code) == 0;
}

static bool send_truncated(struct http *http, size_t number) {
    struct traffic_text request = traffic_move(number, "");
    request.text[number / 100 % strlen(request.text)] = '\0';
    return refuses(http, "/v1/retime", request.text, "malformed_json");
}

static bool send_misspelt(struct http *http, size_t number) {
    return refuses(http, "/v1/retime", traffic_move(number, ",\"gird\":9").text, "invalid_request");
}

static bool send_infeasible(struct http *http, size_t number) {
    return refuses(http, "/v1/retime", traffic_move(number, ",\"end\":{\"speed\":9}").text,
                   "infeasible");
}

static bool send_hurried(struct http *http, size_t number) {
    return refuses(http, "/v1/retime", traffic_move(number, ",\"timeout\":1e-9").text, "timeout");
}

static bool send_astray(struct http *http, size_t number) {
    char path[64];
    (void)snprintf(path, sizeof path, "/%zu%%0a%%ff", number);
    return refuses(http, number % 2 ? path : "/readyz", "{}",
                   number % 2 ? "not_found" : "method_not_allowed");
}

static bool send_probe(struct http *http, size_t number) {
    static const char *const paths[] = {"/healthz", "/metrics", "/v1/robots", "/"};
    return http_get(http, paths[number / 100 % 4]) == 200;
}

static bool send_oversized(struct http *http, size_t number) {
    (void)http;
    int wire = wire_open(soak.service.port);
    bool sent = wire_send_head(wire, "/v1/retime", MAX_BODY + 1 + number);
    return wire_finish(wire) == 413 && sent;
}

/* Leaves in the middle of the body, or just after it. */
static bool send_and_vanish(struct http *http, size_t number) {
    (void)http;
    struct traffic_text request = traffic_move(number, "");
    int wire = wire_open(soak.service.port);
    bool sent = wire_send_head(wire, "/v1/retime", strlen(request.text) + number / 100 % 2) &&
                wire_send(wire, request.text);
    wire_reset(wire);
    atomic_fetch_add(&soak.abandoned, 1);
    return sent;
}

static const struct kind {
    size_t percent;
    bool (*send)(struct http *http, size_t number);
} MIX[] = {
    {49, send_move},      {8, send_sampled_move}, {1, send_move_for_lp_solve},
    {4, send_sample},     {4, send_batch},        {10, send_truncated},
    {8, send_misspelt},   {6, send_infeasible},   {2, send_hurried},
    {4, send_astray},     {2, send_probe},        {1, send_oversized},
    {1, send_and_vanish},
};

/* 37 and 100 have no common factor, so each hundred requests are the whole mix, shuffled. */
static const struct kind *kind_of(size_t number) {
    const struct kind *kind = MIX;
    for (size_t place = number * 37 % 100; place >= kind->percent; kind++)
        place -= kind->percent;
    return kind;
}

static void *run_client(void *unused) {
    struct http http = http_open(soak.service.url);
    size_t stride = (soak.count + CHECKPOINTS - 1) / CHECKPOINTS;
    for (size_t number; (number = atomic_fetch_add(&soak.next, 1)) < soak.count;) {
        if (!kind_of(number)->send(&http, number) && atomic_fetch_add(&soak.wrong, 1) < 5)
            warnx("request %zu went wrong (%s): %.300s", number, curl_easy_strerror(http.error),
                  http.body.bytes ? http.body.bytes : "");
        if ((number + 1) % stride == 0)
            soak.resident[number / stride] = service_resident_bytes(&soak.service);
    }
    http_close(&http);
    return unused;
}

static bool memory_is_flat(void) {
    bool flat = true;
    printf("resident MB after each tenth:");
    for (size_t i = 0; i < CHECKPOINTS; i++) {
        printf(" %.1f", (double)soak.resident[i] / 1e6);
        flat &= soak.resident[i] <= soak.resident[0] + MAX_GROWTH_BYTES;
    }
    puts(flat ? "" : " (growing)");
    return flat;
}

/* A client that vanishes may do so before the server has seen a request. */
static bool log_is_complete(int log) {
    char *text = service_log(&(struct test_service){.log = log});
    size_t lines = traffic_occurrences(text, "}\n");
    free(text);
    printf("%zu log lines\n", lines);
    return lines <= soak.count && lines >= soak.count - soak.abandoned;
}

int main(int argc, char **argv) {
    soak.count = traffic_count(argc, argv);
    load_samples();
    soak.service = service_start(ARGUMENTS("--workers", "3", "--max-body", "100000", ROBOTS));
    printf("idle: %.1f MB resident\n", (double)service_resident_bytes(&soak.service) / 1e6);
    int64_t began_ns = clock_ns();
    traffic_run(CLIENTS, run_client, NULL, NULL);
    printf("%zu requests in %.0f s, %zu wrong\n", soak.count,
           (double)(clock_ns() - began_ns) * 1e-9, (size_t)soak.wrong);
    int log = dup(soak.service.log);
    bool passed = service_stop(&soak.service) == 0 && !soak.wrong;
    passed &= log_is_complete(log);
    passed &= soak.count < LEAST_COUNT_FOR_MEMORY || memory_is_flat();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
