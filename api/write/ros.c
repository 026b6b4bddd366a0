/* trajectory_msgs/JointTrajectory, with only what controllers accept. It has no `effort`, which the
 * ROS 2 controller refuses unless it commands effort. */
#include "api/write/write.h"

enum { NANOSECONDS = 1000000000 };

static void write_time(struct writer *writer, const char *key, enum format format,
                       uint64_t nanoseconds) {
    write_open(writer, key, '{');
    write_integer(writer, format == FORMAT_ROS1 ? "secs" : "sec", nanoseconds / NANOSECONDS);
    write_integer(writer, format == FORMAT_ROS1 ? "nsecs" : "nanosec", nanoseconds % NANOSECONDS);
    write_close(writer, '}');
}

/* A stamp of zero tells the controller to start at once. */
static void write_header(struct writer *writer, enum format format) {
    write_open(writer, "header", '{');
    if (format == FORMAT_ROS1)
        write_integer(writer, "seq", 0);
    write_time(writer, "stamp", format, 0);
    write_string(writer, "frame_id", "");
    write_close(writer, '}');
}

static bool write_points(struct writer *writer, const struct exchange *exchange,
                         const struct result *result) {
    const struct trajectory *trajectory = &result->trajectory;
    size_t joints = result->joints;
    uint64_t earliest = 0; /* times must still increase once they are rounded */
    write_open(writer, "points", '[');
    for (size_t i = 0; i < trajectory->samples; i++) {
        if (!sample_on_time(exchange->workspace, i))
            return false;
        uint64_t time = (uint64_t)llrint(trajectory->time[i] * NANOSECONDS);
        time = time < earliest ? earliest : time;
        earliest = time + 1;
        write_open(writer, NULL, '{');
        write_numbers(writer, "positions", trajectory->position + i * joints, joints);
        write_numbers(writer, "velocities", trajectory->velocity + i * joints, joints);
        write_numbers(writer, "accelerations", trajectory->acceleration + i * joints, joints);
        write_time(writer, "time_from_start", exchange->format, time);
        write_close(writer, '}');
    }
    write_close(writer, ']');
    return true;
}

bool write_ros_message(struct writer *writer, const struct exchange *exchange,
                       const struct result *result) {
    if (!(result->duration < INT32_MAX))
        return fail_invalid(exchange->workspace, "/output/format",
                            "The motion takes %g s, which is more than a ROS duration holds. Check "
                            "the units of the path and its limits.",
                            result->duration);
    write_open(writer, "joint_trajectory", '{');
    write_header(writer, exchange->format);
    write_strings(writer, "joint_names", result->joint_names,
                  result->joint_names ? result->joints : 0);
    if (!write_points(writer, exchange, result))
        return false;
    write_close(writer, '}');
    return true;
}
