#include "server/machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct machine machine_whole(void) {
    cpu_set_t mask;
    long cpus = sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask)
                                                              : sysconf(_SC_NPROCESSORS_ONLN);
    return (struct machine){.cpus = cpus > 0 ? (size_t)cpus : 1,
                            .memory =
                                (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE)};
}

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The first or second number in a file. NAN for a missing file, "max" or -1, which set no limit. */
static double read_limit(const char *folder, const char *name, bool second) {
    char line[64] = "";
    FILE *file = open_in(folder, name);
    if (!file)
        return NAN;
    const char *text = fgets(line, sizeof line, file);
    (void)fclose(file);
    if (text && second)
        text = strchr(text, ' ');
    double value = text ? strtod(text, NULL) : 0;
    return value > 0 ? value : NAN;
}

static void lower(size_t *amount, double limit) {
    if (limit < (double)*amount)
        *amount = (size_t)ceil(limit);
}

static void apply_group(struct machine *machine, const char *folder) {
    lower(&machine->cpus,
          read_limit(folder, "cpu.max", false) / read_limit(folder, "cpu.max", true));
    lower(&machine->cpus, read_limit(folder, "cpu.cfs_quota_us", false) /
                              read_limit(folder, "cpu.cfs_period_us", false));
    lower(&machine->memory, read_limit(folder, "memory.max", false));
    lower(&machine->memory, read_limit(folder, "memory.limit_in_bytes", false));
}

/* `line` is "NUMBER:CONTROLLERS:/GROUP". A container may see its own group at the top of the tree
 * and yet be told the host's name for it, which the walk upward covers too. */
static void apply_hierarchy(struct machine *machine, const char *root, char *line) {
    (void)strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    char *group = strsep(&line, "\n");
    while (group) {
        char folder[PATH_MAX];
        if (snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group) <
            PATH_MAX)
            apply_group(machine, folder);
        char *last_part = strrchr(group, '/');
        if (!last_part)
            return;
        *last_part = '\0';
    }
}

struct machine machine_within_cgroups(struct machine machine, const char *root) {
    FILE *groups = open_in(root, "proc/self/cgroup");
    if (!groups)
        return machine;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, groups))
        apply_hierarchy(&machine, root, line);
    (void)fclose(groups);
    return machine;
}
