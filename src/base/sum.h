/* Exact summation. The result is independent of the order of the terms, hence of the partition. */
#ifndef SHTC_BASE_SUM_H
#define SHTC_BASE_SUM_H

#include <stddef.h>
#include <stdint.h>

enum { SHTC_SUM_WORDS = 70 };

/* A fixed-point number spanning all doubles, in base 2^32; the last two words count the terms that
 * were not finite, and those since the digits were carried. Start from {0}. Sums from several ranks
 * are merged by adding their words. */
typedef struct {
    int64_t word[SHTC_SUM_WORDS];
} shtc_sum;

void shtc_sum_add(shtc_sum *sum, const double *terms, ptrdiff_t count);

/* The total to within one unit in the last place; NaN if a term was not finite. */
double shtc_sum_value(const shtc_sum *sum);

#endif
