#include "api/catalog.h"

#include <stdio.h>

struct catalog *catalog_load(const char *folder, char *error, size_t error_size) {
    (void)snprintf(error, error_size, "%s: robots are not supported yet", folder);
    return NULL;
}

void catalog_free(struct catalog *catalog) {
    (void)catalog;
}

const struct robot *catalog_find(const struct catalog *catalog, const char *name) {
    (void)catalog, (void)name;
    return NULL;
}

void catalog_describe(const struct catalog *catalog, const char *name, struct api_reply *reply) {
    (void)catalog, (void)name;
    api_refuse(reply, 404, "not_found", "No robots are loaded.");
}
