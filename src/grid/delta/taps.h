/* The discrete delta along one axis.
 *
 * On Yee's offsets it is Lagrange interpolation on `order` points, transposed. The paper's grids
 * also carry the shortest waves, which must not be driven: their delta is the mean of two such, on
 * the even points and on the odd. It has as many vanishing moments at the shortest wave as at the
 * longest. */
#ifndef SHTC_GRID_DELTA_TAPS_H
#define SHTC_GRID_DELTA_TAPS_H

#include "formula/interval.h"
#include "grid/stencil.h"

/* One component's points on one rank. */
typedef struct {
    const shtc_domain *domain;
    const shtc_stencil *stencil;
    shtc_box owned;
    shtc_offset offset;
    unsigned odd; /* bit k is set if an image across a wall normal to axis k changes sign */
} shtc_lattice;

/* Weights at the local indices of owned points. An index may come more than once. */
typedef struct {
    int count, index[4 * SHTC_MAX_REACH];
    double weight[4 * SHTC_MAX_REACH];
} shtc_spread;

void shtc_lattice_spread(const shtc_lattice *self, int axis, double coordinate, shtc_spread *taps);

/* Whether a point in the box could be spread to an owned point. */
bool shtc_lattice_feels(const shtc_lattice *self, const shtc_interval box[3]);

#endif
