/* The paper's first experiment: random splines with 2 to 60 joints and 100 to 1,000 intervals. */
#include "core/base/lanes.h"
#include "tests/support/api_client.h"
#include "tests/support/campaign.h"

static const double SOLVERS_AGREE = 1e-6;
/* Widths differ in whether they fuse multiplications, and a sweep carries that rounding along,
 * magnified where a joint's inertia passes through zero. */
static const double WIDTHS_AGREE = 1e-9;

enum { SAMPLES = 100 };

/* The linker sends the core's calls here; see property.mk. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
static size_t allocations;
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);

void *__wrap_malloc(size_t size) {
    allocations++;
    return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    allocations++;
    return __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size) {
    allocations++;
    return __real_realloc(old, size);
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    allocations++;
    return __real_aligned_alloc(alignment, size);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static bool is_solved_by_the_kernel(struct workspace *workspace, struct request *request,
                                    struct verdict *verdict) {
    struct result result;
    return judge_retiming(workspace, request, SAMPLES, &result, verdict) &&
           (result.solver == SOLVER_PLANAR ||
            verdict_reject(verdict, "fell back", "lp_solve took over"));
}

/* Of squared speeds, which are what is solved for, relative to the largest finite one. */
static double difference(const double *a, const double *b, size_t count) {
    double largest = 0;
    double worst = 0;
    for (size_t i = 0; i < count; i++) {
        largest = fmax(largest, isfinite(a[i]) ? a[i] * a[i] : 0);
        double apart = a[i] == b[i] ? 0 : fabs(a[i] * a[i] - b[i] * b[i]);
        worst = isnan(apart) ? INFINITY : fmax(worst, apart);
    }
    return worst > 0 ? worst / largest : 0;
}

/* Solves `request` as it is, and again with this solver and width. */
static bool agrees_with(struct workspace *workspace, struct request request,
                        enum solver_kind solver, unsigned lanes, struct verdict *verdict) {
    struct workspace other;
    workspace_init(&other, CAPACITY_DEFAULT, NULL);
    other.lanes = lanes;
    struct result a;
    struct result b;
    bool agrees = judge_success(workspace, &request, &a, verdict);
    request.solver = solver;
    agrees = agrees && judge_success(&other, &request, &b, verdict);
    if (agrees && (a.gridpoints != b.gridpoints || a.solver != SOLVER_PLANAR || b.solver != solver))
        agrees = verdict_reject(verdict, "different method", "in the grid or the solver");
    if (agrees) {
        size_t count = a.gridpoints;
        double apart =
            fmax(fmax(fabs(a.duration / b.duration - 1), difference(a.speed, b.speed, count)),
                 fmax(difference(a.controllable.max_speed, b.controllable.max_speed, count),
                      difference(a.controllable.min_speed, b.controllable.min_speed, count)));
        agrees = apart <= (solver == SOLVER_PLANAR ? WIDTHS_AGREE : SOLVERS_AGREE) ||
                 verdict_reject(verdict, "different answer", "by %g with %u lanes", apart, lanes);
    }
    workspace_free(&other);
    return agrees;
}

static bool agrees_with_lp_solve(struct workspace *workspace, struct request *request,
                                 struct verdict *verdict) {
    return agrees_with(workspace, *request, SOLVER_LP_SOLVE, workspace->lanes, verdict);
}

static bool agrees_at_every_width(struct workspace *workspace, struct request *request,
                                  struct verdict *verdict) {
    for (unsigned lanes = 2; lanes <= lanes_widest(); lanes *= 2)
        if (!agrees_with(workspace, *request, SOLVER_PLANAR, lanes, verdict))
            return false;
    return true;
}

/* A workspace's first request must be seen to allocate, or the count would prove nothing. */
static bool allocates_nothing(struct workspace *workspace, struct request *request,
                              struct verdict *verdict) {
    bool is_fresh = workspace->arena.held == 0;
    struct result result;
    allocations = 0;
    return judge_success(workspace, request, &result, verdict) &&
           ((allocations > 0) == is_fresh ||
            verdict_reject(verdict, "allocates", "%zu times", allocations));
}

static void every_instance_is_solved(void **state) {
    (void)state;
    assert_int_equal(campaign_run(&PAPER_INSTANCES, 200, is_solved_by_the_kernel), 0);
}

static void kernel_and_lp_solve_agree(void **state) {
    (void)state;
    assert_int_equal(campaign_run(&PAPER_INSTANCES, 8, agrees_with_lp_solve), 0);
}

static void vector_widths_agree(void **state) {
    (void)state;
    assert_int_equal(campaign_run(&PAPER_INSTANCES, 100, agrees_at_every_width), 0);
}

static void a_warm_workspace_allocates_nothing(void **state) {
    (void)state;
    assert_int_equal(campaign_run(&PAPER_INSTANCES, 100, allocates_nothing), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_instance_is_solved),
                                       cmocka_unit_test(kernel_and_lp_solve_agree),
                                       cmocka_unit_test(vector_widths_agree),
                                       cmocka_unit_test(a_warm_workspace_allocates_nothing)};
    campaign_choose_tests();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
