/* Elementary operations on rows. Every count is a multiple of SHTC_LANES. */
#ifndef SHTC_BASE_VECTOR_H
#define SHTC_BASE_VECTOR_H

#include "base/rows.h"

/* out += factor * x */
void shtc_vector_add(ptrdiff_t count, double factor, const double *x, double *out);

/* out = x * y */
void shtc_vector_multiply(ptrdiff_t count, const double *x, const double *y, double *out);

/* Rounds differently for each way of cutting a sum into rows; see sum.h where that matters. */
double shtc_vector_sum(ptrdiff_t count, const double *x);

/* The largest |x| where the mask is not zero; infinite if one is NaN. */
double shtc_vector_max(ptrdiff_t count, const double *mask, const double *x);

#endif
