/* What this process may use of the machine. */
#pragma once

#include <stddef.h>

struct machine {
    size_t cpus;   /* at least 1 */
    size_t memory; /* bytes */
};

/* The CPUs of the affinity mask and the physical memory, before any control group's limits. */
struct machine machine_whole(void);

/* Lowers both to the limits of the process's control groups, version 1 or 2, and of their parents.
 * /proc and /sys are looked for under `root`. A fractional CPU quota is rounded up. */
struct machine machine_within_cgroups(struct machine machine, const char *root);
