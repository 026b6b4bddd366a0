#include "server/http/token.h"

#include <ctype.h>
#include <gnutls/crypto.h>
#include <string.h>

#include "server/complain.h"
#include "server/file.h"

/* Digests the one word in a text. False if there is none, or anything else but space. */
static bool digest_word(const char *text, size_t length, unsigned char *digest) {
    const char *end = text + length;
    while (text < end && isspace((unsigned char)*text))
        text++;
    while (text < end && isspace((unsigned char)end[-1]))
        end--;
    for (const char *letter = text; letter < end; letter++)
        if (!isgraph((unsigned char)*letter))
            return false;
    return text < end &&
           gnutls_hash_fast(GNUTLS_DIG_SHA256, text, (size_t)(end - text), digest) == 0;
}

static bool digest_file(const struct buffer *file, unsigned char *digest) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    size_t mark = strlen(byte_order_mark);
    size_t start = strncmp(file->bytes, byte_order_mark, mark) == 0 ? mark : 0;
    return digest_word(file->bytes + start, file->length - start, digest);
}

bool token_load(struct token *token, const char *path) {
    struct buffer file = {0};
    token->required = true;
    bool loaded = file_read_credential(path, &file) &&
                  (digest_file(&file, token->digest) ||
                   complain("%s must hold one token of ASCII characters without spaces, saved as "
                            "ASCII or UTF-8",
                            path));
    buffer_free(&file);
    return loaded;
}

bool token_admits(const struct token *token, const char *authorization) {
    static const char scheme[] = "Bearer ";
    if (!token->required)
        return true;
    if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0)
        return false;
    const char *offered = authorization + strlen(scheme);
    unsigned char digest[TOKEN_DIGEST_BYTES];
    return digest_word(offered, strlen(offered), digest) &&
           gnutls_memcmp(digest, token->digest, sizeof digest) == 0;
}
