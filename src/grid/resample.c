#include "grid/resample.h"

#include <string.h>

typedef struct {
    int count;
    ptrdiff_t shifts[2 * SHTC_MAX_REACH];
    double weights[2 * SHTC_MAX_REACH];
} taps;

static taps taps_along(const shtc_field *from, const shtc_stencil *stencil, shtc_offset offset,
                       int axis) {
    if (axis >= from->grid->domain.dimension || shtc_place_along(offset, axis) == from->place)
        return (taps){1, {0}, {1}};
    const ptrdiff_t toward = (from->place == SHTC_CELLS ? -1 : 1) * from->grid->layout.stride[axis];
    taps own = {.count = stencil ? 2 * stencil->reach : 2};
    for (int t = 0; t < own.count; t++) {
        own.shifts[t] = toward * (t % 2 ? t / 2 + 1 : -(t / 2));
        own.weights[t] = stencil ? stencil->interpolation[t / 2] : 0.5;
    }
    return own;
}

static void add_scaled(int count, double weight, const double *source, double *sum) {
    for (int i = 0; i < count; i++)
        sum[i] += weight * source[i];
}

void shtc_resample(const shtc_halo_part *from, const shtc_stencil *stencil, shtc_offset offset,
                   const shtc_field *to, int component) {
    const taps x = taps_along(from->field, stencil, offset, 0),
               y = taps_along(from->field, stencil, offset, 1),
               z = taps_along(from->field, stencil, offset, 2);
    shtc_halo_exchange(from);
    SHTC_FOR_SPANS(span, to->grid) {
        const double *source = shtc_row(shtc_field_rows(from->field, span), from->first);
        double *sum = shtc_row(shtc_field_rows(to, span), component);
        memset(sum, 0, (size_t)span->count * sizeof *sum);
        for (int k = 0; k < z.count; k++)
            for (int j = 0; j < y.count; j++)
                for (int i = 0; i < x.count; i++)
                    add_scaled(span->count, x.weights[i] * y.weights[j] * z.weights[k],
                               source + x.shifts[i] + y.shifts[j] + z.shifts[k], sum);
    }
}
