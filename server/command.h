/* The `retimer` program: one function for each of its commands. */
#pragma once

#include "server/options.h"

/* Scripts depend on these values. */
enum exit_status {
    STATUS_OK = 0,
    STATUS_FAILED = 1,    /* through no fault of the request; for `health`, an unhealthy server */
    STATUS_USAGE = 2,     /* a bad option, or a file that cannot be used */
    STATUS_INVALID = 3,   /* the request is malformed, invalid or too large */
    STATUS_NO_MOTION = 4, /* it is infeasible or unbounded */
    STATUS_TIMEOUT = 5,
    STATUS_PARTIAL = 6, /* a batch was answered, and some of its results are problems */
};

/* Reads the options and runs the command that they name. */
int command_main(int argc, char **argv);

/* Serves HTTP until SIGTERM or SIGINT, and then until every accepted request is answered. */
enum exit_status command_serve(const struct options *options);

/* `solve`, `sets` and `batch`: answers the request in a file on standard output. */
enum exit_status command_solve(const struct options *options);

/* Asks the server that was started with the same options for /healthz. */
enum exit_status command_health(const struct options *options);
