#include "api/json/scan.h"

#include <string.h>

struct location location_after(struct location start, struct text text) {
    for (size_t i = 0; i < text.length; i++) {
        if (text.bytes[i] == '\n')
            start = (struct location){start.line + 1, 1};
        else
            start.column += (text.bytes[i] & 0xC0) != 0x80;
    }
    return start;
}

/* From a string's opening quote, the offset of its closing one; at least the text's length if it
 * has none. */
static size_t closing_quote(struct text text, size_t at) {
    for (at++; at < text.length && text.bytes[at] != '"'; at++)
        at += text.bytes[at] == '\\';
    return at;
}

/* The offset of the next bracket or comma that is not in a string, or else the text's length. */
static size_t next_mark(struct text text, size_t at) {
    static const bool is_mark[256] = {
        ['{'] = true, ['}'] = true, ['['] = true, [']'] = true, [','] = true, ['"'] = true};
    for (; at < text.length; at++) {
        if (!is_mark[(unsigned char)text.bytes[at]])
            continue;
        if (text.bytes[at] != '"')
            return at;
        at = closing_quote(text, at);
    }
    return text.length;
}

static int depth_change(char mark) {
    return (mark == '{' || mark == '[') - (mark == '}' || mark == ']');
}

struct census scan_census(struct text text) {
    struct census census = {.values = 1, .end = next_mark(text, 0)};
    for (long depth = 0; census.end < text.length; census.end = next_mark(text, census.end + 1)) {
        char mark = text.bytes[census.end];
        depth += depth_change(mark);
        if (depth > MAX_DEPTH)
            break;
        census.values += depth_change(mark) >= 0;
        census.lists += mark == '[';
        census.objects += mark == '{';
    }
    return census;
}

size_t scan_space(struct text text, size_t at) {
    static const bool is_space[256] = {[' '] = true, ['\t'] = true, ['\r'] = true, ['\n'] = true};
    while (at < text.length && is_space[(unsigned char)text.bytes[at]])
        at++;
    return at;
}

size_t scan_next_list(struct text text, size_t at) {
    for (at = next_mark(text, at); at < text.length; at = next_mark(text, at + 1))
        if (text.bytes[at] == '[')
            return at + 1;
    return text.length;
}

size_t scan_first_list(struct text text) {
    long depth = 0;
    for (size_t at = next_mark(text, 0); at < text.length; at = next_mark(text, at + 1)) {
        if (text.bytes[at] == '[' && depth <= 1)
            return depth == 1 ? at + 1 : 0;
        depth += depth_change(text.bytes[at]);
    }
    return 0;
}

/* The offset just past the value that starts at `at`, or the text's length. */
static size_t skip_value(struct text text, size_t at) {
    if (depth_change(text.bytes[at]) <= 0)
        return next_mark(text, at);
    for (long depth = 0; at < text.length; at = next_mark(text, at + 1)) {
        depth += depth_change(text.bytes[at]);
        if (depth == 0)
            return at + 1;
    }
    return text.length;
}

/* Two stray quotes or brackets can cancel, and make one item of several. They show as a string that
 * no punctuation follows, or a bracket that closes the other kind. */
static bool is_one_item(struct text item) {
    char opened[MAX_DEPTH];
    size_t depth = 0;
    for (size_t at = 0; at < item.length; at++) {
        char mark = item.bytes[at];
        if (mark == '"') {
            at = closing_quote(item, at);
            size_t next = scan_space(item, at + 1);
            if (next < item.length && !strchr(",:]}", item.bytes[next]))
                return false;
        } else if (depth_change(mark) > 0 && depth++ < MAX_DEPTH) {
            opened[depth - 1] = mark;
        } else if (depth_change(mark) < 0 && depth > 0 && --depth < MAX_DEPTH &&
                   (opened[depth] == '[') != (mark == ']')) {
            return false;
        }
    }
    return true;
}

enum scan_step scan_item(struct text text, size_t *offset, struct text *item) {
    bool after_comma = text.bytes[*offset - 1] == ',';
    size_t start = *offset = scan_space(text, *offset);
    if (start == text.length)
        return SCAN_BROKEN;
    if (text.bytes[start] == ']')
        return after_comma ? SCAN_BROKEN : SCAN_LIST_END;
    size_t end = scan_space(text, skip_value(text, start));
    if (end == start || end == text.length || (text.bytes[end] != ',' && text.bytes[end] != ']'))
        return SCAN_BROKEN;
    *item = (struct text){text.bytes + start, end - start};
    *offset = end + (text.bytes[end] == ',');
    return is_one_item(*item) ? SCAN_ITEM : SCAN_BROKEN;
}
