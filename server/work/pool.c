#include "server/work/pool.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>

struct worker {
    struct pool *pool;
    pthread_t thread;
    sem_t wake;
    struct worker *next_idle;
    struct workspace workspace;
};

struct pool {
    pthread_mutex_t lock; /* guards all below it, and the pool's part of each job */
    STAILQ_HEAD(job_queue, job) queue;
    struct worker *idle; /* a stack: the worker that rested last has the warmest cache */
    size_t unfinished, most_unfinished;
    struct pool_load load;
    bool stopping;

    size_t worker_count;
    struct worker workers[];
};

/* Wakes a worker if there is something for it. That comes after unlocking, or it would wake only to
 * wait for the lock. */
static void unlock_and_wake(struct pool *pool) {
    struct worker *worker = !STAILQ_EMPTY(&pool->queue) || pool->stopping ? pool->idle : NULL;
    if (worker)
        pool->idle = worker->next_idle;
    pthread_mutex_unlock(&pool->lock);
    if (worker)
        sem_post(&worker->wake);
}

/* A job's beginning, or one of its parts. */
struct step {
    struct job *job;
    bool begins;
    size_t part;
};

static struct step dequeue(struct pool *pool) {
    struct job *job = STAILQ_FIRST(&pool->queue);
    STAILQ_REMOVE_HEAD(&pool->queue, link);
    struct step step = {.job = job, .begins = job->parts == 0, .part = job->parts_taken};
    if (step.begins)
        pool->load.waiting--;
    else if (++job->parts_taken < job->parts)
        STAILQ_INSERT_TAIL(&pool->queue, job, link);
    pool->load.busy++;
    return step;
}

/* Returns with the lock. True if the job has no more steps. */
static bool begin_job(struct worker *worker, struct job *job) {
    size_t parts = job->begin(job, &worker->workspace);
    workspace_begin(&worker->workspace); /* a large job's memory returns to the budget now */
    pthread_mutex_lock(&worker->pool->lock);
    job->parts = parts;
    if (parts)
        STAILQ_INSERT_TAIL(&worker->pool->queue, job, link);
    return !parts;
}

/* The same for a part. Whoever ends the last part gathers them. */
static bool run_part(struct worker *worker, struct job *job, size_t part) {
    job->run_part(job, &worker->workspace, part);
    workspace_begin(&worker->workspace);
    pthread_mutex_lock(&worker->pool->lock);
    if (++job->parts_done < job->parts)
        return false;
    pthread_mutex_unlock(&worker->pool->lock);
    job->gather(job);
    pthread_mutex_lock(&worker->pool->lock);
    return true;
}

/* Called with the lock, which it gives up. Finishes a job, if there is one, and waits for a step,
 * which has no job once the pool is stopping and the queue is empty. The worker counts as idle
 * before it finishes the job, so that the same client's next request finds it on top. */
static struct step take_step(struct worker *worker, struct job *ended) {
    struct pool *pool = worker->pool;
    while (STAILQ_EMPTY(&pool->queue) && !pool->stopping) {
        worker->next_idle = pool->idle;
        pool->idle = worker;
        pthread_mutex_unlock(&pool->lock);
        if (ended)
            ended->finish(ended);
        ended = NULL;
        while (sem_wait(&worker->wake) != 0)
            continue; /* interrupted by a signal */
        pthread_mutex_lock(&pool->lock);
    }
    struct step step = {0};
    if (!STAILQ_EMPTY(&pool->queue))
        step = dequeue(pool);
    unlock_and_wake(pool);
    if (ended)
        ended->finish(ended);
    return step;
}

static void *work(void *argument) {
    struct worker *worker = argument;
    struct job *ended = NULL;
    pthread_mutex_lock(&worker->pool->lock);
    for (struct step step; (step = take_step(worker, ended)).job;) {
        bool last =
            step.begins ? begin_job(worker, step.job) : run_part(worker, step.job, step.part);
        worker->pool->unfinished -= last;
        worker->pool->load.busy--;
        ended = last ? step.job : NULL;
    }
    workspace_free(&worker->workspace);
    return NULL;
}

struct pool *pool_start(size_t workers, size_t queue, struct capacity capacity,
                        struct budget *budget) {
    struct pool *pool = calloc(1, sizeof *pool + workers * sizeof *pool->workers);
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    STAILQ_INIT(&pool->queue);
    pool->most_unfinished = workers + queue;
    for (; pool->worker_count < workers; pool->worker_count++) {
        struct worker *worker = &pool->workers[pool->worker_count];
        worker->pool = pool;
        sem_init(&worker->wake, 0, 0);
        workspace_init(&worker->workspace, capacity, budget);
        if (pthread_create(&worker->thread, NULL, work, worker) != 0) {
            pool_stop(pool);
            return NULL;
        }
        (void)pthread_setname_np(worker->thread, "retimer-worker");
    }
    return pool;
}

bool pool_submit(struct pool *pool, struct job *job) {
    pthread_mutex_lock(&pool->lock);
    bool admitted = pool->unfinished < pool->most_unfinished;
    if (admitted) {
        job->parts = job->parts_taken = job->parts_done = 0;
        STAILQ_INSERT_TAIL(&pool->queue, job, link);
        pool->unfinished++;
        pool->load.waiting++;
    }
    unlock_and_wake(pool);
    return admitted;
}

struct pool_load pool_load(struct pool *pool) {
    pthread_mutex_lock(&pool->lock);
    struct pool_load load = pool->load;
    if (pool->unfinished > pool->worker_count + load.waiting)
        load.waiting = pool->unfinished - pool->worker_count;
    pthread_mutex_unlock(&pool->lock);
    return load;
}

void pool_stop(struct pool *pool) {
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    unlock_and_wake(pool); /* each worker wakes the next */
    for (size_t i = 0; i < pool->worker_count; i++)
        pthread_join(pool->workers[i].thread, NULL);
    for (size_t i = 0; i < pool->worker_count; i++)
        sem_destroy(&pool->workers[i].wake);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}
