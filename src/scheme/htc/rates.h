/* -K p on the collocated grid, for all components at once. */
#ifndef SHTC_SCHEME_HTC_RATES_H
#define SHTC_SCHEME_HTC_RATES_H

#include "grid/stencil.h"

/* K over one span. */
typedef struct {
    int system, dimension, reach;
    double weight[3][SHTC_MAX_REACH]; /* by axis */
    ptrdiff_t stride[3];
    shtc_rows duals;
    const unsigned char *owned_lanes;
    int count;
    ptrdiff_t gap; /* from the span's end to the start of the next */
} shtc_rates;

shtc_rates shtc_rates_of(const shtc_stencil *stencil, const shtc_system *system,
                         const shtc_layout *layout);

/* The duals have their halo filled. */
void shtc_rates_bind(shtc_rates *rates, const shtc_field *duals, const shtc_span *span);

/* Writes `count` points from the span's point `first` to the start of `out`, zero on padding. */
void shtc_rates_evaluate(const shtc_rates *rates, int first, int count, shtc_rows out);

#endif
