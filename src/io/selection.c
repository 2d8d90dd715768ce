#include "io/selection.h"

#include <math.h>

/* In cells. A bound that was meant to lie on a point may miss it by round-off. */
static const double slack = 1e-6;

static int clamp(double index, int last) {
    return (int)fmin(fmax(index, 0), last);
}

static void select_range(const shtc_selection *selection, const shtc_domain *domain,
                         shtc_place place, int axis, int range[2]) {
    const int last = domain->cells[axis] - (place == SHTC_CELLS);
    range[0] = 0;
    range[1] = last;
    if (!selection->bounded[axis])
        return;
    const double origin = shtc_domain_coordinate(domain, place, axis, 0);
    const double low = (selection->lower[axis] - origin) / shtc_domain_spacing(domain, axis);
    const double high = (selection->upper[axis] - origin) / shtc_domain_spacing(domain, axis);
    range[0] = clamp(ceil(low - slack), last);
    range[1] = clamp(floor(high + slack), last);
    if (range[0] > range[1])
        range[0] = range[1] = clamp(floor((low + high) / 2 + 0.5 + slack), last);
}

shtc_lattice shtc_selection_lattice(const shtc_selection *selection, const shtc_domain *domain,
                                    shtc_place place) {
    shtc_lattice lattice = {.stride = {1, 1, 1}, .count = {1, 1, 1}};
    for (int axis = 0; axis < domain->dimension; axis++) {
        int range[2];
        select_range(selection, domain, place, axis, range);
        lattice.first[axis] = range[0];
        if (selection->stride[axis] > 1 && selection->stride[axis] <= range[1] - range[0])
            lattice.stride[axis] = selection->stride[axis];
        if (selection->stride[axis] <= range[1] - range[0])
            lattice.count[axis] = (range[1] - range[0]) / lattice.stride[axis] + 1;
    }
    return lattice;
}

/* How many of the lattice's points along an axis have a global index below `end`. */
static int count_below(const shtc_lattice *lattice, int axis, int end) {
    if (end <= lattice->first[axis])
        return 0;
    const int count = (end - 1 - lattice->first[axis]) / lattice->stride[axis] + 1;
    return count < lattice->count[axis] ? count : lattice->count[axis];
}

shtc_box shtc_lattice_within(const shtc_lattice *lattice, const shtc_box *box) {
    shtc_box part;
    for (int axis = 0; axis < 3; axis++) {
        part.start[axis] = count_below(lattice, axis, box->start[axis]);
        part.size[axis] =
            count_below(lattice, axis, box->start[axis] + box->size[axis]) - part.start[axis];
    }
    return part;
}
