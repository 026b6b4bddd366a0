/* One option's value, to and from text. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Each kind is stored as the type beside it. */
enum setting_kind {
    SETTING_TEXT,    /* const char * */
    SETTING_COUNT,   /* size_t */
    SETTING_BYTES,   /* size_t; the text may end in K, M or G, which are powers of 1,024 */
    SETTING_SECONDS, /* double */
    SETTING_SOLVER,  /* enum solver_kind */
};

struct setting {
    enum setting_kind kind;
    double least, most; /* of a number */
};

/* Stores what `text` says in `value`, or complains of `source`, such as "--port". */
bool setting_parse(struct setting setting, const char *source, const char *text, void *value);

/* Prints " (VALUE)" on standard output, or nothing for a text, count or size that is not set. */
void setting_print(struct setting setting, const void *value);
