/* Long runs of numbers as text, which is most of what a response costs. */
#pragma once

#include "core/base/lanes.h"

/* The most bytes that a number and its separator take, and how many more may be overwritten. */
enum { BULK_LENGTH = 27, BULK_SPARE = 16 };

/* As decimal_write. With `columns`, each row of that many numbers is followed by "],[" instead of a
 * comma. */
typedef char *bulk_writer(char *out, const double *values, size_t count, size_t columns,
                          size_t *nulls);
SIMD_DECLARE(bulk_writer, bulk_write);
