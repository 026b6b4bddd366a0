/* Prints a seeded instance as a JSON request, for `retimer solve` or a bug report. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/instance.h"

int main(int argc, char **argv) {
    const struct instance_family *const families[] = {&PAPER_INSTANCES, &AWKWARD_INSTANCES,
                                                      &DEFAULT_GRID_INSTANCES, &JERK_INSTANCES,
                                                      &TIDY_INSTANCES};
    for (size_t k = 0; argc == 3 && k < sizeof families / sizeof families[0]; k++) {
        if (strcmp(argv[1], families[k]->name) != 0)
            continue;
        struct arena arena = {0};
        struct request request = families[k]->make(&arena, strtoull(argv[2], NULL, 10));
        char *text = instance_json(&request, true);
        bool printed = text && fputs(text, stdout) >= 0;
        free(text);
        arena_free(&arena);
        return !printed;
    }
    (void)fputs("usage: print_instance paper|awkward|default-grid|jerk|tidy SEED\n", stderr);
    return 2;
}
