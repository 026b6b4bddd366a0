/* libmicrohttpd, set up for a service and driven by the calling thread. */
#pragma once

#include "server/http/service.h"

/* Takes over a listening socket. NULL if memory or descriptors run out. */
struct MHD_Daemon *daemon_start(struct service *service, int listener);

/* Waits at most this long for a client or a worker, and deals with all that is ready. */
void daemon_turn(struct service *service, struct MHD_Daemon *daemon, int most_milliseconds);

void daemon_stop_listening(struct MHD_Daemon *daemon);

/* Closes every connection. No request may be with the workers. */
void daemon_stop(struct service *service, struct MHD_Daemon *daemon);
