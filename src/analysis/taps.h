/* The grid points from which a value at some position is interpolated. Arithmetic only. */
#ifndef SHTC_ANALYSIS_TAPS_H
#define SHTC_ANALYSIS_TAPS_H

#include "grid/stencil.h"

/* Lagrange's weights on the `width` nearest points along each axis of the grid. */
typedef struct {
    int width, count;
    int index[3][2 * SHTC_MAX_REACH];
    double weight[3][2 * SHTC_MAX_REACH];
} shtc_taps;

typedef struct {
    int index[3];
    double weight;
} shtc_tap;

/* For values at `offset` that are stored on `place`. Stored on cells, they are zero on the vertices
 * of an upper wall. `position` lies within the closed domain. */
shtc_taps shtc_taps_around(const shtc_domain *domain, shtc_place place, shtc_offset offset,
                           int width, const double position[3]);

/* One of the `count` taps; x varies fastest. */
shtc_tap shtc_taps_at(const shtc_taps *taps, int number);

/* Whether one of them lies in the box. */
bool shtc_taps_meet(const shtc_taps *taps, const shtc_box *box);

#endif
