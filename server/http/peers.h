/* The open connections, and the limits on how long each may take. libmicrohttpd's own timeout sees
 * only silence, so it misses a client that drips bytes, and one that leaves while a worker has its
 * request. All of this belongs to the HTTP thread, except a peer's `gone`. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

#include "server/http/address.h"

enum peer_state {
    PEER_IDLE,    /* has yet to send a whole request head */
    PEER_SENDING, /* its body */
    PEER_WAITING, /* for a worker's answer */
    PEER_READING, /* that answer */
};

struct peer {
    LIST_ENTRY(peer) link;
    int socket;
    char address[ADDRESS_TEXT_SIZE];
    enum peer_state state;
    int64_t since_ns;
    size_t bytes;   /* of the body so far, or of the whole answer; each earns a little time */
    bool may_probe; /* an interim response can be written straight to the socket */
    bool encrypted;
    bool lingers;     /* its socket is to be closed gently; see linger.h */
    bool too_slow;    /* and so was cut off */
    atomic_bool gone; /* it left while waiting, which cancels its work */
};

/* Zero-initialised but for the first two. */
struct peers {
    size_t limit;
    double patience; /* seconds */
    LIST_HEAD(peer_list, peer) list;
    size_t count;
};

/* NULL if memory runs out. */
struct peer *peers_add(struct peers *peers, int socket, const struct sockaddr *address,
                       bool encrypted);
void peers_remove(struct peers *peers, struct peer *peer);

static inline bool peers_crowded(const struct peers *peers) {
    return peers->count > peers->limit;
}

/* Restarts the peer's clock. */
void peer_enter(struct peer *peer, enum peer_state state, size_t bytes);

/* Shuts down the sockets of those that are too slow, and marks those that have gone. */
void peers_sweep(struct peers *peers, int64_t now_ns);
