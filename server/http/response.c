#include "server/http/response.h"

#include <stdio.h>
#include <string.h>

#include "server/monitor/line.h"

static const char CONTENT_SECURITY_POLICY[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

static bool add(struct MHD_Response *response, const char *name, const char *value) {
    return MHD_add_response_header(response, name, value) == MHD_YES;
}

static void add_duration(struct line *line, const char *name, int64_t ns) {
    line_add(line, line->length ? ", " : "");
    line_add(line, name);
    line_add(line, ";dur=");
    line_add_fixed(line, (uint64_t)ns, 6); /* milliseconds */
}

static bool add_timing(struct MHD_Response *response, const struct api_reply *reply) {
    struct line line;
    line_start(&line);
    add_duration(&line, "queue", reply->queue_ns);
    for (enum phase phase = 0; phase < PHASE_COUNT; phase++)
        if (phase != PHASE_JERK || reply->phase_ns[phase])
            add_duration(&line, api_phase_name(phase), reply->phase_ns[phase]);
    add_duration(&line, "total", reply->total_ns);
    return add(response, "Server-Timing", line.text);
}

/* Browsers show only what they GET, so the workers' answers go without these bytes. */
static bool add_browser_headers(struct MHD_Response *response) {
    return add(response, "Content-Security-Policy", CONTENT_SECURITY_POLICY) &&
           add(response, "Referrer-Policy", "no-referrer") &&
           add(response, "Cache-Control", "no-cache");
}

static bool add_advice(struct MHD_Response *response, unsigned status, const struct route *route) {
    switch (status) {
    case MHD_HTTP_UNAUTHORIZED:
        return add(response, "WWW-Authenticate", "Bearer realm=\"retimer\"");
    case MHD_HTTP_METHOD_NOT_ALLOWED:
        return add(response, "Allow", route_methods(route));
    case MHD_HTTP_SERVICE_UNAVAILABLE:
        return add(response, "Retry-After", "1");
    default:
        return true;
    }
}

static bool add_headers(struct MHD_Response *response, const struct api_reply *reply,
                        struct response_context context) {
    return add(response, "Content-Type", reply->content_type) &&
           add(response, "X-Content-Type-Options", "nosniff") &&
           add_advice(response, reply->status, context.route) &&
           (!context.request_id || add(response, "X-Request-Id", context.request_id)) &&
           (!context.closes || add(response, "Connection", "close")) &&
           (!reply->guarantee || add(response, "Retimer-Guarantee", reply->guarantee)) &&
           (!reply->warnings[0] || add(response, "Retimer-Warnings", reply->warnings)) &&
           (!reply->total_ns || add_timing(response, reply)) &&
           (!context.route || !context.route->get || add_browser_headers(response));
}

enum MHD_Result response_send(struct MHD_Connection *connection, struct api_reply *reply,
                              struct response_context context) {
    const char *bytes = reply->body.bytes;
    size_t length = reply->body.length;
    if (reply->body.failed) {
        reply->status = MHD_HTTP_SERVICE_UNAVAILABLE;
        reply->code = "overloaded";
        reply->content_type = "application/problem+json";
        bytes = API_NO_MEMORY;
        length = strlen(API_NO_MEMORY);
    }
    struct MHD_Response *response =
        MHD_create_response_from_buffer(length, (void *)bytes, MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    enum MHD_Result queued = add_headers(response, reply, context)
                                 ? MHD_queue_response(connection, reply->status, response)
                                 : MHD_NO;
    MHD_destroy_response(response);
    return queued;
}
