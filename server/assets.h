/* Files built into the binary: the web page and the OpenAPI description. */
#pragma once

#include <stddef.h>

struct asset {
    const char *content_type;
    const char *bytes;
    size_t length;
};

/* The file served at a URL path such as "/" or "/openapi.json"; `bytes` is NULL if there is none.
 */
struct asset asset_find(const char *url_path);
