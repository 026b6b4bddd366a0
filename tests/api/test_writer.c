/* Numbers and strings as they are written, against the C library's own conversions. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/json/decimal.h"
#include "api/json/writer.h"
#include "tests/support/api_client.h"

struct decimal {
    char text[DECIMAL_LENGTH];
};

static struct decimal print(double value) {
    struct decimal decimal = {""};
    size_t nulls = 0;
    char *end = decimal_write(decimal.text, value, &nulls);
    assert_true(end - decimal.text <= DECIMAL_LENGTH && end[-1] == ',');
    assert_int_equal(nulls, !isfinite(value));
    end[-1] = '\0';
    return decimal;
}

static void numbers_are_readable(void **state) {
    (void)state;
    static const struct {
        double value;
        const char *text;
    } cases[] = {
        {0, "0.0"},
        {-0.0, "-0.0"},
        {0.25, "0.25"},
        {-3, "-3.0"},
        {100, "100.0"},
        {0.1 + 0.2, "0.30000000000000004"},
        {1234567.125, "1234567.125"},
        {9999999, "9999999.0"},
        {1e7, "1.0e7"},
        {0.00001, "0.00001"},
        {-0.000012345678901234568, "-0.000012345678901234568"},
        {1.5e-6, "1.5e-6"},
        {1e-10, "1.0e-10"},
        {1e100, "1.0e100"},
        {DBL_MAX, "1.7976931348623157e308"},
        {-DBL_MIN, "-2.2250738585072014e-308"},
        {0x1p-1074, "5.0e-324"},
        {INFINITY, "null"},
        {NAN, "null"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(print(cases[i].value).text, cases[i].text);
}

static int significant_digits(const char *text) {
    int count = 0, pending_zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text >= '1' && *text <= '9') {
            count += pending_zeros + 1;
            pending_zeros = 0;
        }
        pending_zeros += *text == '0' && count;
    }
    return count;
}

static void check_exact_and_shortest(double value) {
    struct decimal decimal = print(value);
    double read = strtod(decimal.text, NULL);
    assert_memory_equal(&read, &value, sizeof value);
    int digits = significant_digits(decimal.text);
    char shorter[40];
    (void)snprintf(shorter, sizeof shorter, "%.*e", digits - 2, value);
    assert_true(digits <= 1 || strtod(shorter, NULL) != value);
}

static void numbers_are_exact_and_shortest(void **state) {
    (void)state;
    uint64_t bits = 1;
    for (int i = 0; i < 40000; i++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        double any = 0;
        memcpy(&any, &bits, sizeof any);
        if (isfinite(any))
            check_exact_and_shortest(any);
        check_exact_and_shortest(ldexp((double)(bits >> 11), i % 50 - 73));
        check_exact_and_shortest((double)(bits >> 44) / pow(10, i % 12));
    }
    for (int exponent = -1074; exponent < 1024; exponent++)
        check_exact_and_shortest(ldexp(1, exponent));
}

static void strings_are_escaped_and_repaired(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"a\"b\\c\n\x1f", "\"a\\\"b\\\\c\\u000a\\u001f\","},
        {"ä€😀", "\"ä€😀\","},
        {"cut \xE2\x82", "\"cut \\ufffd\\ufffd\","},
        {"Latin \xE4 1", "\"Latin \\ufffd 1\","},
        {"\xC0\x80", "\"\\ufffd\\ufffd\","},                       /* overlong */
        {"\xED\xA0\x80", "\"\\ufffd\\ufffd\\ufffd\","},            /* a surrogate */
        {"\xF4\x90\x80\x80", "\"\\ufffd\\ufffd\\ufffd\\ufffd\","}, /* beyond Unicode */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer buffer = {0};
        write_string(&(struct writer){.buffer = &buffer}, NULL, cases[i][0]);
        assert_true(buffer_append(&buffer, "", 1));
        assert_string_equal(buffer.bytes, cases[i][1]);
        buffer_free(&buffer);
    }
}

static void null_is_noticed_unless_it_is_meant(void **state) {
    (void)state;
    struct buffer buffer = {0};
    struct writer writer = {.buffer = &buffer};
    const double values[] = {1, INFINITY, NAN};
    write_bounds(&writer, NULL, values, 3);
    assert_int_equal(writer.not_finite, 0);
    write_numbers(&writer, NULL, values, 3);
    assert_int_equal(writer.not_finite, 2);
    buffer_free(&buffer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_readable),
        cmocka_unit_test(numbers_are_exact_and_shortest),
        cmocka_unit_test(strings_are_escaped_and_repaired),
        cmocka_unit_test(null_is_noticed_unless_it_is_meant),
    };
    return cmocka_run_group_tests_name("api: writer", tests, NULL, NULL);
}
