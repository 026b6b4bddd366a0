/* Counts for Prometheus. Only the HTTP thread touches them. Every label is one of the program's own
 * static texts, so no client can add a series. */
#pragma once

#include "server/monitor/record.h"
#include "server/options.h"
#include "server/work/pool.h"

/* MAX_ROUTES is above the number of routes that the server has. */
enum { HISTOGRAM_BOUNDS = 21, MAX_ROUTES = 12 };

struct histogram {
    uint64_t counts[HISTOGRAM_BOUNDS + 1]; /* not cumulative; the last is above every bound */
    double sum;                            /* seconds */
};

struct route_metrics {
    const char *route; /* NULL while the entry is unused */
    struct histogram duration;
    struct outcomes outcomes;
};

/* Zero-initialised. */
struct metrics {
    struct route_metrics routes[MAX_ROUTES];
    struct histogram queue, phases[PHASE_COUNT];
    struct outcomes batch_items;
    uint64_t fallbacks;
};

/* What is read at the moment of a scrape. */
struct gauges {
    const struct options *options;
    struct pool_load load;
    size_t memory_used, connections;
    uint64_t log_lines_dropped;
};

void metrics_count(struct metrics *metrics, const struct record *record);

/* Appends Prometheus's text format. */
void metrics_print(const struct metrics *metrics, const struct gauges *gauges, struct buffer *out);
