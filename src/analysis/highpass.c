#include "analysis/highpass.h"

#include "grid/filter.h"

SHTC_INLINE double mean_along(const double *f, ptrdiff_t stride) {
    return f[0] / 2 + (f[-stride] + f[stride]) / 4;
}

SHTC_INLINE double mean_across(const double *f, const ptrdiff_t stride[3], int dimension) {
    if (dimension < 3)
        return dimension == 1 ? f[0] : mean_along(f, stride[1]);
    return mean_along(f, stride[1]) / 2 +
           (mean_along(f - stride[2], stride[1]) + mean_along(f + stride[2], stride[1])) / 4;
}

SHTC_INLINE void filter(int count, const double *f, const ptrdiff_t stride[3], int dimension,
                        double *out) {
    _Alignas(64) double room[SHTC_MAX_SPAN + 2 * SHTC_LANES];
    double *across = room + SHTC_LANES;
    across[-1] = mean_across(f - 1, stride, dimension);
    across[count] = mean_across(f + count, stride, dimension);
    SHTC_FOR_LANES(i, count) {
        across[i] = mean_across(f + i, stride, dimension);
    }
    SHTC_FOR_LANES(i, count) {
        out[i] = f[i] - mean_along(across + i, 1);
    }
}

SHTC_KERNEL static void filter_any(int count, const double *f, const ptrdiff_t *stride,
                                   int dimension, double *out) {
    const ptrdiff_t own[3] = {stride[0], stride[1], stride[2]};
    if (dimension == 1)
        filter(count, f, own, 1, out);
    else if (dimension == 2)
        filter(count, f, own, 2, out);
    else
        filter(count, f, own, 3, out);
}

static void filter_on(const void *context, int count, const double *values, double *out) {
    const shtc_grid *grid = context;
    filter_any(count, values, grid->layout.stride, grid->domain.dimension, out);
}

void shtc_highpass(const shtc_field *field, int component, const shtc_span *span, double *out) {
    filter_on(field->grid, span->count, shtc_row(shtc_field_rows(field, span), component), out);
}

void shtc_highpass_in_place(const shtc_field *field, int component) {
    shtc_field_filter(field, component, filter_on, field->grid);
}
