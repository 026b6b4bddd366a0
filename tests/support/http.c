#include "tests/support/http.h"

#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Long enough for a loaded machine under a sanitizer; it only keeps a broken test from hanging. */
static const long PATIENCE_SECONDS = 120;

static size_t collect(const char *bytes, size_t size, size_t count, void *body) {
    return buffer_append(body, bytes, size * count) ? size * count : 0;
}

struct http http_open(const char *url) {
    struct http http = {.curl = curl_easy_init()};
    if (!http.curl)
        errx(EXIT_FAILURE, "cannot start libcurl");
    (void)snprintf(http.url, sizeof http.url, "%s", url);
    curl_easy_setopt(http.curl, CURLOPT_PROXY, "");
    curl_easy_setopt(http.curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(http.curl, CURLOPT_PATH_AS_IS, 1L);
    curl_easy_setopt(http.curl, CURLOPT_TIMEOUT, PATIENCE_SECONDS);
    curl_easy_setopt(http.curl, CURLOPT_BUFFERSIZE, 256L << 10);
    curl_easy_setopt(http.curl, CURLOPT_WRITEFUNCTION, collect);
    return http;
}

void http_close(struct http *http) {
    curl_easy_cleanup(http->curl);
    buffer_free(&http->body);
    json_decref(http->json);
}

static void set_request(struct http *http, const struct http_request *request) {
    char url[1024];
    (void)snprintf(url, sizeof url, "%s%s", http->url, request->path);
    curl_easy_setopt(http->curl, CURLOPT_URL, url);
    curl_easy_setopt(http->curl, CURLOPT_HTTPGET, 1L);
    curl_easy_setopt(http->curl, CURLOPT_CUSTOMREQUEST, request->method);
    if (request->method && strcmp(request->method, "HEAD") == 0)
        curl_easy_setopt(http->curl, CURLOPT_NOBODY, 1L);
    if (request->body) {
        size_t length = request->length ? request->length : strlen(request->body);
        curl_easy_setopt(http->curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)length);
        curl_easy_setopt(http->curl, CURLOPT_POSTFIELDS, request->body);
    }
}

long http_send(struct http *http, struct http_request request) {
    json_decref(http->json);
    http->json = NULL;
    http->body.length = 0;
    struct curl_slist *headers = NULL;
    for (const char *const *header = request.headers; header && *header; header++)
        headers = curl_slist_append(headers, *header);
    set_request(http, &request);
    curl_easy_setopt(http->curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(http->curl, CURLOPT_WRITEDATA, &http->body);
    http->error = curl_easy_perform(http->curl);
    curl_slist_free_all(headers);
    if (!buffer_append(&http->body, "", 1))
        errx(EXIT_FAILURE, "no memory for an answer");
    http->body.length--;
    long status = 0;
    if (http->error == CURLE_OK)
        curl_easy_getinfo(http->curl, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

long http_get(struct http *http, const char *path) {
    return http_send(http, (struct http_request){.path = path});
}

long http_post(struct http *http, const char *path, const char *body) {
    return http_send(http, (struct http_request){.path = path, .body = body});
}

const char *http_header(struct http *http, const char *name) {
    struct curl_header *header = NULL;
    return curl_easy_header(http->curl, name, 0, CURLH_HEADER, -1, &header) == CURLHE_OK
               ? header->value
               : "";
}

json_t *http_json(struct http *http) {
    if (!http->json)
        http->json = json_loadb(http->body.bytes, http->body.length, JSON_ALLOW_NUL, NULL);
    return http->json;
}

const char *http_code(struct http *http) {
    const char *code = json_string_value(json_object_get(http_json(http), "code"));
    return code ? code : "";
}

double http_metric(struct http *http, const char *series) {
    char start[256];
    (void)snprintf(start, sizeof start, "\n%s ", series);
    const char *line = http_get(http, "/metrics") == 200 ? strstr(http->body.bytes, start) : NULL;
    return line ? strtod(line + strlen(start), NULL) : NAN;
}

bool http_await_metric(struct http *http, const char *series, double value) {
    for (time_t began = time(NULL); time(NULL) - began < PATIENCE_SECONDS / 4; (void)usleep(5000))
        if (http_metric(http, series) == value)
            return true;
    return false;
}
