/* A growing run of bytes, charged to a budget. It outlives any workspace. */
#pragma once

#include "core/base/arena.h"

/* Zero-initialised but for `budget`, which may be NULL. Once an append fails, `failed` stays set
 * and later appends do nothing, so a writer checks only at the end. */
struct buffer {
    struct budget *budget;
    char *bytes;
    size_t length, capacity;
    bool failed;
    size_t refused; /* the bytes that the budget would not give, if that was the failure */
};

/* Room for `count` more bytes at bytes + length, which the caller then advances; NULL if none. */
char *buffer_reserve(struct buffer *buffer, size_t count);
bool buffer_append(struct buffer *buffer, const void *bytes, size_t count);

/* Returns the memory to the budget, and leaves the buffer empty and usable. */
void buffer_free(struct buffer *buffer);
