#include "base/vector.h"

#include <math.h>

SHTC_KERNEL static void add(ptrdiff_t count, double factor, const double *x, double *out) {
    SHTC_FOR_LANES(i, count) {
        out[i] += factor * x[i];
    }
}

void shtc_vector_add(ptrdiff_t count, double factor, const double *x, double *out) {
    add(count, factor, x, out);
}

SHTC_KERNEL static void multiply(ptrdiff_t count, const double *x, const double *y, double *out) {
    SHTC_FOR_LANES(i, count) {
        out[i] = x[i] * y[i];
    }
}

void shtc_vector_multiply(ptrdiff_t count, const double *x, const double *y, double *out) {
    multiply(count, x, y, out);
}

/* One partial result per lane, so that every instruction set adds in the same order. */
SHTC_KERNEL static double total(ptrdiff_t count, const double *x) {
    double sum[SHTC_LANES] = {0};
    for (ptrdiff_t i = 0; i < count; i += SHTC_LANES) {
        SHTC_FOR_LANES(lane, SHTC_LANES) {
            sum[lane] += x[i + lane];
        }
    }
    return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

double shtc_vector_sum(ptrdiff_t count, const double *x) {
    return total(count, x);
}

SHTC_KERNEL static double largest(ptrdiff_t count, const double *mask, const double *x) {
    double most = 0;
#pragma omp simd reduction(max : most) simdlen(16)
    for (ptrdiff_t i = 0; i < (count & -(ptrdiff_t)SHTC_LANES); i++) {
        const double size = fabs(x[i]) < INFINITY ? fabs(x[i]) : INFINITY;
        const double counted = mask[i] != 0 ? size : 0;
        most = counted > most ? counted : most;
    }
    return most;
}

double shtc_vector_max(ptrdiff_t count, const double *mask, const double *x) {
    return largest(count, mask, x);
}
