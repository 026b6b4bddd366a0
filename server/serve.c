/* The server's life. The main thread is the one HTTP thread: it runs libmicrohttpd's event loop,
 * and between turns it watches the clients and the signals. */
#include <signal.h>
#include <stdio.h>
#include <sys/random.h>
#include <unistd.h>

#include "server/allocator.h"
#include "server/command.h"
#include "server/complain.h"
#include "server/http/daemon.h"

enum {
    NS_A_MILLISECOND = 1000 * 1000,
    IDLE_NS = 1000 * NS_A_MILLISECOND,
    SWEEP_MILLISECONDS = 100,
    /* The longest turn of the loop while sockets linger or the server is stopping. */
    HURRIED_MILLISECONDS = 2,
};

/* Once the listener is closed, the time that a request already on its way has to arrive. */
static const double CLOSING_SECONDS = 0.25;

static atomic_bool told_to_stop;

static void note_signal(int number) {
    (void)number;
    atomic_store(&told_to_stop, true);
}

/* A second Ctrl-C ends the process at once. SIGTERM may be repeated without harm. */
static void catch_signals(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    (void)sigaction(SIGTERM, &action, NULL);
    action.sa_flags |= (int)SA_RESETHAND;
    (void)sigaction(SIGINT, &action, NULL);
    (void)signal(SIGPIPE, SIG_IGN);
}

static bool load_files(struct service *service) {
    const struct options *options = service->options;
    return (!options->token_file || token_load(&service->token, options->token_file)) &&
           (!options->tls_cert || tls_load(&service->tls, options->tls_cert, options->tls_key)) &&
           engine_start(&service->engine, options);
}

/* Whether the service, `elapsed_ns` into its present state, may go on to the next. */
static bool may_move_on(const struct service *service, int64_t elapsed_ns) {
    switch (service->state) {
    case SERVICE_READY:
        return atomic_load(&told_to_stop);
    case SERVICE_UNREADY:
        return (double)elapsed_ns >= service->options->drain_delay * 1e9;
    case SERVICE_DRAINING:
        return !service->accepted;
    case SERVICE_CLOSING:
        return !service->linger.count &&
               (double)elapsed_ns >= (service->peers.count ? CLOSING_SECONDS * 1e9 : 0);
    default:
        return false;
    }
}

/* When each recurring chore is next due. */
struct chores {
    int64_t sweep_ns, release_ns;
};

static void do_chores(struct service *service, struct chores *due, int64_t now_ns) {
    linger_sweep(&service->linger, now_ns);
    if (now_ns >= due->sweep_ns) {
        peers_sweep(&service->peers, now_ns);
        due->sweep_ns = now_ns + (int64_t)SWEEP_MILLISECONDS * NS_A_MILLISECOND;
    }
    if (service->accepted) {
        due->release_ns = now_ns + IDLE_NS;
    } else if (now_ns >= due->release_ns) {
        allocator_release_surplus();
        due->release_ns = INT64_MAX;
    }
}

static void run(struct service *service, struct MHD_Daemon *daemon) {
    struct chores due = {0};
    int64_t entered_ns = 0;
    while (service->state != SERVICE_STOPPED) {
        bool hurried = service->linger.count || service->state > SERVICE_UNREADY;
        daemon_turn(service, daemon, hurried ? HURRIED_MILLISECONDS : SWEEP_MILLISECONDS);
        int64_t now_ns = clock_ns();
        do_chores(service, &due, now_ns);
        while (may_move_on(service, now_ns - entered_ns)) {
            entered_ns = now_ns;
            if (++service->state == SERVICE_CLOSING)
                daemon_stop_listening(daemon);
        }
    }
}

static bool listen_and_run(struct service *service) {
    const struct options *options = service->options;
    struct address address;
    int listener =
        address_find(&address, options->host, options->port) ? address_listen(&address) : -1;
    if (listener < 0)
        return false;
    service->log = log_start(STDERR_FILENO);
    struct MHD_Daemon *daemon =
        service->log && mailbox_open(&service->answers) ? daemon_start(service, listener) : NULL;
    if (!daemon)
        return complain("cannot start the HTTP server: out of memory, threads or descriptors");
    char name[ADDRESS_TEXT_SIZE];
    address_print(&address.any, name);
    printf("listening on %s://%s\n", options->tls_cert ? "https" : "http", name);
    (void)fflush(stdout);
    run(service, daemon);
    daemon_stop(service, daemon);
    return true;
}

enum exit_status command_serve(const struct options *options) {
    struct service service = {
        .options = options, .bodies.limit = options->max_memory / 2, .answers.bell = -1};
    if (getrandom(&service.next_request_id, sizeof service.next_request_id, GRND_NONBLOCK) < 0)
        service.next_request_id = (uint64_t)clock_ns() << 16;
    catch_signals();
    allocator_keep_freed_memory();
    enum exit_status status = STATUS_USAGE;
    if (load_files(&service))
        status = listen_and_run(&service) ? STATUS_OK : STATUS_FAILED;
    engine_stop(&service.engine);
    mailbox_close(&service.answers);
    log_stop(service.log);
    tls_free(&service.tls);
    return status;
}
