/* How a long-running server uses glibc's malloc. */
#pragma once

/* Left alone, glibc returns an answer's pages to the kernel and faults them in again for the next
 * one. After this, ordinary blocks are reused and only huge ones are returned. */
void allocator_keep_freed_memory(void);

/* Returns the free pages to the kernel, if a burst of work has left many. For idle moments. */
void allocator_release_surplus(void);
