/* What one thread needs to work on one request at a time: memory, a deadline, and a record of what
 * happened. Core functions return false on failure, having said why in `fault`. */
#pragma once

#include <stdint.h>

#include "core/base/arena.h"
#include "core/base/range.h"

enum fault_code {
    FAULT_NONE,
    FAULT_INVALID,    /* the request makes no sense, or asks for what is not supported */
    FAULT_TOO_LARGE,  /* it exceeds a capacity */
    FAULT_INFEASIBLE, /* no motion satisfies it */
    FAULT_UNBOUNDED,  /* nothing limits the speed somewhere */
    FAULT_SOLVER,     /* we failed, which says nothing about the request */
    FAULT_TIMEOUT,
    FAULT_NO_MEMORY,
};

/* Numbers that do not apply are NAN, indices -1, and texts NULL or empty. */
struct fault {
    enum fault_code code;
    char detail[512];  /* tells a person what to change; a cut may fall inside a UTF-8 sequence */
    char field[128];   /* the part of the request at fault, such as "/path/knots/2" */
    const char *limit; /* a kind of limit, "constraint", or the capacity that was exceeded */
    size_t capacity;   /* FAULT_TOO_LARGE: that capacity's value */
    double s;
    long waypoint;
    long joint;
    const char *joint_name;
    long constraint, component; /* indices into the request's constraints, and within that one */
    const char *constraint_name;
    struct range feasible_speed; /* empty unless a boundary speed is the cause */
    double shortest_duration;    /* when a given duration is out of reach */
    double longest_duration;     /* when it is too long */
};

struct warning {
    const char *code;
    char detail[320];
};

enum { MAX_WARNINGS = 16 };

enum phase {
    PHASE_PARSE,
    PHASE_SETUP,
    PHASE_BACKWARD,
    PHASE_FORWARD,
    PHASE_JERK,
    PHASE_EXTRACT,
    PHASE_SERIALIZE,
    PHASE_COUNT
};

/* The sizes that a request may not exceed. */
struct capacity {
    size_t joints, waypoints, gridpoints, samples;
};

#define CAPACITY_DEFAULT \
    ((struct capacity){  \
        .joints = 256, .waypoints = 200000, .gridpoints = 20000000, .samples = 4000000})

struct workspace {
    struct arena arena;
    struct capacity capacity;
    unsigned lanes;            /* doubles a vector; the widest that the machine has by default */
    int64_t deadline_ns;       /* on clock_ns(); INT64_MAX for none */
    const atomic_bool *cancel; /* optional: another thread sets it to end the work early */

    struct fault fault;
    struct warning warnings[MAX_WARNINGS];
    size_t warning_count;
    enum phase phase;
    int64_t phase_began_ns, phase_ns[PHASE_COUNT];
};

/* A monotonic clock. */
int64_t clock_ns(void);

/* `budget` may be NULL. */
void workspace_init(struct workspace *workspace, struct capacity capacity, struct budget *budget);
void workspace_free(struct workspace *workspace);

/* Forgets the last request, with all its memory, and enters PHASE_PARSE with no deadline. */
void workspace_begin(struct workspace *workspace);

/* Sets the deadline to so many seconds, possibly infinite, after a time on clock_ns(). */
void workspace_allow(struct workspace *workspace, int64_t from_ns, double seconds);

/* Charges the time so far to the current phase and starts another. Returns the one it left. */
enum phase workspace_enter(struct workspace *workspace, enum phase phase);

/* False, with FAULT_TIMEOUT, once the deadline has passed or the work is cancelled. Long loops ask
 * about every millisecond. */
bool workspace_on_time(struct workspace *workspace);

/* Arena memory, uninitialised or zeroed; NULL, with FAULT_NO_MEMORY, if there is none. */
void *workspace_take(struct workspace *workspace, size_t count, size_t size);
void *workspace_take_zeroed(struct workspace *workspace, size_t count, size_t size);
#define TAKE(workspace, type, count) ((type *)workspace_take(workspace, count, sizeof(type)))
#define TAKE_ZEROED(workspace, type, count) \
    ((type *)workspace_take_zeroed(workspace, count, sizeof(type)))

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Each starts a new fault and returns false, so that a caller can `return fail_with(...)`. */
bool fail_with(struct workspace *workspace, enum fault_code code, const char *format, ...)
    PRINTF_LIKE(3);
bool fail_invalid(struct workspace *workspace, const char *field, const char *format, ...)
    PRINTF_LIKE(3);
bool fail_invalid_item(struct workspace *workspace, const char *list, size_t index,
                       const char *format, ...) PRINTF_LIKE(4);
bool fail_too_large(struct workspace *workspace, const char *what, size_t capacity,
                    const char *advice);

/* Forgets a fault that the caller has recovered from. */
void workspace_recover(struct workspace *workspace);

/* Records a warning, unless there is one with this code already. */
void add_warning(struct workspace *workspace, const char *code, const char *format, ...)
    PRINTF_LIKE(3);
