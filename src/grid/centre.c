#include "grid/centre.h"

#include <math.h>
#include <string.h>

#include "grid/filter.h"
#include "grid/halo.h"
#include "grid/stencil.h"

SHTC_KERNEL static void add_pair(int count, double weight, const double *below, const double *above,
                                 bool is_square, double *sum) {
    SHTC_FOR_LANES(i, count) {
        sum[i] += weight * (is_square ? fabs(below[i]) + fabs(above[i]) : below[i] + above[i]);
    }
}

typedef struct {
    const shtc_stencil *stencil;
    ptrdiff_t stride;
    bool is_square;
} interpolation;

static void interpolate(const void *context, int count, const double *values, double *sum) {
    const interpolation *along = context;
    memset(sum, 0, (size_t)count * sizeof *sum);
    for (int l = 0; l < along->stencil->reach; l++)
        add_pair(count, along->stencil->interpolation[l], values - l * along->stride,
                 values + (l + 1) * along->stride, along->is_square, sum);
}

void shtc_centre(const shtc_field *field, int component, shtc_offset offset, int reach,
                 bool is_square) {
    const shtc_grid *grid = field->grid;
    const shtc_stencil stencil = shtc_stencil_of(&grid->domain, 2 * reach, SHTC_YEE);
    for (int axis = 0; axis < grid->domain.dimension; axis++) {
        const unsigned odd = offset & 1U << axis;
        if (!odd)
            continue;
        shtc_halo_exchange(&(shtc_halo_part){field, component, 1, &odd});
        shtc_field_filter(field, component, interpolate,
                          &(interpolation){&stencil, grid->layout.stride[axis], is_square});
    }
}
