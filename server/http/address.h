/* TCP addresses, IPv4 or IPv6, and the sockets for them. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

struct address {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    };
    socklen_t length;
};

enum { ADDRESS_TEXT_SIZE = INET6_ADDRSTRLEN + sizeof "[]:65535" };

/* Resolves a name or a numeric address; IPv4 if the name has both. Complains on failure. */
bool address_find(struct address *address, const char *host, size_t port);

/* Turns "every interface" into loopback, and leaves any other address alone. */
void address_prefer_loopback(struct address *address);

/* As in a URL: "127.0.0.1:8080" or "[::1]:8080". */
void address_print(const struct sockaddr *address, char text[ADDRESS_TEXT_SIZE]);

/* A socket of the address's family with the given SOCK_* flags; -1, with a complaint, if none. */
int address_open_socket(const struct address *address, int flags);

/* A non-blocking listening socket; -1, with a complaint, on failure. Port 0 is replaced by the
 * port that was picked. */
int address_listen(struct address *address);
