/* An independent checker of results under joint limits. It knows the request, the result and its
 * own copy of the path, and nothing of how the core works. */
#pragma once

#include "core/base/workspace.h"
#include "core/result.h"
#include "tests/support/curve.h"

struct verdict {
    const char *fault; /* a short static name for the first thing that is wrong, or NULL */
    char detail[640];
};

/* Fills in a verdict, and returns false. */
bool verdict_reject(struct verdict *verdict, const char *fault, const char *format, ...)
    PRINTF_LIKE(3);

/* A result with a trajectory. Under the published schemes, limits are judged at gridpoints only. */
bool judge_result(struct arena *scratch, const struct request *request, const struct result *result,
                  struct verdict *verdict);

/* Begins the workspace anew and retimes. A fault is rejected under the name of its code. */
bool judge_success(struct workspace *workspace, const struct request *request,
                   struct result *result, struct verdict *verdict);

/* Retimes once to learn the duration, again with about this many samples, and judges that. */
bool judge_retiming(struct workspace *workspace, struct request *request, size_t samples,
                    struct result *result, struct verdict *verdict);
