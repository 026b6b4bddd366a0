/* The server's life. The main thread is the one HTTP thread: it runs libmicrohttpd's event loop,
 * and between turns it watches the clients and the signals. */
#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/command.h"
#include "server/complain.h"
#include "server/http/exchange.h"
#include "server/http/service.h"

enum {
    NS_A_MILLISECOND = 1000 * 1000,
    SWEEP_MILLISECONDS = 100,
    /* The longest turn of the loop while sockets linger or the server is stopping. */
    HURRIED_MILLISECONDS = 2,
    /* Connections above the limit are still taken, so that they get a 503 and probes get through.
     * Those beyond these too wait in the kernel until there is room. */
    SPARE_CONNECTIONS = 1024,
    OTHER_DESCRIPTORS = MAX_LINGERING + 32,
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

/* Left alone, glibc returns an answer's pages to the kernel and faults them in again for the next
 * one. With fixed thresholds, ordinary blocks are reused and only huge ones are returned. */
static void keep_freed_memory(void) {
#ifdef M_MMAP_THRESHOLD
    (void)mallopt(M_MMAP_THRESHOLD, 16 << 20);
    (void)mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

/* Raises the limit on open files as far as needed or allowed; returns the connections that fit. */
static size_t make_room_for_connections(size_t wanted) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return wanted;
    rlim_t needed = wanted + OTHER_DESCRIPTORS;
    if (files.rlim_cur < needed) {
        files.rlim_cur = needed < files.rlim_max ? needed : files.rlim_max;
        (void)setrlimit(RLIMIT_NOFILE, &files);
    }
    return files.rlim_cur >= needed
               ? wanted
               : (size_t)((double)wanted * (double)files.rlim_cur / (double)needed);
}

static bool load_files(struct service *service) {
    const struct options *options = service->options;
    return (!options->token_file || token_load(&service->token, options->token_file)) &&
           (!options->tls_cert || tls_load(&service->tls, options->tls_cert, options->tls_key)) &&
           engine_start(&service->engine, options);
}

static struct MHD_Daemon *start_daemon(struct service *service, int listener) {
    const struct options *options = service->options;
    size_t wanted = options->max_connections + SPARE_CONNECTIONS;
    size_t connections = make_room_for_connections(wanted);
    service->peers.limit = options->max_connections * connections / wanted;
    service->peers.patience = options->client_timeout;
    const struct MHD_OptionItem tls[] = {
        {options->tls_cert ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0,
         service->tls.certificate.bytes},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, service->tls.key.bytes},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, TLS_PRIORITIES},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags = MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME;
    // clang-format off
    return MHD_start_daemon(
        options->tls_cert ? flags | MHD_USE_TLS : flags, 0, NULL, NULL, exchange_advance, service,
        MHD_OPTION_NOTIFY_CONNECTION, exchange_track_connection, service,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, service,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)connections,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)ceil(options->client_timeout),
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_ARRAY, tls,
        MHD_OPTION_END);
    // clang-format on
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

/* Connections that the kernel has completed would be reset with the listener, so they are taken
 * first. */
static void stop_listening(struct MHD_Daemon *daemon) {
    (void)MHD_run_wait(daemon, 0);
    close(MHD_quiesce_daemon(daemon));
}

static void run(struct service *service, struct MHD_Daemon *daemon) {
    int64_t entered_ns = 0;
    int64_t swept_ns = 0;
    while (service->state != SERVICE_STOPPED) {
        bool hurried = service->linger.count || service->state > SERVICE_UNREADY;
        (void)MHD_run_wait(daemon, hurried ? HURRIED_MILLISECONDS : SWEEP_MILLISECONDS);
        int64_t now = clock_ns();
        linger_sweep(&service->linger, now);
        if (now - swept_ns >= (int64_t)SWEEP_MILLISECONDS * NS_A_MILLISECOND) {
            peers_sweep(&service->peers, now);
            swept_ns = now;
        }
        while (may_move_on(service, now - entered_ns)) {
            entered_ns = now;
            if (++service->state == SERVICE_CLOSING)
                stop_listening(daemon);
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
    struct MHD_Daemon *daemon = service->log ? start_daemon(service, listener) : NULL;
    if (!daemon)
        return complain("cannot start the HTTP server: out of memory, threads or descriptors");
    char name[ADDRESS_TEXT_SIZE];
    address_print(&address.any, name);
    printf("listening on %s://%s\n", options->tls_cert ? "https" : "http", name);
    (void)fflush(stdout);
    run(service, daemon);
    MHD_stop_daemon(daemon);
    linger_sweep(&service->linger, INT64_MAX);
    return true;
}

enum exit_status command_serve(const struct options *options) {
    struct service service = {.options = options, .bodies.limit = options->max_memory / 2};
    if (getrandom(&service.next_request_id, sizeof service.next_request_id, GRND_NONBLOCK) < 0)
        service.next_request_id = (uint64_t)clock_ns() << 16;
    catch_signals();
    keep_freed_memory();
    enum exit_status status = STATUS_USAGE;
    if (load_files(&service))
        status = listen_and_run(&service) ? STATUS_OK : STATUS_FAILED;
    engine_stop(&service.engine);
    log_stop(service.log);
    tls_free(&service.tls);
    return status;
}
