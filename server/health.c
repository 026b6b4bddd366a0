/* A client just large enough for one GET. libcurl would do it, but would add its thirty libraries
 * to every server's memory and to the image. */
#include <errno.h>
#include <gnutls/gnutls.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "server/command.h"
#include "server/complain.h"
#include "server/http/address.h"

enum { PATIENCE_SECONDS = 3 };

static const char REQUEST[] =
    "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
static const char HEALTHY[] = "HTTP/1.1 200 ";

/* Both ways of asking read the whole answer, so that the server sees a client that was served. */
struct answer {
    char text[2048];
    size_t length;
};

static void ask_plainly(int socket, struct answer *answer) {
    ssize_t count = send(socket, REQUEST, strlen(REQUEST), MSG_NOSIGNAL);
    while (count > 0 && (count = recv(socket, answer->text + answer->length,
                                      sizeof answer->text - answer->length, 0)) > 0)
        answer->length += (size_t)count;
}

/* The certificate is not verified: it names the service, not loopback, and no secret is sent. */
static void ask_over_tls(int socket, struct answer *answer) {
    gnutls_certificate_credentials_t credentials = NULL;
    gnutls_session_t session = NULL;
    if (gnutls_certificate_allocate_credentials(&credentials) < 0)
        return;
    if (gnutls_init(&session, GNUTLS_CLIENT | GNUTLS_NO_SIGNAL | GNUTLS_NO_TICKETS) == 0) {
        gnutls_transport_set_int(session, socket);
        bool connected =
            gnutls_set_default_priority(session) == 0 &&
            gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, credentials) == 0 &&
            gnutls_handshake(session) == 0;
        ssize_t count = connected ? gnutls_record_send(session, REQUEST, strlen(REQUEST)) : 0;
        while (count > 0 && (count = gnutls_record_recv(session, answer->text + answer->length,
                                                        sizeof answer->text - answer->length)) > 0)
            answer->length += (size_t)count;
        gnutls_deinit(session);
    }
    gnutls_certificate_free_credentials(credentials);
}

static bool is_healthy(int socket, const struct address *address, bool tls) {
    const struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    (void)setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    (void)setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    char name[ADDRESS_TEXT_SIZE];
    address_print(&address->any, name);
    if (connect(socket, &address->any, address->length) != 0)
        return complain("cannot connect to %s: %s", name, strerror(errno));
    struct answer answer = {0};
    (tls ? ask_over_tls : ask_plainly)(socket, &answer);
    return strncmp(answer.text, HEALTHY, strlen(HEALTHY)) == 0 ||
           complain("%s did not answer /healthz with 200", name);
}

enum exit_status command_health(const struct options *options) {
    struct address address;
    if (!address_find(&address, options->host, options->port))
        return STATUS_FAILED;
    address_prefer_loopback(&address);
    int client = address_open_socket(&address, 0);
    if (client < 0)
        return STATUS_FAILED;
    bool healthy = is_healthy(client, &address, options->tls_cert != NULL);
    close(client);
    return healthy ? STATUS_OK : STATUS_FAILED;
}
