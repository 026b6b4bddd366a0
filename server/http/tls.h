/* The server's certificate and key. */
#pragma once

#include "api/buffer.h"

/* GnuTLS's defaults, without the versions that RFC 8996 withdrew. */
#define TLS_PRIORITIES "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"

/* PEM texts that end in NUL. Zero-initialised, there is no TLS. */
struct tls {
    struct buffer certificate, key;
};

/* Reads both files, and checks that they belong together. Complains on failure. */
bool tls_load(struct tls *tls, const char *certificate_path, const char *key_path);
void tls_free(struct tls *tls);
