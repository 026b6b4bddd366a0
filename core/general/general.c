#include "core/general/general.h"

bool general_add_limits(struct problem *problem) {
    return problem->request.constraint_count == 0 ||
           fail_invalid(problem->workspace, "/constraints", "Constraints are not available.");
}
