#include "analysis/taps.h"

#include <math.h>

/* Near a wall the points shift inwards: the state cannot be mirrored, since the energy need not be
 * even. */
static void place_along(shtc_taps *taps, const shtc_domain *domain, shtc_place place, int stored,
                        int axis, double coordinate) {
    const int points = shtc_domain_points(domain, place, axis);
    const double at = (coordinate - domain->lower[axis]) /
                          (domain->upper[axis] - domain->lower[axis]) * domain->cells[axis] -
                      (place == SHTC_CELLS ? 0.5 : 0);
    int width = taps->width, first = (int)floor(at) + 1 - width / 2;
    if (!shtc_domain_is_periodic(domain, axis)) {
        width = width < points ? width : points;
        first = first < 0 ? 0 : first + width > points ? points - width : first;
    }
    for (int j = 0; j < width; j++) {
        taps->index[axis][j] = ((first + j) % points + points) % points;
        taps->weight[axis][j] = 1;
        for (int other = 0; other < width; other++)
            if (other != j)
                taps->weight[axis][j] *= (at - (first + other)) / (j - other);
        if (taps->index[axis][j] == stored) {
            taps->index[axis][j]--;
            taps->weight[axis][j] = 0;
        }
    }
}

shtc_taps shtc_taps_around(const shtc_domain *domain, shtc_place place, shtc_offset offset,
                           int width, const double position[3]) {
    shtc_taps taps = {.width = width, .count = 1, .weight = {{1}, {1}, {1}}};
    for (int axis = 0; axis < domain->dimension; axis++) {
        place_along(&taps, domain, shtc_place_along(offset, axis),
                    shtc_domain_points(domain, place, axis), axis, position[axis]);
        taps.count *= width;
    }
    return taps;
}

shtc_tap shtc_taps_at(const shtc_taps *taps, int number) {
    shtc_tap tap = {.weight = 1};
    for (int axis = 0; axis < 3; axis++, number /= taps->width) {
        tap.index[axis] = taps->index[axis][number % taps->width];
        tap.weight *= taps->weight[axis][number % taps->width];
    }
    return tap;
}

bool shtc_taps_meet(const shtc_taps *taps, const shtc_box *box) {
    for (int axis = 0; axis < 3; axis++) {
        bool meets = false;
        for (int j = 0; j < taps->width; j++) {
            const int offset = taps->index[axis][j] - box->start[axis];
            meets = meets || (offset >= 0 && offset < box->size[axis]);
        }
        if (!meets)
            return false;
    }
    return true;
}
