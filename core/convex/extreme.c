#include "core/convex/extreme.h"

/* An answer within this factor of its scale has all the digits that it needs. */
static const double SAME_SCALE = 256;

/* A value above this is unbounded, and one this many times below the first guess is 0. */
static const double FAR = 1e100;

/* A stage often has a single solution, which rounding can lose. After the kept basis and a fresh
 * model, these follow, each as far as it is allowed. */
static const double LOOSENESS[] = {0, 0, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7};

static enum answer solve_at_scale(struct scalable *scalable, struct relaxation *relaxation,
                                  int sign, double *value) {
    struct program *program = scalable->program;
    scalable->write(scalable->context, scalable->scale);
    struct range *bounds = &program->columns[scalable->column].bounds;
    *(sign > 0 ? &bounds->most : &bounds->least) =
        range_clamp(*bounds, sign * HORIZON * scalable->scale);
    enum answer answer = ANSWER_TROUBLE;
    for (size_t k = 0; k < sizeof LOOSENESS / sizeof *LOOSENESS; k++) {
        if (LOOSENESS[k] > scalable->most_looseness)
            break;
        program->looseness = LOOSENESS[k];
        answer = relaxation_solve(relaxation, program, scalable->column, sign, k % 2, value);
        if (answer == ANSWER_FOUND || answer == ANSWER_ABORTED)
            break;
    }
    return answer;
}

enum answer extreme_value(struct scalable *scalable, struct relaxation *relaxation, int sign,
                          double *value) {
    while (scalable->scale < FAR) {
        enum answer answer = solve_at_scale(scalable, relaxation, sign, value);
        if (answer != ANSWER_FOUND || fabs(*value) <= SAME_SCALE * scalable->scale)
            return answer;
        scalable->scale = fabs(*value);
    }
    *value = sign * (double)INFINITY;
    return ANSWER_FOUND;
}

/* A highest value far below the scale may be all error, so the scale follows it down. */
static enum answer highest(struct scalable *scalable, struct relaxation *relaxation,
                           double *value) {
    double smallest = scalable->scale / FAR;
    for (;;) {
        enum answer answer = extreme_value(scalable, relaxation, 1, value);
        if (answer != ANSWER_FOUND || *value * SAME_SCALE >= scalable->scale ||
            scalable->scale <= smallest)
            return answer;
        scalable->scale = greater(*value, scalable->scale / HORIZON);
    }
}

enum answer extreme_range(struct scalable *scalable, struct relaxation *const relaxations[2],
                          bool from_zero, struct range *range) {
    range->least = 0;
    enum answer answer =
        from_zero ? ANSWER_FOUND : extreme_value(scalable, relaxations[0], -1, &range->least);
    double first_scale = scalable->scale;
    if (answer == ANSWER_FOUND)
        answer = highest(scalable, relaxations[1], &range->most);
    if (answer == ANSWER_FOUND && !from_zero && scalable->scale < first_scale)
        answer = extreme_value(scalable, relaxations[0], -1, &range->least);
    if (answer == ANSWER_FOUND)
        range->least = lesser(range->least, range->most);
    return answer == ANSWER_NONE && from_zero ? ANSWER_TROUBLE : answer;
}
