/* What the server offers at each path. */
#pragma once

#include "server/http/service.h"

struct route {
    const char *path; /* also the route's label in metrics */
    bool needs_token;
    /* A GET route answers at once, on the HTTP thread. Without this function it is a POST route,
     * and its body goes to the workers as a task. */
    void (*get)(struct service *service, const char *path, struct api_reply *reply);
    enum task_kind task;
};

/* NULL if there is nothing at this path. */
const struct route *route_find(const char *path);

bool route_allows(const struct route *route, const char *method);

/* As in an Allow header. */
const char *route_methods(const struct route *route);

/* The 503 of a server that has been told to stop. */
void route_refuse_stopping(struct api_reply *reply);
