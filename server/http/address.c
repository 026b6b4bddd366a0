#include "server/http/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/complain.h"

bool address_find(struct address *address, const char *host, size_t port) {
    char service[24];
    (void)snprintf(service, sizeof service, "%zu", port);
    const struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    int error = getaddrinfo(host, service, &wanted, &found);
    if (error)
        return complain("cannot find the host '%s': %s", host, gai_strerror(error));
    const struct addrinfo *best = found;
    while (best->ai_family != AF_INET && best->ai_next)
        best = best->ai_next;
    *address = (struct address){.length = best->ai_addrlen};
    memcpy(&address->v6, best->ai_addr, best->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

void address_prefer_loopback(struct address *address) {
    if (address->any.sa_family == AF_INET && address->v4.sin_addr.s_addr == htonl(INADDR_ANY))
        address->v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    if (address->any.sa_family == AF_INET6 && IN6_IS_ADDR_UNSPECIFIED(&address->v6.sin6_addr))
        address->v6.sin6_addr = in6addr_loopback;
}

void address_print(const struct sockaddr *address, char text[ADDRESS_TEXT_SIZE]) {
    char host[INET6_ADDRSTRLEN] = "";
    char port[sizeof "65535"] = "";
    bool v6 = address->sa_family == AF_INET6;
    (void)getnameinfo(address, v6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in), host,
                      sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    (void)snprintf(text, ADDRESS_TEXT_SIZE, v6 ? "[%s]:%s" : "%s:%s", host, port);
}

int address_open_socket(const struct address *address, int flags) {
    int opened = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
    if (opened < 0)
        complain("cannot open a socket: %s", strerror(errno));
    return opened;
}

int address_listen(struct address *address) {
    int listener = address_open_socket(address, SOCK_NONBLOCK);
    if (listener < 0)
        return -1;
    /* A restart must not wait for the last run's connections to leave TIME_WAIT. */
    const int yes = 1;
    (void)setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    if (bind(listener, &address->any, address->length) == 0 && listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, &address->any, &address->length) == 0)
        return listener;
    const char *cause = strerror(errno);
    char name[ADDRESS_TEXT_SIZE];
    address_print(&address->any, name);
    complain("cannot listen on %s: %s", name, cause);
    close(listener);
    return -1;
}
