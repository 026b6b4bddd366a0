/* Scratch memory that is released all at once, and reused from one request to the next. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* A bound on the bytes held by everything that draws on it, across threads. */
struct budget {
    size_t limit;
    atomic_size_t used;
    size_t arenas; /* how many draw on it and last; each keeps a chunk while it is idle */
};

/* False, with nothing taken, if the bytes do not fit. A NULL budget is unlimited. */
bool budget_take(struct budget *budget, size_t bytes);
void budget_return(struct budget *budget, size_t bytes);

/* Whether so many bytes, beside the chunks of idle arenas, would not fit even if nothing else were
 * going on. */
bool budget_could_never_fit(const struct budget *budget, size_t bytes);

/* The chunk that an arena keeps. Pages are committed when first touched, so an idle one costs
 * little.
 */
enum { ARENA_CHUNK_BYTES = 8 << 20 };

/* Zero-initialised, an arena is empty and has no budget. */
struct arena {
    struct budget *budget;
    struct arena_chunk *newest;
    size_t used;    /* bytes handed out from the newest chunk */
    size_t held;    /* bytes in all chunks */
    size_t refused; /* bytes of the last chunk that the budget refused; 0 after a reset */
};

struct arena_mark {
    struct arena_chunk *chunk;
    size_t used;
};

/* Uninitialised room for `count` items, aligned for any vector. NULL only if memory or the budget
 * is exhausted. */
void *arena_take(struct arena *arena, size_t count, size_t size);

/* Rewinding releases everything taken since the mark. */
struct arena_mark arena_mark(const struct arena *arena);
void arena_rewind(struct arena *arena, struct arena_mark mark);

/* Releases everything, but keeps enough memory for an ordinary request to allocate nothing. */
void arena_reset(struct arena *arena);
void arena_free(struct arena *arena);
