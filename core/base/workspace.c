#include "core/base/workspace.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "core/base/lanes.h"

int64_t clock_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

void workspace_init(struct workspace *workspace, struct capacity capacity, struct budget *budget) {
    *workspace =
        (struct workspace){.arena.budget = budget, .capacity = capacity, .lanes = lanes_widest()};
    workspace_begin(workspace);
}

void workspace_free(struct workspace *workspace) {
    arena_free(&workspace->arena);
}

void workspace_begin(struct workspace *workspace) {
    arena_reset(&workspace->arena);
    workspace_recover(workspace);
    workspace->deadline_ns = INT64_MAX;
    workspace->cancel = NULL;
    workspace->warning_count = 0;
    memset(workspace->phase_ns, 0, sizeof workspace->phase_ns);
    workspace->phase = PHASE_PARSE;
    workspace->phase_began_ns = clock_ns();
}

void workspace_allow(struct workspace *workspace, int64_t from_ns, double seconds) {
    const double thirty_years = 1e9; /* which nanoseconds in 64 bits hold with ease */
    workspace->deadline_ns =
        seconds < thirty_years ? from_ns + (int64_t)(seconds * 1e9) : INT64_MAX;
}

enum phase workspace_enter(struct workspace *workspace, enum phase phase) {
    enum phase left = workspace->phase;
    int64_t now = clock_ns();
    workspace->phase_ns[left] += now - workspace->phase_began_ns;
    workspace->phase = phase;
    workspace->phase_began_ns = now;
    return left;
}

bool workspace_on_time(struct workspace *workspace) {
    bool cancelled = workspace->cancel && atomic_load(workspace->cancel);
    if (!cancelled && (workspace->deadline_ns == INT64_MAX || clock_ns() < workspace->deadline_ns))
        return true;
    return fail_with(
        workspace, FAULT_TIMEOUT,
        "The time limit passed before the work was done. Allow a longer timeout, or ask "
        "for a coarser grid or a shorter path.");
}

void *workspace_take(struct workspace *workspace, size_t count, size_t size) {
    void *room = arena_take(&workspace->arena, count, size);
    if (!room)
        fail_with(workspace, FAULT_NO_MEMORY, "There is not enough memory for this request.");
    return room;
}

void *workspace_take_zeroed(struct workspace *workspace, size_t count, size_t size) {
    void *room = workspace_take(workspace, count, size);
    return room ? memset(room, 0, count * size) : NULL;
}

void workspace_recover(struct workspace *workspace) {
    workspace->fault = (struct fault){.s = NAN,
                                      .waypoint = -1,
                                      .joint = -1,
                                      .constraint = -1,
                                      .component = -1,
                                      .feasible_speed = RANGE_EMPTY,
                                      .shortest_duration = NAN,
                                      .longest_duration = NAN};
}

__attribute__((format(printf, 3, 0))) static void start_fault(struct workspace *workspace,
                                                              enum fault_code code,
                                                              const char *format,
                                                              va_list arguments) {
    workspace_recover(workspace);
    workspace->fault.code = code;
    (void)vsnprintf(workspace->fault.detail, sizeof workspace->fault.detail, format, arguments);
}

bool fail_with(struct workspace *workspace, enum fault_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    start_fault(workspace, code, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_invalid(struct workspace *workspace, const char *field, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    start_fault(workspace, FAULT_INVALID, format, arguments);
    va_end(arguments);
    (void)snprintf(workspace->fault.field, sizeof workspace->fault.field, "%s", field);
    return false;
}

bool fail_invalid_item(struct workspace *workspace, const char *list, size_t index,
                       const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    start_fault(workspace, FAULT_INVALID, format, arguments);
    va_end(arguments);
    (void)snprintf(workspace->fault.field, sizeof workspace->fault.field, "%s/%zu", list, index);
    return false;
}

bool fail_too_large(struct workspace *workspace, const char *what, size_t capacity,
                    const char *advice) {
    fail_with(workspace, FAULT_TOO_LARGE, "The request needs more than the limit of %zu %s. %s",
              capacity, what, advice);
    workspace->fault.limit = what;
    workspace->fault.capacity = capacity;
    return false;
}

void add_warning(struct workspace *workspace, const char *code, const char *format, ...) {
    for (size_t i = 0; i < workspace->warning_count; i++)
        if (strcmp(workspace->warnings[i].code, code) == 0)
            return;
    if (workspace->warning_count == MAX_WARNINGS)
        return;
    struct warning *warning = &workspace->warnings[workspace->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
}
