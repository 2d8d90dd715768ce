#include "base/sum.h"

#include <math.h>
#include <string.h>

#include "base/rows.h"

enum { DIGITS = SHTC_SUM_WORDS - 1, NOT_FINITE = DIGITS, LOWEST_EXPONENT = -1074 };
enum { BATCH = 256, MOST_EXTRACTIONS = 4 };
static const int64_t BASE = INT64_C(1) << 32;

/* Leaves every digit but the top one in [0, 2^32). */
static void carry(shtc_sum *sum) {
    for (int i = 0; i + 1 < DIGITS; i++) {
        const int64_t digit = sum->word[i] & (BASE - 1);
        sum->word[i + 1] += (sum->word[i] - digit) / BASE;
        sum->word[i] = digit;
    }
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

/* Rump's extraction. Adding and taking away `pivot` cuts a term at a fixed bit, and the upper parts
 * have room to be added without rounding, in any order. Leaves the lower parts in `rest`. */
SHTC_KERNEL static double extract(int count, double pivot, const double *terms, double *rest) {
    double total = 0;
#pragma omp simd reduction(+ : total) simdlen(16)
    for (int i = 0; i < count; i++) {
        const double upper = (pivot + terms[i]) - pivot;
        rest[i] = terms[i] - upper;
        total += upper;
    }
    return total;
}

/* Each extraction takes some 40 bits. Few rows span more than a few of those. */
static void add_batch(shtc_sum *sum, const double *terms, int count) {
    double rest[BATCH];
    for (int round = 0; round < MOST_EXTRACTIONS; round++, terms = rest) {
        const double most = largest_of(count, terms);
        if (most == 0)
            return;
        if (!(most > 1e-250 && most < 1e300))
            break;
        const double total = extract(count, ldexp(4 * BATCH, ilogb(most)), terms, rest);
        add_one_by_one(sum, &total, 1);
    }
    add_one_by_one(sum, terms, count);
}

void shtc_sum_add(shtc_sum *sum, const double *terms, ptrdiff_t count) {
    for (ptrdiff_t first = 0; first < count; first += BATCH)
        add_batch(sum, terms + first, (int)(count - first < BATCH ? count - first : BATCH));
    carry(sum);
}

double shtc_sum_value(const shtc_sum *sum) {
    if (sum->word[NOT_FINITE] != 0)
        return NAN;
    shtc_sum magnitude = *sum;
    carry(&magnitude);
    const double sign = magnitude.word[DIGITS - 1] < 0 ? -1 : 1;
    for (int i = 0; sign < 0 && i < DIGITS; i++)
        magnitude.word[i] = -magnitude.word[i];
    carry(&magnitude);
    double total = 0;
    for (int i = 0; i < DIGITS; i++)
        if (magnitude.word[i] != 0)
            total += ldexp((double)magnitude.word[i], 32 * i + LOWEST_EXPONENT);
    return sign * total;
}
