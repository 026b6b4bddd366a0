/* What the load tests share: numbered requests whose answers are known, and client threads. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

struct traffic_text {
    char text[512];
};

/* A straight move with its own id and length, so that an answer meant for another request is wrong
 * for this one. `more_fields` is "" or starts with a comma. */
struct traffic_text traffic_move(size_t number, const char *more_fields);

/* Whether a result has that id, and a duration from the closed form's to 0.5% above it. */
bool traffic_move_is_right(const json_t *result, size_t number);

/* Runs `client` on this many threads and `meanwhile` (optional) on the caller's, and waits. */
void traffic_run(size_t clients, void *(*client)(void *shared), void (*meanwhile)(void *shared),
                 void *shared);

/* The program's one argument, a positive count. Ends the program if there is none. */
size_t traffic_count(int argc, char **argv);

size_t traffic_occurrences(const char *text, const char *part);
