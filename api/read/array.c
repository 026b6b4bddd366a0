#include "api/read/array.h"

size_t array_rank(const struct node *node) {
    size_t rank = 0;
    for (json_t *value = node->value; json_is_array(value); value = json_array_get(value, 0))
        rank++;
    return rank;
}

static bool measure_list(const struct node *list, struct axis *axis) {
    if (!json_is_array(list->value))
        return node_fail_type(list, "a list");
    size_t length = json_array_size(list->value);
    if (!axis->length) {
        axis->length = length;
        return length || node_fail(list, "must not be empty: it has one item per %s.", axis->per);
    }
    return length == axis->length ||
           node_fail(list, "must have %zu item%s, one per %s, but has %zu.", axis->length,
                     axis->length == 1 ? "" : "s", axis->per, length);
}

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_RANK deep
static bool measure(const struct node *list, struct shape *shape, size_t depth) {
    if (!measure_list(list, &shape->axes[depth]))
        return false;
    for (size_t i = 0; depth + 1 < shape->rank && i < shape->axes[depth].length; i++) {
        struct node item = node_item(list, i);
        if (!measure(&item, shape, depth + 1))
            return false;
    }
    return true;
}

bool array_measure(const struct node *node, struct shape *shape) {
    return !node->value || !shape->rank || measure(node, shape, 0);
}

static bool copy_number(const struct node *node, const struct shape *shape, double *value) {
    if (!json_is_null(node->value) || shape->null_value == 0)
        return node_number(node, shape->sign, value);
    *value = shape->null_value;
    return true;
}

/* Returns the end of what it copied, or NULL. */
// NOLINTNEXTLINE(misc-no-recursion): at most MAX_RANK deep
static double *copy(const struct node *node, const struct shape *shape, size_t depth, double *out) {
    if (depth == shape->rank)
        return copy_number(node, shape, out) ? out + 1 : NULL;
    for (size_t i = 0; out && i < shape->axes[depth].length; i++) {
        struct node item = node_item(node, i);
        out = copy(&item, shape, depth + 1, out);
    }
    return out;
}

bool array_copy(const struct node *node, const struct shape *shape, double *values) {
    return !node->value || copy(node, shape, 0, values);
}

bool array_read(const struct node *node, struct shape *shape, const double **values) {
    if (!node->value)
        return true;
    if (!array_measure(node, shape))
        return false;
    size_t count = 1;
    for (size_t depth = 0; depth < shape->rank; depth++)
        count *= shape->axes[depth].length;
    double *room = TAKE(node_workspace(node), double, count);
    *values = room;
    return room && array_copy(node, shape, room);
}

bool array_read_or_repeat(const struct node *node, struct shape shape, const double **values) {
    if (!node->value || json_is_array(node->value))
        return array_read(node, &shape, values);
    double value = 0;
    if (!copy_number(node, &shape, &value))
        return false;
    double *room = TAKE(node_workspace(node), double, shape.axes[0].length);
    if (!room)
        return false;
    for (size_t i = 0; i < shape.axes[0].length; i++)
        room[i] = value;
    *values = room;
    return true;
}

bool array_read_range(const struct node *node, bool open_ended, struct range *range) {
    if (!node->value)
        return true;
    bool is_pair = json_is_array(node->value);
    if (is_pair && json_array_size(node->value) != 2)
        return node_fail(node, "must be a number, or a list of two: [least, most].");
    struct node least = is_pair ? node_item(node, 0) : *node;
    struct node most = is_pair ? node_item(node, 1) : *node;
    struct shape of_most = {.sign = NOT_NEGATIVE, .null_value = open_ended ? INFINITY : 0};
    if (!node_number(&least, NOT_NEGATIVE, &range->least) ||
        !copy_number(&most, &of_most, &range->most))
        return false;
    return !range_is_empty(*range) || node_fail(node, "must be in order: [least, most].");
}
