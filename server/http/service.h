/* The state of a running server. It belongs to the HTTP thread; workers see only their tasks and
 * the mailbox. */
#pragma once

#include "server/http/linger.h"
#include "server/http/mailbox.h"
#include "server/http/peers.h"
#include "server/http/tls.h"
#include "server/http/token.h"
#include "server/monitor/log.h"
#include "server/monitor/metrics.h"
#include "server/work/engine.h"

/* A server's life, in order. From SERVICE_UNREADY on, /readyz fails and each answer closes its
 * connection. */
enum service_state {
    SERVICE_READY,
    SERVICE_UNREADY,  /* told to stop, but still taking work while load balancers notice */
    SERVICE_DRAINING, /* finishing the work that it took, and refusing more */
    SERVICE_CLOSING,  /* no longer listening; the last connections get their refusals */
    SERVICE_STOPPED,
};

struct service {
    const struct options *options;
    enum service_state state;
    struct engine engine;
    /* Bodies count here as well as in the engine's budget. If they could fill that, no worker would
     * have memory to answer any of them. */
    struct budget bodies;
    struct mailbox answers; /* each letter's subject is a suspended connection */
    struct token token;
    struct tls tls;
    struct peers peers;
    struct lingerers linger;
    struct metrics metrics;
    struct log *log;
    size_t accepted;          /* requests for the workers whose answers are not yet sent */
    uint64_t next_request_id; /* starts at random, so that replicas' ids differ */
};
