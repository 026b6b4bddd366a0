#include "core/base/arena.h"

#include <stdint.h>
#include <stdlib.h>

#if defined(__has_include) && __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)(address), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)(address), (void)(size))
#endif

enum { ALIGNMENT = 64 };

struct arena_chunk {
    struct arena_chunk *older;
    size_t capacity;
    _Alignas(ALIGNMENT) unsigned char bytes[];
};

bool budget_take(struct budget *budget, size_t bytes) {
    if (!budget)
        return true;
    size_t used = atomic_load(&budget->used);
    do {
        if (bytes > budget->limit - used)
            return false;
    } while (!atomic_compare_exchange_weak(&budget->used, &used, used + bytes));
    return true;
}

void budget_return(struct budget *budget, size_t bytes) {
    if (budget)
        atomic_fetch_sub(&budget->used, bytes);
}

/* An eighth is left for what connections hold. */
bool budget_could_never_fit(const struct budget *budget, size_t bytes) {
    return budget && bytes + budget->arenas * ARENA_CHUNK_BYTES > budget->limit - budget->limit / 8;
}

static bool add_chunk(struct arena *arena, size_t capacity) {
    if (!budget_take(arena->budget, capacity)) {
        arena->refused = capacity;
        return false;
    }
    struct arena_chunk *chunk = aligned_alloc(ALIGNMENT, sizeof *chunk + capacity);
    if (!chunk) {
        budget_return(arena->budget, capacity);
        return false;
    }
    chunk->older = arena->newest;
    chunk->capacity = capacity;
    ASAN_POISON_MEMORY_REGION(chunk->bytes, capacity);
    arena->newest = chunk;
    arena->used = 0;
    arena->held += capacity;
    return true;
}

static void drop_chunk(struct arena *arena) {
    struct arena_chunk *chunk = arena->newest;
    arena->newest = chunk->older;
    arena->held -= chunk->capacity;
    budget_return(arena->budget, chunk->capacity);
    free(chunk);
}

void *arena_take(struct arena *arena, size_t count, size_t size) {
    size_t wanted = 0;
    if (__builtin_mul_overflow(count, size, &wanted) || wanted > SIZE_MAX / 2) {
        arena->refused = SIZE_MAX / 2;
        return NULL;
    }
    size_t bytes = (wanted + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    /* The oldest chunk always has the usual size: it is the one that arena_reset keeps. */
    if (!arena->newest && !add_chunk(arena, ARENA_CHUNK_BYTES))
        return NULL;
    if (bytes > arena->newest->capacity - arena->used &&
        !add_chunk(arena, bytes > ARENA_CHUNK_BYTES ? bytes : ARENA_CHUNK_BYTES))
        return NULL;
    unsigned char *room = arena->newest->bytes + arena->used;
    arena->used += bytes;
    ASAN_UNPOISON_MEMORY_REGION(room, wanted);
    return room;
}

struct arena_mark arena_mark(const struct arena *arena) {
    return (struct arena_mark){arena->newest, arena->used};
}

void arena_rewind(struct arena *arena, struct arena_mark mark) {
    if (!arena->newest)
        return;
    while (arena->newest != mark.chunk && arena->newest->older)
        drop_chunk(arena);
    arena->used = mark.used;
    ASAN_POISON_MEMORY_REGION(arena->newest->bytes + mark.used,
                              arena->newest->capacity - mark.used);
}

void arena_reset(struct arena *arena) {
    arena_rewind(arena, (struct arena_mark){0});
    arena->refused = 0;
}

void arena_free(struct arena *arena) {
    while (arena->newest)
        drop_chunk(arena);
    arena->used = 0;
}
