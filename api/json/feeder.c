#include "api/json/feeder.h"

#include <string.h>

#include "api/json/decimal.h"
#include "api/json/scan.h"

/* About a millisecond of jansson's time. */
enum { BYTES_BETWEEN_CLOCK_READS = 16 << 10 };

static bool on_time(struct feeder *feeder, size_t offset) {
    if (offset < feeder->clock_read + BYTES_BETWEEN_CLOCK_READS)
        return true;
    feeder->clock_read = offset;
    return workspace_on_time(feeder->workspace);
}

/* Reads a list from just inside it, and returns the offset of its closing bracket; or 0 if it holds
 * anything but well-formed numbers, and is for jansson to judge. */
static size_t read_numbers(struct feeder *feeder, json_t **list) {
    struct text text = feeder->text;
    for (size_t at = feeder->offset; on_time(feeder, at); at++) {
        at = scan_space(text, at);
        if (!*list && at < text.length && text.bytes[at] == ']')
            return at;
        double value = 0;
        const char *end = decimal_read(text.bytes + at, text.bytes + text.length, &value);
        at = end ? scan_space(text, (size_t)(end - text.bytes)) : text.length;
        if (at == text.length || (text.bytes[at] != ',' && text.bytes[at] != ']'))
            break;
        *list = *list ? *list : json_array();
        json_array_append_new(*list, json_real(value));
        if (text.bytes[at] == ']')
            return at;
    }
    return 0;
}

static void withhold_numbers(struct feeder *feeder) {
    json_t *list = NULL;
    size_t end = read_numbers(feeder, &list);
    if (!end)
        return;
    json_array_append_new(feeder->lists, list ? list : json_array());
    feeder->withheld += end - feeder->offset;
    feeder->offset = end;
}

/* Never hands over more than one run of the text, so jansson's position in it can be told. */
static size_t feed(void *room, size_t size, void *context) {
    struct feeder *feeder = context;
    if (feeder->offset == feeder->run_end) {
        if (feeder->offset)
            withhold_numbers(feeder);
        feeder->run_end = scan_next_list(feeder->text, feeder->offset);
    }
    if (feeder->workspace->fault.code != FAULT_NONE || !on_time(feeder, feeder->offset))
        return 0;
    size_t left = feeder->run_end - feeder->offset, count = left < size ? left : size;
    memcpy(room, feeder->text.bytes + feeder->offset, count);
    feeder->offset += count;
    return count;
}

/* Returns the value with the withheld lists in their places. Objects keep the order of the text. */
// NOLINTNEXTLINE(misc-no-recursion): at most MAX_DEPTH deep
static json_t *place_lists(struct feeder *feeder, json_t *value) {
    size_t length = json_array_size(value);
    if (json_is_array(value) && !length)
        return json_array_get(feeder->lists, feeder->placed++);
    for (size_t i = 0; i < length; i++)
        json_array_set(value, i, place_lists(feeder, json_array_get(value, i)));
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        json_object_iter_set(value, at, place_lists(feeder, json_object_iter_value(at)));
    return value;
}

json_t *feeder_parse(struct feeder *feeder, json_error_t *error) {
    feeder->lists = json_array();
    json_t *root = json_load_callback(
        feed, feeder,
        JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY | JSON_ALLOW_NUL, error);
    return root ? place_lists(feeder, root) : NULL;
}
