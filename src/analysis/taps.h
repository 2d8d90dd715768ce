/* The grid points from which a value at some position is interpolated. Arithmetic only. */
#ifndef SHTC_ANALYSIS_TAPS_H
#define SHTC_ANALYSIS_TAPS_H

#include "grid/stencil.h"

/* Values at `offset` that are stored on `place`. Stored on cells, they are zero on the vertices of
 * an upper wall. Along each axis, so many of the nearest points are used. */
typedef struct {
    shtc_place place;
    shtc_offset offset;
    int widths[3];
} shtc_interpolation;

/* Lagrange's weights along each axis. */
typedef struct {
    int widths[3], count;
    int index[3][2 * SHTC_MAX_REACH];
    double weight[3][2 * SHTC_MAX_REACH];
} shtc_taps;

typedef struct {
    int index[3];
    double weight;
} shtc_tap;

/* `position` lies within the closed domain. */
shtc_taps shtc_taps_around(const shtc_domain *domain, const shtc_interpolation *rule,
                           const double position[3]);

/* One of the `count` taps; x varies fastest. */
shtc_tap shtc_taps_at(const shtc_taps *taps, int number);

/* Whether one of them lies in the box. */
bool shtc_taps_meet(const shtc_taps *taps, const shtc_box *box);

/* Adds to each stored point's weight in the integral of the interpolant over a range of an axis. */
void shtc_taps_integrate(const shtc_domain *domain, const shtc_interpolation *rule, int axis,
                         const double range[2], double *weights);

#endif
