#include "server/http/visit.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/http/response.h"

/* Logged, as by nginx, for a client that left before it had its answer. It is never sent. */
enum { STATUS_CLIENT_GONE = 499 };

struct visit {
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

static const char *header(const struct visit *visit, const char *name) {
    return MHD_lookup_connection_value(visit->connection, MHD_HEADER_KIND, name);
}

/* A caller's own id is kept, so that it can be followed across services, if it is plain enough to
 * stand in a header and a log. */
static void name_request(struct visit *visit) {
    static const char plain[] =
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_.:/+=";
    char *id = visit->record.request_id;
    const char *given = header(visit, "X-Request-Id");
    size_t length = given ? strspn(given, plain) : 0;
    if (length && length < REQUEST_ID_SIZE && !given[length])
        memcpy(id, given, length + 1);
    else
        (void)snprintf(id, REQUEST_ID_SIZE, "%016" PRIx64, visit->service->next_request_id++);
}

static void refuse_overloaded(struct visit *visit, const char *detail) {
    api_refuse(&visit->task.reply, MHD_HTTP_SERVICE_UNAVAILABLE, "overloaded", detail);
}

/* One body must leave some of the share of all bodies to the others. */
static size_t largest_body(const struct service *service) {
    size_t most = service->bodies.limit - service->bodies.limit / 8;
    return service->options->max_body < most ? service->options->max_body : most;
}

static bool keep_piece(struct visit *visit, const char *piece, size_t length) {
    if (!budget_take(&visit->service->bodies, length))
        return false;
    bool kept = buffer_append(&visit->task.body, piece, length);
    if (!kept)
        budget_return(&visit->service->bodies, length);
    return kept;
}

static void drop_body(struct visit *visit) {
    budget_return(&visit->service->bodies, visit->task.body.length);
    buffer_free(&visit->task.body);
}

static bool announces_too_much(const struct visit *visit) {
    const char *length = header(visit, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length && strtoull(length, NULL, 10) > largest_body(visit->service);
}

static void admit_work(struct visit *visit) {
    struct service *service = visit->service;
    if (announces_too_much(visit)) {
        task_refuse_body(&visit->task, largest_body(service));
    } else if (service->state >= SERVICE_DRAINING) {
        route_refuse_stopping(&visit->task.reply);
    } else if (peers_crowded(&service->peers)) {
        refuse_overloaded(visit, "The server has too many connections. Send the request again "
                                 "shortly, and keep connections for reuse.");
    } else {
        visit->accepted = true;
        service->accepted++;
    }
}

/* Gives the answer, unless it is work for the workers. */
static void judge_head(struct visit *visit, const char *path, const char *method) {
    const struct route *route = visit->route;
    struct api_reply *reply = &visit->task.reply;
    if (!route)
        api_refuse(reply, MHD_HTTP_NOT_FOUND, "not_found",
                   "There is nothing at this path. Requests go to POST /v1/retime, and "
                   "/openapi.json lists every route.");
    else if (route->needs_token &&
             !token_admits(&visit->service->token, header(visit, MHD_HTTP_HEADER_AUTHORIZATION)))
        api_refuse(reply, MHD_HTTP_UNAUTHORIZED, "unauthorized",
                   "Send this server's token in the header 'Authorization: Bearer TOKEN'.");
    else if (!route_allows(route, method))
        api_refuse(reply, MHD_HTTP_METHOD_NOT_ALLOWED, "method_not_allowed",
                   route->get ? "Use GET for this path."
                              : "Use POST for this path, with the request as a JSON body.");
    else if (route->get)
        route->get(visit->service, path, reply);
    else
        admit_work(visit);
}

static enum MHD_Result respond(struct visit *visit, bool before_body) {
    const struct service *service = visit->service;
    struct api_reply *reply = &visit->task.reply;
    drop_body(visit);
    if (atomic_load(&visit->peer->gone))
        return MHD_NO;
    bool closes = before_body || service->state != SERVICE_READY || peers_crowded(&service->peers);
    visit->peer->lingers = closes;
    peer_enter(visit->peer, PEER_READING, reply->body.length);
    return response_send(visit->connection, reply,
                         (struct response_context){visit->route, visit->record.request_id, closes});
}

/* An answer sent before the body costs the connection. So a refusal waits for the body's end,
 * unless the body is huge, or the client has asked whether to send it. */
static enum MHD_Result take_head(struct visit *visit, const char *path, const char *method,
                                 const char *version) {
    struct peer *peer = visit->peer;
    peer_enter(peer, PEER_SENDING, 0);
    peer->may_probe = strcmp(version, MHD_HTTP_VERSION_1_1) == 0;
    visit->route = route_find(path);
    record_begin(&visit->record, method, path, visit->route ? visit->route->path : "none");
    name_request(visit);
    judge_head(visit, path, method);
    if (!visit->accepted && (header(visit, MHD_HTTP_HEADER_EXPECT) || announces_too_much(visit)))
        return respond(visit, true);
    return MHD_YES;
}

/* The body grows as it arrives, so that a length that is only announced holds no memory. */
static void take_piece(struct visit *visit, const char *piece, size_t length) {
    struct task *task = &visit->task;
    size_t largest = largest_body(visit->service);
    visit->record.bytes_in += length;
    if (visit->record.bytes_in <= largest)
        visit->peer->bytes += length;
    if (task->reply.status)
        return;
    if (visit->record.bytes_in > largest)
        task_refuse_body(task, largest);
    else if (!keep_piece(visit, piece, length))
        refuse_overloaded(visit, "The server has no memory to spare for this body. Send the "
                                 "request again shortly.");
    if (task->reply.status)
        drop_body(visit);
}

/* Runs on a worker. */
static void announce_answer(void *owner) {
    struct visit *visit = owner;
    mailbox_post(&visit->service->answers, &visit->letter);
}

static enum MHD_Result hand_to_workers(struct visit *visit) {
    struct task *task = &visit->task;
    task->kind = visit->route->task;
    task->cancel = &visit->peer->gone;
    task->answered = announce_answer;
    task->owner = visit;
    visit->letter.subject = visit->connection;
    if (!engine_submit(&visit->service->engine, task)) {
        refuse_overloaded(visit, "Every worker is busy and the queue is full. Send the request "
                                 "again shortly.");
        return respond(visit, false);
    }
    peer_enter(visit->peer, PEER_WAITING, 0);
    MHD_suspend_connection(visit->connection);
    return MHD_YES;
}

/* A connection that is suspended at the first sight of the body's end still counts as reading. On
 * resuming, libmicrohttpd would read again, and drop a client that has closed only its sending
 * side. So that call is let pass; the next comes at once. */
static enum MHD_Result take_end(struct visit *visit) {
    if (visit->task.reply.status)
        return respond(visit, false);
    if (visit->body_ended)
        return hand_to_workers(visit);
    visit->body_ended = true;
    return MHD_YES;
}

static struct visit *open_visit(struct service *service, struct MHD_Connection *connection) {
    struct peer *peer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    struct visit *visit = peer ? malloc(sizeof *visit) : NULL;
    if (visit)
        *visit = (struct visit){.service = service,
                                .connection = connection,
                                .peer = peer,
                                .task.body.budget = &service->engine.budget};
    return visit;
}

enum MHD_Result visit_advance(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *piece,
                              size_t *piece_length, void **slot) {
    struct visit *visit = *slot;
    if (!visit) {
        *slot = visit = open_visit(context, connection);
        return visit ? take_head(visit, path, method, version)
                     : response_send(connection, &(struct api_reply){.body.failed = true},
                                     (struct response_context){.closes = true});
    }
    if (!*piece_length)
        return take_end(visit);
    take_piece(visit, piece, *piece_length);
    *piece_length = 0;
    return MHD_YES;
}

static void report(struct visit *visit, enum MHD_RequestTerminationCode how) {
    struct api_reply *reply = &visit->task.reply;
    if (how != MHD_REQUEST_TERMINATED_COMPLETED_OK) {
        bool too_slow = visit->peer->too_slow || how == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED;
        reply->status = too_slow ? MHD_HTTP_REQUEST_TIMEOUT : STATUS_CLIENT_GONE;
        reply->code = too_slow ? "client_timeout" : "client_gone";
        visit->peer->lingers = false;
    }
    record_end(&visit->record, visit->peer->address, reply);
    metrics_count(&visit->service->metrics, &visit->record);
    log_request(visit->service->log, &visit->record);
}

void visit_end(void *context, struct MHD_Connection *connection, void **slot,
               enum MHD_RequestTerminationCode how) {
    struct service *service = context;
    struct visit *visit = *slot;
    (void)connection;
    if (!visit)
        return;
    report(visit, how);
    service->accepted -= visit->accepted;
    peer_enter(visit->peer, PEER_IDLE, 0);
    drop_body(visit);
    task_free(&visit->task);
    free(visit);
    *slot = NULL;
}

void visit_track_connection(void *context, struct MHD_Connection *connection, void **slot,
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
