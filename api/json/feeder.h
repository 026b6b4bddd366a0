/* Hands a text to jansson, all but the insides of its lists of numbers. Those are nearly all of a
 * request, and are read here many times faster; the tree is the same. */
#pragma once

#include <jansson.h>

#include "api/json/unicode.h"

/* Zero-initialised but for the first two. */
struct feeder {
    struct workspace *workspace;
    struct text text;
    size_t offset;     /* of the next byte to hand over */
    size_t run_end;    /* just inside the next list */
    size_t withheld;   /* bytes before `offset` that jansson has not seen */
    size_t clock_read; /* the offset at which the deadline was last checked */
    json_t *lists;     /* those that jansson sees as empty, in the order of the text */
    size_t placed;     /* how many of them are in the tree */
};

/* NULL if the text is not JSON. Once the deadline has passed the text ends early, with a fault.
 * jansson's allocator must neither fail nor need its memory freed. */
json_t *feeder_parse(struct feeder *feeder, json_error_t *error);
