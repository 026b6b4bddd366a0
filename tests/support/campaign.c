#include "tests/support/campaign.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "tests/support/api_client.h"

enum { MOST_KINDS = 32, SHOWN_OF_A_KIND = 20 };

struct tally {
    const char *fault;
    size_t count;
};

static uint64_t from_environment(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    return text && *text ? strtoull(text, NULL, 10) : otherwise;
}

static size_t count_one_more(struct tally *tallies, const char *fault) {
    size_t k = 0;
    while (k + 1 < MOST_KINDS && tallies[k].fault && strcmp(tallies[k].fault, fault) != 0)
        k++;
    tallies[k].fault = fault;
    return ++tallies[k].count;
}

size_t campaign_run(const struct instance_family *family, size_t count,
                    campaign_property *property) {
    uint64_t first = from_environment("PROPERTY_SEED", 1);
    count = from_environment("PROPERTY_COUNT", count);
    struct workspace workspace;
    workspace_init(&workspace, CAPACITY_DEFAULT, NULL);
    struct arena arena = {0};
    struct tally tallies[MOST_KINDS] = {{0}};
    size_t failures = 0;
    double slowest = 0;
    uint64_t slowest_seed = first;
    for (uint64_t seed = first; seed < first + count; seed++) {
        arena_reset(&arena);
        struct request request = family->make(&arena, seed);
        struct verdict verdict = {0};
        clock_t began = clock();
        bool holds = property(&workspace, &request, &verdict);
        double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
        slowest_seed = seconds > slowest ? seed : slowest_seed;
        slowest = fmax(seconds, slowest);
        if (holds)
            continue;
        failures++;
        if (count_one_more(tallies, verdict.fault) <= SHOWN_OF_A_KIND)
            print_message("%s seed %" PRIu64 ": %s: %s\n", family->name, seed, verdict.fault,
                          verdict.detail);
    }
    print_message("%zu %s instances, %zu failed; seed %" PRIu64 " took longest, %.2f s\n", count,
                  family->name, failures, slowest_seed, slowest);
    for (size_t k = 0; k < MOST_KINDS && tallies[k].fault; k++)
        print_message("%8zu %s\n", tallies[k].count, tallies[k].fault);
    if (failures)
        print_message("To see a request: make -s instance FAMILY=%s SEED=...\n", family->name);
    arena_free(&arena);
    workspace_free(&workspace);
    return failures;
}

void campaign_choose_tests(void) {
    const char *pattern = getenv("PROPERTY_TEST");
    if (pattern)
        cmocka_set_test_filter(pattern);
}
