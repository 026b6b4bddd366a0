/* Lists of numbers, nested to a known shape. The conventions are those of node.h. */
#pragma once

#include "api/read/node.h"

enum { MAX_RANK = 3 };

struct axis {
    size_t length;   /* 0 to take it from the first list at this depth, which may not be empty */
    const char *per; /* what there is one item for: "joint" */
};

struct shape {
    size_t rank;
    struct axis axes[MAX_RANK];
    enum sign sign;
    double null_value; /* what null stands for: an infinity, or 0 if null is not allowed */
};

/* How deeply lists are nested here, going by their first items. */
size_t array_rank(const struct node *node);

/* Checks the length of every list, and completes the shape. Allocates nothing. */
bool array_measure(const struct node *node, struct shape *shape);

/* Copies a measured array, row by row. */
bool array_copy(const struct node *node, const struct shape *shape, double *values);

/* Measures, and copies into the workspace's arena. */
bool array_read(const struct node *node, struct shape *shape, const double **values);

/* For a shape of rank 1 with a given length: the list, or one value that stands for all of it. */
bool array_read_or_repeat(const struct node *node, struct shape shape, const double **values);

/* A number, or [least, most]; neither may be negative. `open_ended` lets null stand for `most`. */
bool array_read_range(const struct node *node, bool open_ended, struct range *range);
