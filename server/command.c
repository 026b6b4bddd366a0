#include "server/command.h"

#include <stdio.h>

int command_main(int argc, char **argv) {
    struct options options;
    if (!options_read(&options, argc, argv))
        return STATUS_USAGE;
    switch (options.command) {
    case COMMAND_HELP:
        options_print_help();
        return STATUS_OK;
    case COMMAND_VERSION:
        puts("retimer " RETIMER_VERSION);
        return STATUS_OK;
    case COMMAND_SERVE:
        return (int)command_serve(&options);
    case COMMAND_HEALTH:
        return (int)command_health(&options);
    default:
        return (int)command_solve(&options);
    }
}
