#include "api/exchange.h"

#include <stdio.h>
#include <string.h>

#include "api/json/parse.h"
#include "api/read/read.h"
#include "api/write/write.h"
#include "core/retime.h"

struct exchange exchange_begin(struct workspace *workspace, const struct api_call *call,
                               struct api_reply *reply) {
    struct exchange exchange = {.workspace = workspace, .call = call, .reply = reply};
    workspace_begin(workspace);
    workspace->cancel = call->cancel;
    workspace_allow(workspace, call->received_ns, call->settings->timeout);
    reply->queue_ns = workspace->phase_began_ns - call->received_ns;
    return exchange;
}

bool exchange_read(struct exchange *exchange, struct text text, struct location start,
                   bool (*read)(const struct node *root)) {
    struct document document;
    bool done = document_parse(exchange->workspace, text, start, &document) &&
                read(&(struct node){.exchange = exchange, .value = document.root});
    exchange->malformed_at = document.malformed_at;
    if (!done)
        exchange->memory_wanted = document.large.held + document.large.refused;
    document_free(&document);
    return done;
}

/* Stops the clock, so that the queue and the phases add up to the total exactly. */
static void record_timing(const struct exchange *exchange) {
    struct api_reply *reply = exchange->reply;
    workspace_enter(exchange->workspace, PHASE_SERIALIZE);
    memcpy(reply->phase_ns, exchange->workspace->phase_ns, sizeof reply->phase_ns);
    reply->total_ns = exchange->workspace->phase_began_ns - exchange->call->received_ns;
}

static void record_id(const struct exchange *exchange) {
    size_t length = exchange->id.length;
    if (length >= sizeof exchange->reply->id) {
        length = sizeof exchange->reply->id - 1;
        while ((exchange->id.bytes[length] & 0xC0) == 0x80)
            length--;
    }
    if (length)
        memcpy(exchange->reply->id, exchange->id.bytes, length);
    exchange->reply->id[length] = '\0';
}

static void record_warnings(const struct exchange *exchange) {
    struct api_reply *reply = exchange->reply;
    for (size_t i = 0; i < exchange->workspace->warning_count; i++) {
        const char *code = exchange->workspace->warnings[i].code;
        size_t used = strlen(reply->warnings);
        (void)snprintf(reply->warnings + used, sizeof reply->warnings - used, "%s%s", i ? ", " : "",
                       code);
        reply->fell_back |= strcmp(code, "solver_fallback") == 0;
    }
}

/* Completes the body, and checks that it is whole. */
static bool finish(struct exchange *exchange, struct writer *writer) {
    struct api_reply *reply = exchange->reply;
    bool is_csv = exchange->format == FORMAT_CSV;
    record_timing(exchange);
    if (!is_csv)
        write_timing_and_close(writer, exchange);
    if (reply->body.failed) {
        exchange->memory_wanted = reply->body.capacity + reply->body.refused;
        return fail_with(exchange->workspace, FAULT_NO_MEMORY,
                         "There is not enough memory for the answer.");
    }
    if (writer->not_finite)
        return fail_invalid(exchange->workspace, "",
                            "The answer overflows floating-point numbers. Give the path and its "
                            "limits in units that bring them nearer to 1.");
    reply->status = 200;
    reply->code = "ok";
    reply->content_type = is_csv ? "text/csv; charset=utf-8" : "application/json";
    record_id(exchange);
    record_warnings(exchange);
    return true;
}

static bool answer_retime(struct exchange *exchange) {
    struct result result = {0};
    if (!retime(exchange->workspace, &exchange->request, &result) ||
        !workspace_on_time(exchange->workspace))
        return false;
    workspace_enter(exchange->workspace, PHASE_SERIALIZE);
    struct writer writer = {.buffer = &exchange->reply->body};
    bool written = exchange->format == FORMAT_CSV ? write_csv(&writer, exchange, &result)
                                                  : write_result(&writer, exchange, &result);
    if (!written || !finish(exchange, &writer))
        return false;
    exchange->reply->guarantee = guarantee_name(&result);
    return true;
}

static bool answer_sets(struct exchange *exchange) {
    struct sets_result sets = {0};
    if (!find_sets(exchange->workspace, &exchange->request, &sets) ||
        !workspace_on_time(exchange->workspace))
        return false;
    workspace_enter(exchange->workspace, PHASE_SERIALIZE);
    struct writer writer = {.buffer = &exchange->reply->body};
    write_sets(&writer, exchange, &sets);
    return finish(exchange, &writer);
}

void exchange_answer(struct exchange *exchange, struct text text, struct location start) {
    bool answered = exchange_read(exchange, text, start, read_request) &&
                    workspace_on_time(exchange->workspace) &&
                    (exchange->route == API_SETS ? answer_sets : answer_retime)(exchange);
    if (!answered)
        exchange_refuse(exchange);
}

/* Running out of memory is worth a retry only if others were holding it. */
static void judge_memory_fault(const struct exchange *exchange) {
    const struct arena *arena = &exchange->workspace->arena;
    size_t grown = arena->held > ARENA_CHUNK_BYTES ? arena->held - ARENA_CHUNK_BYTES : 0;
    size_t wanted = exchange->call->length + grown + arena->refused + exchange->memory_wanted;
    if (exchange->workspace->fault.code == FAULT_NO_MEMORY &&
        budget_could_never_fit(arena->budget, wanted))
        fail_too_large(exchange->workspace, "bytes of memory", arena->budget->limit,
                       "Ask for fewer samples or gridpoints, or give the server more memory.");
}

/* A number that overflows when it is squared is the request's to change, and no fault of ours. */
static void judge_solver_fault(const struct exchange *exchange) {
    if (exchange->workspace->fault.code == FAULT_SOLVER && exchange->extreme_pointer)
        fail_invalid(exchange->workspace, exchange->extreme_pointer,
                     "The solver could not compute with this request, in which %.160s is extremely "
                     "large or small. Write 0 for what is negligible and null for no limit, or "
                     "choose units that bring the numbers nearer to 1.",
                     exchange->extreme_pointer);
}

void exchange_refuse(struct exchange *exchange) {
    workspace_enter(exchange->workspace, PHASE_SERIALIZE);
    judge_memory_fault(exchange);
    judge_solver_fault(exchange);
    write_fault(exchange);
    record_id(exchange);
    record_warnings(exchange);
    record_timing(exchange);
}
