/* What the core's unit tests share. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/retime.h"

#define assert_near(found, expected, tolerance)                                           \
    do {                                                                                  \
        double found_value = (found);                                                     \
        double expected_value = (expected);                                               \
        if (!(fabs(found_value - expected_value) <= (tolerance)))                         \
            fail_msg("%s is %.17g, expected %.17g", #found, found_value, expected_value); \
    } while (0)

static struct workspace workspace;

static inline int open_workspace(void **state) {
    (void)state;
    workspace_init(&workspace, CAPACITY_DEFAULT, NULL);
    return 0;
}

static inline int close_workspace(void **state) {
    (void)state;
    workspace_free(&workspace);
    return 0;
}

#define WORKSPACE_TEST(test) cmocka_unit_test_setup_teardown(test, open_workspace, close_workspace)
#define NUMBERS(...) ((const double[]){__VA_ARGS__})
