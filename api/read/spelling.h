/* Help with a misspelt name. Lists of names end with NULL. */
#pragma once

/* Of `names`, and `rival` unless it is NULL, the one that the writer of `word` most likely meant.
 */
const char *nearest_name(const char *word, const char *const *names, const char *rival);

/* "a, b, c", for a message. */
struct name_list {
    char text[256];
};
struct name_list list_names(const char *const *names);
