/* A JSON value that knows where it stands in the request, so that a complaint can point to it.
 *
 * The functions that return bool give false on a fault. Those that read a value leave their output
 * as it is when the field is absent, so a caller sets defaults first and uses node_require for the
 * fields that have none. Lists of names end with NULL. */
#pragma once

#include <jansson.h>

#include "api/exchange.h"

struct node {
    struct exchange *exchange;
    json_t *value;             /* NULL if the field is absent */
    const struct node *parent; /* which must outlive it; NULL for the root */
    const char *key;           /* NULL for an item of a list */
    size_t index;
};

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

struct node node_member(const struct node *object, const char *key);
struct node node_item(const struct node *list, size_t index);

static inline bool node_has(const struct node *object, const char *key) {
    return json_object_get(object->value, key) != NULL;
}

static inline struct workspace *node_workspace(const struct node *node) {
    return node->exchange->workspace;
}

/* The node's JSON Pointer, in the workspace's arena; NULL on a fault. */
const char *node_pointer(const struct node *node);

/* Each starts a fault at this node. The detail is the pointer, then the rest of the sentence. */
bool node_fail(const struct node *node, const char *format, ...) PRINTF_LIKE(2);
bool node_fail_type(const struct node *node, const char *expected);

bool node_require(const struct node *object, const char *const *keys);

/* None of these fields may be there. `reason` continues a sentence that starts with the field. */
bool node_forbid(const struct node *object, const char *const *keys, const char *reason);

/* At most one of the two fields may be there. */
bool node_exclusive(const struct node *object, const char *key, const char *other);

/* An object with no fields but the known ones, which may come in two lists. */
bool node_object(const struct node *node, const char *const *known);
bool node_object_of(const struct node *node, const char *const *known, const char *const *more);

/* A list, whose length is json_array_size(node->value). */
bool node_list(const struct node *node);

/* For a list of objects, which may be absent: zeroed room for `size` bytes each. NULL on a fault.
 */
void *node_objects(const struct node *list, size_t size, size_t *count);

/* Which numbers are accepted. */
enum sign { ANY_SIGN, POSITIVE, NOT_NEGATIVE, NOT_POSITIVE };

bool node_number(const struct node *node, enum sign sign, double *number);

/* A whole number, however it is written. One too large for any capacity is lowered to 2^53. */
bool node_count(const struct node *node, size_t least, size_t *count);
bool node_flag(const struct node *node, bool *flag);

/* The index of the string among `names`. */
bool node_choice(const struct node *node, const char *const *names, int *choice);

/* A copy in the workspace's arena. A name holds no NUL, and ends with one. */
bool node_text(const struct node *node, struct text *text);
bool node_name(const struct node *node, const char **name);
