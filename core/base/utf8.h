/* Telling UTF-8 from other bytes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The length of the well-formed sequence that `left` bytes start with, or 0. `left` is not 0. */
static inline size_t utf8_character_size(const unsigned char *at, size_t left) {
    static const unsigned least_code[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (at[0] < 0x80)
        return 1;
    size_t size = (size_t)(at[0] >= 0xC0) + (at[0] >= 0xE0) + (at[0] >= 0xF0) + 1;
    if (size == 1 || size > left || at[0] > 0xF4)
        return 0;
    unsigned code = at[0] & (0x7FU >> size);
    for (size_t k = 1; k < size; k++) {
        if ((at[k] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[k] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least_code[size] && code <= 0x10FFFF && !surrogate ? size : 0;
}
