#include "server/monitor/record.h"

#include <string.h>

static void copy_start(char *copy, size_t size, const char *text) {
    size_t length = strnlen(text, size - 1);
    memcpy(copy, text, length);
    copy[length] = '\0';
}

void record_begin(struct record *record, const char *method, const char *path, const char *route) {
    copy_start(record->method, sizeof record->method, method);
    copy_start(record->path, sizeof record->path, path);
    record->route = route;
    record->began_ns = clock_ns();
}

void record_end(struct record *record, const char *client, const struct api_reply *reply) {
    record->client = client;
    record->reply = reply;
    record->duration_ns = clock_ns() - record->began_ns;
}
