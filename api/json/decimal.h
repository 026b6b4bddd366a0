/* Numbers to and from decimal text. They are written as the shortest decimals that read back to the
 * same bits, always with a point, so that typed clients see a real: 0.25, 3.0, 1.5e-9. */
#pragma once

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most that a number and its comma take. A shorter one may still overwrite so many bytes. */
enum { DECIMAL_LENGTH = 25 };

/* Writes a value with a comma after it, and returns the end. One that is not finite is written as
 * null and counted in `nulls`. */
char *decimal_write(char *out, double value, size_t *nulls);

/* Reads the JSON number at `text`, and returns its end. NULL if there is none, or it overflows. */
const char *decimal_read(const char *text, const char *end, double *value);

#ifdef __cplusplus
}
#endif
