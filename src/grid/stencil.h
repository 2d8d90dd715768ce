/* The difference operators of order 2m.
 *
 * Collocated: the central difference on 2m + 1 points. Staggered: the 2m-point difference along
 * the axis times the 2m-point midpoint interpolation along the others. Either way derivatives
 * along different axes commute and are skew, which is what keeps involutions and energy. */
#ifndef SHTC_GRID_STENCIL_H
#define SHTC_GRID_STENCIL_H

#include "grid/field.h"

enum { SHTC_MAX_REACH = 4 };

typedef struct {
    int dimension;
    int reach; /* m */
    bool staggered;
    double inverse_spacing[3], inverse_least_spacing; /* 0 along an axis of one cell */
    double difference[SHTC_MAX_REACH];    /* weights of the l-th pair of points, for h = 1 */
    double interpolation[SHTC_MAX_REACH]; /* likewise */
    double stiffness; /* the largest difference symbol, relative to that of order 2 */
} shtc_stencil;

shtc_stencil shtc_stencil_of(const shtc_domain *domain, int order, bool staggered);

/* On a wave with theta = k h, the difference gives i * this / h, and the interpolation this. */
double shtc_stencil_difference_symbol(const shtc_stencil *stencil, double theta);
double shtc_stencil_interpolation_symbol(const shtc_stencil *stencil, double theta);

/* out = scale * (row applied to `in`) over a span, and zero on its padding. The row's source s is
 * component s + shift of `in`, whose halo is filled. A staggered result is on the other place. */
void shtc_stencil_apply(const shtc_stencil *stencil, const shtc_operator_row *row,
                        const shtc_field *in, int shift, double scale, const shtc_span *span,
                        double *out);

/* Bit k of a corner is a step along strides[k]. A corner always has this one expression, which lets
 * the compiler load it once for all axes. */
SHTC_INLINE double shtc_corner(const double *f, const ptrdiff_t strides[3], int corner) {
    return f[(corner & 1) * strides[0] + (corner >> 1 & 1) * strides[1] +
             (corner >> 2) * strides[2]];
}

/* Staggered order 2: the jumps along one axis, summed over the corners along the others.
 * Differences come before means, here and at higher order: a large background then cancels exactly
 * and cannot feed round-off into the involutions. */
SHTC_INLINE double shtc_corner_jumps(const double *f, const ptrdiff_t strides[3], int axis,
                                     int dimension) {
    const int a = 1 << axis, b = axis == 0 ? 2 : 1, c = axis == 2 ? 2 : 4;
    double jumps = shtc_corner(f, strides, a) - shtc_corner(f, strides, 0);
    if (dimension > 1)
        jumps += shtc_corner(f, strides, a + b) - shtc_corner(f, strides, b);
    if (dimension > 2)
        jumps += (shtc_corner(f, strides, a + c) - shtc_corner(f, strides, c)) +
                 (shtc_corner(f, strides, a + b + c) - shtc_corner(f, strides, b + c));
    return jumps;
}

#endif
