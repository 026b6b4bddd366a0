/* One request on its way through this layer: what has been read of it, and what is to be written.
 */
#pragma once

#include "api/api.h"
#include "api/json/scan.h"

enum format { FORMAT_COLUMNS, FORMAT_ROS2, FORMAT_ROS1, FORMAT_CSV };

/* Texts and arrays are in the workspace's arena. */
struct exchange {
    struct workspace *workspace;
    const struct api_call *call;
    struct api_reply *reply;
    enum api_route route;
    bool in_batch;

    struct request request;
    struct text id; /* NULL bytes without one */
    enum format format;
    bool omit_profile;

    /* Where the path's ROS message stands in the request, as a JSON Pointer; NULL without one. */
    const char *message_pointer;
    bool names_from_message;

    /* The first number too large or too small to be a physical quantity; NULL if there is none. */
    const char *extreme_pointer;

    /* What the workspace's fault has no room for. */
    const char *pointer;          /* in place of fault.field; of any length */
    struct location malformed_at; /* zero unless the body is not JSON */
    size_t memory_wanted; /* held or asked for, outside the workspace, when memory ran out */
};

/* Begins the workspace anew for this call, with the server's own deadline. */
struct exchange exchange_begin(struct workspace *workspace, const struct api_call *call,
                               struct api_reply *reply);

/* Parses UTF-8 that stands at `start` in the body, and hands its root to `read`. The tree is gone
 * when this returns. */
struct node;
bool exchange_read(struct exchange *exchange, struct text text, struct location start,
                   bool (*read)(const struct node *root));

/* Reads the request in `text`, solves it, and replies with the result or the problem. */
void exchange_answer(struct exchange *exchange, struct text text, struct location start);

/* Replies with the workspace's fault. */
void exchange_refuse(struct exchange *exchange);
