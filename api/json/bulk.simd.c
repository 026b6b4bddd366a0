/* Finds the shortest digits of LANES numbers at once, for the sizes that motions have; any other
 * number goes to Dragonbox, as do all on a processor without fused multiply-add.
 *
 * Scaled by an exact power of ten, a number has 17 or 18 whole digits, and the fused product gives
 * that value exactly. Any decimal nearer to it than half a unit in its last place reads back as the
 * same number. That half unit is between 0.55 and 23, so the shortest such decimal is the nearest
 * multiple of 100, or failing that of 10, or else of 1. */
#include "api/json/bulk.h"

#include <string.h>

#include "api/json/decimal.h"
#include "core/base/simd.h"

enum { BLOCK = 64, PLACES = 24 };

/* Each number as PLACES digits in three words, of which the first `point` precede the point. */
struct block {
    uint64_t words[3][BLOCK];
    int64_t point[BLOCK]; /* 0 for a number that is left to Dragonbox */
};

#if LANES >= 4
typedef uint64_t words __attribute__((vector_size(LANES * 8), aligned(8)));
typedef uint32_t halves __attribute__((vector_size(LANES * 8)));

/* The sizes that decimal_write gives no exponent. */
static const double LEAST_PLAIN = 1e-5, BEYOND_PLAIN = 1e7;
/* Far above the rounding in the low eight digits. A closer call is left to Dragonbox. */
static const double TOO_CLOSE = 1e-6;
/* Added to a small whole number, this leaves it in the low bits. */
static const double INTEGER_SHIFT = 0x1p52;

static inline words to_integer(vec value) {
    return (words)(value + INTEGER_SHIFT) & UINT32_MAX;
}

/* A whole number below 1e8 as eight bytes of 0 to 9, the first digit lowest. Multiplying and
 * shifting divides by 100, and then by 10. */
static inline words eight_digits(vec value) {
    vec high = X86(floor)((value + 0.5) * 1e-4);
    halves fours = (halves)(to_integer(high) | to_integer(value - high * 1e4) << 32);
    halves hundreds = fours * 5243 >> 19;
    halves twos = hundreds | (fours - hundreds * 100) << 16;
    halves tens = twos * 103 >> 10 & 0x000F000F;
    return (words)(tens | (twos - tens * 10) << 8);
}

/* 10^(10 + n) for n from 0 to 12. */
static inline vec power_of_ten(words n) {
    static const double factors[] = {1e1, 1e2, 1e4, 1e8};
    vec power = vec_all(1e10);
    UNROLLED
    for (unsigned bit = 0; bit < 4; bit++)
        power = vec_select((n & 1U << bit) != 0, power * factors[bit], power);
    return power;
}

/* `found` becomes the multiple of `unit` nearest to `exact`, where that is within reach. */
static inline vec nearest_multiple(vec exact, double unit, vec reach, vec found, vec_mask *sure) {
    vec multiple = X86(floor)(exact * (1 / unit) + 0.5) * unit;
    vec miss = vec_abs(multiple - exact) - reach;
    *sure &= vec_abs(miss) > TOO_CLOSE;
    return vec_select(miss < 0, multiple, found);
}

/* A scaled number is high·1e8 + low, and any decimal within `reach` of it stands for it. */
struct scaled {
    vec high, low, reach;
    words point;
};

static inline struct scaled scale_up(vec value) {
    vec size = vec_abs(value);
    vec_mask plain = ((size >= LEAST_PLAIN) & (size < BEYOND_PLAIN)) | (size == 0);
    size = vec_select(plain, size, vec_all(0));
    words exponent = (words)vec_if_zero(size, vec_all(1), size) >> 52;
    /* 6 − floor(log10 of the power of two at or below it), as 1233/4096 is log10(2) closely enough.
     */
    words shift = (words)(314 - (((halves)exponent * 1233 + 209) >> 12)) & 15;
    vec scale = power_of_ten(shift);
    vec scaled = size * scale;
    vec high = X86(floor)(scaled * 1e-8);
    return (struct scaled){
        high, X86(fnmadd)(high, vec_all(1e8), scaled) + X86(fmsub)(size, scale, scaled),
        (vec)((exponent - 53) << 52) * scale, (14 - shift) & (words)plain};
}

static inline void shorten(struct scaled *number) {
    vec_mask sure = number->reach > 0;
    vec low =
        nearest_multiple(number->low, 10, number->reach, X86(floor)(number->low + 0.5), &sure);
    number->low = nearest_multiple(number->low, 100, number->reach, low, &sure);
    number->point &= (words)sure;
}

/* Each step is a loop of its own, because one number's steps cannot overlap, but many numbers' can.
 */
static void find_digits(const double *values, size_t count, struct block *block) {
    struct scaled numbers[BLOCK / LANES];
    vec parts[3][BLOCK / LANES];
    size_t vectors = (count + LANES - 1) / LANES;
    double rest[LANES] = {0};
    memcpy(rest, values + count / LANES * LANES, count % LANES * sizeof *rest);
    for (size_t k = 0; k < vectors; k++)
        numbers[k] = scale_up(vec_load(k < count / LANES ? values + k * LANES : rest));
    for (size_t k = 0; k < vectors; k++)
        shorten(&numbers[k]);
    for (size_t k = 0; k < vectors; k++) {
        vec carry = X86(floor)((numbers[k].low + 0.5) * 1e-8);
        vec high = numbers[k].high + carry;
        parts[0][k] = X86(floor)((high + 0.5) * 1e-8);
        parts[1][k] = high - parts[0][k] * 1e8;
        parts[2][k] = numbers[k].low - carry * 1e8;
        *(words *)&block->point[k * LANES] = numbers[k].point;
    }
    for (size_t k = 0; k < vectors; k++) {
        words ten = (words)(parts[0][k] > 9) & 1; /* the first part is below 20 */
        *(words *)&block->words[0][k * LANES] =
            ten << 48 | (to_integer(parts[0][k]) - (ten << 3) - (ten << 1)) << 56;
        *(words *)&block->words[1][k * LANES] = eight_digits(parts[1][k]);
        *(words *)&block->words[2][k * LANES] = eight_digits(parts[2][k]);
    }
}
#else
static void find_digits(const double *values, size_t count, struct block *block) {
    (void)values;
    (void)count;
    *block = (struct block){0};
}
#endif

/* Leaves out zeros before and after the digits, but for one on each side of the point. */
static inline char *lay_out(char *out, const struct block *block, size_t at, const char *text) {
    int64_t point = block->point[at];
    int64_t first = text[6] == '0' ? 7 : 6;
    first = first < point ? first : point - 1;
    uint64_t last_word = block->words[2][at];
    int64_t end = PLACES;
    for (size_t word = 2; last_word == 0 && word-- > 0; end -= 8)
        last_word = block->words[word][at];
    end -= __builtin_clzll(last_word | 1) / 8;
    memcpy(out, text + first, 8);
    out += point - first;
    *out++ = '.';
    memcpy(out, text + point, PLACES);
    out += end > point ? end - point : 1;
    *out = ',';
    return out + 1;
}

char *SIMD(bulk_write)(char *out, const double *values, size_t count, size_t columns,
                       size_t *nulls) {
    size_t left_in_row = columns ? columns : SIZE_MAX;
    for (size_t done = 0; done < count; done += BLOCK, values += BLOCK) {
        size_t size = count - done < BLOCK ? count - done : BLOCK;
        struct block block;
        uint64_t text[BLOCK + 1][3];
        find_digits(values, size, &block);
        for (size_t at = 0; at < size; at++) {
            UNROLLED
            for (size_t word = 0; word < 3; word++)
                text[at][word] = block.words[word][at] | 0x3030303030303030;
        }
        for (size_t at = 0; at < size; at++) {
            if (block.point[at] == 0) {
                out = decimal_write(out, values[at], nulls);
            } else {
                *out = '-';
                out = lay_out(out + (signbit(values[at]) != 0), &block, at,
                              (const char *)text + at * PLACES);
            }
            if (--left_in_row == 0) {
                memcpy(out - 1, "],[", 4);
                out += 2;
                left_in_row = columns;
            }
        }
    }
    return out;
}
