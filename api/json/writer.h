/* JSON written straight into a buffer, with no tree in between.
 *
 * Each value is written with a comma after it, and closing a list or an object takes the last comma
 * back. `key` is NULL for the items of a list and for the root; keys are not escaped. */
#pragma once

#include "api/buffer.h"
#include "api/json/unicode.h"

/* Zero-initialised but for `buffer`. A caller checks buffer->failed and `not_finite` at the end. */
struct writer {
    struct buffer *buffer;
    size_t not_finite; /* numbers that had to be finite and were not; they stand as null */
};

/* `bracket` is one of { [ and then of } ]. */
void write_open(struct writer *writer, const char *key, char bracket);
void write_close(struct writer *writer, char bracket);

/* Replaces the last comma: with a line end after the root, or after a row of CSV. */
void write_line_end(struct writer *writer, const char *ending);

/* A value that is JSON already, such as "null". */
void write_literal(struct writer *writer, const char *key, const char *json);
void write_integer(struct writer *writer, const char *key, uint64_t value);
void write_number(struct writer *writer, const char *key, double value);

/* Any bytes: whatever is not UTF-8 becomes U+FFFD. */
void write_text(struct writer *writer, const char *key, struct text text);
void write_string(struct writer *writer, const char *key, const char *string);
void write_strings(struct writer *writer, const char *key, const char *const *strings,
                   size_t count);

/* Numbers, or rows of them, with no brackets around the whole; and the same as a list. */
void write_run(struct writer *writer, const double *values, size_t count);
void write_run_of_rows(struct writer *writer, const double *values, size_t rows, size_t columns);
void write_numbers(struct writer *writer, const char *key, const double *values, size_t count);
void write_rows(struct writer *writer, const char *key, const double *values, size_t rows,
                size_t columns);

/* A list in which null is meant: it stands for whatever is not finite. */
void write_bounds(struct writer *writer, const char *key, const double *values, size_t count);

/* [least, most], or null if the range is empty. */
void write_range(struct writer *writer, const char *key, struct range range);

/* Writes nothing for -1, which stands for "does not apply". */
void write_index(struct writer *writer, const char *key, long index);
