#include "server/http/tls.h"

#include <gnutls/gnutls.h>

#include "server/complain.h"
#include "server/file.h"

static gnutls_datum_t as_datum(const struct buffer *pem) {
    return (gnutls_datum_t){(unsigned char *)pem->bytes, (unsigned)pem->length};
}

/* libmicrohttpd would refuse a bad pair too, but without saying why. */
static int try_pair(const struct tls *tls) {
    gnutls_certificate_credentials_t credentials = NULL;
    int outcome = gnutls_certificate_allocate_credentials(&credentials);
    if (outcome < 0)
        return outcome;
    const gnutls_datum_t certificate = as_datum(&tls->certificate);
    const gnutls_datum_t key = as_datum(&tls->key);
    outcome =
        gnutls_certificate_set_x509_key_mem(credentials, &certificate, &key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(credentials);
    return outcome;
}

bool tls_load(struct tls *tls, const char *certificate_path, const char *key_path) {
    if (!file_read_credential(certificate_path, &tls->certificate) ||
        !file_read_credential(key_path, &tls->key))
        return false;
    int outcome = try_pair(tls);
    return outcome >= 0 ||
           complain("%s and %s are not a PEM certificate and its unencrypted key: %s",
                    certificate_path, key_path, gnutls_strerror(outcome));
}

void tls_free(struct tls *tls) {
    buffer_free(&tls->certificate);
    buffer_free(&tls->key);
}
