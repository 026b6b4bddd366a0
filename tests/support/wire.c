#include "tests/support/wire.h"

#include <err.h>
#include <errno.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/buffer.h"

enum { PATIENCE_SECONDS = 60, BLOCK_BYTES = 64 << 10 };

int wire_open(int port) {
    const struct sockaddr_in server = {.sin_family = AF_INET,
                                       .sin_port = htons((uint16_t)port),
                                       .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    int wire = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (wire < 0)
        err(EXIT_FAILURE, "cannot open a socket");
    (void)setsockopt(wire, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    if (connect(wire, (const struct sockaddr *)&server, sizeof server) == 0)
        return wire;
    close(wire);
    return -1;
}

bool wire_send(int wire, const char *text) {
    return send(wire, text, strlen(text), MSG_NOSIGNAL) == (ssize_t)strlen(text);
}

bool wire_send_head(int wire, const char *path, size_t length) {
    char head[256];
    (void)snprintf(head, sizeof head,
                   "POST %s HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
                   "Content-Length: %zu\r\n\r\n",
                   path, length);
    return wire_send(wire, head);
}

int wire_post(int port, const char *path, const char *body) {
    int wire = wire_open(port);
    if (wire < 0 || !wire_send_head(wire, path, strlen(body)) || !wire_send(wire, body))
        err(EXIT_FAILURE, "cannot send a request");
    return wire;
}

void wire_reset(int wire) {
    const struct linger none = {.l_onoff = 1};
    (void)setsockopt(wire, SOL_SOCKET, SO_LINGER, &none, sizeof none);
    close(wire);
}

static int judge_response(const char *text) {
    static const char interim[] = "HTTP/1.1 100 Continue\r\n\r\n";
    static const char length_name[] = "Content-Length: ";
    if (strncmp(text, interim, strlen(interim)) == 0)
        text += strlen(interim);
    if (!*text)
        return WIRE_SILENT;
    const char *blank = strstr(text, "\r\n\r\n");
    const char *length = strstr(text, length_name);
    if (!blank || !length || strlen(blank + 4) != strtoul(length + strlen(length_name), NULL, 10))
        return WIRE_CUT_SHORT;
    return (int)strtol(text + strlen("HTTP/1.1 "), NULL, 10);
}

int wire_finish(int wire) {
    struct buffer received = {0};
    for (;;) {
        char *room = buffer_reserve(&received, BLOCK_BYTES);
        ssize_t count = room ? recv(wire, room, BLOCK_BYTES, 0) : -1;
        if (!room || (count < 0 && errno == EAGAIN))
            errx(EXIT_FAILURE, "the server never ended the connection");
        if (count <= 0) {
            *room = '\0';
            break;
        }
        received.length += (size_t)count;
    }
    close(wire);
    int status = judge_response(received.bytes);
    buffer_free(&received);
    return status;
}
