#include "server/http/daemon.h"

#include <math.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/http/visit.h"

enum {
    /* Connections above the limit are still taken, so that they get a 503 and probes get through.
     * Those beyond these too wait in the kernel until there is room. */
    SPARE_CONNECTIONS = 1024,
    OTHER_DESCRIPTORS = MAX_LINGERING + 32,
};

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

struct MHD_Daemon *daemon_start(struct service *service, int listener) {
    const struct options *options = service->options;
    size_t wanted = options->max_connections + SPARE_CONNECTIONS;
    size_t connections = make_room_for_connections(wanted);
    service->peers.limit = (options->max_connections * connections + wanted - 1) / wanted;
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
        options->tls_cert ? flags | MHD_USE_TLS : flags, 0, NULL, NULL, visit_advance, service,
        MHD_OPTION_NOTIFY_CONNECTION, visit_track_connection, service,
        MHD_OPTION_NOTIFY_COMPLETED, visit_end, service,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)connections,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)ceil(options->client_timeout),
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_ARRAY, tls,
        MHD_OPTION_END);
    // clang-format on
}

/* The library's own wait would not end when a worker answers, so it runs only after ours. */
void daemon_turn(struct service *service, struct MHD_Daemon *daemon, int most_milliseconds) {
    struct pollfd sources[] = {
        {.fd = service->answers.bell, .events = POLLIN},
        {.fd = MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, .events = POLLIN},
    };
    MHD_UNSIGNED_LONG_LONG due = 0;
    if (MHD_get_timeout(daemon, &due) == MHD_YES && due < (unsigned)most_milliseconds)
        most_milliseconds = (int)due;
    if (most_milliseconds)
        (void)poll(sources, 2, most_milliseconds);
    for (const struct letter *letter = mailbox_collect(&service->answers, sources[0].revents);
         letter; letter = letter->next)
        MHD_resume_connection(letter->subject);
    (void)MHD_run_wait(daemon, 0);
}

/* Connections that the kernel has completed would be reset with the listener, so they are taken
 * first. */
void daemon_stop_listening(struct MHD_Daemon *daemon) {
    (void)MHD_run_wait(daemon, 0);
    close(MHD_quiesce_daemon(daemon));
}

void daemon_stop(struct service *service, struct MHD_Daemon *daemon) {
    MHD_stop_daemon(daemon);
    linger_sweep(&service->linger, INT64_MAX);
}
