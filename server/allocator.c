#include "server/allocator.h"

#include <malloc.h>

/* Both are above an arena's chunk, so that a request of a few chunks reuses them too. */
enum { HUGE_BLOCK_BYTES = 16 << 20, KEPT_BYTES = 32 << 20 };

void allocator_keep_freed_memory(void) {
    (void)mallopt(M_MMAP_THRESHOLD, HUGE_BLOCK_BYTES);
    (void)mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
}

void allocator_release_surplus(void) {
    if (mallinfo2().fordblks > KEPT_BYTES)
        (void)malloc_trim(0);
}
