/* time_round_trip ROUNDS PORT: posts requests on one kept-alive loopback connection. The clock runs
 * from before the first byte is sent until the last byte of the answer has come. */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>

#include "tests/bench/stopwatch.h"
#include "tests/support/wire.h"

static int wire;

/* Returns the length of the body. */
static size_t receive_answer(void) {
    static const char length_header[] = "Content-Length: ";
    static char bytes[1 << 22];
    size_t whole = sizeof bytes - 1;
    size_t body = 0;
    for (size_t have = 0; have < whole;) {
        ssize_t count = recv(wire, bytes + have, sizeof bytes - 1 - have, 0);
        if (count <= 0)
            stopwatch_fail("The answer was cut short.");
        have += (size_t)count;
        bytes[have] = 0;
        const char *head_end = body ? NULL : strstr(bytes, "\r\n\r\n");
        if (!head_end)
            continue;
        const char *length = strstr(bytes, length_header);
        if (!length || strncmp(bytes, "HTTP/1.1 200", strlen("HTTP/1.1 200")) != 0)
            stopwatch_fail(bytes);
        body = strtoul(length + strlen(length_header), NULL, 10);
        whole = (size_t)(head_end - bytes) + strlen("\r\n\r\n") + body;
    }
    return body;
}

static int64_t post(const char *request, size_t length, FILE *last_round) {
    char head[128];
    int head_length = snprintf(
        head, sizeof head,
        "POST /v1/retime HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n", length);
    const struct iovec parts[] = {{head, (size_t)head_length}, {(char *)request, length}};
    int64_t began = stopwatch_ns();
    if (writev(wire, parts, 2) != head_length + (ssize_t)length)
        stopwatch_fail("The request could not be sent.");
    size_t bytes = receive_answer();
    int64_t elapsed = stopwatch_ns() - began;
    if (last_round)
        (void)fprintf(last_round, "\"bytes\":%zu,", bytes);
    return elapsed;
}

int main(int argc, char **argv) {
    wire = argc == 3 ? wire_open((int)strtol(argv[2], NULL, 10)) : -1;
    if (wire < 0 || setsockopt(wire, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) != 0)
        stopwatch_fail("The second argument is the port of a server on loopback.");
    stopwatch_run(argv[1], post);
    return 0;
}
