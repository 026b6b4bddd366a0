/* Prints /metrics of a server that has seen several routes and outcomes, for promtool. */
#include <stdlib.h>

#include "tests/support/http.h"
#include "tests/support/service.h"
#include "tests/support/traffic.h"

int main(void) {
    struct test_service service = service_start(NULL);
    struct http http = http_open(service.url);
    bool passed = http_post(&http, "/v1/retime", traffic_move(1, "").text) == 200 &&
                  http_post(&http, "/v1/sets", "{") == 400 &&
                  http_get(&http, "/v1/robots/%22%0a") == 404 &&
                  http_get(&http, "/%22%7d%0a") == 404 && http_get(&http, "/metrics") == 200 &&
                  fputs(http.body.bytes, stdout) >= 0;
    http_close(&http);
    return service_stop(&service) == 0 && passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
