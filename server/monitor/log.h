/* One JSON line a request. A thread of its own does the writing, so a full pipe or a slow disk
 * costs log lines, which are counted, and never holds up a request. */
#pragma once

#include "server/monitor/record.h"

/* NULL if memory or threads run out. */
struct log *log_start(int descriptor);

void log_request(struct log *log, const struct record *record);

/* Lines that found no room so far. */
uint64_t log_dropped(struct log *log);

/* Writes what is left, giving a stalled reader a second, and frees the log, which may be NULL. */
void log_stop(struct log *log);
