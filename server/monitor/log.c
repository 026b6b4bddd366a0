#include "server/monitor/log.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "server/monitor/line.h"

enum {
    PAGE_BYTES = 1 << 20,
    /* After a write, lines gather this long, so that a busy server wakes the writer seldom. */
    GATHER_MICROSECONDS = 10 * 1000,
    STALL_MILLISECONDS = 1000,
};

struct page {
    size_t length;
    char bytes[PAGE_BYTES];
};

struct log {
    int descriptor;
    pthread_t writer;
    atomic_bool stopping;
    pthread_mutex_t lock; /* guards `filling`, its page and `dropped` */
    pthread_cond_t changed;
    struct page *filling; /* the writer has the other page */
    uint64_t dropped;
    struct page pages[2];
};

/* Whole lines, and no more than a pipe takes at once. Such a write does not block after poll(), and
 * is not mixed with those of other processes. */
static size_t next_write(const char *bytes, size_t length) {
    const char *last = length > PIPE_BUF ? memrchr(bytes, '\n', PIPE_BUF) : NULL;
    return last ? (size_t)(last + 1 - bytes) : length;
}

static void write_page(struct log *log, struct page *page) {
    for (size_t done = 0; done < page->length;) {
        struct pollfd output = {.fd = log->descriptor, .events = POLLOUT};
        if (poll(&output, 1, STALL_MILLISECONDS) <= 0) {
            if (atomic_load(&log->stopping))
                break;
            continue;
        }
        const char *rest = page->bytes + done;
        ssize_t count = write(log->descriptor, rest, next_write(rest, page->length - done));
        if (count > 0)
            done += (size_t)count;
        else if (errno != EINTR && errno != EAGAIN)
            break;
    }
    page->length = 0;
}

/* Waits for lines, and swaps the pages. NULL once the log is stopping and empty. */
static struct page *take_page(struct log *log) {
    pthread_mutex_lock(&log->lock);
    while (!log->filling->length && !atomic_load(&log->stopping))
        pthread_cond_wait(&log->changed, &log->lock);
    struct page *page = log->filling;
    log->filling = &log->pages[page == &log->pages[0]];
    pthread_mutex_unlock(&log->lock);
    return page->length ? page : NULL;
}

static void *write_pages(void *argument) {
    struct log *log = argument;
    for (struct page *page; (page = take_page(log));) {
        write_page(log, page);
        (void)usleep(GATHER_MICROSECONDS);
    }
    return NULL;
}

struct log *log_start(int descriptor) {
    struct log *log = calloc(1, sizeof *log);
    if (!log)
        return NULL;
    log->descriptor = descriptor;
    log->filling = &log->pages[0];
    pthread_mutex_init(&log->lock, NULL);
    pthread_cond_init(&log->changed, NULL);
    if (pthread_create(&log->writer, NULL, write_pages, log) != 0) {
        free(log);
        return NULL;
    }
    (void)pthread_setname_np(log->writer, "retimer-log");
    return log;
}

static void add_key(struct line *line, const char *key) {
    line_add(line, ",\"");
    line_add(line, key);
    line_add(line, "\":");
}

static void add_text(struct line *line, const char *key, const char *text) {
    add_key(line, key);
    line_add_quoted(line, text);
}

static void add_count(struct line *line, const char *key, uint64_t count) {
    add_key(line, key);
    line_add_fixed(line, count, 0);
}

/* RFC 3339, in UTC, to the millisecond. */
static void add_time(struct line *line) {
    struct timespec now;
    struct tm date;
    char text[32];
    clock_gettime(CLOCK_REALTIME, &now);
    gmtime_r(&now.tv_sec, &date);
    (void)strftime(text, sizeof text, "\"%Y-%m-%dT%H:%M:", &date);
    line_add(line, text);
    line_add(line, date.tm_sec < 10 ? "0" : "");
    line_add_fixed(line, (uint64_t)(date.tm_sec * 1000L + now.tv_nsec / 1000000), 3);
    line_add(line, "Z\"");
}

static void describe(struct line *line, const struct record *record) {
    const struct api_reply *reply = record->reply;
    line_start(line);
    line_add(line, "{\"time\":");
    add_time(line);
    add_text(line, "request_id", record->request_id);
    add_text(line, "client", record->client);
    add_text(line, "method", record->method);
    add_text(line, "path", record->path);
    add_count(line, "status", reply->status);
    add_text(line, "code", reply->code);
    add_count(line, "bytes_in", record->bytes_in);
    add_count(line, "bytes_out", strcmp(record->method, "HEAD") == 0 ? 0 : reply->body.length);
    add_count(line, "duration_us", (uint64_t)record->duration_ns / 1000);
    if (reply->total_ns) {
        add_count(line, "queue_us", (uint64_t)reply->queue_ns / 1000);
        add_count(line, "work_us", (uint64_t)(reply->total_ns - reply->queue_ns) / 1000);
    }
    if (reply->id[0])
        add_text(line, "id", reply->id);
    if (reply->warnings[0])
        add_text(line, "warnings", reply->warnings);
    if (reply->failed_items)
        add_count(line, "failed_items", reply->failed_items);
    if (reply->fell_back)
        line_add(line, ",\"solver_fallback\":true");
    line_add(line, "}\n");
}

void log_request(struct log *log, const struct record *record) {
    struct line line;
    describe(&line, record);
    pthread_mutex_lock(&log->lock);
    struct page *page = log->filling;
    if (line.length <= PAGE_BYTES - page->length) {
        memcpy(page->bytes + page->length, line.text, line.length);
        page->length += line.length;
    } else {
        log->dropped++;
    }
    pthread_mutex_unlock(&log->lock);
    pthread_cond_signal(&log->changed);
}

uint64_t log_dropped(struct log *log) {
    pthread_mutex_lock(&log->lock);
    uint64_t dropped = log->dropped;
    pthread_mutex_unlock(&log->lock);
    return dropped;
}

void log_stop(struct log *log) {
    if (!log)
        return;
    pthread_mutex_lock(&log->lock);
    atomic_store(&log->stopping, true);
    pthread_mutex_unlock(&log->lock);
    pthread_cond_signal(&log->changed);
    pthread_join(log->writer, NULL);
    pthread_cond_destroy(&log->changed);
    pthread_mutex_destroy(&log->lock);
    free(log);
}
