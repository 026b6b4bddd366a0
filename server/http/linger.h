/* Closing gently. If a socket is closed while its client is still sending, the kernel resets it and
 * the client loses the answer. So such a socket is kept a while, and what arrives is thrown away
 * (RFC 9112, section 9.6). */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { MAX_LINGERING = 256 };

/* Zero-initialised. */
struct lingerers {
    struct lingerer {
        int socket;
        int64_t heard_ns, deadline_ns;
    } sockets[MAX_LINGERING];
    size_t count;
};

/* Ends the sending side, and keeps a duplicate of the socket for at most `patience` seconds if
 * there is room. The caller closes the original. */
void linger_add(struct lingerers *linger, int socket, double patience);

/* Discards input, and closes the sockets that are done. Call it every few milliseconds while there
 * are any. */
void linger_sweep(struct lingerers *linger, int64_t now_ns);
