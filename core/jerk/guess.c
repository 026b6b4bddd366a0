/* The guess is made for y = x^(3/4), which grows linearly along s under constant jerk. */
#include "core/jerk/guess.h"

/* From rest with s⃛ = j, y = √(9j/2)·s. */
static const double GROWTH = 4.5;
/* A cell is brief if it takes less than this fraction of the mean, and y grows by this over it. */
static const double BRIEF = 0.01;
static const double BRIEF_GROWTH = 1.7;
/* Over any other cell it grows by at most this, or its lower end would be lost to rounding. */
static const double MOST_GROWTH = 1e6;

static double y_of(double x) {
    return sqrt(x * sqrt(x));
}

/* The largest fractions of a jerk limit that s⃛ = 1 and ṡ = 1 would each take at a place. */
struct strain {
    double of_jerk, of_speed;
};

/* y without jerk limits. */
static double fastest_y(const struct run *run, struct place place, size_t *interval) {
    double cap = run->speed_cap / run->course->problem->path.pieces[place.piece].scale;
    return y_of(lesser(course_fastest(run->course, place, interval), cap * cap));
}

static struct strain strain_at(const struct course *course, struct place place) {
    const struct path *path = &course->problem->path;
    struct bounds bounds = problem_bounds(course->problem, place.piece, LIMIT_JERK);
    const double *q = course->derivatives;
    struct strain strain = {0, 0};
    path_evaluate(path, place, 3, course->derivatives);
    for (size_t j = 0; j < path->joints; j++) {
        double third = q[3 * path->stride + j];
        strain.of_jerk = greater(
            fabs(q[path->stride + j]) / lesser(bounds.upper[j], -bounds.lower[j]), strain.of_jerk);
        strain.of_speed =
            greater(third / (third > 0 ? bounds.upper[j] : bounds.lower[j]), strain.of_speed);
    }
    return strain;
}

/* Sets each cell's `reach`. By gridpoint, `fastest` is y without jerk limits, and `y` is the lesser
 * of that and the y at which a steady ṡ takes all the jerk. */
static void find_caps(struct run *run, double *fastest, double *y) {
    const struct course *course = run->course;
    size_t interval = SIZE_MAX;
    struct strain from = {0, 0};
    fastest[0] = fastest_y(run, cell_place(run->cells, SIDE_START), &interval);
    y[0] = fastest[0];
    for (size_t i = 0; i < run->count; i++) {
        struct cell *cell = &run->cells[i];
        if (i == 0 || cell->from == 0) {
            from = strain_at(course, cell_place(cell, SIDE_START));
            y[i] = lesser(1 / sqrt(from.of_speed), y[i]);
        }
        struct strain to = strain_at(course, cell_place(cell, SIDE_END));
        cell->reach = sqrt(GROWTH / greater(from.of_jerk, to.of_jerk));
        fastest[i + 1] = fastest_y(run, cell_place(cell, SIDE_END), &interval);
        y[i + 1] = lesser(1 / sqrt(to.of_speed), fastest[i + 1]);
        from = to;
    }
}

/* Whether an acceleration or torque limit keeps ṡ from jumping in a cell. */
static bool limits_acceleration(const struct course *course, const struct cell *cell) {
    const struct problem *problem = course->problem;
    struct bounds bounds = problem_bounds(problem, cell->piece, LIMIT_ACCELERATION);
    bool limited = problem_limits(problem, LIMIT_TORQUE);
    path_evaluate(&problem->path, (struct place){cell->piece, cell->from + cell_width(cell) / 2}, 1,
                  course->derivatives);
    for (size_t j = 0; bounds.upper && j < problem->path.joints; j++)
        limited |= course->derivatives[problem->path.stride + j] != 0 &&
                   (isfinite(bounds.lower[j]) || isfinite(bounds.upper[j]));
    return limited;
}

/* A stretch without jerk limits may owe its bound to the jerk limits beside it. It is first crossed
 * at the speed that they allow. */
static void coast_between_jerk_limits(struct run *run, const double *fastest) {
    for (size_t i = 0; i < run->count; i++) {
        struct cell *cell = &run->cells[i];
        if (isinf(cell->reach) && isinf(fastest[i] + fastest[i + 1]) &&
            limits_acceleration(run->course, cell))
            cell->reach = 0;
    }
}

static double cell_growth(const struct cell *cell) {
    return cell->reach * cell_width(cell);
}

/* A moving end keeps y up for as far as it takes to brake. */
static void start_from_end(const struct run *run, enum side side, const double *fastest,
                           double *y) {
    double held = y_of(run->ends[side].x);
    size_t point = side == SIDE_START ? 0 : run->count;
    y[point] = run->ends[side].kind == END_REST ? lesser(held, y[point]) : held;
    for (size_t k = 1; run->ends[side].kind != END_REST && k < run->count && held > 0; k++) {
        point = side == SIDE_START ? k : run->count - k;
        held -= cell_growth(&run->cells[side == SIDE_START ? point - 1 : point]);
        y[point] = greater(lesser(held, fastest[point]), y[point]);
    }
}

static void limit_growth(const struct run *run, double *y) {
    for (size_t i = 0; i + 1 < run->count; i++)
        y[i + 1] = lesser(y[i] + cell_growth(&run->cells[i]), y[i + 1]);
    for (size_t i = run->count - 1; i > 0; i--)
        y[i] = lesser(y[i + 1] + cell_growth(&run->cells[i]), y[i]);
    if (run->ends[SIDE_START].kind == END_REST)
        y[0] = lesser(y[1] + cell_growth(run->cells), y[0]);
    if (run->ends[SIDE_END].kind == END_REST)
        y[run->count] =
            lesser(y[run->count - 1] + cell_growth(run_end_cell(run, SIDE_END)), y[run->count]);
}

/* Where the tangent all but vanishes, x may soar, and nothing is gained by following it. So y grows
 * only so much over a cell that takes no time to speak of. */
static void flatten_peaks(const struct run *run, double *y) {
    double total = 0;
    for (size_t i = 0; i < run->count; i++) {
        double speed = cbrt(greater(y[i], y[i + 1]));
        total += cell_width(&run->cells[i]) / (speed * speed);
    }
    double brief = BRIEF * total / (double)run->count;
    for (int backward = 0; backward < 2; backward++) {
        for (size_t k = 0; k < run->count; k++) {
            size_t i = backward ? run->count - 1 - k : k;
            size_t next = backward ? i : i + 1;
            double low = y[backward ? i + 1 : i];
            bool given = k + 1 == run->count && run->ends[!backward].kind != END_REST;
            if (given || low == 0 || y[next] <= BRIEF_GROWTH * low)
                continue;
            double width = cell_width(&run->cells[i]);
            bool flat =
                width < brief * cbrt(low * low) || width < 4 * NARROWEST_CELL * run->cells[i].to;
            y[next] = lesser((flat ? BRIEF_GROWTH : MOST_GROWTH) * low, y[next]);
        }
    }
}

/* The second-order profile may touch 0 at a gridpoint, which a motion with limited jerk cannot. */
static void lift_zeros(const struct run *run, double *y) {
    for (size_t i = 1; i < run->count; i++)
        if (y[i] == 0)
            y[i] = greater(y[i - 1], y[i + 1]) / 16;
}

static bool fail_unbounded(const struct problem *problem, struct place place) {
    fail_with(problem->workspace, FAULT_UNBOUNDED,
              "Nothing limits the speed at s = %.9g. Give a velocity, acceleration or jerk limit "
              "for a joint that moves there.",
              path_s(&problem->path, place));
    problem_locate_fault(problem, place, LIMIT_JERK, -1);
    problem->workspace->fault.limit = NULL;
    return false;
}

static bool fill_cells(struct run *run, const double *y) {
    const struct problem *problem = run->course->problem;
    double x = y[0] * cbrt(y[0]);
    for (size_t i = 0; i < run->count; i++) {
        struct cell *cell = &run->cells[i];
        double next = y[i + 1] * cbrt(y[i + 1]);
        if (isinf(x + next))
            return fail_unbounded(problem, cell_place(cell, isinf(x) ? SIDE_START : SIDE_END));
        *cell =
            (struct cell){cell->piece, cell->from, cell->to, {x, next - x}, .reach = cell->reach};
        x = next;
    }
    return true;
}

bool guess_speeds(struct run *run) {
    struct workspace *workspace = run->course->problem->workspace;
    struct arena_mark mark = arena_mark(&workspace->arena);
    double *fastest = TAKE(workspace, double, run->count + 1);
    double *y = TAKE(workspace, double, run->count + 1);
    if (!fastest || !y)
        return false;
    find_caps(run, fastest, y);
    coast_between_jerk_limits(run, fastest);
    lift_zeros(run, y);
    start_from_end(run, SIDE_START, fastest, y);
    start_from_end(run, SIDE_END, fastest, y);
    limit_growth(run, y);
    flatten_peaks(run, y);
    bool bounded = fill_cells(run, y);
    arena_rewind(&workspace->arena, mark);
    return bounded && workspace_on_time(workspace);
}

double guess_middle(const struct run *run, const struct cell *cell, size_t *interval) {
    double ends = y_of(cell_x(cell, SIDE_START)) + y_of(cell_x(cell, SIDE_END));
    struct place middle = {cell->piece, cell->from + cell_width(cell) / 2};
    double y = lesser((ends + cell_growth(cell)) / 2, fastest_y(run, middle, interval));
    if (y > ends)
        y = lesser(1 / sqrt(strain_at(run->course, middle).of_speed), y);
    return y * cbrt(y);
}

/* The gentler of two slopes, or 0 at a peak, so that x does not overshoot. */
static double gentler(double a, double b) {
    return a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b;
}

void guess_smooth(struct run *run) {
    double slope = run_end_rise(run, SIDE_START) / cell_width(run->cells);
    for (struct cell *cell = run->cells; cell < run->cells + run->count; cell++) {
        bool last = cell == run_end_cell(run, SIDE_END);
        double width = cell_width(cell);
        const double x[2] = {cell->x[0], last ? cell_x(cell, SIDE_END) : cell[1].x[0]};
        double next = last ? run_end_rise(run, SIDE_END) / width
                           : gentler(cell->x[1] / width, cell[1].x[1] / cell_width(cell + 1));
        cell_interpolate(cell, x, (double[]){slope * width, next * width});
        slope = last ? 0 : next + cell_twist(run->course, cell + 1) * x[1];
    }
}
