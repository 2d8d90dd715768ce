#include "grid/centre.h"

#include <math.h>
#include <string.h>

#include "grid/halo.h"
#include "grid/stencil.h"

SHTC_KERNEL static void add_pair(int count, double weight, const double *below, const double *above,
                                 bool is_square, double *sum) {
    SHTC_FOR_LANES(i, count) {
        sum[i] += weight * (is_square ? fabs(below[i]) + fabs(above[i]) : below[i] + above[i]);
    }
}

void shtc_centre(const shtc_field *field, int component, shtc_offset offset, int reach,
                 bool is_square, const shtc_field *spare) {
    const shtc_grid *grid = field->grid;
    const shtc_stencil stencil = shtc_stencil_of(&grid->domain, 2 * reach, SHTC_YEE);
    for (int axis = 0; axis < grid->domain.dimension; axis++) {
        const unsigned odd = offset & 1U << axis;
        const ptrdiff_t stride = grid->layout.stride[axis];
        if (!odd)
            continue;
        shtc_halo_exchange(&(shtc_halo_part){field, component, 1, &odd});
        SHTC_FOR_SPANS(span, grid) {
            const double *values = shtc_row(shtc_field_rows(field, span), component);
            double *sum =
                memset(shtc_field_rows(spare, span).base, 0, (size_t)span->count * sizeof *sum);
            for (int l = 0; l < reach; l++)
                add_pair(span->count, stencil.interpolation[l], values - l * stride,
                         values + (l + 1) * stride, is_square, sum);
        }
        shtc_field_copy(spare, 0, field, component, 1);
    }
}
