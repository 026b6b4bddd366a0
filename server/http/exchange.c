#include "server/http/exchange.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/http/response.h"

/* Logged, as by nginx, for a client that left before it had its answer. It is never sent. */
enum { STATUS_CLIENT_GONE = 499 };

struct exchange {
    struct service *service;
    struct MHD_Connection *connection;
    struct peer *peer;
    const struct route *route; /* NULL if the path has none */
    bool accepted;             /* it counts in service->accepted */
    bool body_ended;
    struct task task; /* its reply has a status as soon as the answer is known */
    struct letter letter;
    struct record record;
};

static const char *header(const struct exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

/* A caller's own id is kept, so that it can be followed across services, if it is plain enough to
 * stand in a header and a log. */
static void name_request(struct exchange *exchange) {
    static const char plain[] =
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_.:/+=";
    char *id = exchange->record.request_id;
    const char *given = header(exchange, "X-Request-Id");
    size_t length = given ? strspn(given, plain) : 0;
    if (length && length < REQUEST_ID_SIZE && !given[length])
        memcpy(id, given, length + 1);
    else
        (void)snprintf(id, REQUEST_ID_SIZE, "%016" PRIx64, exchange->service->next_request_id++);
}

static void refuse_overloaded(struct exchange *exchange, const char *detail) {
    api_refuse(&exchange->task.reply, MHD_HTTP_SERVICE_UNAVAILABLE, "overloaded", detail);
}

/* No wait would make room for a body that is larger than the share of all bodies. */
static size_t largest_body(const struct service *service) {
    size_t most = service->options->max_body;
    return most < service->bodies.limit ? most : service->bodies.limit;
}

static bool keep_piece(struct exchange *exchange, const char *piece, size_t length) {
    if (!budget_take(&exchange->service->bodies, length))
        return false;
    bool kept = buffer_append(&exchange->task.body, piece, length);
    if (!kept)
        budget_return(&exchange->service->bodies, length);
    return kept;
}

static void drop_body(struct exchange *exchange) {
    budget_return(&exchange->service->bodies, exchange->task.body.length);
    buffer_free(&exchange->task.body);
}

static bool announces_too_much(const struct exchange *exchange) {
    const char *length = header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length && strtoull(length, NULL, 10) > largest_body(exchange->service);
}

static void admit_work(struct exchange *exchange) {
    struct service *service = exchange->service;
    if (announces_too_much(exchange)) {
        task_refuse_body(&exchange->task, largest_body(service));
    } else if (service->state >= SERVICE_DRAINING) {
        route_refuse_stopping(&exchange->task.reply);
    } else if (peers_crowded(&service->peers)) {
        refuse_overloaded(exchange, "The server has too many connections. Send the request again "
                                    "shortly, and keep connections for reuse.");
    } else {
        exchange->accepted = true;
        service->accepted++;
    }
}

/* Gives the answer, unless it is work for the workers. */
static void judge_head(struct exchange *exchange, const char *path, const char *method) {
    const struct route *route = exchange->route;
    struct api_reply *reply = &exchange->task.reply;
    if (!route)
        api_refuse(reply, MHD_HTTP_NOT_FOUND, "not_found",
                   "There is nothing at this path. Requests go to POST /v1/retime, and "
                   "/openapi.json lists every route.");
    else if (route->needs_token && !token_admits(&exchange->service->token,
                                                 header(exchange, MHD_HTTP_HEADER_AUTHORIZATION)))
        api_refuse(reply, MHD_HTTP_UNAUTHORIZED, "unauthorized",
                   "Send this server's token in the header 'Authorization: Bearer TOKEN'.");
    else if (!route_allows(route, method))
        api_refuse(reply, MHD_HTTP_METHOD_NOT_ALLOWED, "method_not_allowed",
                   route->get ? "Use GET for this path."
                              : "Use POST for this path, with the request as a JSON body.");
    else if (route->get)
        route->get(exchange->service, path, reply);
    else
        admit_work(exchange);
}

static enum MHD_Result respond(struct exchange *exchange, bool before_body) {
    const struct service *service = exchange->service;
    struct api_reply *reply = &exchange->task.reply;
    drop_body(exchange);
    if (atomic_load(&exchange->peer->gone))
        return MHD_NO;
    bool closes = before_body || service->state != SERVICE_READY || peers_crowded(&service->peers);
    exchange->peer->lingers = closes;
    peer_enter(exchange->peer, PEER_READING, reply->body.length);
    return response_send(
        exchange->connection, reply,
        (struct response_context){exchange->route, exchange->record.request_id, closes});
}

/* An answer sent before the body costs the connection. So a refusal waits for the body's end,
 * unless the body is huge, or the client has asked whether to send it. */
static enum MHD_Result take_head(struct exchange *exchange, const char *path, const char *method,
                                 const char *version) {
    struct peer *peer = exchange->peer;
    peer_enter(peer, PEER_SENDING, 0);
    peer->may_probe = strcmp(version, MHD_HTTP_VERSION_1_1) == 0;
    exchange->route = route_find(path);
    record_begin(&exchange->record, method, path, exchange->route ? exchange->route->path : "none");
    name_request(exchange);
    judge_head(exchange, path, method);
    if (!exchange->accepted &&
        (header(exchange, MHD_HTTP_HEADER_EXPECT) || announces_too_much(exchange)))
        return respond(exchange, true);
    return MHD_YES;
}

/* The body grows as it arrives, so that a length that is only announced holds no memory. */
static void take_piece(struct exchange *exchange, const char *piece, size_t length) {
    struct task *task = &exchange->task;
    size_t largest = largest_body(exchange->service);
    exchange->record.bytes_in += length;
    if (exchange->record.bytes_in <= largest)
        exchange->peer->bytes += length;
    if (task->reply.status)
        return;
    if (exchange->record.bytes_in > largest)
        task_refuse_body(task, largest);
    else if (!keep_piece(exchange, piece, length))
        refuse_overloaded(exchange, "The server has no memory to spare for this body. Send the "
                                    "request again shortly.");
    if (task->reply.status)
        drop_body(exchange);
}

/* Runs on a worker. */
static void announce_answer(void *owner) {
    struct exchange *exchange = owner;
    mailbox_post(&exchange->service->answers, &exchange->letter);
}

static enum MHD_Result hand_to_workers(struct exchange *exchange) {
    struct task *task = &exchange->task;
    task->kind = exchange->route->task;
    task->cancel = &exchange->peer->gone;
    task->answered = announce_answer;
    task->owner = exchange;
    exchange->letter.subject = exchange->connection;
    if (!engine_submit(&exchange->service->engine, task)) {
        refuse_overloaded(exchange, "Every worker is busy and the queue is full. Send the request "
                                    "again shortly.");
        return respond(exchange, false);
    }
    peer_enter(exchange->peer, PEER_WAITING, 0);
    MHD_suspend_connection(exchange->connection);
    return MHD_YES;
}

/* A connection that is suspended at the first sight of the body's end still counts as reading. On
 * resuming, libmicrohttpd would read again, and drop a client that has closed only its sending
 * side. So that call is let pass; the next comes at once. */
static enum MHD_Result take_end(struct exchange *exchange) {
    if (exchange->task.reply.status)
        return respond(exchange, false);
    if (exchange->body_ended)
        return hand_to_workers(exchange);
    exchange->body_ended = true;
    return MHD_YES;
}

static struct exchange *open_exchange(struct service *service, struct MHD_Connection *connection) {
    struct peer *peer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    struct exchange *exchange = peer ? malloc(sizeof *exchange) : NULL;
    if (exchange)
        *exchange = (struct exchange){.service = service,
                                      .connection = connection,
                                      .peer = peer,
                                      .task.body.budget = &service->engine.budget};
    return exchange;
}

enum MHD_Result exchange_advance(void *context, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *version, const char *piece,
                                 size_t *piece_length, void **slot) {
    struct exchange *exchange = *slot;
    if (!exchange) {
        *slot = exchange = open_exchange(context, connection);
        return exchange ? take_head(exchange, path, method, version)
                        : response_send(connection, &(struct api_reply){.body.failed = true},
                                        (struct response_context){.closes = true});
    }
    if (!*piece_length)
        return take_end(exchange);
    take_piece(exchange, piece, *piece_length);
    *piece_length = 0;
    return MHD_YES;
}

static void report(struct exchange *exchange, enum MHD_RequestTerminationCode how) {
    struct api_reply *reply = &exchange->task.reply;
    if (how != MHD_REQUEST_TERMINATED_COMPLETED_OK) {
        bool too_slow = exchange->peer->too_slow || how == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED;
        reply->status = too_slow ? MHD_HTTP_REQUEST_TIMEOUT : STATUS_CLIENT_GONE;
        reply->code = too_slow ? "client_timeout" : "client_gone";
        exchange->peer->lingers = false;
    }
    record_end(&exchange->record, exchange->peer->address, reply);
    metrics_count(&exchange->service->metrics, &exchange->record);
    log_request(exchange->service->log, &exchange->record);
}

void exchange_end(void *context, struct MHD_Connection *connection, void **slot,
                  enum MHD_RequestTerminationCode how) {
    struct service *service = context;
    struct exchange *exchange = *slot;
    (void)connection;
    if (!exchange)
        return;
    report(exchange, how);
    service->accepted -= exchange->accepted;
    peer_enter(exchange->peer, PEER_IDLE, 0);
    drop_body(exchange);
    task_free(&exchange->task);
    free(exchange);
    *slot = NULL;
}

void exchange_track_connection(void *context, struct MHD_Connection *connection, void **slot,
                               enum MHD_ConnectionNotificationCode event) {
    struct service *service = context;
    struct peer *peer = *slot;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        const struct sockaddr *address =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
        *slot = peers_add(&service->peers, socket, address, service->options->tls_cert != NULL);
    } else if (peer) {
        if (peer->lingers)
            linger_add(&service->linger, peer->socket, service->peers.patience);
        peers_remove(&service->peers, peer);
    }
}
