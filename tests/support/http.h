/* Calls to a test service through libcurl, on one kept-alive connection. */
#pragma once

#include <curl/curl.h>
#include <jansson.h>

#include "api/buffer.h"

/* A client and its latest answer, which lasts until the next call. One thread at a time. */
struct http {
    CURL *curl; /* for any further option */
    char url[80];
    CURLcode error;
    struct buffer body; /* followed by a NUL */
    json_t *json;       /* see http_json */
};

struct http_request {
    const char *method; /* GET by default, or POST if there is a body */
    const char *path;
    const char *body;
    size_t length;              /* 0 for the whole of a text */
    const char *const *headers; /* optional; ends in NULL */
};

/* `url` is a test service's. */
struct http http_open(const char *url);
void http_close(struct http *http);

/* Each returns the status, or 0 if no whole answer came, with the cause in `error`. */
long http_send(struct http *http, struct http_request request);
long http_get(struct http *http, const char *path);
long http_post(struct http *http, const char *path, const char *body);

/* A header of the answer; "" if it has none. It lasts until the next use of the client. */
const char *http_header(struct http *http, const char *name);

/* The answer, parsed; NULL if it is not JSON. The client owns it. */
json_t *http_json(struct http *http);

/* The `code` of a problem document; "" if the answer has none. */
const char *http_code(struct http *http);

/* The value in /metrics of a series such as `retimer_queue_depth`; NAN if it is not there. */
double http_metric(struct http *http, const char *series);

/* Asks until a series has this value. False if it never does. */
bool http_await_metric(struct http *http, const char *series, double value);
