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

/* Unrolls a short loop whole, so that the vector loop around it has a straight body. */
#ifdef __clang__
#define SHTC_UNROLL _Pragma("clang loop unroll(full)")
#else
#define SHTC_UNROLL _Pragma("GCC unroll 16")
#endif

/* A vector loop over a row of `count` points. Its iterations must be independent, so its body
 * keeps no value of a point in a local array: clang may share that array among the lanes. */
#define SHTC_FOR_LANES(i, count)                                                                   \
    _Pragma("omp simd") for (ptrdiff_t i = 0; i < ((count) & -(ptrdiff_t)SHTC_LANES); i++)

/* The outer loop of a kernel that prefetches, over the cache lines of a row. No compiler vectorises
 * a loop that holds a prefetch, so the vector loop is an inner one over a line's lanes. */
#define SHTC_FOR_LINES(line, count) for (ptrdiff_t line = 0; line < (count); line += SHTC_LANES)

/* A core has few misses in flight, so prefetches help only if they are spread evenly over the
 * arithmetic. They never fault, so they may go beyond an array. */
SHTC_INLINE void shtc_fetch(const double *point) {
    __builtin_prefetch(point);
}

SHTC_INLINE void shtc_fetch_rows(shtc_rows rows, int components, ptrdiff_t point) {
    SHTC_UNROLL for (int c = 0; c < components; c++) {
        shtc_fetch(shtc_row(rows, c) + point);
    }
}

/* How far ahead of its work a kernel with a few rows fetches them. */
enum { SHTC_FETCH_DISTANCE = 8 * SHTC_LANES };

/* With dozens of rows a line takes longer, and a short distance is enough. What follows a row's
 * `count` points starts `gap` after them. */
SHTC_INLINE ptrdiff_t shtc_point_ahead(ptrdiff_t point, int count, ptrdiff_t gap) {
    const ptrdiff_t ahead = point + 4 * SHTC_LANES;
    return ahead < count ? ahead : ahead + gap;
}

#endif
