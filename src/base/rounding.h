#ifndef SHTC_BASE_ROUNDING_H
#define SHTC_BASE_ROUNDING_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* a / b rounded up, for a >= 0 and b > 0. */
static inline int64_t shtc_ceiling_ratio(int64_t a, int64_t b) {
    return (a + b - 1) / b;
}

/* To so many significant decimal digits, at most 17. */
static inline double shtc_rounded(double value, int digits) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.*g", digits, value);
    return strtod(text, NULL);
}

#endif
