/* The vectorised printer against the C library's reader, and against Dragonbox for length. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/json/bulk.h"
#include "api/json/decimal.h"
#include "tests/support/api_client.h"

enum { COUNT = 203 };

static void check(const double values[COUNT]) {
    for (unsigned lanes = lanes_widest(); lanes >= 2; lanes /= 2) {
        char text[COUNT * BULK_LENGTH + BULK_SPARE];
        size_t nulls = 0;
        *SIMD_PICK(bulk_write, lanes)(text, values, COUNT, 0, &nulls) = '\0';
        char *at = text;
        for (size_t i = 0; i < COUNT; i++) {
            char shortest[DECIMAL_LENGTH];
            ptrdiff_t length = decimal_write(shortest, values[i], &nulls) - shortest;
            char *end = NULL;
            double read = strtod(at, &end);
            if (read != values[i] || signbit(read) != signbit(values[i]) || *end != ',' ||
                end + 1 - at != length)
                fail_msg("%a is written %.30s", values[i], at);
            at = end + 1;
        }
    }
}

/* BULK_ROUNDS asks for a longer run. */
static void numbers_are_exact_and_shortest(void **state) {
    (void)state;
    const char *asked = getenv("BULK_ROUNDS");
    uint64_t bits = 1;
    for (long round = asked ? strtol(asked, NULL, 10) : 900; round > 0; round--) {
        double values[COUNT];
        for (int i = 0; i < COUNT; i++) {
            bits = bits * 6364136223846793005U + 1442695040888963407U;
            double any = ldexp((double)(bits >> 11), i % 50 - 74);
            double brief = (double)(bits >> (11 + i % 50)) / pow(10, (double)(round / 3 % 22));
            values[i] =
                (i % 2 ? -1 : 1) * (round % 3 == 0   ? any
                                    : round % 3 == 1 ? brief
                                                     : nextafter(brief, i % 3 ? 0 : INFINITY));
        }
        check(values);
    }
}

static void powers_and_their_neighbours(void **state) {
    (void)state;
    for (int base = 2; base <= 10; base += 8)
        for (int steps = -3; steps <= 3; steps++) {
            double values[COUNT] = {0, -0.0};
            for (int i = 2; i < COUNT; i++) {
                values[i] = pow(base, i - 100);
                for (int step = 0; step < abs(steps); step++)
                    values[i] = nextafter(values[i], steps < 0 ? 0 : INFINITY);
            }
            check(values);
        }
}

static void runs_of_zeros_keep_their_signs(void **state) {
    (void)state;
    double values[COUNT] = {0};
    check(values);
    values[COUNT / 2] = -0.0;
    values[COUNT - 1] = 1;
    check(values);
}

static void rows_are_separated(void **state) {
    (void)state;
    const double values[] = {1, -0.25, NAN, 1e-9, 1200, 0};
    char text[6 * BULK_LENGTH + BULK_SPARE];
    size_t nulls = 0;
    *SIMD_PICK(bulk_write, lanes_widest())(text, values, 6, 3, &nulls) = '\0';
    assert_string_equal(text, "1.0,-0.25,null],[1.0e-9,1200.0,0.0],[");
    assert_int_equal(nulls, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_exact_and_shortest),
        cmocka_unit_test(powers_and_their_neighbours),
        cmocka_unit_test(runs_of_zeros_keep_their_signs),
        cmocka_unit_test(rows_are_separated),
    };
    return cmocka_run_group_tests_name("api/bulk", tests, NULL, NULL);
}
