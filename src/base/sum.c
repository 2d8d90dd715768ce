#include "base/sum.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/rows.h"

enum { DIGITS = SHTC_SUM_WORDS - 2, NOT_FINITE = DIGITS, UNCARRIED, LOWEST_EXPONENT = -1074 };
enum { BATCH = 256, CUTS = 3, MOST_EXTRACTIONS = 3 };
enum { MOST_UNCARRIED = 256 }; /* terms, which leaves room to add the words of 2^22 ranks */
static const int64_t BASE = INT64_C(1) << 32;

/* Leaves every digit but the top one in [0, 2^32). */
static void carry(shtc_sum *sum) {
    int64_t carried = 0;
    for (int i = 0; i + 1 < DIGITS; i++) {
        const int64_t word = sum->word[i] + carried;
        sum->word[i] = word & (BASE - 1);
        carried = word >> 32; /* rounds down, in GCC and Clang */
    }
    sum->word[DIGITS - 1] += carried;
    sum->word[UNCARRIED] = 0;
}

static void add_one_by_one(shtc_sum *sum, const double *terms, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &terms[i], sizeof bits);
        const unsigned exponent = (unsigned)(bits >> 52) & 0x7ffU;
        const uint64_t normal = exponent != 0;
        const uint64_t mantissa = (bits & ((UINT64_C(1) << 52) - 1)) | (normal << 52);
        const unsigned position = exponent - (unsigned)normal, shift = position % 32;
        const int64_t sign = 1 - 2 * (int64_t)(bits >> 63);
        const uint64_t upper = mantissa >> (32 - shift);
        int64_t *word = &sum->word[position / 32];
        word[0] += sign * (int64_t)((mantissa << shift) & UINT32_MAX);
        word[1] += sign * (int64_t)(upper & UINT32_MAX);
        word[2] += sign * (int64_t)(upper >> 32);
        if (exponent == 0x7ffU)
            sum->word[NOT_FINITE]++;
    }
    sum->word[UNCARRIED] += count;
    if (sum->word[UNCARRIED] > MOST_UNCARRIED)
        carry(sum);
}

SHTC_KERNEL static double largest_of(int count, const double *terms) {
    double most = 0;
#pragma omp simd reduction(max : most) simdlen(16)
    for (int i = 0; i < count; i++) {
        const double size = fabs(terms[i]) < INFINITY ? fabs(terms[i]) : INFINITY;
        most = size > most ? size : most;
    }
    return most;
}

/* Rump's extraction. Adding and taking away a pivot cuts a term at a fixed bit, and the upper parts
 * have room to be added without rounding, in any order. Three cuts take 129 bits, which is all of
 * most rows. Leaves what is below them in `rest`, and returns whether there is any. */
SHTC_KERNEL static bool extract(int count, double pivot, const double *terms, double *rest,
                                double totals[CUTS]) {
    const double second = 0x1p-43 * pivot, third = 0x1p-86 * pivot;
    double high = 0, middle = 0, low = 0, left = 0;
#pragma omp simd reduction(+ : high, middle, low, left) simdlen(8)
    for (int i = 0; i < count; i++) {
        const double a = (pivot + terms[i]) - pivot, below_a = terms[i] - a;
        const double b = (second + below_a) - second, below_b = below_a - b;
        const double c = (third + below_b) - third;
        rest[i] = below_b - c;
        high += a;
        middle += b;
        low += c;
        left += fabs(below_b - c);
    }
    totals[0] = high;
    totals[1] = middle;
    totals[2] = low;
    return left != 0;
}

static double power_of_two_below(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits &= UINT64_C(0x7ff) << 52;
    memcpy(&value, &bits, sizeof bits);
    return value;
}

static void add_batch(shtc_sum *sum, const double *terms, int count) {
    double rest[BATCH], totals[CUTS];
    for (int round = 0; round < MOST_EXTRACTIONS; round++, terms = rest) {
        const double most = largest_of(count, terms);
        if (most == 0)
            return;
        if (!(most > 1e-240 && most < 1e300))
            break;
        const bool has_rest =
            extract(count, 4 * BATCH * power_of_two_below(most), terms, rest, totals);
        add_one_by_one(sum, totals, CUTS);
        if (!has_rest)
            return;
    }
    add_one_by_one(sum, terms, count);
}

void shtc_sum_add(shtc_sum *sum, const double *terms, ptrdiff_t count) {
    for (ptrdiff_t first = 0; first < count; first += BATCH)
        add_batch(sum, terms + first, (int)(count - first < BATCH ? count - first : BATCH));
}

double shtc_sum_value(const shtc_sum *sum) {
    if (sum->word[NOT_FINITE] != 0)
        return NAN;
    if (memcmp(sum, &(shtc_sum){{0}}, sizeof *sum) == 0)
        return 0;
    shtc_sum magnitude = *sum;
    carry(&magnitude);
    const double sign = magnitude.word[DIGITS - 1] < 0 ? -1 : 1;
    for (int i = 0; sign < 0 && i < DIGITS; i++)
        magnitude.word[i] = -magnitude.word[i];
    if (sign < 0)
        carry(&magnitude);
    double total = 0;
    for (int i = 0; i < DIGITS; i++)
        if (magnitude.word[i] != 0)
            total += ldexp((double)magnitude.word[i], 32 * i + LOWEST_EXPONENT);
    return sign * total;
}
