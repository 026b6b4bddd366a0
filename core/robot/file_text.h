/* What the readers of robot files share: their encodings, and their numbers. */
#pragma once

#include "core/base/workspace.h"

struct file_text {
    const char *bytes;
    size_t length;
    bool utf16; /* otherwise UTF-8 */
};

/* Goes by the bytes, since editors change a file's encoding and leave its declaration. UTF-16 is
 * left to the parser. In anything else, a byte that is no part of a UTF-8 character is taken as
 * Latin-1, and the result may be a copy in the arena. */
bool file_text_decode(struct workspace *workspace, const char *bytes, size_t length,
                      struct file_text *text);

/* Reads exactly `count` numbers between spaces, in any locale. They may be infinite, but not NaN.
 */
bool file_text_numbers(const char *text, size_t count, double *numbers);
