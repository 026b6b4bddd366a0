#include "api/buffer.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_CAPACITY = 1024 };

static bool grow(struct buffer *buffer, size_t count) {
    if (count > SIZE_MAX / 4 - buffer->length)
        return false;
    size_t capacity = buffer->capacity ? buffer->capacity + buffer->capacity / 2 : LEAST_CAPACITY;
    if (capacity < buffer->length + count)
        capacity = buffer->length + count;
    size_t extra = capacity - buffer->capacity;
    if (!budget_take(buffer->budget, extra)) {
        buffer->refused = extra;
        return false;
    }
    char *bytes = realloc(buffer->bytes, capacity);
    if (!bytes) {
        budget_return(buffer->budget, extra);
        return false;
    }
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

char *buffer_reserve(struct buffer *buffer, size_t count) {
    if (!buffer->failed && (!buffer->bytes || count > buffer->capacity - buffer->length))
        buffer->failed = !grow(buffer, count);
    return buffer->failed ? NULL : buffer->bytes + buffer->length;
}

bool buffer_append(struct buffer *buffer, const void *bytes, size_t count) {
    char *room = buffer_reserve(buffer, count);
    if (!room)
        return false;
    if (count)
        memcpy(room, bytes, count);
    buffer->length += count;
    return true;
}

void buffer_free(struct buffer *buffer) {
    budget_return(buffer->budget, buffer->capacity);
    free(buffer->bytes);
    *buffer = (struct buffer){.budget = buffer->budget};
}
