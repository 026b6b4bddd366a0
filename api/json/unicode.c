#include "api/json/unicode.h"

#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_BITS = 0x3FF,
};

/* The least code point that needs so many bytes of UTF-8. */
static const uint32_t least_code_point[] = {0, 0, 0x80, 0x800, 0x10000};

static bool is_surrogate(uint32_t unit, uint32_t kind) {
    return (unit & ~(uint32_t)SURROGATE_BITS) == kind;
}

static unsigned char *utf8_write(unsigned char *out, uint32_t code) {
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = 4;
    while (code < least_code_point[length])
        length--;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (unsigned char)(0x80 | (code & 0x3F));
    out[0] = (unsigned char)(lead[length] | code);
    return out + length;
}

static uint32_t utf16_unit(struct text text, size_t index, bool big_endian) {
    const unsigned char *bytes = (const unsigned char *)text.bytes + 2 * index;
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

static bool decode_utf16(struct workspace *workspace, struct text *text, bool big_endian) {
    size_t units = text->length / 2, room = 1;
    for (size_t i = 0; i < units; i++)
        room += utf16_unit(*text, i, big_endian) < 0x80 ? 1 : 3;
    unsigned char *start = TAKE(workspace, unsigned char, room), *out = start;
    if (!start)
        return false;
    for (size_t i = 0; i < units; i++) {
        uint32_t code = utf16_unit(*text, i, big_endian);
        if (is_surrogate(code, HIGH_SURROGATE) && i + 1 < units &&
            is_surrogate(utf16_unit(*text, i + 1, big_endian), LOW_SURROGATE)) {
            uint32_t low = utf16_unit(*text, ++i, big_endian) & SURROGATE_BITS;
            code = least_code_point[4] + ((code & SURROGATE_BITS) << 10 | low);
        }
        out = utf8_write(out, code);
    }
    if (text->length % 2)
        *out++ = 0xFF; /* half a unit; no UTF-8 holds this byte */
    *text = (struct text){(const char *)start, (size_t)(out - start)};
    return true;
}

/* JSON starts with an ASCII character, so even without a mark the first unit shows the order. */
static bool is_utf16(struct text text, bool big_endian) {
    if (text.length < 2)
        return false;
    uint32_t first = utf16_unit(text, 0, big_endian);
    return first == BYTE_ORDER_MARK || (first > 0 && first < 0x80);
}

bool text_decode(struct workspace *workspace, struct text *text) {
    bool big_endian = is_utf16(*text, true);
    if ((big_endian || is_utf16(*text, false)) && !decode_utf16(workspace, text, big_endian))
        return false;
    if (text->length >= 3 && memcmp(text->bytes, "\xEF\xBB\xBF", 3) == 0)
        *text = (struct text){text->bytes + 3, text->length - 3};
    return true;
}
