#include "api/write/write.h"

const char *guarantee_name(const struct result *result) {
    return result->continuous ? "continuous" : "gridpoints";
}

struct quantities trajectory_quantities(const struct trajectory *trajectory) {
    const struct quantity all[MAX_QUANTITIES] = {{"position", trajectory->position},
                                                 {"velocity", trajectory->velocity},
                                                 {"acceleration", trajectory->acceleration},
                                                 {"jerk", trajectory->jerk},
                                                 {"torque", trajectory->torque}};
    struct quantities present = {0};
    for (size_t i = 0; i < MAX_QUANTITIES; i++)
        if (all[i].values)
            present.items[present.count++] = all[i];
    return present;
}

static void open_answer(struct writer *writer, const struct exchange *exchange) {
    write_open(writer, NULL, '{');
    if (exchange->id.bytes)
        write_text(writer, "id", exchange->id);
}

static void write_method(struct writer *writer, const struct exchange *exchange,
                         enum solver_kind solver) {
    write_string(writer, "scheme", scheme_names[exchange->request.scheme]);
    write_string(writer, "solver", solver_names[solver]);
    write_open(writer, "warnings", '[');
    for (size_t i = 0; i < exchange->workspace->warning_count; i++) {
        write_open(writer, NULL, '{');
        write_string(writer, "code", exchange->workspace->warnings[i].code);
        write_string(writer, "detail", exchange->workspace->warnings[i].detail);
        write_close(writer, '}');
    }
    write_close(writer, ']');
}

static void write_speed_sets(struct writer *writer, const char *key, struct speed_sets sets,
                             size_t gridpoints) {
    if (!sets.max_speed)
        return;
    write_open(writer, key, '{');
    write_bounds(writer, "min_speed", sets.min_speed, gridpoints);
    write_bounds(writer, "max_speed", sets.max_speed, gridpoints);
    write_close(writer, '}');
}

static size_t interval_count(const struct result *result) {
    return result->gridpoints ? result->gridpoints - 1 : 0;
}

static void write_profile(struct writer *writer, const struct result *result) {
    write_open(writer, "parameterization", '{');
    write_numbers(writer, "s", result->s, result->gridpoints);
    write_numbers(writer, "t", result->t, result->gridpoints);
    write_numbers(writer, "speed", result->speed, result->gridpoints);
    write_numbers(writer, "acceleration", result->acceleration, interval_count(result));
    write_close(writer, '}');
    write_speed_sets(writer, "controllable_sets", result->controllable, result->gridpoints);
    write_speed_sets(writer, "reachable_sets", result->reachable, result->gridpoints);
}

static void write_slack(struct writer *writer, const struct request *request,
                        const struct result *result) {
    if (!result->slack_count)
        return;
    write_open(writer, "slack", '[');
    for (size_t i = 0; i < result->slack_count; i++) {
        const struct slack *slack = &result->slack[i];
        const char *name = request->constraints[slack->constraint].name;
        write_open(writer, NULL, '{');
        write_integer(writer, "constraint", slack->constraint);
        if (name)
            write_string(writer, "name", name);
        else
            write_literal(writer, "name", "null");
        write_rows(writer, "values", slack->values, interval_count(result), slack->variables);
        write_close(writer, '}');
    }
    write_close(writer, ']');
}

static void write_usage(struct writer *writer, const struct result *result) {
    write_open(writer, "usage", '{');
    for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++)
        if (result->usage[kind])
            write_numbers(writer, limit_kind_name(kind), result->usage[kind],
                          limit_kind_size(kind, result->joints));
    write_close(writer, '}');
}

static bool write_columns(struct writer *writer, struct workspace *workspace,
                          const struct result *result) {
    const struct trajectory *trajectory = &result->trajectory;
    struct quantities quantities = trajectory_quantities(trajectory);
    write_open(writer, "trajectory", '{');
    write_numbers(writer, "time", trajectory->time, trajectory->samples);
    write_numbers(writer, "s", trajectory->s, trajectory->samples);
    for (size_t i = 0; i < quantities.count; i++) {
        write_open(writer, quantities.items[i].name, '[');
        for (size_t done = 0, run = 0; done < trajectory->samples; done += run) {
            run = trajectory->samples - done;
            run = run < SAMPLES_BETWEEN_CLOCK_READS ? run : SAMPLES_BETWEEN_CLOCK_READS;
            write_run_of_rows(writer, quantities.items[i].values + done * result->joints, run,
                              result->joints);
            if (!sample_on_time(workspace, done + run - 1))
                return false;
        }
        write_close(writer, ']');
    }
    write_close(writer, '}');
    return true;
}

static void write_limit(struct writer *writer, enum limit_kind kind, struct bounds bounds,
                        size_t joints) {
    if (kind < JOINT_LIMIT_KINDS) {
        write_open(writer, limit_kind_name(kind), '{');
        write_bounds(writer, "min", bounds.lower, joints);
        write_bounds(writer, "max", bounds.upper, joints);
        write_close(writer, '}');
    } else if (isfinite(bounds.upper[0])) {
        write_number(writer, limit_kind_name(kind), bounds.upper[0]);
    }
}

static void write_limits_in_force(struct writer *writer, const struct result *result) {
    write_open(writer, "limits_in_force", '[');
    for (size_t i = 0; i < result->in_force_count; i++) {
        const struct limits_in_force *stretch = &result->in_force[i];
        write_open(writer, NULL, '{');
        write_number(writer, "from_time", stretch->from_time);
        write_number(writer, "to_time", stretch->to_time);
        write_open(writer, "limits", '{');
        for (enum limit_kind kind = 0; kind < LIMIT_KINDS; kind++)
            if (stretch->limits[kind].upper)
                write_limit(writer, kind, stretch->limits[kind], result->joints);
        write_close(writer, '}');
        write_close(writer, '}');
    }
    write_close(writer, ']');
}

static void write_bottlenecks(struct writer *writer, const struct result *result) {
    write_open(writer, "bottlenecks", '[');
    for (size_t i = 0; i < result->bottleneck_count; i++) {
        const struct bottleneck *bottleneck = &result->bottlenecks[i];
        write_open(writer, NULL, '{');
        write_number(writer, "from_s", bottleneck->from_s);
        write_number(writer, "to_s", bottleneck->to_s);
        write_number(writer, "from_time", bottleneck->from_time);
        write_number(writer, "to_time", bottleneck->to_time);
        write_string(writer, "limit", limit_kind_name(bottleneck->kind));
        write_index(writer, "joint", bottleneck->joint);
        write_index(writer, "constraint", bottleneck->constraint);
        write_close(writer, '}');
    }
    write_close(writer, ']');
}

/* Makes room for the long arrays at once, since growing step by step would copy them. The estimate
 * is on the low side, so that it never turns away an answer that fits. */
static void reserve_room(struct writer *writer, const struct exchange *exchange,
                         const struct result *result) {
    enum { BYTES_PER_GRIDPOINT = 96, BYTES_PER_JOINT_SAMPLE = 12, OTHER_BYTES = 8192 };
    buffer_reserve(writer->buffer,
                   (exchange->omit_profile ? 0 : BYTES_PER_GRIDPOINT * result->gridpoints) +
                       BYTES_PER_JOINT_SAMPLE * result->trajectory.samples * result->joints +
                       OTHER_BYTES);
}

bool write_result(struct writer *writer, const struct exchange *exchange,
                  const struct result *result) {
    bool as_ros = exchange->format != FORMAT_COLUMNS;
    if (as_ros && !result->joint_names)
        add_warning(exchange->workspace, "no_joint_names",
                    "The message names no joints, and a controller will refuse it. Give "
                    "joint_names.");
    reserve_room(writer, exchange, result);
    open_answer(writer, exchange);
    write_number(writer, "duration", result->duration);
    write_string(writer, "guarantee", guarantee_name(result));
    write_method(writer, exchange, result->solver);
    if (result->joint_names)
        write_strings(writer, "joint_names", result->joint_names, result->joints);
    write_usage(writer, result);
    write_numbers(writer, "waypoint_times", result->waypoint_times, result->waypoints);
    if (!exchange->omit_profile)
        write_profile(writer, result);
    write_slack(writer, &exchange->request, result);
    if (exchange->request.explain) {
        write_limits_in_force(writer, result);
        write_bottlenecks(writer, result);
    }
    if (!result->trajectory.samples)
        return true;
    return as_ros ? write_ros_message(writer, exchange, result)
                  : write_columns(writer, exchange->workspace, result);
}

void write_sets(struct writer *writer, const struct exchange *exchange,
                const struct sets_result *sets) {
    open_answer(writer, exchange);
    write_range(writer, "start_speed", sets->start_speed);
    write_range(writer, "end_speed", sets->end_speed);
    write_method(writer, exchange, sets->solver);
    write_numbers(writer, "s", sets->s, sets->gridpoints);
    write_speed_sets(writer, "admissible_sets", sets->admissible, sets->gridpoints);
    write_speed_sets(writer, "reachable_sets", sets->reachable, sets->gridpoints);
    write_speed_sets(writer, "controllable_sets", sets->controllable, sets->gridpoints);
}

static void write_microseconds(struct writer *writer, const char *key, int64_t nanoseconds) {
    write_number(writer, key, (double)nanoseconds / 1000);
}

void write_timing_and_close(struct writer *writer, const struct exchange *exchange) {
    const struct api_reply *reply = exchange->reply;
    write_open(writer, "timing_us", '{');
    write_microseconds(writer, "queue", reply->queue_ns);
    for (enum phase phase = 0; phase < PHASE_COUNT; phase++)
        if (phase != PHASE_JERK || reply->phase_ns[phase])
            write_microseconds(writer, api_phase_name(phase), reply->phase_ns[phase]);
    write_microseconds(writer, "total", reply->total_ns);
    write_close(writer, '}');
    write_close(writer, '}');
    write_line_end(writer, "\n");
}
