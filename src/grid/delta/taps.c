#include "grid/delta/taps.h"

#include <math.h>

static int stride_of(const shtc_lattice *self) {
    return self->stencil->is_yee ? 1 : 2;
}

/* Takes an index into the domain, and returns the factor of that image. A vertex on a wall is its
 * own image. */
static int fold(const shtc_lattice *self, int axis, int *index) {
    const shtc_domain *domain = self->domain;
    const int cells = domain->cells[axis];
    if (*index > 0 && *index < cells)
        return 1;
    const bool is_periodic = shtc_domain_is_periodic(domain, axis);
    const bool on_vertices = shtc_place_along(self->offset, axis) == SHTC_VERTICES;
    const int period = is_periodic ? cells : 2 * cells, sign = self->odd >> axis & 1U ? -1 : 1;
    *index = (*index % period + period) % period;
    if (!is_periodic && on_vertices && *index % cells == 0)
        return 1 + sign;
    if (*index < cells)
        return 1;
    *index = period - *index - !on_vertices;
    return sign;
}

/* The Lagrange polynomials on the points 0 to count - 1, at s. */
static void interpolate(int count, double s, double *weights) {
    static const double inverse_factorial[] = {1,        1,         1.0 / 2,   1.0 / 6,
                                               1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040};
    double below = 1, above = 1;
    for (int i = 0; i < count; i++) {
        weights[i] = below * inverse_factorial[i];
        below *= s - i;
    }
    for (int i = count - 1; i >= 0; i--) {
        weights[i] *= above * inverse_factorial[count - 1 - i];
        above *= i - s;
    }
}

void shtc_lattice_spread(const shtc_lattice *self, int axis, double coordinate, shtc_spread *taps) {
    const int order = 2 * self->stencil->reach, stride = stride_of(self);
    const double h = shtc_domain_spacing(self->domain, axis), scale = 1 / (stride * h);
    const double place = (coordinate - self->domain->lower[axis]) / h -
                         (shtc_place_along(self->offset, axis) == SHTC_CELLS ? 0.5 : 0);
    const int first = (int)floor(place) + 1 - order * stride / 2;
    double weights[2][2 * SHTC_MAX_REACH] = {{0}};
    for (int parity = 0; parity < stride; parity++)
        interpolate(order, (place - (first + parity)) / stride, weights[parity]);
    taps->count = 0;
    for (int i = 0; i < order * stride; i++) {
        int index = first + i;
        const double weight = fold(self, axis, &index) * scale *
                              (stride == 1 ? weights[0][i] : weights[i % 2][i / 2]);
        index -= self->owned.start[axis];
        if (weight != 0 && index >= 0 && index < self->owned.size[axis]) {
            taps->index[taps->count] = index;
            taps->weight[taps->count++] = weight;
        }
    }
}

/* An image is never nearer than the point itself. */
bool shtc_lattice_feels(const shtc_lattice *self, const shtc_interval box[3]) {
    const shtc_domain *domain = self->domain;
    const int width = 2 * self->stencil->reach * stride_of(self);
    for (int axis = 0; axis < domain->dimension; axis++) {
        const double h = shtc_domain_spacing(domain, axis), size = self->owned.size[axis];
        double distance = fabs(((box[axis].low + box[axis].high) / 2 - domain->lower[axis]) / h -
                               (self->owned.start[axis] + size / 2));
        if (shtc_domain_is_periodic(domain, axis))
            distance = fmin(distance, domain->cells[axis] - distance);
        if (2 * distance > (box[axis].high - box[axis].low) / h + size + width + 1)
            return false;
    }
    return true;
}
