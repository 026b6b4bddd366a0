/* Dragonbox finds the digits of a number, and this file lays them out; fast_float reads them. Both
 * are templates, so the program needs no C++ library at run time. */
#define NDEBUG /* Dragonbox asserts only what write_value has just checked */
#include "api/json/decimal.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <dragonbox/dragonbox.h>
#include <fast_float/fast_float.h>

namespace {

/* Between these powers of ten, a number is written without an exponent. */
constexpr int LEAST_PLAIN_EXPONENT = -5, MOST_PLAIN_EXPONENT = 6;
constexpr uint32_t E4 = 10000, E8 = E4 * E4;
constexpr uint64_t E15 = uint64_t{E8} * E8 / 10, E16 = E15 * 10;
constexpr int DIGITS = 17;

struct digit_groups {
    char text[E4][4]{};
    constexpr digit_groups() {
        for (uint32_t group = 0; group < E4; group++)
            for (uint32_t place = 4, rest = group; place-- > 0; rest /= 10)
                text[group][place] = static_cast<char>('0' + rest % 10);
    }
};
constexpr digit_groups GROUPS;

inline void write_eight_digits(char *out, uint32_t number) {
    std::memcpy(out, GROUPS.text[number / E4], 4);
    std::memcpy(out + 4, GROUPS.text[number % E4], 4);
}

/* Writes DIGITS digits, and returns the end of those before the trailing zeros. */
inline char *write_digits(char *out, uint64_t significand) {
    const auto high = static_cast<uint32_t>(significand / E8);
    const auto low = static_cast<uint32_t>(significand % E8);
    out[0] = static_cast<char>('0' + high / E8);
    write_eight_digits(out + 1, high % E8);
    write_eight_digits(out + 9, low);
    char *end = out + (low != 0 ? DIGITS : DIGITS - 8);
    while (end[-1] == '0')
        end--;
    return end;
}

/* `out` is where the first of `whole` digits belongs; they stand one place further on. */
inline char *insert_point(char *out, int whole, char *end) {
    for (; whole > 0; whole--, out++) {
        out[0] = out[1];
        out[1] = '.';
    }
    return std::max(end, out + 2);
}

char *write_exponent(char *out, int exponent) {
    *out++ = 'e';
    if (exponent < 0)
        *out++ = '-';
    const int size = exponent < 0 ? -exponent : exponent;
    if (size >= 100)
        *out++ = static_cast<char>('0' + size / 100);
    if (size >= 10)
        *out++ = static_cast<char>('0' + size / 10 % 10);
    *out++ = static_cast<char>('0' + size % 10);
    return out;
}

inline char *write_magnitude(char *out, double value) {
    namespace policy = jkj::dragonbox::policy;
    const auto decimal =
        jkj::dragonbox::to_decimal(value, policy::sign::ignore, policy::trailing_zero::ignore);
    uint64_t significand = decimal.significand;
    int exponent = decimal.exponent + DIGITS - 1;
    for (; significand < E15; exponent--)
        significand *= 10;
    /* Half of all numbers are a digit short. Their leading zero is written one place early. */
    const int lead = static_cast<int>(significand < E16);
    exponent -= lead;
    if (exponent < LEAST_PLAIN_EXPONENT || exponent > MOST_PLAIN_EXPONENT)
        return write_exponent(insert_point(out, 1, write_digits(out + 1 - lead, significand)),
                              exponent);
    if (exponent >= 0)
        return insert_point(out, exponent + 1, write_digits(out + 1 - lead, significand));
    std::memset(out, '0', 8);
    char *end = write_digits(out + 1 - exponent - lead, significand);
    out[1] = '.';
    return end;
}

inline char *write_value(char *out, double value, size_t *nulls) {
    const jkj::dragonbox::float_bits<double> bits(value);
    if (!bits.is_finite()) {
        ++*nulls;
        std::memcpy(out, "null", 5);
        return out + 4;
    }
    *out = '-';
    out += static_cast<int>(bits.is_negative());
    if (bits.is_nonzero())
        return write_magnitude(out, value);
    std::memcpy(out, "0.0", 4);
    return out + 3;
}

inline bool is_digit(const char *at, const char *end) {
    return at < end && *at >= '0' && *at <= '9';
}

/* fast_float also takes 01, .5, 1. and nan, which JSON does not. */
inline bool starts_as_json(const char *text, const char *end) {
    const char *first = text < end && *text == '-' ? text + 1 : text, *at = first;
    while (is_digit(at, end))
        at++;
    return at > first && (*first != '0' || at == first + 1) &&
           (at == end || *at != '.' || is_digit(at + 1, end));
}

} // namespace

__attribute__((flatten)) char *decimal_write(char *out, double value, size_t *nulls) {
    out = write_value(out, value, nulls);
    *out = ',';
    return out + 1;
}

const char *decimal_read(const char *text, const char *end, double *value) {
    if (!starts_as_json(text, end))
        return nullptr;
    const auto read = fast_float::from_chars(text, end, *value);
    return read.ec == std::errc() && std::isfinite(*value) ? read.ptr : nullptr;
}
