/* Quick looks at the punctuation of JSON text, before anything is allocated for it. They take the
 * text to be well formed, which the parser checks afterwards. */
#pragma once

#include "api/json/unicode.h"

/* Both count from 1, and columns are in characters. */
struct location {
    size_t line, column;
};

#define LOCATION_START ((struct location){1, 1})

/* Where a text ends, if it starts at `start`. */
struct location location_after(struct location start, struct text text);

/* Requests in their envelopes nest about ten deep. */
enum { MAX_DEPTH = 64 };

struct census {
    size_t values, lists, objects; /* in the text up to `end` */
    size_t end;                    /* the text's length, or where it nests too deep */
};

struct census scan_census(struct text text);

/* The offset of the first byte from `at` on that is not white space, or else the text's length. */
size_t scan_space(struct text text, size_t at);

/* The offset just inside the next list, from an `at` outside strings, or else the text's length. */
size_t scan_next_list(struct text text, size_t at);

/* The offset just inside the first list among the members of the root object; 0 if there is none.
 */
size_t scan_first_list(struct text text);

enum scan_step { SCAN_ITEM, SCAN_LIST_END, SCAN_BROKEN };

/* Finds the item at `offset` in a list, and moves past it and its comma. At the list's end,
 * `offset` is left on the closing bracket. */
enum scan_step scan_item(struct text text, size_t *offset, struct text *item);
