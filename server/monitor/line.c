#include "server/monitor/line.h"

#include <stdio.h>
#include <string.h>

#include "core/base/utf8.h"

enum { REPLACEMENT_CHARACTER = 0xFFFD };

void line_start(struct line *line) {
    line->length = 0;
    line->text[0] = '\0';
}

void line_add_bytes(struct line *line, const char *bytes, size_t count) {
    if (count >= LINE_SIZE - line->length)
        return;
    memcpy(line->text + line->length, bytes, count);
    line->length += count;
    line->text[line->length] = '\0';
}

void line_add_fixed(struct line *line, uint64_t units, unsigned decimals) {
    char digits[32];
    size_t start = sizeof digits;
    for (unsigned place = 0; units || place <= decimals; place++, units /= 10) {
        if (place && place == decimals)
            digits[--start] = '.';
        digits[--start] = (char)('0' + units % 10);
    }
    line_add_bytes(line, digits + start, sizeof digits - start);
}

/* Reads one character, and moves past it. A sequence cannot run past the NUL at the text's end. */
static unsigned decode(const unsigned char **cursor) {
    size_t size = utf8_character_size(*cursor, SIZE_MAX);
    unsigned point = *(*cursor)++;
    if (size <= 1)
        return size ? point : REPLACEMENT_CHARACTER;
    for (point &= 0x7FU >> size; --size;)
        point = point << 6 | (*(*cursor)++ & 0x3FU);
    return point;
}

static void add_escape(struct line *line, unsigned point) {
    char escape[24];
    if (point < 0x10000)
        (void)snprintf(escape, sizeof escape, "\\u%04x", point);
    else
        (void)snprintf(escape, sizeof escape, "\\u%04x\\u%04x", 0xD800 + ((point - 0x10000) >> 10),
                       0xDC00 + (point & 0x3FF));
    line_add(line, escape);
}

void line_add_quoted(struct line *line, const char *bytes) {
    line_add(line, "\"");
    for (const unsigned char *cursor = (const unsigned char *)bytes; *cursor;) {
        const unsigned char *start = cursor;
        while (*cursor >= ' ' && *cursor <= '~' && *cursor != '"' && *cursor != '\\')
            cursor++;
        line_add_bytes(line, (const char *)start, (size_t)(cursor - start));
        if (*cursor)
            add_escape(line, decode(&cursor));
    }
    line_add(line, "\"");
}
