/* The robots loaded at start. Constant once loaded, so threads may share it. */
#pragma once

#include "api/api.h"

/* Loads each NAME.urdf in a folder, with its MoveIt limits if they lie beside it. NULL on failure,
 * with one line in `error` that names the file and the cause. */
struct catalog *catalog_load(const char *folder, char *error, size_t error_size);
void catalog_free(struct catalog *catalog);

/* NULL if there is no such robot. In these two, `catalog` may be NULL. */
const struct robot *catalog_find(const struct catalog *catalog, const char *name);

/* The reply to GET /v1/robots, or with a name to GET /v1/robots/NAME. */
void catalog_describe(const struct catalog *catalog, const char *name, struct api_reply *reply);
