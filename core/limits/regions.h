/* Works zones into the request's limits. */
#pragma once

#include "core/problem.h"

/* Before the path is built: zones must name waypoints that exist, in order. */
bool regions_check_zones(struct workspace *workspace, const struct request *request);

/* Sets the problem's regions, and each piece's region. */
bool regions_build(struct problem *problem);

/* Whether the request or one of its zones gives a limit of this kind. */
bool regions_limit_anywhere(const struct request *request, enum limit_kind kind);
