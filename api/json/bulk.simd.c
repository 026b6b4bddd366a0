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

enum { BLOCK = 64 };

/* The text of each number, in three words. */
struct block {
    uint64_t text[3][BLOCK];
    uint64_t length[BLOCK]; /* 0 for a number that is left to Dragonbox */
};

#if LANES >= 4
typedef uint64_t words __attribute__((vector_size(LANES * 8), aligned(8)));
typedef long long signed_words __attribute__((vector_size(LANES * 8)));
typedef uint32_t halves __attribute__((vector_size(LANES * 8)));
typedef uint16_t quarters __attribute__((vector_size(LANES * 8)));

/* The sizes that decimal_write gives no exponent. */
static const double LEAST_PLAIN = 1e-5, BEYOND_PLAIN = 1e7;
/* Far above the rounding in the low eight digits. A closer call is left to Dragonbox. */
static const double TOO_CLOSE = 1e-6;
/* Added to a small whole number, this leaves it in the low bits. */
static const double INTEGER_SHIFT = 0x1p52;

/* The character of a digit is its value XOR '0'. */
static const uint64_t ZEROS = 0x3030303030303030, POINT = '.' ^ '0', MINUS = '-' ^ '0';

static inline words to_integer(vec value) {
    return (words)(value + INTEGER_SHIFT) & UINT32_MAX;
}

static inline quarters times_over_65536(quarters value, uint16_t factor) {
    return (quarters)X86_NAME(mulhi_epu16)((signed_words)value,
                                           (signed_words)((quarters){0} + factor));
}

/* A whole number below 1e8 as eight bytes of 0 to 9, the first digit lowest. Multiplying and
 * shifting divides by 100, and then by 10. */
static inline words eight_digits(vec value) {
    vec high = X86(floor)((value + 0.5) * 1e-4);
    quarters fours = (quarters)(to_integer(high) | to_integer(value - high * 1e4) << 32);
    quarters hundreds = times_over_65536(fours, 5243) >> 3;
    quarters twos = hundreds | (quarters)((halves)(fours - hundreds * 100) << 16);
    quarters tens = times_over_65536(twos, 6554);
    return (words)(tens | (twos - tens * 10) << 8);
}

/* 10^(10 + n) for n from 0 to 12. */
static inline vec power_of_ten(words n) {
#if LANES == 8
    return _mm512_permutex2var_pd((vec){1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17},
                                  (signed_words)n, (vec){1e18, 1e19, 1e20, 1e21, 1e22});
#else
    static const double factors[] = {1e1, 1e2, 1e4, 1e8};
    vec power = vec_all(1e10);
    UNROLLED
    for (unsigned bit = 0; bit < 4; bit++)
        power = vec_select((n & 1U << bit) != 0, power * factors[bit], power);
    return power;
#endif
}

/* `found` becomes the multiple of `unit` nearest to `exact`, where that is within reach. */
static inline vec nearest_multiple(vec exact, double unit, vec reach, vec found, vec_mask *sure) {
    vec multiple = X86(floor)(exact * (1 / unit) + 0.5) * unit;
    vec miss = vec_abs(multiple - exact) - reach;
    *sure &= vec_abs(miss) > TOO_CLOSE;
    return vec_select(miss < 0, multiple, found);
}

/* A scaled number is high·1e8 + low, and any decimal within `reach` of it stands for it. Written as
 * 24 digits, it has `point` of them before the point; 0 if it is left to Dragonbox. */
struct scaled {
    vec high, low, reach;
    words point, negative;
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
        (vec)((exponent - 53) << 52) * scale, (14 - shift) & (words)plain, (words)value >> 63};
}

static inline void shorten(struct scaled *number) {
    vec_mask sure = number->reach > 0;
    vec low =
        nearest_multiple(number->low, 10, number->reach, X86(floor)(number->low + 0.5), &sure);
    number->low = nearest_multiple(number->low, 100, number->reach, low, &sure);
    number->point &= (words)sure;
}

/* The 24 digits, a byte each. The first six are 0. */
struct digits {
    words at[3];
};

static inline struct digits find_digits(const struct scaled *number) {
    vec carry = X86(floor)((number->low + 0.5) * 1e-8);
    vec high = number->high + carry;
    vec top = X86(floor)((high + 0.5) * 1e-8); /* below 20 */
    words leading = to_integer(vec_select(top > 9, top * 256 - (10 * 256 - 1), top * 256));
    return (struct digits){
        {leading << 48, eight_digits(high - top * 1e8), eight_digits(number->low - carry * 1e8)}};
}

static inline words choose(vec_mask mask, words yes, words no) {
    return (words)vec_select(mask, (vec)yes, (vec)no);
}

/* The place after the last digit that is not 0. A word's exponent as a double tells its top byte.
 */
static inline words digits_end(const struct digits *digits) {
    const words none = {0};
    vec_mask third = digits->at[2] != 0;
    vec_mask second = digits->at[1] != 0;
    words last = choose(third, digits->at[2], choose(second, digits->at[1], digits->at[0]));
    words exponent = (words) __builtin_convertvector((signed_words)(last | 1), vec) >> 52;
    return choose(third, none + 17, choose(second, none + 9, none + 1)) + ((exponent - 1023) >> 3);
}

/* Leaves out zeros before and after the digits, but for one on each side of the point. The digits
 * after the point move forward by `skipped` bytes, and those before it by one more. The sign, those
 * digits and the point must fit in the first word. */
static inline void lay_out(const struct scaled *number, const struct digits *digits,
                           struct block *block, size_t at) {
    const words none = {0};
    words point = number->point;
    words first = choose((digits->at[0] >> 48 & 1) != 0, none + 6, none + 7);
    first = choose((signed_words)first < (signed_words)point, first, point - 1);
    words end = digits_end(digits);
    end = choose((signed_words)end > (signed_words)point, end, point + 1);
    words skipped = first - number->negative - 1;
    words head = point - skipped - 1;
    vec_mask fits = (skipped | head) >> 3 == 0;

    words shift = (skipped & 7) << 3;
    words opening = digits->at[0] >> shift | digits->at[1] << 8 << (56 - shift);
    words middle = digits->at[1] >> shift | digits->at[2] << 8 << (56 - shift);
    words dot = (head & 7) << 3;
    opening = (opening >> 8 & ~(~none << dot)) | (opening & ~none << 8 << dot) |
              (none + POINT) << dot | (-number->negative & MINUS);
    *(words *)&block->text[0][at] = opening ^ ZEROS;
    *(words *)&block->text[1][at] = middle ^ ZEROS;
    *(words *)&block->text[2][at] = digits->at[2] >> shift ^ ZEROS;
    *(words *)&block->length[at] = (end - skipped) & (words)fits;
}

/* Each step is a loop of its own, because one number's steps cannot overlap, but many numbers' can.
 */
static void spell(const double *values, size_t count, struct block *block) {
    struct scaled numbers[BLOCK / LANES];
    struct digits digits[BLOCK / LANES];
    size_t vectors = (count + LANES - 1) / LANES;
    double rest[LANES] = {0};
    memcpy(rest, values + count / LANES * LANES, count % LANES * sizeof *rest);
    for (size_t k = 0; k < vectors; k++)
        numbers[k] = scale_up(vec_load(k < count / LANES ? values + k * LANES : rest));
    for (size_t k = 0; k < vectors; k++)
        shorten(&numbers[k]);
    for (size_t k = 0; k < vectors; k++)
        digits[k] = find_digits(&numbers[k]);
    for (size_t k = 0; k < vectors; k++)
        lay_out(&numbers[k], &digits[k], block, k * LANES);
}
#else
static void spell(const double *values, size_t count, struct block *block) {
    (void)values;
    (void)count;
    *block = (struct block){0};
}
#endif

static ALWAYS_INLINE char *put(char *out, const struct block *block, size_t at, double value,
                               size_t *nulls) {
    uint64_t length = block->length[at];
    if (__builtin_expect(length == 0, 0))
        return decimal_write(out, value, nulls);
    UNROLLED
    for (size_t word = 0; word < 3; word++)
        memcpy(out + 8 * word, &block->text[word][at], 8);
    out[length] = ',';
    return out + length + 1;
}

/* The least speeds of most sets are all 0. */
static bool all_zero(const double *values, size_t count) {
    static const double zeros[BLOCK];
    return memcmp((const char *)values, (const char *)zeros, count * sizeof *values) == 0;
}

char *SIMD(bulk_write)(char *out, const double *values, size_t count, size_t columns,
                       size_t *nulls) {
    size_t left_in_row = columns ? columns : SIZE_MAX;
    for (size_t done = 0; done < count; done += BLOCK, values += BLOCK) {
        size_t size = count - done < BLOCK ? count - done : BLOCK;
        if (!columns && all_zero(values, size)) {
            for (size_t at = 0; at < size; at++)
                out = mempcpy(out, "0.0,", 4);
            continue;
        }
        struct block block;
        spell(values, size, &block);
        for (size_t at = 0; at < size;) {
            size_t run = left_in_row < size - at ? left_in_row : size - at;
            for (size_t end = at + run; at < end; at++)
                out = put(out, &block, at, values[at], nulls);
            left_in_row -= run;
            if (left_in_row == 0) {
                out = mempcpy(out - 1, "],[", 3);
                left_in_row = columns;
            }
        }
    }
    return out;
}
