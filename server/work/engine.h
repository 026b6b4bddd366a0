/* The API on a pool of workers: what the server and the command line have in common. */
#pragma once

#include "server/options.h"
#include "server/work/pool.h"

struct engine {
    struct budget budget; /* for bodies, workspaces and replies together */
    struct api_settings settings;
    struct catalog *robots;
    struct pool *pool;
};

enum task_kind { TASK_RETIME, TASK_SETS, TASK_BATCH };

/* One request on its way through the engine. Zero-initialised but for the first group. */
struct task {
    struct job job; /* the engine's own; first, so that the job's address is the task's */

    enum task_kind kind;
    struct buffer body;
    const atomic_bool *cancel;     /* optional */
    void (*answered)(void *owner); /* optional; a worker calls it once `reply` is complete */
    void *owner;

    struct api_reply reply;

    struct api_call call; /* the engine's own, like the rest */
    struct api_batch *batch;
};

/* Loads the robots and starts the workers of a zeroed engine. Complains on failure. */
bool engine_start(struct engine *engine, const struct options *options);

/* Starts the task's clock and queues it. False if the queue is full. */
bool engine_submit(struct engine *engine, struct task *task);

/* Waits for every submitted task. Also for an engine that failed to start. */
void engine_stop(struct engine *engine);

/* The 413 for a body of more than `max_body` bytes. */
void task_refuse_body(struct task *task, size_t max_body);

/* Frees the body and the reply. */
void task_free(struct task *task);
