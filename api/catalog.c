/* Loads a folder of robots. These are the only files that the service opens for them. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/catalog_entries.h"

struct loader {
    struct catalog *catalog;
    struct workspace *workspace;
    const char *folder;
    struct dirent **files;
    size_t file_count;
    const char *file; /* the one at fault, if any is */
};

/* The length of what comes before a suffix; 0 if the name does not end with it. */
static size_t stem_length(const char *name, const char *suffix) {
    size_t length = strlen(name);
    size_t stem = length > strlen(suffix) ? length - strlen(suffix) : 0;
    return strcasecmp(name + stem, suffix) == 0 ? stem : 0;
}

static bool fail_system(struct workspace *workspace) {
    char room[128];
    return fail_with(workspace, FAULT_INVALID, "%s", strerror_r(errno, room, sizeof room));
}

static bool read_open_file(struct workspace *workspace, int file, char **bytes, size_t *length) {
    struct stat status;
    if (fstat(file, &status) != 0)
        return fail_system(workspace);
    if (!S_ISREG(status.st_mode) || status.st_size > ROBOT_MAX_BYTES)
        return fail_with(workspace, FAULT_INVALID, "This is not a file of at most %d bytes.",
                         ROBOT_MAX_BYTES);
    size_t size = (size_t)status.st_size;
    *bytes = TAKE(workspace, char, size);
    for (*length = 0; *bytes && *length < size;) {
        ssize_t got = read(file, *bytes + *length, size - *length);
        if (got == 0)
            break;
        if (got < 0)
            return fail_system(workspace);
        *length += (size_t)got;
    }
    return *bytes != NULL;
}

static bool read_file(const struct loader *loader, char **bytes, size_t *length) {
    char path[PATH_MAX + NAME_MAX + 2];
    (void)snprintf(path, sizeof path, "%s/%s", loader->folder, loader->file);
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return fail_system(loader->workspace);
    bool done = read_open_file(loader->workspace, file, bytes, length);
    close(file);
    return done;
}

static const char *keep_text(struct workspace *workspace, const char *text, size_t length) {
    char *copy = TAKE_ZEROED(workspace, char, length + 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

static bool load_urdf(struct loader *loader) {
    size_t stem = stem_length(loader->file, ".urdf");
    if (!stem)
        return true;
    struct catalog *catalog = loader->catalog;
    struct catalog_entry entry = {.name = keep_text(loader->workspace, loader->file, stem)};
    char *bytes = NULL;
    size_t length = 0;
    if (!entry.name || !read_file(loader, &bytes, &length))
        return false;
    if (catalog_entry(catalog, entry.name))
        return fail_with(loader->workspace, FAULT_INVALID, "Another file has the same name.");
    entry.robot = robot_read_urdf(loader->workspace, bytes, length, false);
    catalog->entries[catalog->count++] = entry;
    return entry.robot != NULL;
}

static bool apply_limits(struct loader *loader, struct catalog_entry *entry) {
    if (entry->limits_file)
        return fail_with(loader->workspace, FAULT_INVALID,
                         "The robot \"%.80s\" already has its limits from %.120s.", entry->name,
                         entry->limits_file);
    char *bytes = NULL;
    size_t length = 0;
    entry->limits_file = keep_text(loader->workspace, loader->file, strlen(loader->file));
    return entry->limits_file && read_file(loader, &bytes, &length) &&
           robot_read_limits(loader->workspace, entry->robot, bytes, length);
}

static bool is_named(const char *name, const char *file, size_t stem) {
    return strlen(name) == stem && strncmp(name, file, stem) == 0;
}

/* NAME_joint_limits.yaml is for NAME.urdf; failing that, for each URDF with <robot name="NAME">.
 * A joint_limits file that is for no robot stops the service, as its limits would be lost. */
static bool load_limits(struct loader *loader) {
    const char *file = loader->file;
    size_t stem = stem_length(file, "_joint_limits.yaml") + stem_length(file, "_joint_limits.yml");
    if (!stem && !strcasestr(file, "joint_limits.y"))
        return true;
    if (!stem_length(file, ".yaml") && !stem_length(file, ".yml"))
        return true;
    struct catalog_entry *entries = loader->catalog->entries;
    size_t count = loader->catalog->count;
    for (size_t k = 0; stem && k < count; k++)
        if (is_named(entries[k].name, file, stem))
            return apply_limits(loader, &entries[k]);
    bool used = false;
    for (size_t k = 0; stem && k < count; k++)
        if (is_named(entries[k].robot->name, file, stem)) {
            if (!apply_limits(loader, &entries[k]))
                return false;
            used = true;
        }
    return used || fail_with(loader->workspace, FAULT_INVALID,
                             "These limits belong to no robot. For NAME.urdf, name the file "
                             "NAME_joint_limits.yaml.");
}

static bool refuse_lone_xacro(struct loader *loader) {
    return loader->catalog->count || !stem_length(loader->file, ".xacro") ||
           fail_with(loader->workspace, FAULT_INVALID,
                     "The folder has no URDF. Run `xacro FILE.xacro > NAME.urdf` to make one.");
}

static bool for_each_file(struct loader *loader, bool (*visit)(struct loader *loader)) {
    for (size_t k = 0; k < loader->file_count; k++) {
        loader->file = loader->files[k]->d_name;
        if (!visit(loader))
            return false;
    }
    return true;
}

static int is_visible(const struct dirent *file) {
    return file->d_name[0] != '.';
}

static bool load_folder(struct loader *loader) {
    int count = scandir(loader->folder, &loader->files, is_visible, alphasort);
    if (count < 0)
        return fail_system(loader->workspace);
    loader->file_count = (size_t)count;
    loader->catalog->entries = TAKE(loader->workspace, struct catalog_entry, loader->file_count);
    return loader->catalog->entries && for_each_file(loader, load_urdf) &&
           for_each_file(loader, refuse_lone_xacro) && for_each_file(loader, load_limits);
}

/* Names come from files, and may hold line ends or a terminal's escapes. */
static void describe_failure(const struct loader *loader, char *error, size_t error_size) {
    (void)snprintf(error, error_size, "%s%s%s: %s", loader->folder, *loader->file ? "/" : "",
                   loader->file, loader->workspace->fault.detail);
    for (char *at = error; error_size && *at; at++)
        if ((unsigned char)*at < ' ')
            *at = '?';
}

struct catalog *catalog_load(const char *folder, char *error, size_t error_size) {
    struct catalog *catalog = calloc(1, sizeof *catalog);
    if (!catalog) {
        (void)snprintf(error, error_size, "%s: There is not enough memory.", folder);
        return NULL;
    }
    workspace_init(&catalog->workspace, CAPACITY_DEFAULT, NULL);
    struct loader loader = {
        .catalog = catalog, .workspace = &catalog->workspace, .folder = folder, .file = ""};
    if (!load_folder(&loader)) {
        describe_failure(&loader, error, error_size);
        catalog_free(catalog);
        catalog = NULL;
    }
    for (size_t k = 0; k < loader.file_count; k++)
        free(loader.files[k]);
    free(loader.files);
    return catalog;
}

void catalog_free(struct catalog *catalog) {
    if (catalog)
        workspace_free(&catalog->workspace);
    free(catalog);
}

const struct catalog_entry *catalog_entry(const struct catalog *catalog, const char *name) {
    for (size_t k = 0; catalog && k < catalog->count; k++)
        if (strcmp(catalog->entries[k].name, name) == 0)
            return &catalog->entries[k];
    return NULL;
}

const struct robot *catalog_find(const struct catalog *catalog, const char *name) {
    const struct catalog_entry *entry = catalog_entry(catalog, name);
    return entry ? entry->robot : NULL;
}
