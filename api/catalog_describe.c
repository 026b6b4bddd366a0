/* The documents of GET /v1/robots. */
#include "api/catalog_entries.h"
#include "api/json/writer.h"

static void write_stated(struct writer *writer, const char *key, double limit) {
    if (isfinite(limit))
        write_number(writer, key, limit);
    else
        write_literal(writer, key, "null");
}

static void write_limits(struct writer *writer, const struct robot_joint *joint) {
    write_open(writer, "limits", '{');
    write_open(writer, "position", '{');
    write_stated(writer, "min", joint->position.least);
    write_stated(writer, "max", joint->position.most);
    write_close(writer, '}');
    for (enum limit_kind kind = 0; kind < JOINT_LIMIT_KINDS; kind++)
        write_stated(writer, limit_kind_name(kind), joint->limits[kind]);
    write_close(writer, '}');
}

static void write_joint(struct writer *writer, const struct robot *robot, size_t index) {
    const struct robot_joint *joint = &robot->joints[index];
    write_open(writer, NULL, '{');
    write_string(writer, "name", joint->name);
    write_string(writer, "type", joint_type_name(joint->type));
    write_string(writer, "parent", robot->links[joint->parent].name);
    write_string(writer, "child", robot->links[index + 1].name);
    if (joint->driver != index) {
        write_open(writer, "mimic", '{');
        write_string(writer, "joint", robot->joints[joint->driver].name);
        write_number(writer, "multiplier", joint->multiplier);
        write_number(writer, "offset", joint->offset);
        write_close(writer, '}');
    }
    if (joint_moves(joint))
        write_limits(writer, joint);
    write_close(writer, '}');
}

static void write_robot(struct writer *writer, const struct catalog_entry *entry) {
    const struct robot *robot = entry->robot;
    write_open(writer, NULL, '{');
    write_string(writer, "name", entry->name);
    write_string(writer, "root", robot->links[0].name);
    write_open(writer, "links", '[');
    for (size_t link = 0; link <= robot->joint_count; link++)
        write_string(writer, NULL, robot->links[link].name);
    write_close(writer, ']');
    write_open(writer, "joints", '[');
    for (size_t joint = 0; joint < robot->joint_count; joint++)
        write_joint(writer, robot, joint);
    write_close(writer, ']');
    write_close(writer, '}');
}

static void write_catalog(struct writer *writer, const struct catalog *catalog) {
    write_open(writer, NULL, '{');
    write_open(writer, "robots", '[');
    for (size_t k = 0; catalog && k < catalog->count; k++)
        write_robot(writer, &catalog->entries[k]);
    write_close(writer, ']');
    write_close(writer, '}');
}

void catalog_describe(const struct catalog *catalog, const char *name, struct api_reply *reply) {
    const struct catalog_entry *entry = name ? catalog_entry(catalog, name) : NULL;
    if (name && !entry) {
        api_refuse(reply, 404, "not_found",
                   "No robot of this name is loaded. GET /v1/robots lists those that are.");
        return;
    }
    struct writer writer = {.buffer = &reply->body};
    if (entry)
        write_robot(&writer, entry);
    else
        write_catalog(&writer, catalog);
    write_line_end(&writer, "\n");
    reply->status = 200;
    reply->code = "ok";
    reply->content_type = "application/json";
    if (reply->body.failed)
        api_refuse(reply, 503, "overloaded", "There is not enough memory just now. Try again.");
}
