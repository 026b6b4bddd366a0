/* JSON text to a jansson tree, in bounded time and memory. Every number becomes a real. */
#pragma once

#include <jansson.h>

#include "api/json/scan.h"

/* Its values are not reference-counted: they all last until document_free, and no longer than the
 * workspace's request. */
struct document {
    json_t *root;
    struct location malformed_at; /* zero unless the fault is that the text is not JSON */
    struct arena large;           /* holds a large tree, so that it can go before solving starts */
};

/* Call once, before any other thread starts. Other users of jansson are not affected. */
void document_start(void);

/* `text` is UTF-8, and stands at `start` in the body. Free the document after a fault too. */
bool document_parse(struct workspace *workspace, struct text text, struct location start,
                    struct document *document);
void document_free(struct document *document);
