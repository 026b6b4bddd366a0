#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "server/command.h"
#include "server/complain.h"
#include "server/file.h"
#include "server/work/engine.h"

static enum exit_status answer(const struct options *options, struct engine *engine,
                               struct task *task) {
    if (!engine_start(engine, options) ||
        !file_read(options->request_file, options->max_body, &task->body))
        return STATUS_USAGE;
    if (task->body.length > options->max_body)
        task_refuse_body(task, options->max_body);
    else if (!engine_submit(engine, task))
        return STATUS_FAILED;
    return STATUS_OK;
}

static bool print(const struct buffer *body) {
    if (body->failed)
        return complain("there is not enough memory for the answer");
    (void)fwrite(body->bytes, 1, body->length, stdout);
    if (body->length && body->bytes[body->length - 1] != '\n')
        putchar('\n');
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           complain("cannot write the answer: %s", strerror(errno));
}

/* Standard output is often a file, and CSV has no room for warnings, so what needs attention is
 * also named on standard error. */
static enum exit_status judge(const struct api_reply *reply) {
    if (reply->warnings[0])
        complain("warnings: %s", reply->warnings);
    if (reply->failed_items) {
        complain("%zu of the batch's results are problems", reply->failed_items);
        return STATUS_PARTIAL;
    }
    if (strcmp(reply->code, "ok") == 0)
        return STATUS_OK;
    complain("%s; the details are on standard output", reply->code);
    if (strcmp(reply->code, "infeasible") == 0 || strcmp(reply->code, "unbounded") == 0)
        return STATUS_NO_MOTION;
    if (strcmp(reply->code, "timeout") == 0)
        return STATUS_TIMEOUT;
    return reply->status < 500 ? STATUS_INVALID : STATUS_FAILED;
}

enum exit_status command_solve(const struct options *options) {
    static const enum task_kind kinds[] = {
        [COMMAND_SOLVE] = TASK_RETIME, [COMMAND_SETS] = TASK_SETS, [COMMAND_BATCH] = TASK_BATCH};
    struct engine engine = {0};
    struct task task = {.kind = kinds[options->command]};
    enum exit_status status = answer(options, &engine, &task);
    engine_stop(&engine);
    if (status == STATUS_OK)
        status = print(&task.reply.body) ? judge(&task.reply) : STATUS_FAILED;
    task_free(&task);
    return status;
}
