/* failover HAPROXY CONFIGURATION
 * Real HAProxy before three replicas on loopback. Under load, one is killed and the others are
 * restarted in turn. Clients never retry, and each must get the right answer every time. */
#include <arpa/inet.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/workspace.h"
#include "tests/support/http.h"
#include "tests/support/service.h"
#include "tests/support/traffic.h"

enum { REPLICAS = 3, CLIENTS = 8, MOST_REQUESTS = 5000000, MOST_SECONDS = 180 };

/* A replica counts as being in use once it has had this many requests. */
enum { WARM_REQUESTS = 300 };

struct trial {
    struct test_service replicas[REPLICAS];
    char url[80]; /* HAProxy's */
    int64_t deadline_ns;
    atomic_size_t sent, bad;
    atomic_bool over;
};

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "failover: %s\n", what);
        exit(1);
    }
}

/* libcurl sends a request again when a reused connection dies. That would hide a failure, so a
 * second connection counts as one. */
static void *client(void *shared) {
    struct trial *trial = shared;
    struct http http = http_open(trial->url);
    for (long connections = 0; !trial->over;) {
        size_t number = trial->sent++;
        long status = http_post(&http, "/v1/retime", traffic_move(number, "").text), opened = 0;
        curl_easy_getinfo(http.curl, CURLINFO_NUM_CONNECTS, &opened);
        connections += opened;
        bool good = status == 200 && traffic_move_is_right(http_json(&http), number) &&
                    (!opened || connections == 1);
        if (!good && trial->bad++ < 10)
            fprintf(stderr, "request %zu: status %ld on connection %ld\n", number, status,
                    connections);
    }
    http_close(&http);
    return NULL;
}

/* The drain delay is that of compose.yaml. */
static struct test_service start_replica(int port) {
    char text[16];
    snprintf(text, sizeof text, "%d", port);
    return service_start(ARGUMENTS("--port", text, "--workers", "1", "--drain-delay", "2"));
}

static void await_traffic(const struct trial *trial, const struct test_service *replica) {
    for (size_t served = 0; served < WARM_REQUESTS; usleep(50000)) {
        require(clock_ns() < trial->deadline_ns && trial->sent < MOST_REQUESTS,
                "a replica got no traffic in time");
        char *log = service_log(replica);
        served = traffic_occurrences(log, "/v1/retime");
        free(log);
    }
}

static void disturb(void *shared) {
    struct trial *trial = shared;
    for (size_t i = 0; i < REPLICAS; i++)
        await_traffic(trial, &trial->replicas[i]);
    for (size_t i = 0; i < REPLICAS; i++) {
        struct test_service *replica = &trial->replicas[i];
        if (i == 0) {
            kill(replica->pid, SIGKILL);
            waitpid(replica->pid, NULL, 0);
            sleep(2); /* long enough for HAProxy to give it up */
        } else {
            require(service_stop(replica) == 0, "a replica did not drain");
        }
        *replica = start_replica(replica->port);
        await_traffic(trial, replica);
    }
    trial->over = true;
}

static void set_variable(const char *name, const char *prefix, int number) {
    char value[40];
    snprintf(value, sizeof value, "%s%d", prefix, number);
    setenv(name, value, 1);
}

/* HAProxy inherits a socket that is bound already, so no port has to be guessed. */
static pid_t start_haproxy(struct trial *trial, const char *program, const char *configuration) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    require(bind(listener, (struct sockaddr *)&address, length) == 0 &&
                listen(listener, CLIENTS) == 0 &&
                getsockname(listener, (struct sockaddr *)&address, &length) == 0,
            "cannot listen");
    snprintf(trial->url, sizeof trial->url, "http://127.0.0.1:%d", ntohs(address.sin_port));
    set_variable("LISTEN", "fd@", listener);
    const char *names[REPLICAS] = {"REPLICA_1", "REPLICA_2", "REPLICA_3"};
    for (size_t i = 0; i < REPLICAS; i++)
        set_variable(names[i], "127.0.0.1:", trial->replicas[i].port);
    pid_t pid = fork();
    require(pid >= 0, "cannot fork");
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execl(program, program, "-q", "-f", configuration, (char *)NULL);
        _exit(127);
    }
    close(listener);
    return pid;
}

int main(int argc, char **argv) {
    require(argc == 3, "give HAProxy's program and its configuration");
    static struct trial trial;
    for (size_t i = 0; i < REPLICAS; i++)
        trial.replicas[i] = start_replica(0);
    pid_t haproxy = start_haproxy(&trial, argv[1], argv[2]);

    int64_t began_ns = clock_ns();
    trial.deadline_ns = began_ns + MOST_SECONDS * INT64_C(1000000000);
    traffic_run(CLIENTS, client, disturb, &trial);
    printf("%zu requests in %.1f s through one kill and two restarts: %zu failed or wrong\n",
           (size_t)trial.sent, (double)(clock_ns() - began_ns) / 1e9, (size_t)trial.bad);

    kill(haproxy, SIGTERM);
    waitpid(haproxy, NULL, 0);
    for (size_t i = 0; i < REPLICAS; i++)
        kill(trial.replicas[i].pid, SIGTERM);
    for (size_t i = 0; i < REPLICAS; i++)
        require(service_wait(&trial.replicas[i]) == 0, "a replica did not exit cleanly");
    return trial.bad != 0;
}
