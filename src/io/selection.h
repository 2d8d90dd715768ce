/* The part of the solution that snapshots hold. Arithmetic only: nothing here communicates. */
#ifndef SHTC_IO_SELECTION_H
#define SHTC_IO_SELECTION_H

#include "analysis/quantity.h"
#include "grid/domain.h"

/* {0} is the state's fields at every point, in double precision. */
typedef struct {
    bool single;
    bool quantities[SHTC_MAX_QUANTITIES]; /* as in shtc_quantity_list; none: the state's fields */
    const char *materials[SHTC_MAX_MATERIALS]; /* by definition: the names of those chosen */
    int stride[3];                             /* 0 counts as 1 */
    bool bounded[3]; /* only the points in [lower, upper], or the nearest if there is none; */
    double lower[3], upper[3]; /* so a plane has lower = upper */
} shtc_selection;

/* The points with global indices first + i * stride, for 0 <= i < count. */
typedef struct {
    int first[3], stride[3], count[3];
} shtc_lattice;

/* Never empty. Vertices run from 0 to N, on periodic axes too. */
shtc_lattice shtc_selection_lattice(const shtc_selection *selection, const shtc_domain *domain,
                                    shtc_place place);

/* The lattice's own indices i of those of its points that lie in a box of global indices. */
shtc_box shtc_lattice_within(const shtc_lattice *lattice, const shtc_box *box);

#endif
