/* The common part of the timed programs, in C and C++.
 *
 * Each takes a number of rounds as its first argument, and one JSON request a line on standard
 * input. A round runs every request once, so that no processor learns one request's branches. For
 * each request the program prints a line of JSON with the nanoseconds of each round. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_REQUESTS = 64, MOST_ROUNDS = 1000 };

/* Runs a request and returns its time. On the last round it may print further members, each with a
 * comma after it. */
typedef int64_t timed_run(const char *request, size_t length, FILE *last_round);

static inline int64_t stopwatch_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000 + now.tv_nsec;
}

__attribute__((noreturn)) static inline void stopwatch_fail(const char *why) {
    (void)fprintf(stderr, "%s\n", why);
    _Exit(1);
}

static inline void stopwatch_run(const char *rounds_argument, timed_run *run) {
    static char *requests[MOST_REQUESTS];
    static ssize_t lengths[MOST_REQUESTS];
    static int64_t times[MOST_REQUESTS][MOST_ROUNDS];
    size_t rounds = rounds_argument ? strtoul(rounds_argument, NULL, 10) : 0;
    if (rounds < 1 || rounds > MOST_ROUNDS)
        stopwatch_fail("The first argument is a number of rounds, from 1 to 1,000.");
    size_t count = 0;
    for (; count < MOST_REQUESTS; count++) {
        size_t room = 0;
        lengths[count] = getline(&requests[count], &room, stdin);
        if (lengths[count] <= 0)
            break;
    }
    for (size_t round = 0; round + 1 < rounds; round++)
        for (size_t i = 0; i < count; i++)
            times[i][round] = run(requests[i], (size_t)lengths[i], NULL);
    for (size_t i = 0; i < count; i++) {
        printf("{");
        times[i][rounds - 1] = run(requests[i], (size_t)lengths[i], stdout);
        for (size_t round = 0; round < rounds; round++)
            printf("%s%lld", round ? "," : "\"ns\":[", (long long)times[i][round]);
        printf("]}\n");
    }
}
