/* A reply as HTTP: its status, headers and body. */
#pragma once

#include <microhttpd.h>

#include "server/http/routes.h"

struct response_context {
    const struct route *route; /* NULL if the path has none */
    const char *request_id;    /* optional */
    bool closes;               /* the connection */
};

/* Queues a reply, whose body must last until the request is complete. A reply whose body failed
 * becomes a 503 that needs none of our memory. */
enum MHD_Result response_send(struct MHD_Connection *connection, struct api_reply *reply,
                              struct response_context context);
