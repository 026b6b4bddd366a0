#include "server/http/linger.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/base/workspace.h"

enum {
    /* A client that has our whole answer and has been silent this long has stopped sending. */
    QUIET_NS = 500 * 1000 * 1000,
    DISCARD_BYTES = 16 << 20,
};

void linger_add(struct lingerers *linger, int socket, double patience) {
    int kept = linger->count < MAX_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (kept < 0)
        return;
    (void)shutdown(kept, SHUT_WR);
    int64_t now = clock_ns();
    linger->sockets[linger->count++] = (struct lingerer){
        .socket = kept, .heard_ns = now, .deadline_ns = now + (int64_t)(patience * 1e9)};
}

static bool is_done(struct lingerer *entry, int64_t now_ns) {
    /* With MSG_TRUNC, TCP drops the bytes without copying them. */
    // cppcheck-suppress nullPointer
    ssize_t count = recv(entry->socket, NULL, DISCARD_BYTES, MSG_DONTWAIT | MSG_TRUNC);
    if (count > 0)
        entry->heard_ns = now_ns;
    if (now_ns > entry->deadline_ns || (count < 0 && errno != EAGAIN))
        return true;
    int unacknowledged = 0;
    (void)ioctl(entry->socket, SIOCOUTQ, &unacknowledged);
    return !unacknowledged && (count == 0 || now_ns - entry->heard_ns > QUIET_NS);
}

void linger_sweep(struct lingerers *linger, int64_t now_ns) {
    for (size_t i = linger->count; i-- > 0;)
        if (is_done(&linger->sockets[i], now_ns)) {
            close(linger->sockets[i].socket);
            linger->sockets[i] = linger->sockets[--linger->count];
        }
}
