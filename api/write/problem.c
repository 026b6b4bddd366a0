/* Problem documents, as in RFC 9457. */
#include <stdio.h>
#include <string.h>

#include "api/write/write.h"

const char API_NO_MEMORY[] =
    "{\"status\":503,\"title\":\"Service Unavailable\",\"code\":\"overloaded\",\"detail\":"
    "\"The server has no memory to spare. Send the request again shortly.\"}\n";

static const char *title_of(unsigned status) {
    static const struct {
        unsigned status;
        const char *title;
    } titles[] = {
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {408, "Request Timeout"},
        {413, "Content Too Large"},
        {422, "Unprocessable Content"},
        {500, "Internal Server Error"},
        {503, "Service Unavailable"},
        {504, "Gateway Timeout"},
    };
    for (size_t i = 0; i < sizeof titles / sizeof *titles; i++)
        if (titles[i].status == status)
            return titles[i].title;
    return "Error";
}

static void start_reply(struct api_reply *reply, unsigned status, const char *code) {
    reply->status = status;
    reply->code = code;
    reply->content_type = "application/problem+json";
}

static struct writer open_problem(struct api_reply *reply, unsigned status, const char *code,
                                  const char *detail) {
    buffer_free(&reply->body);
    start_reply(reply, status, code);
    struct writer writer = {.buffer = &reply->body};
    write_open(&writer, NULL, '{');
    write_integer(&writer, "status", status);
    write_string(&writer, "title", title_of(status));
    write_string(&writer, "code", code);
    write_string(&writer, "detail", detail);
    return writer;
}

static void close_problem(struct writer *writer, struct api_reply *reply) {
    write_close(writer, '}');
    write_line_end(writer, "\n");
    if (reply->body.failed)
        start_reply(reply, 503, "overloaded");
}

void api_refuse(struct api_reply *reply, unsigned status, const char *code, const char *detail) {
    struct writer writer = open_problem(reply, status, code, detail);
    close_problem(&writer, reply);
}

void api_refuse_too_large(struct api_reply *reply, const char *what, size_t capacity) {
    char detail[160];
    (void)snprintf(
        detail, sizeof detail,
        "The request exceeds the limit of %zu %s. Send less, or raise the server's limit.",
        capacity, what);
    struct writer writer = open_problem(reply, 413, "too_large", detail);
    write_string(&writer, "limit", what);
    write_integer(&writer, "maximum", capacity);
    close_problem(&writer, reply);
}

/* What follows `prefix` in a pointer that starts with it; NULL in any other. */
static const char *pointer_after(const char *pointer, const char *prefix) {
    size_t length = strlen(prefix);
    bool starts = strncmp(pointer, prefix, length) == 0;
    return starts && (!pointer[length] || pointer[length] == '/') ? pointer + length : NULL;
}

/* The core speaks of waypoints and joint names, even when they came in a ROS message. */
static void write_pointer(struct writer *writer, const struct exchange *exchange) {
    const char *field = exchange->workspace->fault.field, *message = exchange->message_pointer;
    const char *waypoint = pointer_after(field, "/path/waypoints");
    char moved[2048];
    if (exchange->pointer) {
        field = exchange->pointer;
    } else if (message && waypoint) {
        int index_length = *waypoint ? (int)strcspn(waypoint + 1, "/") + 1 : 0;
        (void)snprintf(moved, sizeof moved, "%s/points%.*s%s", message, index_length, waypoint,
                       *waypoint ? "/positions" : "");
        field = moved;
    } else if (exchange->names_from_message && pointer_after(field, "/joint_names")) {
        (void)snprintf(moved, sizeof moved, "%s%s", message, field);
        field = moved;
    }
    write_string(writer, "pointer", field);
}

static void write_optional_string(struct writer *writer, const char *key, const char *string) {
    if (string)
        write_string(writer, key, string);
}

static void write_optional_number(struct writer *writer, const char *key, double number) {
    if (isfinite(number))
        write_number(writer, key, number);
}

static void write_evidence(struct writer *writer, const struct fault *fault) {
    write_optional_string(writer, "limit", fault->limit);
    if (fault->code == FAULT_TOO_LARGE)
        write_integer(writer, "maximum", fault->capacity);
    write_optional_number(writer, "s", fault->s);
    write_index(writer, "waypoint", fault->waypoint);
    write_index(writer, "joint", fault->joint);
    write_optional_string(writer, "joint_name", fault->joint_name);
    write_index(writer, "constraint", fault->constraint);
    write_optional_string(writer, "constraint_name", fault->constraint_name);
    write_index(writer, "component", fault->component);
    if (!range_is_empty(fault->feasible_speed))
        write_range(writer, "feasible_speed", fault->feasible_speed);
    write_optional_number(writer, "shortest_duration", fault->shortest_duration);
    write_optional_number(writer, "longest_duration", fault->longest_duration);
}

void write_fault(const struct exchange *exchange) {
    static const struct kind {
        unsigned status;
        const char *code;
    } malformed = {400, "malformed_json"},
      kinds[] = {
          [FAULT_NONE] = {500, "solver_failure"}, [FAULT_INVALID] = {422, "invalid_request"},
          [FAULT_TOO_LARGE] = {413, "too_large"}, [FAULT_INFEASIBLE] = {422, "infeasible"},
          [FAULT_UNBOUNDED] = {422, "unbounded"}, [FAULT_SOLVER] = {500, "solver_failure"},
          [FAULT_TIMEOUT] = {504, "timeout"},     [FAULT_NO_MEMORY] = {503, "overloaded"},
      };
    const struct fault *fault = &exchange->workspace->fault;
    struct location malformed_at = exchange->malformed_at;
    struct kind kind = malformed_at.line ? malformed : kinds[fault->code];
    struct writer writer = open_problem(exchange->reply, kind.status, kind.code, fault->detail);
    if (exchange->id.bytes)
        write_text(&writer, "id", exchange->id);
    if (malformed_at.line) {
        write_integer(&writer, "line", malformed_at.line);
        write_integer(&writer, "column", malformed_at.column);
    } else if (fault->code == FAULT_INVALID || fault->field[0]) {
        write_pointer(&writer, exchange);
    }
    write_evidence(&writer, fault);
    close_problem(&writer, exchange->reply);
}
