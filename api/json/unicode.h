/* The encodings that requests arrive in. */
#pragma once

#include "core/base/workspace.h"

/* Not NUL-terminated, and may hold NUL. */
struct text {
    const char *bytes;
    size_t length;
};

/* Turns UTF-8 or UTF-16 of either byte order, with or without a byte-order mark, into UTF-8 without
 * one. What is ill-formed stays ill-formed, for the parser to report where it stands. */
bool text_decode(struct workspace *workspace, struct text *text);
