#include "api/json/writer.h"

#include <string.h>

#include "api/json/bulk.h"
#include "api/json/decimal.h"
#include "core/base/utf8.h"

/* Room is reserved for the longest form of this many numbers at a time. */
enum { RUN_LENGTH = 128 };

/* Writes the key, and returns room for `count` bytes after it, or NULL. */
static char *begin(struct writer *writer, const char *key, size_t count) {
    size_t key_length = key ? strlen(key) : 0;
    char *out = buffer_reserve(writer->buffer, key_length + 3 + count);
    if (!out || !key)
        return out;
    *out++ = '"';
    out = mempcpy(out, key, key_length);
    *out++ = '"';
    *out++ = ':';
    return out;
}

static void end(struct writer *writer, const char *out) {
    writer->buffer->length = (size_t)(out - writer->buffer->bytes);
}

static void drop_comma(struct buffer *buffer) {
    if (buffer->length && buffer->bytes[buffer->length - 1] == ',')
        buffer->length--;
}

void write_open(struct writer *writer, const char *key, char bracket) {
    char *out = begin(writer, key, 1);
    if (!out)
        return;
    *out++ = bracket;
    end(writer, out);
}

void write_close(struct writer *writer, char bracket) {
    drop_comma(writer->buffer);
    char *out = begin(writer, NULL, 2);
    if (!out)
        return;
    *out++ = bracket;
    *out++ = ',';
    end(writer, out);
}

void write_line_end(struct writer *writer, const char *ending) {
    drop_comma(writer->buffer);
    buffer_append(writer->buffer, ending, strlen(ending));
}

void write_literal(struct writer *writer, const char *key, const char *json) {
    char *out = begin(writer, key, strlen(json) + 1);
    if (!out)
        return;
    out = stpcpy(out, json);
    *out++ = ',';
    end(writer, out);
}

void write_integer(struct writer *writer, const char *key, uint64_t value) {
    char digits[24] = {0};
    char *first = digits + sizeof digits - 1;
    do {
        *--first = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    write_literal(writer, key, first);
}

void write_number(struct writer *writer, const char *key, double value) {
    char *out = begin(writer, key, DECIMAL_LENGTH);
    if (out)
        end(writer, decimal_write(out, value, &writer->not_finite));
}

static void write_bulk(struct writer *writer, const double *values, size_t count, size_t columns) {
    bulk_writer *write = SIMD_PICK(bulk_write, lanes_widest());
    size_t run = columns ? (RUN_LENGTH / columns + 1) * columns : RUN_LENGTH;
    for (size_t done = 0; done < count; done += run) {
        size_t size = count - done < run ? count - done : run;
        char *out = begin(writer, NULL, size * BULK_LENGTH + BULK_SPARE);
        if (!out)
            return;
        end(writer, write(out, values + done, size, columns, &writer->not_finite));
    }
}

void write_run(struct writer *writer, const double *values, size_t count) {
    write_bulk(writer, values, count, 0);
}

void write_numbers(struct writer *writer, const char *key, const double *values, size_t count) {
    write_open(writer, key, '[');
    write_run(writer, values, count);
    write_close(writer, ']');
}

void write_run_of_rows(struct writer *writer, const double *values, size_t rows, size_t columns) {
    write_open(writer, NULL, '[');
    for (size_t row = 0; columns == 0 && row < rows; row++)
        buffer_append(writer->buffer, "],[", 3);
    write_bulk(writer, values, rows * columns, columns);
    if (!writer->buffer->failed)
        writer->buffer->length--; /* the row that was opened after the last */
}

void write_rows(struct writer *writer, const char *key, const double *values, size_t rows,
                size_t columns) {
    write_open(writer, key, '[');
    write_run_of_rows(writer, values, rows, columns);
    write_close(writer, ']');
}

void write_bounds(struct writer *writer, const char *key, const double *values, size_t count) {
    size_t not_finite = writer->not_finite;
    write_numbers(writer, key, values, count);
    writer->not_finite = not_finite;
}

/* How many bytes at the start of a text can stand in a JSON string as they are. */
static size_t plain_length(struct text text) {
    size_t length = 0;
    while (length < text.length) {
        const unsigned char *at = (const unsigned char *)text.bytes + length;
        size_t step = utf8_character_size(at, text.length - length);
        if (!step || *at < ' ' || *at == '"' || *at == '\\')
            break;
        length += step;
    }
    return length;
}

static void append_escape(struct buffer *buffer, unsigned char byte) {
    static const char hex[] = "0123456789abcdef";
    if (byte == '"' || byte == '\\')
        buffer_append(buffer, (char[]){'\\', (char)byte}, 2);
    else if (byte < ' ')
        buffer_append(buffer, (char[]){'\\', 'u', '0', '0', hex[byte >> 4], hex[byte & 15]}, 6);
    else
        buffer_append(buffer, "\\ufffd", 6);
}

void write_text(struct writer *writer, const char *key, struct text text) {
    write_open(writer, key, '"');
    for (size_t done = 0; done < text.length;) {
        size_t plain = plain_length((struct text){text.bytes + done, text.length - done});
        buffer_append(writer->buffer, text.bytes + done, plain);
        done += plain;
        if (done < text.length)
            append_escape(writer->buffer, (unsigned char)text.bytes[done++]);
    }
    buffer_append(writer->buffer, "\",", 2);
}

void write_string(struct writer *writer, const char *key, const char *string) {
    write_text(writer, key, (struct text){string, strlen(string)});
}

void write_strings(struct writer *writer, const char *key, const char *const *strings,
                   size_t count) {
    write_open(writer, key, '[');
    for (size_t i = 0; i < count; i++)
        write_string(writer, NULL, strings[i]);
    write_close(writer, ']');
}

void write_range(struct writer *writer, const char *key, struct range range) {
    if (range_is_empty(range))
        write_literal(writer, key, "null");
    else
        write_bounds(writer, key, (double[]){range.least, range.most}, 2);
}

void write_index(struct writer *writer, const char *key, long index) {
    if (index >= 0)
        write_integer(writer, key, (uint64_t)index);
}
