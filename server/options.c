#include "server/options.h"

#include <ctype.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/complain.h"
#include "server/machine.h"
#include "server/setting.h"

/* A worker's arena keeps a chunk between requests; as much again lets it read and answer one. */
enum { LEAST_BYTES_A_WORKER = 2 * ARENA_CHUNK_BYTES };

/* Far above any use, and far enough below overflow for any product of two sizes. */
#define MOST_ITEMS 1e9
#define MOST_BYTES 1e15
#define MOST_SECONDS 1e6
#define LEAST_SECONDS 1e-3

static const char *const COMMANDS[] = {"serve",  "solve", "sets",   "batch",
                                       "health", "help",  "version"};

struct flag {
    const char *name, *placeholder;
    size_t offset;
    struct setting setting;
    const char *help;
};

#define AT(member) offsetof(struct options, member)

/* Those before FIRST_SOLVING_FLAG mean nothing without a server. */
enum { FIRST_SOLVING_FLAG = 9 };

// clang-format off
static const struct flag FLAGS[] = {
    {"host", "ADDRESS", AT(host), {.kind = SETTING_TEXT},
     "where to listen; 0.0.0.0 or :: for everywhere"},
    {"port", "N", AT(port), {SETTING_COUNT, 0, 65535},
     "0 picks a free one"},
    {"queue", "N", AT(queue), {SETTING_COUNT, 0, MOST_ITEMS},
     "requests that may wait for a worker"},
    {"max-connections", "N", AT(max_connections), {SETTING_COUNT, 1, 1e6},
     "open connections"},
    {"client-timeout", "SECONDS", AT(client_timeout), {SETTING_SECONDS, LEAST_SECONDS, MOST_SECONDS},
     "patience with an idle or slow client"},
    {"drain-delay", "SECONDS", AT(drain_delay), {SETTING_SECONDS, 0, MOST_SECONDS},
     "go on serving this long after SIGTERM"},
    {"token-file", "FILE", AT(token_file), {.kind = SETTING_TEXT},
     "require the bearer token in this file"},
    {"tls-cert", "FILE", AT(tls_cert), {.kind = SETTING_TEXT},
     "serve HTTPS with this PEM certificate chain"},
    {"tls-key", "FILE", AT(tls_key), {.kind = SETTING_TEXT},
     "the certificate's PEM private key"},
    [FIRST_SOLVING_FLAG] =
    {"workers", "N", AT(workers), {SETTING_COUNT, 1, 4096},
     "solver threads (the CPUs available)"},
    {"timeout", "SECONDS", AT(timeout), {SETTING_SECONDS, LEAST_SECONDS, MOST_SECONDS},
     "time for a request, its wait included"},
    {"solver", "NAME", AT(solver), {.kind = SETTING_SOLVER},
     "auto, planar or lp_solve, unless a request says"},
    {"robots", "DIR", AT(robots), {.kind = SETTING_TEXT},
     "load each NAME.urdf in this folder"},
    {"max-memory", "SIZE", AT(max_memory), {SETTING_BYTES, LEAST_BYTES_A_WORKER, MOST_BYTES},
     "for all requests at once (half of what there is)"},
    {"max-body", "SIZE", AT(max_body), {SETTING_BYTES, 1, MOST_BYTES},
     "bytes in a request"},
    {"max-batch", "N", AT(max_batch), {SETTING_COUNT, 1, MOST_ITEMS},
     "requests in a batch"},
    {"max-joints", "N", AT(capacity.joints), {SETTING_COUNT, 1, MOST_ITEMS},
     "joints in a path"},
    {"max-waypoints", "N", AT(capacity.waypoints), {SETTING_COUNT, 1, MOST_ITEMS},
     "waypoints in a path"},
    {"max-gridpoints", "N", AT(capacity.gridpoints), {SETTING_COUNT, 2, MOST_ITEMS},
     "points in a grid"},
    {"max-samples", "N", AT(capacity.samples), {SETTING_COUNT, 1, MOST_ITEMS},
     "samples in a trajectory"},
};
// clang-format on

enum { FLAG_COUNT = sizeof FLAGS / sizeof *FLAGS };

/* `workers` and `max_memory` depend on the machine, and are 0 until it is measured. */
static struct options defaults(void) {
    return (struct options){.host = "127.0.0.1",
                            .port = 8080,
                            .queue = 256,
                            .max_connections = 1024,
                            .client_timeout = 30,
                            .max_body = (size_t)512 << 20,
                            .max_batch = 10000,
                            .capacity = CAPACITY_DEFAULT,
                            .timeout = 60};
}

static bool takes_file(enum command command) {
    return command == COMMAND_SOLVE || command == COMMAND_SETS || command == COMMAND_BATCH;
}

/* Notes each flag's text in `given`, and leaves the other arguments from argv[optind] on. */
static bool read_flags(struct options *options, int argc, char **argv, const char **given) {
    enum { FIRST_CODE = 256 };
    struct option known[FLAG_COUNT + 3] = {[FLAG_COUNT] = {"help", no_argument, NULL, 'h'},
                                           {"version", no_argument, NULL, 'V'}};
    for (int i = 0; i < FLAG_COUNT; i++)
        known[i] = (struct option){FLAGS[i].name, required_argument, NULL, FIRST_CODE + i};
    optind = 0;
    for (int code, found = -1; (code = getopt_long(argc, argv, ":hV", known, &found)) != -1;
         found = -1) {
        if (code == ':')
            return complain("%s needs a value", argv[optind - 1]);
        const char *word = argv[optind - 1 - (code >= FIRST_CODE && optarg == argv[optind - 1])];
        if (code == '?' && strncmp(word, "--", 2) != 0)
            return complain("unknown option -%c; see retimer --help", optopt);
        /* An abbreviation could turn ambiguous in a later release. */
        size_t length = strcspn(word, "=");
        if (code == '?' || (found >= 0 && length != 2 + strlen(known[found].name)))
            return complain("unknown option %.*s; see retimer --help", (int)length, word);
        if (code >= FIRST_CODE)
            given[code - FIRST_CODE] = optarg;
        else
            options->command = code == 'h' ? COMMAND_HELP : COMMAND_VERSION;
    }
    return true;
}

static bool read_command(struct options *options, int count, char **words) {
    if (count == 0)
        return complain("name a command, such as 'serve' or 'solve FILE'; see retimer --help");
    size_t command = 0;
    while (strcmp(words[0], COMMANDS[command]) != 0)
        if (++command == sizeof COMMANDS / sizeof *COMMANDS)
            return complain("unknown command '%s'; see retimer --help", words[0]);
    options->command = (enum command)command;
    int expected = takes_file(options->command) ? 2 : 1;
    if (count < expected)
        return complain("%s needs a FILE, or - for standard input", words[0]);
    if (count > expected)
        return complain("unexpected argument '%s'; see retimer --help", words[expected]);
    options->request_file = expected == 2 ? words[1] : NULL;
    return true;
}

enum { NAME_SIZE = 48 };

static void name_variable(const struct flag *flag, char name[NAME_SIZE]) {
    (void)snprintf(name, NAME_SIZE, "RETIMER_%s", flag->name);
    for (char *letter = name; *letter; letter++)
        *letter = (char)(*letter == '-' ? '_' : toupper((unsigned char)*letter));
}

/* A flag's variable, whose name is left in `name`. NULL if it is unset or empty. */
static const char *find_variable(const struct flag *flag, char name[NAME_SIZE]) {
    name_variable(flag, name);
    const char *text = getenv(name);
    /* Kubernetes sets RETIMER_PORT=tcp://... in every pod beside a Service named retimer. */
    return text && *text && (flag->offset != AT(port) || !strstr(text, "://")) ? text : NULL;
}

/* It may be meant for a client, so it is no error. Kubernetes' own go unmentioned. */
static void mention_if_unknown(const char *assignment) {
    char given[NAME_SIZE];
    char name[NAME_SIZE];
    (void)snprintf(given, sizeof given, "%.*s", (int)strcspn(assignment, "="), assignment);
    bool known =
        strstr(given, "RETIMER_") != given || strstr(given, "_SERVICE_") || strstr(given, "_PORT");
    for (size_t i = 0; !known && i < FLAG_COUNT; i++) {
        name_variable(&FLAGS[i], name);
        known = strcmp(name, given) == 0;
    }
    if (!known)
        complain("warning: the variable %s is not an option; see retimer --help", given);
}

static bool apply_flags(struct options *options, const char **given) {
    for (size_t i = 0; i < FLAG_COUNT; i++) {
        const struct flag *flag = &FLAGS[i];
        char source[NAME_SIZE];
        (void)snprintf(source, sizeof source, "--%s", flag->name);
        if (i < FIRST_SOLVING_FLAG && takes_file(options->command)) {
            if (given[i])
                return complain("%s does not apply to %s", source, COMMANDS[options->command]);
            continue;
        }
        const char *text = given[i] ? given[i] : find_variable(flag, source);
        if (text && !setting_parse(flag->setting, source, text, (char *)options + flag->offset))
            return false;
    }
    return !options->tls_cert == !options->tls_key ||
           complain("--tls-cert and --tls-key must be given together");
}

static bool fit_machine(struct options *options) {
    struct machine machine = machine_within_cgroups(machine_whole(), "");
    /* The other half is for what the budget does not see: lp_solve, the allocator and sockets. */
    if (!options->max_memory)
        options->max_memory = machine.memory / 2;
    size_t affordable = options->max_memory / LEAST_BYTES_A_WORKER;
    if (!options->workers)
        options->workers = affordable && affordable < machine.cpus ? affordable : machine.cpus;
    return options->workers <= affordable ||
           complain("%zu workers need a --max-memory of at least %zuM", options->workers,
                    options->workers * (LEAST_BYTES_A_WORKER >> 20));
}

bool options_read(struct options *options, int argc, char **argv) {
    const char *given[FLAG_COUNT] = {0};
    *options = defaults();
    if (!read_flags(options, argc, argv, given))
        return false;
    if (options->command < COMMAND_HELP && !read_command(options, argc - optind, argv + optind))
        return false;
    for (char **variable = environ; options->command == COMMAND_SERVE && *variable; variable++)
        mention_if_unknown(*variable);
    return options->command >= COMMAND_HELP ||
           (apply_flags(options, given) && fit_machine(options));
}

void options_print_help(void) {
    enum { NAME_COLUMNS = 23 };
    puts("Usage: retimer COMMAND [OPTION]...\n"
         "Finds the fastest motion along a robot's path that keeps within its limits.\n\n"
         "Commands:\n"
         "  serve        answer requests over HTTP\n"
         "  solve FILE   print what POST /v1/retime answers; FILE may be - for standard input\n"
         "  sets FILE    the same for /v1/sets\n"
         "  batch FILE   the same for /v1/batch\n"
         "  health       exit with 0 if the server with the same options is alive\n\n"
         "Options for serve:");
    const struct options standard = defaults();
    for (size_t i = 0; i < FLAG_COUNT; i++) {
        const struct flag *flag = &FLAGS[i];
        if (i == FIRST_SOLVING_FLAG)
            puts("\nOptions for serve, solve, sets and batch:");
        printf("  --%s %-*s%s", flag->name, NAME_COLUMNS - (int)strlen(flag->name),
               flag->placeholder, flag->help);
        setting_print(flag->setting, (const char *)&standard + flag->offset);
        putchar('\n');
    }
    puts("\n  -h, --help                print this\n"
         "  -V, --version             print the version\n\n"
         "Defaults are in brackets. A SIZE may end in K, M or G. Each option is also a variable:\n"
         "--max-body is RETIMER_MAX_BODY. A flag wins over its variable.\n\n"
         "Exit status: 0 done, 1 failed, 2 bad option or file, 3 invalid request,\n"
         "4 infeasible or unbounded, 5 timed out, 6 a batch with some problems.");
}
