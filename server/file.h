/* The files that the command line names. */
#pragma once

#include "api/buffer.h"

/* Appends a file ("-" is standard input) to `contents`, followed by a NUL that is not counted. It
 * stops soon after `most` bytes, so a greater length means that the file is too large. Complains on
 * failure. The caller frees `contents` either way. */
bool file_read(const char *path, size_t most, struct buffer *contents);

/* The same for a key, a certificate or a token. Being too large for one is a failure. */
bool file_read_credential(const char *path, struct buffer *contents);
