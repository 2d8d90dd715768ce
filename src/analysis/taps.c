#include "analysis/taps.h"

#include <math.h>

#include "base/gauss.h"

/* In cells from the first point. */
static double distance_of(const shtc_domain *domain, shtc_place place, int axis,
                          double coordinate) {
    return (coordinate - domain->lower[axis]) / (domain->upper[axis] - domain->lower[axis]) *
               domain->cells[axis] -
           (place == SHTC_CELLS ? 0.5 : 0);
}

/* Near a wall the points shift inwards: the state cannot be mirrored, since the energy need not be
 * even. */
static void place_along(shtc_taps *taps, const shtc_domain *domain, const shtc_interpolation *rule,
                        int axis, double at) {
    const int points = shtc_domain_points(domain, shtc_place_along(rule->offset, axis), axis);
    int width = rule->widths[axis],
        first = width > 1 ? (int)floor(at) + 1 - width / 2 : (int)lround(at);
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
        if (taps->index[axis][j] == shtc_domain_points(domain, rule->place, axis)) {
            taps->index[axis][j]--;
            taps->weight[axis][j] = 0;
        }
    }
}

shtc_taps shtc_taps_around(const shtc_domain *domain, const shtc_interpolation *rule,
                           const double position[3]) {
    shtc_taps taps = {.widths = {1, 1, 1}, .count = 1, .weight = {{1}, {1}, {1}}};
    for (int axis = 0; axis < domain->dimension; axis++) {
        place_along(
            &taps, domain, rule, axis,
            distance_of(domain, shtc_place_along(rule->offset, axis), axis, position[axis]));
        taps.count *= taps.widths[axis] = rule->widths[axis];
    }
    return taps;
}

shtc_tap shtc_taps_at(const shtc_taps *taps, int number) {
    shtc_tap tap = {.weight = 1};
    for (int axis = 0; axis < 3; number /= taps->widths[axis++]) {
        tap.index[axis] = taps->index[axis][number % taps->widths[axis]];
        tap.weight *= taps->weight[axis][number % taps->widths[axis]];
    }
    return tap;
}

bool shtc_taps_meet(const shtc_taps *taps, const shtc_box *box) {
    for (int axis = 0; axis < 3; axis++) {
        bool meets = false;
        for (int j = 0; j < taps->widths[axis]; j++) {
            const int offset = taps->index[axis][j] - box->start[axis];
            meets = meets || (offset >= 0 && offset < box->size[axis]);
        }
        if (!meets)
            return false;
    }
    return true;
}

void shtc_taps_integrate(const shtc_domain *domain, const shtc_interpolation *rule, int axis,
                         const double range[2], double *weights) {
    const shtc_place place = shtc_place_along(rule->offset, axis);
    const double low = distance_of(domain, place, axis, range[0]),
                 high = distance_of(domain, place, axis, range[1]);
    const shtc_gauss_rule gauss = shtc_gauss_rule_of((rule->widths[axis] + 1) / 2);
    for (int point = (int)floor(low); point < high; point++) {
        const double from = fmax(point, low), length = fmin(point + 1, high) - from;
        for (int g = 0; g < gauss.count; g++) {
            shtc_taps taps = {.count = 0};
            place_along(&taps, domain, rule, axis, from + gauss.node[g] * length);
            for (int j = 0; j < rule->widths[axis]; j++)
                weights[taps.index[axis][j]] += gauss.weight[g] * length *
                                                shtc_domain_spacing(domain, axis) *
                                                taps.weight[axis][j];
        }
    }
}
