/* Counts of answers by their code. */
#pragma once

#include <stdint.h>
#include <string.h>

struct code_count {
    const char *code; /* static; NULL while the entry is unused */
    unsigned status;
    uint64_t count;
};

/* Zero-initialised. There is room for more codes than the server has. */
enum { MAX_OUTCOMES = 20 };
struct outcomes {
    struct code_count items[MAX_OUTCOMES];
};

static inline void outcomes_add(struct outcomes *outcomes, struct code_count added) {
    for (struct code_count *item = outcomes->items; item < outcomes->items + MAX_OUTCOMES; item++)
        if (!item->code || strcmp(item->code, added.code) == 0) {
            added.count += item->count;
            *item = added;
            return;
        }
}
