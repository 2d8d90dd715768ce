/* The unit of vector work: a few components, each contiguous over the same run of points. */
#ifndef SHTC_BASE_ROWS_H
#define SHTC_BASE_ROWS_H

#include <stddef.h>

/* Every row length is a multiple of this. No point then falls into a scalar remainder loop, whose
 * last bit could differ and make results depend on the partition. */
enum { SHTC_LANES = 8 };

/* Component c of point i is base[c * stride + i]. */
typedef struct {
    double *base;
    ptrdiff_t stride;
} shtc_rows;

static inline double *shtc_row(shtc_rows rows, int component) {
    return rows.base + component * rows.stride;
}

static inline shtc_rows shtc_rows_from(shtc_rows rows, int first) {
    return (shtc_rows){shtc_row(rows, first), rows.stride};
}

static inline shtc_rows shtc_rows_at(shtc_rows rows, ptrdiff_t point) {
    return (shtc_rows){rows.base + point, rows.stride};
}

static inline int shtc_round_to_lanes(int count) {
    return (count + SHTC_LANES - 1) / SHTC_LANES * SHTC_LANES;
}

/* Compiles a function once per instruction set; the loader picks for the CPU it runs on. */
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(SHTC_SINGLE_TARGET)
#define SHTC_KERNEL __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define SHTC_KERNEL
#endif

#define SHTC_INLINE static inline __attribute__((always_inline))

/* A vector loop over a row of `count` points. Its iterations must be independent, so its body
 * keeps no value of a point in a local array: clang may share that array among the lanes. */
#define SHTC_FOR_LANES(i, count)                                                                   \
    _Pragma("omp simd") for (ptrdiff_t i = 0; i < ((count) & -(ptrdiff_t)SHTC_LANES); i++)

#endif
