/* cmocka, comparisons of texts and of numbers, which fail on NaN and infinity, and seeded random
 * numbers. */
#ifndef SHTC_TESTS_CHECK_H
#define SHTC_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define assert_close(actual, expected, tolerance)                                                  \
    do {                                                                                           \
        const double actual_ = (actual), expected_ = (expected), tolerance_ = (tolerance);         \
        if (!(fabs(actual_ - expected_) <= tolerance_ && isfinite(tolerance_)))                    \
            fail_msg("%s = %.17g, expected %.17g within %g", #actual, actual_, expected_,          \
                     tolerance_);                                                                  \
    } while (0)

/* All NaNs count as one, since their signs depend on the order of a sum's operands. */
static inline int same_bits(double a, double b) {
    return isnan(a) ? isnan(b) : a == b && !signbit(a) == !signbit(b);
}

static inline void assert_contains(const char *text, const char *part) {
    if (!text || !strstr(text, part))
        fail_msg("expected \"%s\" in \"%s\"", part, text ? text : "(nothing)");
}

/* `error` is the shtc_error that `call` fills. */
#define assert_succeeds(call, error)                                                               \
    do {                                                                                           \
        if ((call) != SHTC_OK)                                                                     \
            fail_msg("%s", (error).message);                                                       \
    } while (0)

/* Uniform in [-1, 1), by SplitMix64. */
static inline double random_value(uint64_t *seed) {
    uint64_t z = *seed += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return (double)((z ^ (z >> 31)) >> 11) * 0x1p-52 - 1;
}

/* Uniform in 0 <= n < count. */
static inline int random_below(uint64_t *seed, int count) {
    return (int)((random_value(seed) + 1) / 2 * count);
}

#endif
