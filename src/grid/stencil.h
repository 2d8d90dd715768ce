/* The difference operators of order 2m.
 *
 * Collocated: the central difference on 2m + 1 points. Staggered: the 2m-point difference along
 * the axis times the 2m-point midpoint interpolation along the others. On Yee's offsets: that
 * difference alone. In each case derivatives along different axes commute and are skew, which is
 * what keeps involutions and energy. */
#ifndef SHTC_GRID_STENCIL_H
#define SHTC_GRID_STENCIL_H

#include "grid/domain.h"

enum { SHTC_MAX_REACH = 4 };

typedef struct {
    int dimension;
    int reach;                                        /* m */
    bool staggered, is_yee;                           /* at most one of them */
    double inverse_spacing[3], inverse_least_spacing; /* 0 along an axis of one cell */
    double difference[SHTC_MAX_REACH];    /* weights of the l-th pair of points, for h = 1 */
    double interpolation[SHTC_MAX_REACH]; /* likewise */
    double jump[SHTC_MAX_REACH];          /* staggered: of the l-th jumps from the centre */
    double stiffness; /* the largest difference symbol, relative to that of order 2 */
} shtc_stencil;

shtc_stencil shtc_stencil_of(const shtc_domain *domain, int order, shtc_arrangement arrangement);

/* On a wave with theta = k h, the difference gives i * this / h, and the interpolation this. */
double shtc_stencil_difference_symbol(const shtc_stencil *stencil, double theta);
double shtc_stencil_interpolation_symbol(const shtc_stencil *stencil, double theta);

/* The largest norm of the symbols along all axes: the frequency of the shortest wave at speed 1. */
double shtc_stencil_highest_frequency(const shtc_stencil *stencil);

#endif
