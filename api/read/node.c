#include "api/read/node.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/read/spelling.h"

/* Above this, doubles no longer hold every whole number. */
#define LARGEST_COUNT 0x1p53

/* No quantity of a robot's comes near this or its inverse, whatever the units. */
#define EXTREME 1e30

enum { INDEX_DIGITS = 20 };

struct node node_member(const struct node *object, const char *key) {
    return (struct node){object->exchange, json_object_get(object->value, key), object, key, 0};
}

struct node node_item(const struct node *list, size_t index) {
    return (struct node){list->exchange, json_array_get(list->value, index), list, NULL, index};
}

/* Writes a node's part of a pointer so that it ends at `end`, and returns its start. */
static char *prepend_token(const struct node *node, char *end) {
    char index[INDEX_DIGITS + 1];
    (void)snprintf(index, sizeof index, "%zu", node->index);
    const char *token = node->key ? node->key : index;
    for (size_t i = strlen(token); i-- > 0;) {
        if (token[i] == '~' || token[i] == '/') {
            *--end = token[i] == '~' ? '0' : '1';
            *--end = '~';
        } else {
            *--end = token[i];
        }
    }
    *--end = '/';
    return end;
}

const char *node_pointer(const struct node *node) {
    size_t room = 0;
    for (const struct node *at = node; at->parent; at = at->parent)
        room += 1 + (at->key ? 2 * strlen(at->key) : INDEX_DIGITS);
    char *pointer = TAKE(node_workspace(node), char, room + 1);
    if (!pointer)
        return NULL;
    pointer += room;
    *pointer = '\0';
    for (const struct node *at = node; at->parent; at = at->parent)
        pointer = prepend_token(at, pointer);
    return pointer;
}

bool node_fail(const struct node *node, const char *format, ...) {
    struct workspace *workspace = node_workspace(node);
    const char *pointer = node->exchange->pointer = node_pointer(node);
    if (!pointer)
        return false;
    char predicate[sizeof workspace->fault.detail];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(predicate, sizeof predicate, format, arguments);
    va_end(arguments);
    return fail_with(workspace, FAULT_INVALID, "%.160s %s", *pointer ? pointer : "The request",
                     predicate);
}

bool node_fail_type(const struct node *node, const char *expected) {
    static const char *const found[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list",  [JSON_STRING] = "a string",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a number", [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null",
    };
    return node_fail(node, "must be %s, not %s.", expected, found[json_typeof(node->value)]);
}

bool node_require(const struct node *object, const char *const *keys) {
    for (; object->value && *keys; keys++) {
        struct node member = node_member(object, *keys);
        if (!member.value)
            return node_fail(&member, "is required.");
    }
    return true;
}

bool node_forbid(const struct node *object, const char *const *keys, const char *reason) {
    for (; *keys; keys++) {
        struct node member = node_member(object, *keys);
        if (member.value)
            return node_fail(&member, "%s", reason);
    }
    return true;
}

bool node_exclusive(const struct node *object, const char *key, const char *other) {
    struct node member = node_member(object, other);
    return !member.value || !node_has(object, key) ||
           node_fail(&member, "cannot be given together with \"%s\". Keep one of them.", key);
}

static int find_name(const char *const *names, const char *name) {
    for (int i = 0; names && names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

static bool fail_unknown(const struct node *field, const char *const *known,
                         const char *const *more) {
    const char *nearest = nearest_name(field->key, known, NULL);
    return node_fail(field, "is not a known field. Did you mean \"%s\"? The fields here are %s.",
                     more ? nearest_name(field->key, more, nearest) : nearest,
                     list_names(known).text);
}

bool node_object_of(const struct node *node, const char *const *known, const char *const *more) {
    if (node->value && !json_is_object(node->value))
        return node_fail_type(node, "an object");
    for (void *at = json_object_iter(node->value); at;
         at = json_object_iter_next(node->value, at)) {
        const char *key = json_object_iter_key(at);
        if (find_name(known, key) < 0 && find_name(more, key) < 0) {
            struct node field = node_member(node, key);
            return fail_unknown(&field, known, more);
        }
    }
    return true;
}

bool node_object(const struct node *node, const char *const *known) {
    return node_object_of(node, known, NULL);
}

bool node_list(const struct node *node) {
    return !node->value || json_is_array(node->value) || node_fail_type(node, "a list");
}

void *node_objects(const struct node *list, size_t size, size_t *count) {
    if (!node_list(list))
        return NULL;
    *count = json_array_size(list->value);
    for (size_t i = 0; i < *count; i++) {
        struct node item = node_item(list, i);
        if (!json_is_object(item.value)) {
            node_fail_type(&item, "an object");
            return NULL;
        }
    }
    return workspace_take_zeroed(node_workspace(list), *count, size);
}

static bool note_if_extreme(const struct node *node, double value) {
    bool ordinary = value == 0 || (fabs(value) > 1 / EXTREME && fabs(value) < EXTREME);
    if (ordinary || node->exchange->extreme_pointer)
        return true;
    node->exchange->extreme_pointer = node_pointer(node);
    return node->exchange->extreme_pointer != NULL;
}

bool node_number(const struct node *node, enum sign sign, double *number) {
    if (!node->value)
        return true;
    if (!json_is_real(node->value))
        return node_fail_type(node, "a number");
    double value = json_real_value(node->value);
    if (sign == POSITIVE && value <= 0)
        return node_fail(node, "must be above 0, not %g.", value);
    if (sign == NOT_NEGATIVE && value < 0)
        return node_fail(node, "must be 0 or more, not %g.", value);
    if (sign == NOT_POSITIVE && value > 0)
        return node_fail(node, "must be 0 or less, not %g.", value);
    *number = value;
    return note_if_extreme(node, value);
}

bool node_count(const struct node *node, size_t least, size_t *count) {
    if (!node->value)
        return true;
    double value = 0;
    if (!node_number(node, ANY_SIGN, &value))
        return false;
    if (value != floor(value) || value < (double)least)
        return node_fail(node, "must be a whole number, %zu or more, not %.17g.", least, value);
    *count = (size_t)lesser(value, LARGEST_COUNT);
    return true;
}

bool node_flag(const struct node *node, bool *flag) {
    if (!node->value)
        return true;
    *flag = json_is_true(node->value);
    return json_is_boolean(node->value) || node_fail_type(node, "true or false");
}

bool node_choice(const struct node *node, const char *const *names, int *choice) {
    const char *name = NULL;
    if (!node_name(node, &name))
        return false;
    if (!name)
        return true;
    int found = find_name(names, name);
    if (found < 0)
        return node_fail(node, "cannot be \"%.60s\". Did you mean \"%s\"? The choices are %s.",
                         name, nearest_name(name, names, NULL), list_names(names).text);
    *choice = found;
    return true;
}

bool node_text(const struct node *node, struct text *text) {
    if (!node->value)
        return true;
    if (!json_is_string(node->value))
        return node_fail_type(node, "a string");
    size_t length = json_string_length(node->value);
    char *copy = TAKE(node_workspace(node), char, length + 1);
    if (!copy)
        return false;
    *text = (struct text){memcpy(copy, json_string_value(node->value), length + 1), length};
    return true;
}

bool node_name(const struct node *node, const char **name) {
    struct text text = {0};
    if (!node_text(node, &text))
        return false;
    if (!text.bytes)
        return true;
    *name = text.bytes;
    return strlen(text.bytes) == text.length || node_fail(node, "must not hold a NUL character.");
}
