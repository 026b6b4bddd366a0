/* The core's two entry points. Call workspace_begin before each request. */
#pragma once

#include "core/base/workspace.h"
#include "core/result.h"

/* The best motion along the request's path. */
bool retime(struct workspace *workspace, const struct request *request, struct result *result);

/* The admissible, reachable and controllable sets. Empty sets are a result, not a fault. */
bool find_sets(struct workspace *workspace, const struct request *request,
               struct sets_result *result);
