/* One request and its answer, from the head to the log line. These are libmicrohttpd's callbacks,
 * and `context` is the service. */
#pragma once

#include <microhttpd.h>

/* Called when a connection opens and when it closes. */
void visit_track_connection(void *context, struct MHD_Connection *connection, void **slot,
                            enum MHD_ConnectionNotificationCode event);

/* Called for the head, for each piece of the body, and from the body's end on until there is an
 * answer, except while the connection is suspended. */
enum MHD_Result visit_advance(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *piece,
                              size_t *piece_length, void **slot);

/* Called once the answer is sent, or the client is lost. */
void visit_end(void *context, struct MHD_Connection *connection, void **slot,
               enum MHD_RequestTerminationCode how);
