/* The real server, but each worker replies with a copy of its first answer. What is left is the
 * cost of libmicrohttpd, the pool and the log. */
#include "api/api.h"
#include "server/command.h"

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
void __real_api_answer(struct workspace *workspace, enum api_route route,
                       const struct api_call *call, struct api_reply *reply);

void __wrap_api_answer(struct workspace *workspace, enum api_route route,
                       const struct api_call *call, struct api_reply *reply) {
    static _Thread_local struct api_reply first;
    if (!first.status)
        __real_api_answer(workspace, route, call, &first);
    struct buffer body = reply->body;
    buffer_append(&body, first.body.bytes, first.body.length);
    *reply = first;
    reply->body = body;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

int main(int argc, char **argv) {
    return command_main(argc, argv);
}
