#include <string.h>

#include "api/read/array.h"
#include "api/read/read.h"

static struct shape bound_shape(size_t count, enum sign sign) {
    return (struct shape){.rank = 1,
                          .axes = {{count, "joint"}},
                          .sign = sign,
                          .null_value = sign == NOT_POSITIVE ? -INFINITY : INFINITY};
}

static bool read_symmetric(const struct node *node, size_t count, struct bounds *bounds) {
    if (!array_read_or_repeat(node, bound_shape(count, NOT_NEGATIVE), &bounds->upper))
        return false;
    double *lower = TAKE(node_workspace(node), double, count);
    if (!lower)
        return false;
    for (size_t i = 0; i < count; i++)
        lower[i] = -bounds->upper[i];
    bounds->lower = lower;
    return true;
}

/* Both sides are required: a side that was forgotten must not pass for one that is free. */
static bool read_asymmetric(const struct node *node, size_t joints, struct bounds *bounds) {
    struct node min = node_member(node, "min"), max = node_member(node, "max");
    return node_object(node, NAMES("min", "max")) && node_require(node, NAMES("min", "max")) &&
           array_read_or_repeat(&min, bound_shape(joints, NOT_POSITIVE), &bounds->lower) &&
           array_read_or_repeat(&max, bound_shape(joints, NOT_NEGATIVE), &bounds->upper);
}

static bool is_word(const json_t *value, const char *word) {
    return json_string_length(value) == strlen(word) && strcmp(json_string_value(value), word) == 0;
}

static bool read_limit(const struct node *node, enum limit_kind kind, struct bounds *bounds) {
    size_t count = limit_kind_size(kind, node->exchange->request.joints);
    if (json_is_real(node->value))
        return read_symmetric(node, count, bounds);
    if (kind >= JOINT_LIMIT_KINDS)
        return node_fail_type(node, "one number");
    if (json_is_array(node->value))
        return read_symmetric(node, count, bounds);
    if (json_is_object(node->value))
        return read_asymmetric(node, count, bounds);
    bounds->from_robot = is_word(node->value, "robot");
    return bounds->from_robot ||
           node_fail_type(node, "a number, a list, {\"min\", \"max\"} or \"robot\"");
}

static bool check_size(const struct node *node, enum limit_kind kind, struct bounds bounds) {
    size_t count = bounds.upper ? limit_kind_size(kind, node->exchange->request.joints) : 0;
    for (size_t i = 0; i < 2 * count; i++) {
        double size = i < count ? bounds.upper[i] : -bounds.lower[i - count];
        if (size > 0 && size < SMALLEST_LIMIT)
            return node_fail(
                node, "holds %g, which is too small to compute with. Give 0, or at least %g.", size,
                SMALLEST_LIMIT);
    }
    return true;
}

static bool read_limits_of(const struct node *owner, struct bounds limits[LIMIT_KINDS]) {
    struct node node = node_member(owner, "limits");
    const char *names[LIMIT_KINDS + 1] = {0};
    for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++)
        names[kind] = limit_kind_name(kind);
    if (!node_object(&node, names))
        return false;
    for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++) {
        struct node limit = node_member(&node, names[kind]);
        if (limit.value &&
            !(read_limit(&limit, kind, &limits[kind]) && check_size(&limit, kind, limits[kind])))
            return false;
    }
    return true;
}

static bool read_zone(const struct node *node, struct zone *zone) {
    const char *const *fields = NAMES("from_waypoint", "to_waypoint", "limits");
    struct node from = node_member(node, "from_waypoint"), to = node_member(node, "to_waypoint");
    return node_object(node, fields) && node_require(node, fields) &&
           node_count(&from, 0, &zone->from_waypoint) && node_count(&to, 0, &zone->to_waypoint) &&
           read_limits_of(node, zone->limits);
}

bool read_limits(const struct node *root) {
    struct request *request = &root->exchange->request;
    struct node list = node_member(root, "zones");
    if (!read_limits_of(root, request->limits))
        return false;
    struct zone *zones = node_objects(&list, sizeof *zones, &request->zone_count);
    if (!zones)
        return false;
    request->zones = zones;
    for (size_t i = 0; i < request->zone_count; i++) {
        struct node zone = node_item(&list, i);
        if (!read_zone(&zone, &zones[i]))
            return false;
    }
    return true;
}
