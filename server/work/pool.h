/* Worker threads behind a bounded queue. Each worker keeps one workspace for life. */
#pragma once

#include <sys/queue.h>

#include "core/base/workspace.h"

/* Work for the pool, embedded in its owner. Workers call `begin`, which returns a number of parts.
 * If there are any, they call `run_part` for each, in any order and at the same time, and then
 * `gather`. Last comes `finish`, which must be brief, and after which the pool does not touch the
 * job. Nothing in a workspace outlasts a call.
 *
 * A job goes to the back of the queue each time one of its parts is taken, so a job of many parts
 * uses every idle worker and yet delays another job by about one part. */
struct job {
    size_t (*begin)(struct job *job, struct workspace *workspace);
    void (*run_part)(struct job *job, struct workspace *workspace, size_t part);
    void (*gather)(struct job *job);
    void (*finish)(struct job *job);

    /* The pool's own. */
    STAILQ_ENTRY(job) link;
    size_t parts, parts_taken, parts_done;
};

struct pool_load {
    size_t waiting; /* jobs not yet begun or, if that is more, jobs beyond one a worker */
    size_t busy;    /* workers */
};

/* A pool that holds at most workers + queue unfinished jobs. NULL if threads or memory run out. */
struct pool *pool_start(size_t workers, size_t queue, struct capacity capacity,
                        struct budget *budget);

/* Never waits. False, with the job left alone, if the pool is full. A job's place is free again by
 * the time its `finish` is called. */
bool pool_submit(struct pool *pool, struct job *job);

struct pool_load pool_load(struct pool *pool);

/* Finishes every submitted job, ends the threads and frees the pool, which may be NULL. */
void pool_stop(struct pool *pool);
