/* The command line, and the RETIMER_* variables that stand behind it. */
#pragma once

#include "api/api.h"

enum command {
    COMMAND_SERVE,
    COMMAND_SOLVE,
    COMMAND_SETS,
    COMMAND_BATCH,
    COMMAND_HEALTH,
    COMMAND_HELP,
    COMMAND_VERSION,
};

/* Texts point into the arguments or the environment, and are NULL if not given. */
struct options {
    enum command command;
    const char *request_file;

    const char *host;
    size_t port, queue, max_connections;
    double client_timeout, drain_delay;
    const char *token_file, *tls_cert, *tls_key;

    size_t workers, max_body, max_memory, max_batch;
    struct capacity capacity;
    double timeout;
    enum solver_kind solver;
    const char *robots;
};

/* A flag wins over its variable, and a variable over the default. Complains on failure. */
bool options_read(struct options *options, int argc, char **argv);

void options_print_help(void);
