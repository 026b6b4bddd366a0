/* Dragonbox finds the digits, and this file lays them out. Only templates are used, so the program
 * needs no C++ library at run time. */
#define NDEBUG /* Dragonbox asserts only what write_finite has just checked */
#include "api/json/decimal.h"

#include <cmath>
#include <cstdint>
#include <cstring>
#include <dragonbox/dragonbox.h>
#include <endian.h>

namespace {

/* Between these powers of ten, a number is written without an exponent. */
constexpr int LEAST_PLAIN_EXPONENT = -5, MOST_PLAIN_EXPONENT = 6;
constexpr uint64_t E8 = 100000000, E14 = E8 * 1000000, E15 = E14 * 10, E16 = E15 * 10;
constexpr uint64_t ASCII_ZEROS = 0x3030303030303030;

/* first.middle last × 10^exponent. The two words hold eight digits each, the lowest byte first. */
struct digits {
    uint64_t first, middle, last;
    int exponent;
    int count; /* without trailing zeros */
};

/* Splits a number below 10^8 into halves, quarters and digits, each in its own lane of one word.
 * The products and shifts divide all lanes at once, by 100 and then by 10. */
inline uint64_t spread_digits(uint64_t number) {
    const uint64_t fours = number / 10000 | number % 10000 << 32;
    const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

inline digits find_digits(double magnitude) {
    namespace policy = jkj::dragonbox::policy;
    const auto decimal =
        jkj::dragonbox::to_decimal(magnitude, policy::sign::ignore, policy::trailing_zero::ignore);
    uint64_t significand = decimal.significand;
    int exponent = decimal.exponent + 16;
    for (; significand < E14; exponent--) /* subnormal numbers only */
        significand *= 10;
    static constexpr uint64_t powers[] = {1, 10, 100};
    const int missing = static_cast<int>(significand < E15) + static_cast<int>(significand < E16);
    significand *= powers[missing];

    const uint64_t high = significand / E8;
    digits found = {high / E8, spread_digits(high % E8), spread_digits(significand % E8),
                    exponent - missing, 1};
    if (found.last != 0)
        found.count = 17 - __builtin_clzll(found.last) / 8;
    else if (found.middle != 0)
        found.count = 9 - __builtin_clzll(found.middle) / 8;
    return found;
}

inline void store_word(char *out, uint64_t digit_bytes) {
    const uint64_t text = htole64(digit_bytes + ASCII_ZEROS);
    std::memcpy(out, &text, sizeof text);
}

inline void store_digits(char *out, const digits &number) {
    out[0] = static_cast<char>('0' + number.first);
    store_word(out + 1, number.middle);
    store_word(out + 9, number.last);
}

/* With one to seven digits before the point, and at least one after it. */
inline char *write_with_point(char *out, const digits &number, int whole) {
    store_digits(out + 1, number);
    const uint64_t head = number.first | number.middle << 8;
    const uint64_t before_point = (uint64_t{1} << 8 * whole) - 1;
    store_word(out, (head & before_point) | (head << 8 & ~before_point));
    out[whole] = '.';
    return out + 1 + (number.count > whole ? number.count : whole + 1);
}

inline char *write_fraction(char *out, const digits &number) {
    store_word(out, 0);
    out[1] = '.';
    out += 1 - number.exponent;
    store_digits(out, number);
    return out + number.count;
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

inline char *write_finite(char *out, double value) {
    *out = '-';
    out += static_cast<int>(std::signbit(value));
    if (value == 0) {
        std::memcpy(out, "0.0", 4);
        return out + 3;
    }
    const digits number = find_digits(value);
    if (number.exponent < LEAST_PLAIN_EXPONENT || number.exponent > MOST_PLAIN_EXPONENT)
        return write_exponent(write_with_point(out, number, 1), number.exponent);
    return number.exponent < 0 ? write_fraction(out, number)
                               : write_with_point(out, number, number.exponent + 1);
}

} // namespace

char *decimal_write(char *out, const double *values, size_t count, size_t *nulls) {
    for (size_t i = 0; i < count; i++) {
        if (std::isfinite(values[i])) {
            out = write_finite(out, values[i]);
        } else {
            std::memcpy(out, "null", 5);
            out += 4;
            ++*nulls;
        }
        *out++ = ',';
    }
    return out;
}
