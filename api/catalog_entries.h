/* What a catalog holds, for the code that loads it and the code that describes it. */
#pragma once

#include "api/catalog.h"
#include "core/robot/robot.h"

struct catalog_entry {
    const char *name; /* of its file, without ".urdf" */
    struct robot *robot;
    const char *limits_file; /* NULL without one */
};

struct catalog {
    struct workspace workspace; /* its arena holds everything */
    size_t count;
    struct catalog_entry *entries; /* by name */
};

/* NULL if there is none. `catalog` may be NULL. */
const struct catalog_entry *catalog_entry(const struct catalog *catalog, const char *name);
