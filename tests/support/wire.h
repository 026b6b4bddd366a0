/* A bare socket to a test service on loopback, for clients that libcurl cannot play: slow ones,
 * rude ones and ones that vanish. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A blocking socket, or -1 if the connection is refused. */
int wire_open(int port);

/* False if the server no longer takes it. */
bool wire_send(int wire, const char *text);

/* The head of a POST that announces `length` bytes and asks for the connection to be closed. */
bool wire_send_head(int wire, const char *path, size_t length);

/* Opens a connection and sends a whole POST. */
int wire_post(int port, const char *path, const char *body);

/* Closes with a reset, as when a client's host has lost the connection. */
void wire_reset(int wire);

/* Reads until the server ends the connection, and closes it. The status of the final response if it
 * came whole; otherwise WIRE_SILENT or WIRE_CUT_SHORT. */
enum { WIRE_SILENT = 0, WIRE_CUT_SHORT = -1 };
int wire_finish(int wire);
