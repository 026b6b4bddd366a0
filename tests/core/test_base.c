#include "tests/core/fixture.h"

#include "core/base/bernstein.h"
#include "core/base/polynomial.h"

static void arena_reuses_its_memory(void **state) {
    (void)state;
    void *first = arena_take(&workspace.arena, 3, 7);
    assert_int_equal((uintptr_t)arena_take(&workspace.arena, 1, 1) % 64, 0);
    size_t usual = workspace.arena.held;
    assert_non_null(arena_take(&workspace.arena, usual, 2));
    arena_reset(&workspace.arena);
    assert_int_equal(workspace.arena.held, usual);
    assert_ptr_equal(arena_take(&workspace.arena, 1, 1), first);
}

static void arena_keeps_to_its_budget(void **state) {
    (void)state;
    struct budget budget = {.limit = 32 << 20};
    struct arena arena = {.budget = &budget};
    assert_non_null(arena_take(&arena, 16 << 20, 1));
    assert_null(arena_take(&arena, 16 << 20, 1));
    assert_null(arena_take(&arena, SIZE_MAX / 2, 4));
    arena_free(&arena);
    assert_int_equal(atomic_load(&budget.used), 0);
}

static void extent_finds_an_inner_peak(void **state) {
    (void)state;
    double hump[4]; /* t − t³ peaks at 2/√27 */
    bernstein_from_powers(NUMBERS(0, 1, 0, -1), 3, hump);
    struct range extent = bernstein_extent(hump, 3, RANGE_EMPTY);
    assert_near(extent.least, 0, 1e-13);
    assert_near(extent.most, 2 / sqrt(27), 1e-13);
}

static void product_multiplies_values(void **state) {
    (void)state;
    double product[4];
    bernstein_product(NUMBERS(1, 3), 1, NUMBERS(0, 0, 1), 2, product); /* (1 + 2t)·t² */
    assert_near(bernstein_value(product, 3, 0.25), 1.5 / 16, 1e-16);
}

static void crossings_are_found_in_order(void **state) {
    (void)state;
    double places[4];
    /* (t − 0.25)(t − 0.5)(t − 0.75)(t − 2) */
    assert_int_equal(polynomial_crossings(NUMBERS(0.1875, -1.46875, 3.6875, -3.5, 1), 4, places),
                     3);
    for (int k = 0; k < 3; k++)
        assert_near(places[k], 0.25 * (k + 1), 1e-9);
    assert_int_equal(polynomial_crossings(NUMBERS(-1, 4, 0), 2, places), 1);
    assert_near(places[0], 0.25, 1e-16);
    assert_int_equal(polynomial_crossings(NUMBERS(1, 0, 1), 2, places), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WORKSPACE_TEST(arena_reuses_its_memory),        cmocka_unit_test(arena_keeps_to_its_budget),
        cmocka_unit_test(extent_finds_an_inner_peak),   cmocka_unit_test(product_multiplies_values),
        cmocka_unit_test(crossings_are_found_in_order),
    };
    return cmocka_run_group_tests_name("core/base", tests, NULL, NULL);
}
