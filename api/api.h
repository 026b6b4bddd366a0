/* Request bytes in, response bytes out. Nothing here knows about sockets or threads. */
#pragma once

#include "api/buffer.h"
#include "api/outcomes.h"
#include "core/base/workspace.h"
#include "core/request.h"

struct api_settings {
    double timeout;               /* seconds from receipt; a request may ask for less */
    size_t max_batch;             /* requests in one batch */
    enum solver_kind solver;      /* for requests that name none */
    const struct catalog *robots; /* may be NULL */
};

enum api_route { API_RETIME, API_SETS };

struct api_call {
    const struct api_settings *settings;
    const char *body;
    size_t length;
    int64_t received_ns;       /* on clock_ns(); queue time and the deadline count from here */
    const atomic_bool *cancel; /* optional */
};

/* Zero-initialised but for body.budget. The caller frees the body. If memory ran out even for a
 * problem document, body.failed is set and the status is 503. */
struct api_reply {
    struct buffer body;
    unsigned status;
    const char *content_type; /* static */
    const char *code;         /* static: "ok", or the problem's code */
    char id[128];             /* the start of the request's id: valid UTF-8, but not escaped */
    bool fell_back;           /* lp_solve took over from the planar kernel */
    size_t failed_items;      /* of a batch: those whose answer is a problem */
    struct outcomes items;    /* of a batch */
    const char *guarantee;    /* static; NULL unless the reply is one motion */
    char warnings[512];       /* their codes, comma-separated: for formats that cannot hold them */
    int64_t queue_ns, phase_ns[PHASE_COUNT], total_ns;
};

/* Call once, before any other thread starts. */
void api_start(void);

/* Begins the workspace anew, and answers one request with a result or a problem. */
void api_answer(struct workspace *workspace, enum api_route route, const struct api_call *call,
                struct api_reply *reply);

/* A batch is opened, its items are answered in any order and on any threads, and it is closed.
 * `call` and its body must last until then. If it cannot be opened, the result is NULL and `reply`
 * has the problem. Closing writes the reply and frees the batch. */
struct api_batch *api_batch_open(struct workspace *workspace, const struct api_call *call,
                                 struct api_reply *reply);
size_t api_batch_size(const struct api_batch *batch);
void api_batch_answer(struct workspace *workspace, struct api_batch *batch, size_t item);
void api_batch_close(struct api_batch *batch, struct api_reply *reply);

/* Problems that arise before a body is read. `code` is static, and `detail` may be any bytes. */
void api_refuse(struct api_reply *reply, unsigned status, const char *code, const char *detail);
void api_refuse_too_large(struct api_reply *reply, const char *what, size_t capacity);

/* The problem document for when there is no memory even to write one. Its status is 503. */
extern const char API_NO_MEMORY[];

/* As in requests and results. Indexed by their enums, and ended by NULL. */
extern const char *const scheme_names[], *const solver_names[];

/* As in `timing_us`. */
const char *api_phase_name(enum phase phase);
