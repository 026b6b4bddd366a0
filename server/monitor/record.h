/* What is kept of a request for the metrics and the log. */
#pragma once

#include "api/api.h"

enum { REQUEST_ID_SIZE = 65 };

struct record {
    char request_id[REQUEST_ID_SIZE];
    char method[16], path[128]; /* the start of what the client sent: any bytes */
    const char *route;          /* static */
    size_t bytes_in;
    int64_t began_ns;

    const char *client;
    const struct api_reply *reply;
    int64_t duration_ns; /* from the request's head to the answer's last byte */
};

void record_begin(struct record *record, const char *method, const char *path, const char *route);
void record_end(struct record *record, const char *client, const struct api_reply *reply);
