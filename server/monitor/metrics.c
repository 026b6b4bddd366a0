#include "server/monitor/metrics.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Seconds: from one pass of a small request to the default timeout. */
static const double BOUNDS[HISTOGRAM_BOUNDS] = {1e-5,   2.5e-5, 5e-5, 1e-4,  2.5e-4, 5e-4, 1e-3,
                                                2.5e-3, 5e-3,   0.01, 0.025, 0.05,   0.1,  0.25,
                                                0.5,    1,      2.5,  5,     10,     30,   60};

static void observe(struct histogram *histogram, int64_t ns) {
    double seconds = (double)ns * 1e-9;
    size_t bucket = 0;
    while (bucket < HISTOGRAM_BOUNDS && seconds > BOUNDS[bucket])
        bucket++;
    histogram->counts[bucket]++;
    histogram->sum += seconds;
}

void metrics_count(struct metrics *metrics, const struct record *record) {
    const struct api_reply *reply = record->reply;
    for (struct route_metrics *route = metrics->routes; route < metrics->routes + MAX_ROUTES;
         route++)
        if (!route->route || strcmp(route->route, record->route) == 0) {
            route->route = record->route;
            observe(&route->duration, record->duration_ns);
            outcomes_add(&route->outcomes, (struct code_count){reply->code, reply->status, 1});
            break;
        }
    for (size_t k = 0; k < MAX_OUTCOMES && reply->items.items[k].code; k++)
        outcomes_add(&metrics->batch_items, reply->items.items[k]);
    if (reply->total_ns)
        observe(&metrics->queue, reply->queue_ns);
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        if (reply->phase_ns[phase])
            observe(&metrics->phases[phase], reply->phase_ns[phase]);
    metrics->fallbacks += reply->fell_back;
}

PRINTF_LIKE(2) static void print(struct buffer *out, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    buffer_append(out, text, strlen(text));
}

static void print_heading(struct buffer *out, const char *name, const char *type,
                          const char *help) {
    print(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

/* A metric without labels. By Prometheus's convention, a counter's name ends in _total. */
static void print_single(struct buffer *out, const char *name, double value, const char *help) {
    print_heading(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
    print(out, "%s %.15g\n", name, value);
}

static void print_histogram(struct buffer *out, const char *name, const char *label,
                            const char *value, const struct histogram *histogram) {
    uint64_t count = 0;
    for (size_t i = 0; i < HISTOGRAM_BOUNDS; i++) {
        count += histogram->counts[i];
        print(out, "%s_bucket{%s=\"%s\",le=\"%g\"} %" PRIu64 "\n", name, label, value, BOUNDS[i],
              count);
    }
    count += histogram->counts[HISTOGRAM_BOUNDS];
    print(out, "%s_bucket{%s=\"%s\",le=\"+Inf\"} %" PRIu64 "\n", name, label, value, count);
    print(out, "%s_sum{%s=\"%s\"} %.9f\n", name, label, value, histogram->sum);
    print(out, "%s_count{%s=\"%s\"} %" PRIu64 "\n", name, label, value, count);
}

static void print_tallies(struct buffer *out, const char *name, const char *route,
                          const struct outcomes *outcomes) {
    for (const struct code_count *counted = outcomes->items;
         counted < outcomes->items + MAX_OUTCOMES && counted->code; counted++)
        print(out, "%s{route=\"%s\",status=\"%u\",code=\"%s\"} %" PRIu64 "\n", name, route,
              counted->status, counted->code, counted->count);
}

static void print_outcomes(const struct metrics *metrics, struct buffer *out) {
    static const char requests[] = "retimer_requests_total";
    static const char items[] = "retimer_batch_items_total";
    print_heading(out, requests, "counter", "Requests by route and outcome.");
    for (size_t i = 0; i < MAX_ROUTES; i++)
        print_tallies(out, requests, metrics->routes[i].route, &metrics->routes[i].outcomes);
    print_heading(out, items, "counter", "The items of batches, by outcome.");
    print_tallies(out, items, "/v1/batch", &metrics->batch_items);
}

static void print_latencies(const struct metrics *metrics, struct buffer *out) {
    static const char whole[] = "retimer_request_duration_seconds";
    static const char part[] = "retimer_phase_duration_seconds";
    print_heading(out, whole, "histogram", "Time from a request's head to its answer's last byte.");
    for (size_t i = 0; i < MAX_ROUTES && metrics->routes[i].route; i++)
        print_histogram(out, whole, "route", metrics->routes[i].route,
                        &metrics->routes[i].duration);
    print_heading(out, part, "histogram", "Time in the queue and in each phase of the work.");
    print_histogram(out, part, "phase", "queue", &metrics->queue);
    for (enum phase phase = 0; phase < PHASE_COUNT; phase++)
        print_histogram(out, part, "phase", api_phase_name(phase), &metrics->phases[phase]);
}

static void print_gauges(const struct gauges *gauges, struct buffer *out) {
    const struct options *options = gauges->options;
    print_single(out, "retimer_queue_depth", (double)gauges->load.waiting,
                 "Requests waiting for a worker.");
    print_single(out, "retimer_queue_capacity", (double)options->queue, "Requests that may wait.");
    print_single(out, "retimer_workers_busy", (double)gauges->load.busy, "Workers at work.");
    print_single(out, "retimer_workers", (double)options->workers, "Workers in the pool.");
    print_single(out, "retimer_connections", (double)gauges->connections, "Open connections.");
    print_single(out, "retimer_memory_used_bytes", (double)gauges->memory_used,
                 "Memory reserved for bodies, work and answers.");
    print_single(out, "retimer_memory_limit_bytes", (double)options->max_memory,
                 "The bound on that memory.");
    print_single(out, "retimer_log_lines_dropped_total", (double)gauges->log_lines_dropped,
                 "Log lines lost because standard error was not read in time.");
}

/* The second number in statm counts pages. 0 without /proc. */
static double resident_bytes(void) {
    char text[128];
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file)
        return 0;
    const char *second = fgets(text, sizeof text, file) ? strchr(text, ' ') : NULL;
    (void)fclose(file);
    return second ? strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE) : 0;
}

static void print_process(struct buffer *out) {
    print_single(out, "process_cpu_seconds_total", (double)clock() / CLOCKS_PER_SEC,
                 "CPU time used, user and system.");
    print_single(out, "process_resident_memory_bytes", resident_bytes(), "Resident memory.");
    print_heading(out, "retimer_build_info", "gauge", "The version, as a label.");
    print(out, "retimer_build_info{version=\"%s\"} 1\n", RETIMER_VERSION);
}

void metrics_print(const struct metrics *metrics, const struct gauges *gauges, struct buffer *out) {
    print_outcomes(metrics, out);
    print_latencies(metrics, out);
    print_single(out, "retimer_solver_fallbacks_total", (double)metrics->fallbacks,
                 "Requests in which lp_solve took over from the planar kernel.");
    print_gauges(gauges, out);
    print_process(out);
}
