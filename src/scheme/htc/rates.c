#include "scheme/htc/rates.h"

#include "model/system_tables.h"

shtc_rates shtc_rates_of(const shtc_stencil *stencil, const shtc_system *system,
                         const shtc_layout *layout) {
    shtc_rates rates = {.system = shtc_system_index(system),
                        .dimension = stencil->dimension,
                        .reach = stencil->reach};
    for (int axis = 0; axis < 3; axis++) {
        rates.stride[axis] = layout->stride[axis];
        for (int l = 0; l < stencil->reach; l++)
            rates.weight[axis][l] = -stencil->inverse_spacing[axis] * stencil->difference[l];
    }
    return rates;
}

void shtc_rates_bind(shtc_rates *rates, const shtc_field *duals, const shtc_span *span) {
    rates->duals = shtc_field_rows(duals, span);
    rates->owned_lanes = span->owned_lanes[SHTC_CELLS];
    rates->count = span->count;
    rates->gap = shtc_span_after(duals->grid, span)->halo_offset - span->halo_offset - span->count;
}

/* The inlined functions take this as a constant, so that their loops unroll. */
typedef struct {
    const shtc_component *components;
    int size, dimension, reach;
} shape;

SHTC_INLINE double rate_at(const shtc_rates *rates, shape form, int component, ptrdiff_t i) {
    const shtc_operator_row *row = &form.components[component].row;
    double sum = -0.0; /* adding to which is no operation */
    SHTC_UNROLL for (int axis = 0; axis < form.dimension; axis++) {
        const double *f = shtc_row(rates->duals, row->source[axis]) + i;
        const ptrdiff_t along = axis ? rates->stride[axis] : 1;
        SHTC_UNROLL for (int l = 0; l < form.reach; l++) {
            if (row->sign[axis] != 0)
                sum += row->sign[axis] *
                       (rates->weight[axis][l] * (f[(l + 1) * along] - f[-(l + 1) * along]));
        }
    }
    return sum;
}

/* A sweep first meets a dual along the last axis of its row, since K is symmetric. */
SHTC_INLINE ptrdiff_t lead_of(const shtc_rates *rates, shape form, int component) {
    const int *sign = form.components[component].row.sign;
    if (form.dimension == 3 && sign[2] != 0)
        return form.reach * rates->stride[2];
    return form.dimension >= 2 && sign[1] != 0 ? form.reach * rates->stride[1] : 0;
}

SHTC_INLINE void evaluate_point(const shtc_rates *rates, shape form, ptrdiff_t i, int64_t mask,
                                double *out, ptrdiff_t stride) {
    SHTC_UNROLL for (int c = 0; c < form.size; c++) {
        out[c * stride] = shtc_masked(rate_at(rates, form, c, i), mask);
    }
}

/* The points to evaluate, and where to put them. */
typedef struct {
    int first, count;
    shtc_rows out;
} piece;

SHTC_INLINE void evaluate(const shtc_rates *given, piece part, const shtc_system *system,
                          int dimension, int reach) {
    const shape form = {system->components, system->component_count, dimension, reach};
    const shtc_rates rates = *given; /* a copy, which no store can change */
    SHTC_FOR_LINES(line, part.count) {
        const ptrdiff_t at = part.first + line;
        const int64_t *mask = shtc_lane_masks[rates.owned_lanes[(size_t)at / SHTC_LANES]];
        const ptrdiff_t ahead = shtc_point_ahead(at, rates.count, rates.gap);
        SHTC_UNROLL for (int c = 0; c < form.size; c++) {
            shtc_fetch(shtc_row(rates.duals, c) + lead_of(&rates, form, c) + ahead);
        }
        SHTC_FOR_LANES(lane, SHTC_LANES) {
            evaluate_point(&rates, form, at + lane, mask[lane], part.out.base + line + lane,
                           part.out.stride);
        }
    }
}

SHTC_INLINE void with_dimension(const shtc_rates *rates, piece part, const shtc_system *system,
                                int dimension) {
    if (rates->reach == 1)
        evaluate(rates, part, system, dimension, 1);
    else if (rates->reach == 2)
        evaluate(rates, part, system, dimension, 2);
    else if (rates->reach == 3)
        evaluate(rates, part, system, dimension, 3);
    else
        evaluate(rates, part, system, dimension, 4);
}

SHTC_INLINE void with_system(const shtc_rates *rates, piece part, const shtc_system *system) {
    if (rates->dimension == 3)
        with_dimension(rates, part, system, 3);
    else if (rates->dimension == 2)
        with_dimension(rates, part, system, 2);
    else
        with_dimension(rates, part, system, 1);
}

#define EVALUATE(s)                                                                                \
    case s:                                                                                        \
        with_system(rates, part, systems[s]);                                                      \
        break;

SHTC_INLINE void evaluate_any(const shtc_rates *rates, piece part) {
    switch (rates->system) {
        SHTC_WAVE_SYSTEMS(EVALUATE)
    default:
        break;
    }
}

SHTC_KERNEL static void rates_of_piece(const shtc_rates *rates, int first, int count,
                                       shtc_rows out) {
    evaluate_any(rates, (piece){first, count, out});
}

/* For a single line, setting up a loop would cost more than its body. */
SHTC_KERNEL static void rates_of_line(const shtc_rates *rates, int first, shtc_rows out) {
    evaluate_any(rates, (piece){first, SHTC_LANES, out});
}

void shtc_rates_evaluate(const shtc_rates *rates, int first, int count, shtc_rows out) {
    if (count == SHTC_LANES)
        rates_of_line(rates, first, out);
    else
        rates_of_piece(rates, first, count, out);
}
