#include "server/monitor/line.h"

#include <stdio.h>
#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD };

void line_start(struct line *line) {
    line->length = 0;
    line->text[0] = '\0';
}

static void add_bytes(struct line *line, const char *bytes, size_t count) {
    if (count >= LINE_SIZE - line->length)
        return;
    memcpy(line->text + line->length, bytes, count);
    line->length += count;
    line->text[line->length] = '\0';
}

void line_add(struct line *line, const char *text) {
    add_bytes(line, text, strlen(text));
}

void line_add_fixed(struct line *line, uint64_t units, unsigned decimals) {
    char digits[32];
    size_t start = sizeof digits;
    for (unsigned place = 0; units || place <= decimals; place++, units /= 10) {
        if (place && place == decimals)
            digits[--start] = '.';
        digits[--start] = (char)('0' + units % 10);
    }
    add_bytes(line, digits + start, sizeof digits - start);
}

/* Reads one character of UTF-8, and moves past it. */
static unsigned decode(const unsigned char **cursor) {
    static const unsigned least[] = {0, 0x80, 0x800, 0x10000};
    unsigned lead = *(*cursor)++;
    if (lead < 0x80)
        return lead;
    if (lead < 0xC0 || lead >= 0xF8)
        return REPLACEMENT_CHARACTER;
    unsigned trailing = 1U + (lead >= 0xE0) + (lead >= 0xF0);
    unsigned point = lead & (0x3FU >> trailing);
    for (unsigned i = 0; i < trailing; i++) {
        if ((**cursor & 0xC0) != 0x80)
            return REPLACEMENT_CHARACTER;
        point = point << 6 | (*(*cursor)++ & 0x3FU);
    }
    if (point < least[trailing] || point > 0x10FFFF || (point >= 0xD800 && point <= 0xDFFF))
        return REPLACEMENT_CHARACTER;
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
        add_bytes(line, (const char *)start, (size_t)(cursor - start));
        if (*cursor)
            add_escape(line, decode(&cursor));
    }
    line_add(line, "\"");
}
