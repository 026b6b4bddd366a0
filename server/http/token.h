/* The optional bearer token. */
#pragma once

#include <stdbool.h>

enum { TOKEN_DIGEST_BYTES = 32 };

/* Zero-initialised, it admits everyone. */
struct token {
    bool required;
    unsigned char digest[TOKEN_DIGEST_BYTES];
};

/* The file holds one word of visible ASCII; space around it is dropped. Complains on failure. */
bool token_load(struct token *token, const char *path);

/* Judges an Authorization header, which may be NULL. The time taken says nothing about the token,
 * not even its length. */
bool token_admits(const struct token *token, const char *authorization);
