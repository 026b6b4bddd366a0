#include "api/read/read.h"

/* ROS counts time in whole nanoseconds. */
#define SHORTEST_ROS_PERIOD 1e-9

/* Whether the format can carry what the other fields ask for. */
static bool check_format(const struct node *output) {
    const struct exchange *exchange = output->exchange;
    struct node format = node_member(output, "format"), profile = node_member(output, "profile"),
                period = node_member(output, "sample_period"),
                explain = node_member(output, "explain");
    if (exchange->format == FORMAT_COLUMNS)
        return true;
    if (!period.value)
        return node_fail(&period, "is required for the format \"%s\".",
                         json_string_value(format.value));
    if (exchange->format != FORMAT_CSV && !exchange->request.joints)
        return node_fail(&format, "asks for a ROS message, which needs a path with joints.");
    if (exchange->format != FORMAT_CSV)
        return exchange->request.sample_period >= SHORTEST_ROS_PERIOD ||
               node_fail(&period, "must be at least a nanosecond for a ROS message.");
    if (exchange->in_batch)
        return node_fail(&format, "cannot be \"csv\" in a batch, whose answer is JSON.");
    if (json_is_true(profile.value) || json_is_true(explain.value))
        return node_fail(
            exchange->request.explain ? &explain : &profile,
            "cannot be true with the format \"csv\", which holds only the trajectory.");
    return true;
}

bool read_output(const struct node *root) {
    struct exchange *exchange = root->exchange;
    struct node output = node_member(root, "output");
    struct node format = node_member(&output, "format"), profile = node_member(&output, "profile"),
                period = node_member(&output, "sample_period"),
                explain = node_member(&output, "explain");
    int choice = FORMAT_COLUMNS;
    bool with_profile = true;
    if (!node_object(&output, NAMES("sample_period", "format", "profile", "explain")) ||
        !node_number(&period, POSITIVE, &exchange->request.sample_period) ||
        !node_choice(&format, NAMES("columns", "ros2", "ros1", "csv"), &choice) ||
        !node_flag(&profile, &with_profile) || !node_flag(&explain, &exchange->request.explain))
        return false;
    exchange->format = (enum format)choice;
    exchange->omit_profile = !with_profile;
    return check_format(&output);
}
