#include "server/http/routes.h"

#include <microhttpd.h>
#include <string.h>

#include "api/catalog.h"
#include "server/assets.h"

#define ROBOT_PREFIX "/v1/robots/"

static void succeed(struct api_reply *reply, const char *content_type) {
    reply->status = MHD_HTTP_OK;
    reply->code = "ok";
    reply->content_type = content_type;
}

static void get_health(struct service *service, const char *path, struct api_reply *reply) {
    static const char body[] = "{\"status\":\"ok\"}\n";
    (void)service, (void)path;
    succeed(reply, "application/json");
    buffer_append(&reply->body, body, strlen(body));
}

static void get_readiness(struct service *service, const char *path, struct api_reply *reply) {
    if (service->state == SERVICE_READY)
        get_health(service, path, reply);
    else
        route_refuse_stopping(reply);
}

static void get_metrics(struct service *service, const char *path, struct api_reply *reply) {
    (void)path;
    const struct gauges gauges = {.options = service->options,
                                  .load = pool_load(service->engine.pool),
                                  .memory_used = atomic_load(&service->engine.budget.used),
                                  .connections = service->peers.count,
                                  .log_lines_dropped = log_dropped(service->log)};
    succeed(reply, "text/plain; version=0.0.4; charset=utf-8");
    metrics_print(&service->metrics, &gauges, &reply->body);
}

static void get_robots(struct service *service, const char *path, struct api_reply *reply) {
    (void)path;
    catalog_describe(service->engine.robots, NULL, reply);
}

static void get_robot(struct service *service, const char *path, struct api_reply *reply) {
    catalog_describe(service->engine.robots, path + strlen(ROBOT_PREFIX), reply);
}

static void get_asset(struct service *service, const char *path, struct api_reply *reply) {
    (void)service;
    struct asset asset = asset_find(path);
    succeed(reply, asset.content_type);
    buffer_append(&reply->body, asset.bytes, asset.length);
}

const struct route *route_find(const char *path) {
    static const struct route fixed[] = {
        {.path = "/v1/retime", .needs_token = true, .task = TASK_RETIME},
        {.path = "/v1/sets", .needs_token = true, .task = TASK_SETS},
        {.path = "/v1/batch", .needs_token = true, .task = TASK_BATCH},
        {.path = "/v1/robots", .needs_token = true, .get = get_robots},
        {.path = "/metrics", .needs_token = true, .get = get_metrics},
        {.path = "/healthz", .get = get_health},
        {.path = "/readyz", .get = get_readiness},
    };
    static const struct route robot = {
        .path = ROBOT_PREFIX "{name}", .needs_token = true, .get = get_robot};
    /* The page's own files hold no secret, and it must load before it can ask for the token. */
    static const struct route asset = {.path = "/", .get = get_asset};

    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        if (strcmp(path, fixed[i].path) == 0)
            return &fixed[i];
    if (strncmp(path, ROBOT_PREFIX, strlen(ROBOT_PREFIX)) == 0)
        return &robot;
    return asset_find(path).bytes ? &asset : NULL;
}

bool route_allows(const struct route *route, const char *method) {
    return route->get ? strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0
                      : strcmp(method, "POST") == 0;
}

const char *route_methods(const struct route *route) {
    return route->get ? "GET, HEAD" : "POST";
}

void route_refuse_stopping(struct api_reply *reply) {
    api_refuse(reply, MHD_HTTP_SERVICE_UNAVAILABLE, "shutting_down",
               "This server is shutting down. Send the request again, to another replica or once "
               "this one is back.");
}
