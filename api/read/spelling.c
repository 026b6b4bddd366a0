#include "api/read/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* No known name is longer, and the rest of a longer word says nothing more. */
enum { LONGEST_NAME = 40 };

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Levenshtein's distance, ignoring case. */
static size_t edit_distance(const char *word, const char *name) {
    size_t length = strnlen(name, LONGEST_NAME), row[LONGEST_NAME + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; i < LONGEST_NAME && word[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            bool same = tolower((unsigned char)word[i]) == tolower((unsigned char)name[j - 1]);
            size_t best = smaller(diagonal + !same, smaller(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[length];
}

/* An abbreviation ("vel") or an elaboration ("max_velocity") is nearer than its edits suggest. */
static size_t remoteness(const char *word, const char *name) {
    bool related = strlen(word) >= 3 && strlen(name) >= 3 &&
                   (strcasestr(name, word) || strcasestr(word, name));
    return edit_distance(word, name) * (related ? 1 : 4);
}

const char *nearest_name(const char *word, const char *const *names, const char *rival) {
    for (; *names; names++)
        if (!rival || remoteness(word, *names) < remoteness(word, rival))
            rival = *names;
    return rival;
}

struct name_list list_names(const char *const *names) {
    struct name_list list = {""};
    for (size_t i = 0; names[i]; i++) {
        size_t used = strlen(list.text);
        bool fits = used + strlen(names[i]) + sizeof ", , and more" <= sizeof list.text;
        (void)snprintf(list.text + used, sizeof list.text - used, "%s%s", i ? ", " : "",
                       fits ? names[i] : "and more");
        if (!fits)
            break;
    }
    return list;
}
