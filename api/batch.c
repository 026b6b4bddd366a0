/* Opening a batch only finds where its items lie. Each is parsed by the worker that answers it, so
 * parsing is spread too, and an item that is not even JSON costs only itself. */
#include <string.h>

#include "api/read/node.h"
#include "api/write/write.h"

struct item {
    struct text text;
    struct location start;
    struct api_reply reply;
};

struct api_batch {
    struct buffer storage; /* holds this struct, and after its items any decoded text */
    const struct api_call *call;
    int64_t queue_ns, parse_ns;
    atomic_size_t memory_wanted; /* for the body, the answers so far, and their copy in the reply */
    size_t count;
    struct item items[];
};

/* What lies between the brackets of `requests`. */
struct item_list {
    size_t start, end, count;
};

static bool read_envelope(const struct node *root) {
    struct node requests = node_member(root, "requests");
    return node_object(root, NAMES("requests")) && node_require(root, NAMES("requests")) &&
           node_list(&requests);
}

static bool find_items(struct text text, struct item_list *list) {
    size_t start = scan_first_list(text);
    if (!start)
        return false;
    *list = (struct item_list){start, start, 0};
    struct text item;
    enum scan_step step = SCAN_ITEM;
    while ((step = scan_item(text, &list->end, &item)) == SCAN_ITEM)
        list->count++;
    return step == SCAN_LIST_END;
}

/* Has the parser judge the whole of a text that is no batch, so that its complaint is exact. */
static bool fail_as_whole(struct exchange *exchange, struct text text) {
    workspace_recover(exchange->workspace);
    return exchange_read(exchange, text, LOCATION_START, read_envelope) &&
           fail_invalid(exchange->workspace, "/requests", "/requests must be a list of requests.");
}

/* Checks everything but the items themselves. */
static bool check_envelope(struct exchange *exchange, struct text text, struct item_list *list) {
    if (!find_items(text, list))
        return fail_as_whole(exchange, text);
    size_t max_batch = exchange->call->settings->max_batch, after = text.length - list->end;
    char *emptied = TAKE(exchange->workspace, char, list->start + after);
    if (!emptied)
        return false;
    memcpy(mempcpy(emptied, text.bytes, list->start), text.bytes + list->end, after);
    if (!exchange_read(exchange, (struct text){emptied, list->start + after}, LOCATION_START,
                       read_envelope))
        return exchange->malformed_at.line && fail_as_whole(exchange, text);
    return list->count <= max_batch || fail_too_large(exchange->workspace, "requests in a batch",
                                                      max_batch, "Split it into several batches.");
}

static struct api_batch *make_batch(struct exchange *exchange, struct text text,
                                    struct item_list list) {
    const struct api_call *call = exchange->call;
    /* Text that was converted is in the workspace, which moves on to other requests. */
    bool converted = text.bytes + text.length != call->body + call->length;
    size_t size = sizeof(struct api_batch) + list.count * sizeof(struct item);
    struct buffer storage = {.budget = exchange->reply->body.budget};
    char *room = buffer_reserve(&storage, size + (converted ? text.length : 0));
    if (!room) {
        exchange->memory_wanted = storage.refused;
        fail_with(exchange->workspace, FAULT_NO_MEMORY,
                  "There is not enough memory for the batch.");
        return NULL;
    }
    if (converted)
        text.bytes = memcpy(room + size, text.bytes, text.length);
    struct api_batch *batch = (void *)room;
    *batch = (struct api_batch){
        .storage = storage, .call = call, .memory_wanted = call->length, .count = list.count};

    struct location location = LOCATION_START;
    const char *located = text.bytes;
    for (size_t i = 0; i < list.count; i++) {
        struct text item = {0};
        scan_item(text, &list.start, &item);
        location = location_after(location, (struct text){located, (size_t)(item.bytes - located)});
        located = item.bytes;
        batch->items[i] = (struct item){item, location, {.body.budget = storage.budget}};
    }
    return batch;
}

struct api_batch *api_batch_open(struct workspace *workspace, const struct api_call *call,
                                 struct api_reply *reply) {
    struct exchange exchange = exchange_begin(workspace, call, reply);
    struct text text = {call->body, call->length};
    struct item_list list = {0};
    struct api_batch *batch =
        text_decode(workspace, &text) && check_envelope(&exchange, text, &list)
            ? make_batch(&exchange, text, list)
            : NULL;
    if (!batch) {
        exchange_refuse(&exchange);
        return NULL;
    }
    batch->queue_ns = reply->queue_ns;
    batch->parse_ns = clock_ns() - workspace->phase_began_ns;
    return batch;
}

size_t api_batch_size(const struct api_batch *batch) {
    return batch->count;
}

static bool is_too_large(const struct api_batch *batch) {
    return budget_could_never_fit(batch->storage.budget, batch->memory_wanted);
}

void api_batch_answer(struct workspace *workspace, struct api_batch *batch, size_t item) {
    if (is_too_large(batch)) /* so it stops short of the memory that other requests need */
        return;
    struct item *chosen = &batch->items[item];
    struct exchange exchange = exchange_begin(workspace, batch->call, &chosen->reply);
    exchange.in_batch = true;
    exchange_answer(&exchange, chosen->text, chosen->start);
    batch->memory_wanted += chosen->reply.body.capacity + chosen->reply.body.length;
}

/* An item's answer, without its line end. */
static struct text answer_of(const struct item *item) {
    const struct buffer *body = &item->reply.body;
    return body->failed || !body->length ? (struct text){API_NO_MEMORY, strlen(API_NO_MEMORY) - 1}
                                         : (struct text){body->bytes, body->length - 1};
}

static void write_results(const struct api_batch *batch, struct buffer *body) {
    size_t length = sizeof "{\"results\":[]}\n" + sizeof "\"\":,";
    for (size_t i = 0; i < batch->count; i++)
        length += answer_of(&batch->items[i]).length + 1;
    buffer_reserve(body, length);
    struct writer writer = {.buffer = body};
    write_open(&writer, NULL, '{');
    write_open(&writer, "results", '[');
    for (size_t i = 0; i < batch->count; i++) {
        struct text answer = answer_of(&batch->items[i]);
        buffer_append(body, answer.bytes, answer.length);
        buffer_append(body, ",", 1);
    }
    write_close(&writer, ']');
    write_close(&writer, '}');
    write_line_end(&writer, "\n");
}

/* The items' phases are added up, though they ran side by side. */
static void tally_and_free(struct api_batch *batch, struct api_reply *reply) {
    reply->queue_ns = batch->queue_ns;
    reply->phase_ns[PHASE_PARSE] += batch->parse_ns;
    for (size_t i = 0; i < batch->count; i++) {
        struct api_reply *part = &batch->items[i].reply;
        reply->failed_items += part->status != 200;
        if (part->code)
            outcomes_add(&reply->items, (struct code_count){part->code, part->status, 1});
        reply->fell_back |= part->fell_back;
        for (enum phase phase = 0; phase < PHASE_COUNT; phase++)
            reply->phase_ns[phase] += part->phase_ns[phase];
        buffer_free(&part->body);
    }
    struct buffer storage = batch->storage;
    buffer_free(&storage);
}

void api_batch_close(struct api_batch *batch, struct api_reply *reply) {
    int64_t began_ns = clock_ns(), received_ns = batch->call->received_ns;
    bool too_large = is_too_large(batch);
    reply->status = 200;
    reply->code = "ok";
    reply->content_type = "application/json";
    if (!too_large)
        write_results(batch, &reply->body);
    tally_and_free(batch, reply);
    if (too_large)
        api_refuse_too_large(reply, "bytes of memory", reply->body.budget->limit);
    else if (reply->body.failed)
        api_refuse(
            reply, 503, "overloaded",
            "There is not enough memory for the answers. Try again, or send a smaller batch.");
    int64_t now_ns = clock_ns();
    reply->phase_ns[PHASE_SERIALIZE] += now_ns - began_ns;
    reply->total_ns = now_ns - received_ns;
}
