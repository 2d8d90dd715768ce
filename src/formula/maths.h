/* The value of every operation at one point. The interpreter includes this file and emitted C
 * begins with its text, after that of base/rows.h, so both compute alike. */
#ifndef SHTC_FORMULA_MATHS_H
#define SHTC_FORMULA_MATHS_H

#ifndef SHTC_BASE_ROWS_H
#include "base/rows.h"
#endif

#define SHTC_SCALAR_1(f)                                                                           \
    SHTC_INLINE double shtc_op_##f(double a) {                                                     \
        return __builtin_##f(a);                                                                   \
    }
#define SHTC_SCALAR_2(f)                                                                           \
    SHTC_INLINE double shtc_op_##f(double a, double b) {                                           \
        return __builtin_##f(a, b);                                                                \
    }

/* The C library's function under a name of ours, so that the compiler calls its vector variant in
 * libmvec and does not rewrite it into one that has none, such as sincos. */
#define SHTC_VECTOR(f, ...)                                                                        \
    double shtc_op_##f(__VA_ARGS__) __asm__(#f)                                                    \
        __attribute__((const, nothrow, simd("notinbranch")));

/* SHTC_VECTOR_MATHS is 1 with the libmvec of glibc 2.22, and 2 with that of 2.35. */
#if SHTC_VECTOR_MATHS >= 1 && !defined(__clang__)
#define SHTC_COMMON_1(f) SHTC_VECTOR(f, double)
#define SHTC_COMMON_2(f) SHTC_VECTOR(f, double, double)
#else
#define SHTC_COMMON_1 SHTC_SCALAR_1
#define SHTC_COMMON_2 SHTC_SCALAR_2
#endif
#if SHTC_VECTOR_MATHS >= 2
#define SHTC_RARE_1 SHTC_COMMON_1
#define SHTC_RARE_2 SHTC_COMMON_2
#else
#define SHTC_RARE_1 SHTC_SCALAR_1
#define SHTC_RARE_2 SHTC_SCALAR_2
#endif

typedef union {
    double value;
    unsigned long long bits;
} shtc_double_bits;

/* By masks, since the compiler would merge a run of `?:` into branches that it cannot vectorise. */
SHTC_INLINE double shtc_choose(int condition, double a, double b) {
    const unsigned long long mask = -(unsigned long long)condition;
    const shtc_double_bits first = {a}, second = {b};
    return (shtc_double_bits){.bits = (first.bits & mask) | (second.bits & ~mask)}.value;
}

/* clang-format off */
SHTC_SCALAR_1(sqrt) SHTC_SCALAR_1(fabs) SHTC_SCALAR_1(floor) SHTC_SCALAR_1(ceil)
SHTC_SCALAR_1(round)
SHTC_COMMON_1(exp) SHTC_COMMON_1(log) SHTC_COMMON_1(sin) SHTC_COMMON_1(cos) SHTC_COMMON_2(pow)
SHTC_RARE_1(cbrt) SHTC_RARE_1(expm1) SHTC_RARE_1(log1p) SHTC_RARE_1(log2) SHTC_RARE_1(log10)
SHTC_RARE_1(tan) SHTC_RARE_1(asin) SHTC_RARE_1(acos) SHTC_RARE_1(atan) SHTC_RARE_2(atan2)
SHTC_RARE_1(sinh) SHTC_RARE_1(cosh) SHTC_RARE_1(tanh) SHTC_RARE_1(asinh) SHTC_RARE_1(acosh)
SHTC_RARE_1(atanh) SHTC_RARE_1(erf) SHTC_RARE_1(erfc)

#define SHTC_BINARY(f, value) SHTC_INLINE double shtc_op_##f(double a, double b) { return value; }
SHTC_BINARY(add, a + b)
SHTC_BINARY(subtract, a - b)
SHTC_BINARY(multiply, a * b)
SHTC_BINARY(divide, a / b)
SHTC_BINARY(less, shtc_choose(a < b, 1, 0))
SHTC_BINARY(less_equal, shtc_choose(a <= b, 1, 0))
SHTC_BINARY(equal, shtc_choose(a == b, 1, 0))
SHTC_BINARY(unequal, shtc_choose(a != b, 1, 0))
SHTC_BINARY(mod, a - b * __builtin_floor(a / b))
/* Unlike fmin and fmax, these pass on a NaN from either side. */
SHTC_BINARY(min, shtc_choose((a < b) | (__builtin_isnan(a) != 0), a, b))
SHTC_BINARY(max, shtc_choose((a > b) | (__builtin_isnan(a) != 0), a, b))
/* For sweeps alone, and a third of the work: with a NaN on either side, these give b. */
SHTC_BINARY(smaller, shtc_choose(a < b, a, b))
SHTC_BINARY(larger, shtc_choose(a > b, a, b))

SHTC_INLINE double shtc_op_copy(double a) {
    return a;
}
/* clang-format on */

SHTC_INLINE double shtc_op_sign(double a) {
    return shtc_choose(a > 0, 1, shtc_choose(a < 0, -1, a));
}

SHTC_INLINE double shtc_op_select(double condition, double a, double b) {
    return shtc_choose(condition != 0, a, b);
}

/* x^(-1/3) to 1e-10 for x >= 1, without a division. The bits of a double are nearly its logarithm;
 * they are scaled by -1/3 in the mantissa of 2^52, since vector units cannot divide integers. */
SHTC_INLINE double shtc_inverse_cube_root(double x) {
    shtc_double_bits r = {x};
    r.bits = r.bits >> 12 | 0x4330000000000000ULL;
    r.value = (0x1p52 * 4 / 3 + 0x553ef0ff289ddp0) - r.value * (1.0 / 3);
    r.bits <<= 12;
    double e = 1 - (x * r.value) * (r.value * r.value);
    const double better = r.value + (r.value * e) * (1.0 / 3 + 2.0 / 9 * e);
    e = 1 - (x * better) * (better * better);
    return better + (better * e) * (1.0 / 3 + 2.0 / 9 * e);
}

/* The root of g + w g^3 = 1 that is 1 at w = 0; NaN past the fold at w = -4/27.
 * With t = sqrt(1 + 27 w/4) and r = (1 + t)^(-1/3), g/r^2 is smooth on all of 0 <= r <= 1. Its
 * least-squares polynomial on Chebyshev points is good to 6e-9, and one Newton step finishes. */
SHTC_INLINE double shtc_op_kerr_root(double w) {
    const double r = shtc_inverse_cube_root(1 + __builtin_sqrt(1 + 6.75 * w));
    const double r2 = r * r, r4 = r2 * r2;
    const double low = (1.8898815861436058 - 3.3625285010842374e-06 * r) +
                       r2 * (-1.1903839833665497 + 1.256651389725002 * r);
    const double middle = (0.033448878521301115 - 1.7914655032552484 * r) +
                          r2 * (2.633745000845708 - 2.04642189725559 * r);
    const double high = (0.8494734644773041 - 0.08654702164145388 * r) +
                        r2 * (-0.07020963235993972 + 0.021831085996837207 * r);
    const double g = r2 * (low + r4 * (middle + r4 * high)), cubic = w * (g * g);
    return g - ((g - 1) + cubic * g) / (1 + 3 * cubic);
}

/* The integral of kerr_root(a s) over s from 0. */
SHTC_INLINE double shtc_op_kerr_integral(double s, double a) {
    const double w = a * s, g = shtc_op_kerr_root(w), square = g * g;
    return s * square * (1 + 1.5 * w * square);
}

#endif
