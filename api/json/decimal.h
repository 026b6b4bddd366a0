/* Numbers as the shortest decimals that read back to the same bits. A point or an exponent is
 * always there, so that typed clients see a real: 0.25, 3.0, 1.5e-9. */
#pragma once

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    DECIMAL_LENGTH = 25, /* the most that a number and its comma take */
    DECIMAL_SPILL = 8,   /* bytes beyond those that may be overwritten */
};

/* Writes each value with a comma after it, and returns the end. A value that is not finite is
 * written as null and counted in `nulls`. */
char *decimal_write(char *out, const double *values, size_t count, size_t *nulls);

#ifdef __cplusplus
}
#endif
