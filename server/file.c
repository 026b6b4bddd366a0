#include "server/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "server/complain.h"

enum { BLOCK_BYTES = 64 << 10, MAX_CREDENTIAL_BYTES = 1 << 20 };

static bool read_stream(FILE *stream, size_t most, struct buffer *contents) {
    do {
        char *room = buffer_reserve(contents, BLOCK_BYTES + 1);
        if (!room) {
            errno = ENOMEM;
            return false;
        }
        size_t count = fread(room, 1, BLOCK_BYTES, stream);
        room[count] = '\0';
        contents->length += count;
    } while (!feof(stream) && !ferror(stream) && contents->length <= most);
    return !ferror(stream);
}

bool file_read(const char *path, size_t most, struct buffer *contents) {
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    bool done = stream && read_stream(stream, most, contents);
    if (!done)
        complain("cannot read %s: %s", path, strerror(errno));
    if (stream && stream != stdin)
        (void)fclose(stream);
    return done;
}

bool file_read_credential(const char *path, struct buffer *contents) {
    return file_read(path, MAX_CREDENTIAL_BYTES, contents) &&
           (contents->length <= MAX_CREDENTIAL_BYTES ||
            complain("%s is too large to be a key, a certificate or a token", path));
}
