/* A short text built on the stack. The HTTP thread writes two for every request, a header and a log
 * line, and this takes a fraction of printf's time. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Room for a log line in which every byte from the client is escaped. */
enum { LINE_SIZE = 4096 };

/* `text` always ends in NUL. What does not fit is left out. */
struct line {
    size_t length;
    char text[LINE_SIZE];
};

void line_start(struct line *line);
void line_add_bytes(struct line *line, const char *bytes, size_t count);

static inline void line_add(struct line *line, const char *text) {
    line_add_bytes(line, text, strlen(text));
}

/* Adds units / 10^decimals, with all of those decimals. */
void line_add_fixed(struct line *line, uint64_t units, unsigned decimals);

/* Adds a JSON string, in printable ASCII whatever the bytes: a line break, a terminal's escape or a
 * change of direction stays text. Bytes that are not UTF-8 become U+FFFD. */
void line_add_quoted(struct line *line, const char *bytes);
