#include "server/work/engine.h"

#include "api/catalog.h"
#include "server/complain.h"

static void close_batch(struct job *job) {
    struct task *task = (struct task *)job;
    api_batch_close(task->batch, &task->reply);
}

static size_t open_batch(struct task *task, struct workspace *workspace) {
    task->batch = api_batch_open(workspace, &task->call, &task->reply);
    size_t items = task->batch ? api_batch_size(task->batch) : 0;
    if (task->batch && !items)
        close_batch(&task->job);
    return items;
}

static size_t begin_task(struct job *job, struct workspace *workspace) {
    struct task *task = (struct task *)job;
    if (task->kind == TASK_BATCH)
        return open_batch(task, workspace);
    api_answer(workspace, task->kind == TASK_SETS ? API_SETS : API_RETIME, &task->call,
               &task->reply);
    return 0;
}

static void answer_item(struct job *job, struct workspace *workspace, size_t item) {
    api_batch_answer(workspace, ((struct task *)job)->batch, item);
}

static void finish_task(struct job *job) {
    const struct task *task = (struct task *)job;
    if (task->answered)
        task->answered(task->owner);
}

bool engine_start(struct engine *engine, const struct options *options) {
    api_start();
    if (options->robots) {
        char error[768];
        engine->robots = catalog_load(options->robots, error, sizeof error);
        if (!engine->robots)
            return complain("%s", error);
    }
    engine->budget.limit = options->max_memory;
    engine->budget.arenas = options->workers;
    engine->settings = (struct api_settings){.timeout = options->timeout,
                                             .max_batch = options->max_batch,
                                             .solver = options->solver,
                                             .robots = engine->robots};
    engine->pool = pool_start(options->workers, options->queue, options->capacity, &engine->budget);
    return engine->pool || complain("cannot start %zu workers", options->workers);
}

bool engine_submit(struct engine *engine, struct task *task) {
    task->job = (struct job){
        .begin = begin_task, .run_part = answer_item, .gather = close_batch, .finish = finish_task};
    task->call = (struct api_call){.settings = &engine->settings,
                                   .body = task->body.bytes ? task->body.bytes : "",
                                   .length = task->body.length,
                                   .received_ns = clock_ns(),
                                   .cancel = task->cancel};
    task->reply.body.budget = &engine->budget;
    if (pool_submit(engine->pool, &task->job))
        return true;
    task->reply.body.budget = NULL; /* a refusal must be possible when the budget is spent */
    return false;
}

void engine_stop(struct engine *engine) {
    pool_stop(engine->pool);
    if (engine->robots)
        catalog_free(engine->robots);
}

void task_refuse_body(struct task *task, size_t max_body) {
    api_refuse_too_large(&task->reply, "bytes in a body", max_body);
}

void task_free(struct task *task) {
    buffer_free(&task->body);
    buffer_free(&task->reply.body);
}
