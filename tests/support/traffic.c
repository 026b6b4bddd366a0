#include "tests/support/traffic.h"

#include <curl/curl.h>
#include <err.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CLIENTS = 256 };

static const double VELOCITY = 2, ACCELERATION = 4;

/* Always long enough to reach full speed. */
static double distance_of(size_t number) {
    return 1.5 + (double)(number % 997) / 128;
}

struct traffic_text traffic_move(size_t number, const char *more_fields) {
    struct traffic_text request;
    (void)snprintf(request.text, sizeof request.text,
                   "{\"id\":\"%zu\",\"path\":{\"waypoints\":[[0,0],[%.17g,0.25]]},"
                   "\"limits\":{\"velocity\":%g,\"acceleration\":%g}%s}",
                   number, distance_of(number), VELOCITY, ACCELERATION, more_fields);
    return request;
}

bool traffic_move_is_right(const json_t *result, size_t number) {
    const char *id = json_string_value(json_object_get(result, "id"));
    double least = distance_of(number) / VELOCITY + VELOCITY / ACCELERATION;
    double ratio = json_number_value(json_object_get(result, "duration")) / least;
    return id && strtoul(id, NULL, 10) == number && ratio >= 1 - 1e-9 && ratio <= 1.005;
}

void traffic_run(size_t clients, void *(*client)(void *shared), void (*meanwhile)(void *shared),
                 void *shared) {
    pthread_t threads[MAX_CLIENTS];
    /* Both libraries would otherwise start themselves on first use, which is not thread-safe. */
    curl_global_init(CURL_GLOBAL_DEFAULT);
    json_object_seed(0);
    for (size_t i = 0; i < clients; i++)
        if (i == MAX_CLIENTS || pthread_create(&threads[i], NULL, client, shared) != 0)
            errx(EXIT_FAILURE, "cannot start %zu clients", clients);
    if (meanwhile)
        meanwhile(shared);
    for (size_t i = 0; i < clients; i++)
        pthread_join(threads[i], NULL);
    curl_global_cleanup();
}

size_t traffic_count(int argc, char **argv) {
    size_t count = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
    if (!count)
        errx(EXIT_FAILURE, "usage: %s COUNT", argv[0]);
    return count;
}

size_t traffic_occurrences(const char *text, const char *part) {
    size_t count = 0;
    const char *end = text + strlen(text);
    for (; (text = memmem(text, (size_t)(end - text), part, strlen(part))); text++)
        count++;
    return count;
}
