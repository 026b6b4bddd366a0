/* The encodings that requests arrive in, and the one that replies leave in. */
#pragma once

#include "core/base/workspace.h"

/* Not NUL-terminated, and may hold NUL. */
struct text {
    const char *bytes;
    size_t length;
};

/* The length of the well-formed UTF-8 sequence that a text starts with, or 0. */
size_t utf8_sequence_length(struct text text);

/* Turns UTF-8 or UTF-16 of either byte order, with or without a byte-order mark, into UTF-8 without
 * one. What is ill-formed stays ill-formed, for the parser to report where it stands. */
bool text_decode(struct workspace *workspace, struct text *text);
