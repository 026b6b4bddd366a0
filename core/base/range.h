/* Closed intervals of real numbers. */
#pragma once

#include <math.h>
#include <stdbool.h>

/* Either bound may be infinite. Empty unless least <= most. */
struct range {
    double least, most;
};

#define RANGE_EMPTY ((struct range){INFINITY, -INFINITY})
#define RANGE_ALL ((struct range){-INFINITY, INFINITY})
#define RANGE_NON_NEGATIVE ((struct range){0, INFINITY})

/* One instruction each, which fmin and fmax are not. A NaN in `a` gives `b`. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline bool range_is_empty(struct range range) {
    return !(range.least <= range.most);
}

static inline struct range range_meet(struct range a, struct range b) {
    return (struct range){greater(a.least, b.least), lesser(a.most, b.most)};
}

static inline double range_clamp(struct range range, double value) {
    return greater(lesser(value, range.most), range.least);
}

static inline struct range range_including(struct range range, double value) {
    return (struct range){lesser(value, range.least), greater(value, range.most)};
}
