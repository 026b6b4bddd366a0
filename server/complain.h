#pragma once

#include "core/base/workspace.h"

/* Prints "retimer: ..." as one line on standard error, whatever the arguments hold. Returns false,
 * so that a caller can `return complain(...)`. */
bool complain(const char *format, ...) PRINTF_LIKE(1);
