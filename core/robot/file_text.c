#include "core/robot/file_text.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"

static const char SPACES[] = " \t\r\n";

/* Either a byte-order mark, or a first character in ASCII, one of whose bytes is then zero. */
static bool is_utf16(const unsigned char *bytes, size_t length) {
    return length >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) ||
                           (bytes[0] == 0xFE && bytes[1] == 0xFF) || !bytes[0] != !bytes[1]);
}

/* Returns the length in UTF-8, and writes it if there is an `out`. Below 0xA0, Latin-1 has only
 * controls, which YAML forbids, where Windows has its quotes and dashes: these become "¿". */
static size_t transcode(const unsigned char *bytes, size_t length, unsigned char *out) {
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        size_t size = utf8_character_size(bytes + at, length - at);
        if (out && size) {
            memcpy(out + written, bytes + at, size);
        } else if (out) {
            unsigned code = bytes[at] < 0xA0 ? 0xBF : bytes[at];
            out[written] = (unsigned char)(0xC0 | code >> 6);
            out[written + 1] = (unsigned char)(0x80 | (code & 0x3F));
        }
        written += size ? size : 2;
        at += size ? size : 1;
    }
    return written;
}

bool file_text_decode(struct workspace *workspace, const char *bytes, size_t length,
                      struct file_text *text) {
    const unsigned char *raw = (const unsigned char *)bytes;
    *text = (struct file_text){bytes, length, is_utf16(raw, length)};
    if (text->utf16)
        return true;
    text->length = transcode(raw, length, NULL);
    if (text->length == length)
        return true;
    unsigned char *copy = TAKE(workspace, unsigned char, text->length);
    text->bytes = (const char *)copy;
    return copy && transcode(raw, length, copy);
}

bool file_text_numbers(const char *text, size_t count, double *numbers) {
    /* A program that links the library may have set a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    if (!plain)
        return false;
    size_t found = 0;
    for (char *end = NULL; found < count; found++, text = end) {
        numbers[found] = strtod_l(text, &end, plain);
        if (end == text || isnan(numbers[found]) || !strchr(SPACES, *end))
            break;
    }
    freelocale(plain);
    return found == count && !text[strspn(text, SPACES)];
}
