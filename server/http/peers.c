#include "server/http/peers.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/workspace.h"

/* A transfer may outlast the patience if it averages this, which any wired or wireless link does.
 */
static const double LEAST_BYTES_A_SECOND = 100e3;

/* Over the connection limit, idle peers make room after this long. */
static const double CROWDED_PATIENCE = 1;

/* Work that ends sooner than this is not worth a probe. */
static const double PROBE_AFTER_SECONDS = 0.5;

struct peer *peers_add(struct peers *peers, int socket, const struct sockaddr *address,
                       bool encrypted) {
    struct peer *peer = calloc(1, sizeof *peer);
    if (!peer)
        return NULL;
    peer->socket = socket;
    peer->encrypted = encrypted;
    address_print(address, peer->address);
    peer_enter(peer, PEER_IDLE, 0);
    LIST_INSERT_HEAD(&peers->list, peer, link);
    peers->count++;
    return peer;
}

void peers_remove(struct peers *peers, struct peer *peer) {
    LIST_REMOVE(peer, link);
    peers->count--;
    free(peer);
}

void peer_enter(struct peer *peer, enum peer_state state, size_t bytes) {
    peer->state = state;
    peer->bytes = bytes;
    peer->since_ns = clock_ns();
}

/* A client that has closed looks the same as one that has only finished sending and still waits.
 * An interim response tells them apart: every HTTP/1.1 client skips it, and a closed socket answers
 * with a reset, which the next sweep sees. Over TLS, clients do not close by halves. */
static void look_for_departure(struct peer *peer, double waited) {
    static const char interim[] = "HTTP/1.1 100 Continue\r\n\r\n";
    struct pollfd status = {.fd = peer->socket, .events = POLLRDHUP | POLLOUT};
    if (poll(&status, 1, 0) <= 0)
        return;
    bool finished_sending = status.revents & POLLRDHUP;
    if (status.revents & (POLLERR | POLLHUP) || (finished_sending && peer->encrypted)) {
        atomic_store(&peer->gone, true);
    } else if (finished_sending && status.revents & POLLOUT && peer->may_probe &&
               waited >= PROBE_AFTER_SECONDS) {
        peer->may_probe = false;
        (void)send(peer->socket, interim, strlen(interim), MSG_NOSIGNAL | MSG_DONTWAIT);
    }
}

/* libmicrohttpd overlooks a close that arrives together with the last bytes before it. Shutting the
 * side that is closed already changes nothing, but raises the event again. */
static void repeat_missed_close(const struct peer *peer) {
    struct pollfd status = {.fd = peer->socket, .events = POLLRDHUP};
    if (poll(&status, 1, 0) > 0)
        (void)shutdown(peer->socket, SHUT_RD);
}

static double allowance(const struct peers *peers, const struct peer *peer) {
    if (peer->state == PEER_IDLE && peers_crowded(peers) && peers->patience > CROWDED_PATIENCE)
        return CROWDED_PATIENCE;
    return peers->patience + (double)peer->bytes / LEAST_BYTES_A_SECOND;
}

/* Time that a fast start has earned cannot be spent on stalling later. */
static void forfeit_credit(struct peer *peer, int64_t now_ns) {
    int64_t on_schedule_ns = now_ns - (int64_t)((double)peer->bytes / LEAST_BYTES_A_SECOND * 1e9);
    if (peer->since_ns > on_schedule_ns)
        peer->since_ns = on_schedule_ns;
}

/* libmicrohttpd then finds the socket closed, and cleans up as for any client that left. */
static void cut_off(struct peer *peer) {
    peer->too_slow = true;
    (void)shutdown(peer->socket, SHUT_RDWR);
}

void peers_sweep(struct peers *peers, int64_t now_ns) {
    for (struct peer *peer = LIST_FIRST(&peers->list); peer; peer = LIST_NEXT(peer, link)) {
        if (peer->state == PEER_SENDING)
            forfeit_credit(peer, now_ns);
        double waited = (double)(now_ns - peer->since_ns) * 1e-9;
        if (peer->state == PEER_WAITING)
            look_for_departure(peer, waited);
        else if (!peer->too_slow && waited > allowance(peers, peer))
            cut_off(peer);
        else if (peer->state == PEER_SENDING)
            repeat_missed_close(peer);
    }
}
