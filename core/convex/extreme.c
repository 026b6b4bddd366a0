#include "core/convex/extreme.h"

/* An answer within this factor of its scale has all the digits that it needs. */
static const double SAME_SCALE = 256;

enum { MOST_REWRITES = 64 };

/* A stage often has a single solution, which rounding can lose. After the kept basis and a fresh
 * model, these follow, each as far as it is allowed. */
static const double LOOSENESS[] = {0, 0, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7};

static enum answer solve_at_scale(struct scalable *scalable, struct relaxation *relaxation,
                                  int sign, double *value) {
    struct program *program = scalable->program;
    scalable->write(scalable);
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

/* A value far below its scale may be all error, so the scale follows it down to `smallest`. False
 * if the scales suit the answer already. */
static bool rescale(struct scalable *scalable, const struct relaxation *relaxation,
                    double smallest) {
    double size = fabs(relaxation_value(relaxation, scalable->column));
    double partner = fabs(relaxation_value(relaxation, scalable->partner));
    if (size * SAME_SCALE < scalable->scale && scalable->scale > smallest) {
        scalable->scale = greater(size, scalable->scale / HORIZON);
        scalable->partner_scale = 0;
        return true;
    }
    if (size <= SAME_SCALE * scalable->scale &&
        partner <= HORIZON * scalable->program->columns[scalable->partner].scale)
        return false;
    scalable->scale = greater(size, scalable->scale);
    scalable->partner_scale = partner;
    return true;
}

/* Looking ever closer at a value of 0 ends in weights too small for lp_solve. Once it has been
 * found at two scales, only a value too small for those to have seen replaces it. */
static enum answer search(struct scalable *scalable, struct relaxation *relaxation, int sign,
                          double smallest, double *value) {
    int zeros = 0;
    for (int rewrites = 0; rewrites < MOST_REWRITES && scalable->scale >= 0; rewrites++) {
        if (scalable->scale >= FAR) {
            *value = sign * (double)INFINITY;
            return rewrites > 0 ? ANSWER_FOUND : ANSWER_TROUBLE;
        }
        enum answer answer = solve_at_scale(scalable, relaxation, sign, value);
        bool agrees = answer == ANSWER_FOUND && *value * SAME_SCALE < scalable->scale;
        if (zeros >= 2 && !agrees && answer != ANSWER_ABORTED) {
            *value = 0;
            scalable->scale *= HORIZON;
            return ANSWER_FOUND;
        }
        if (answer != ANSWER_FOUND || !rescale(scalable, relaxation, smallest))
            return answer;
        zeros = *value == 0 ? zeros + 1 : 0;
    }
    return ANSWER_TROUBLE;
}

/* A value of either sign is not made any less exact by being near 0. */
enum answer extreme_value(struct scalable *scalable, struct relaxation *relaxation, int sign,
                          double *value) {
    return search(scalable, relaxation, sign, INFINITY, value);
}

/* A solution found at the first scale stands, whatever happens at a finer one. */
static enum answer lowest(struct scalable *scalable, struct relaxation *relaxation, double *value) {
    enum answer answer = extreme_value(scalable, relaxation, -1, value);
    if (answer != ANSWER_FOUND || *value == 0 || *value * SAME_SCALE * HORIZON >= scalable->scale)
        return answer;
    struct scalable finer = *scalable;
    finer.scale = *value;
    double exact = NAN;
    answer = extreme_value(&finer, relaxation, -1, &exact);
    *value = answer == ANSWER_FOUND ? exact : *value;
    return answer == ANSWER_ABORTED ? answer : ANSWER_FOUND;
}

enum answer extreme_range(struct scalable *scalable, struct relaxation *const relaxations[2],
                          bool from_zero, struct range *range) {
    range->least = 0;
    enum answer answer = from_zero ? ANSWER_FOUND : lowest(scalable, relaxations[0], &range->least);
    double first_scale = scalable->scale;
    if (answer == ANSWER_FOUND)
        answer = search(scalable, relaxations[1], 1, first_scale / FAR, &range->most);
    if (answer == ANSWER_FOUND && !from_zero && range->most > 0 && scalable->scale < first_scale)
        answer = lowest(scalable, relaxations[0], &range->least);
    if (answer == ANSWER_FOUND)
        range->least = lesser(range->least, range->most);
    return answer == ANSWER_NONE && from_zero ? ANSWER_TROUBLE : answer;
}
