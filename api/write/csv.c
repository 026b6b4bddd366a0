/* RFC 4180: a header, then one row a sample. */
#include <stdio.h>
#include <string.h>

#include "api/write/write.h"

static const char LINE_END[] = "\r\n";

static void append(struct buffer *buffer, const char *string) {
    buffer_append(buffer, string, strlen(string));
}

/* A spreadsheet that splits on semicolons or tabs may start a cell inside a name, quotes or not. An
 * apostrophe keeps such a cell from being a formula. */
static void append_name(struct buffer *buffer, const char *name) {
    for (const char *at = name; *at; at++) {
        if (*at == '"')
            append(buffer, "\"");
        buffer_append(buffer, at, 1);
        if (strchr(",;\t\r\n", *at) && at[1] && strchr("=+-@\" ", at[1]))
            append(buffer, "'");
    }
}

/* The quantity comes first, so that no cell starts with the user's text. */
static void write_heading(struct buffer *buffer, const char *quantity, const struct result *result,
                          size_t joint) {
    char index[24];
    (void)snprintf(index, sizeof index, "%zu", joint);
    const char *name = result->joint_names ? result->joint_names[joint] : index;
    const char *quote = strpbrk(name, "\",;\t\r\n") ? "\"" : "";
    append(buffer, quote);
    append(buffer, quantity);
    append(buffer, "_");
    append_name(buffer, name);
    append(buffer, quote);
    append(buffer, ",");
}

bool write_csv(struct writer *writer, const struct exchange *exchange,
               const struct result *result) {
    const struct trajectory *trajectory = &result->trajectory;
    struct quantities quantities = trajectory_quantities(trajectory);
    append(writer->buffer, "time,s,");
    for (size_t i = 0; i < quantities.count; i++)
        for (size_t joint = 0; joint < result->joints; joint++)
            write_heading(writer->buffer, quantities.items[i].name, result, joint);
    write_line_end(writer, LINE_END);
    for (size_t sample = 0; sample < trajectory->samples; sample++) {
        if (!sample_on_time(exchange->workspace, sample))
            return false;
        write_run(writer, (double[]){trajectory->time[sample], trajectory->s[sample]}, 2);
        for (size_t i = 0; i < quantities.count; i++)
            write_run(writer, quantities.items[i].values + sample * result->joints, result->joints);
        write_line_end(writer, LINE_END);
    }
    return true;
}
