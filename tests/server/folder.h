/* A temporary folder for a test's files. */
#pragma once

#include <err.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct path {
    char text[256];
};

static inline struct path folder_make(void) {
    struct path folder = {"/tmp/retimer-test-XXXXXX"};
    if (!mkdtemp(folder.text))
        err(EXIT_FAILURE, "cannot make a folder");
    return folder;
}

/* Writes a file, and any folders in its name. */
static inline struct path folder_write(const struct path *folder, const char *name,
                                       const char *text) {
    struct path path;
    (void)snprintf(path.text, sizeof path.text, "%.100s/%s", folder->text, name);
    for (char *slash = path.text + strlen(folder->text); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        (void)mkdir(path.text, S_IRWXU);
        *slash = '/';
    }
    FILE *file = fopen(path.text, "we");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0)
        err(EXIT_FAILURE, "cannot write %s", path.text);
    return path;
}

static inline int remove_entry(const char *path, const struct stat *status, int kind,
                               struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static inline void folder_remove(const struct path *folder) {
    (void)nftw(folder->text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}
