/* At order 2 the rows of K share their corners, so one loop loads each corner once for all of them.
 * It rounds exactly as shtc_stencil_apply does. */
#include "grid/coupling.h"

#include "base/vector.h"
#include "model/system_tables.h"

_Static_assert(SHTC_MAX_COMPONENTS / 2 == 4, "couple_point names every component of a place");

typedef struct {
    shtc_place place; /* of the result */
    int dimension, count;
    double weight[3];     /* of the jumps, by axis */
    ptrdiff_t strides[3]; /* 0 beyond the dimension */
    shtc_rows duals;      /* at the lowest corner of each point */
    ptrdiff_t lead;       /* from there to the highest corner of that point in the next span */
    shtc_coupling terms;
    shtc_rows out;
    const unsigned char *owned_lanes;
} job;

/* The inlined functions take this as a constant, so that their loops unroll. */
typedef struct {
    const shtc_component *components;
    int size, first_source, source_count, dimension;
} shape;

SHTC_INLINE shape shape_of(const shtc_system *system, shtc_place place, int dimension) {
    const int cells = system->cell_count, vertices = system->component_count - cells;
    return place == SHTC_CELLS ? (shape){system->components, cells, cells, vertices, dimension}
                               : (shape){system->components + cells, vertices, 0, cells, dimension};
}

/* Zero for a component that the place does not have. */
SHTC_INLINE double row_at(const job *work, shape form, int c, ptrdiff_t i, ptrdiff_t addend_point) {
    if (c >= form.size)
        return 0;
    const shtc_operator_row *row = &form.components[c].row;
    const ptrdiff_t strides[3] = {1, work->strides[1], work->strides[2]};
    double sum = -0.0;
    SHTC_UNROLL for (int axis = 0; axis < form.dimension; axis++) {
        if (row->sign[axis] == 0)
            continue;
        const double *f = shtc_row(work->duals, row->source[axis] - form.first_source) + i;
        sum += row->sign[axis] *
               (work->weight[axis] * shtc_corner_jumps(f, strides, axis, form.dimension));
    }
    return sum + work->terms.factor * shtc_row(work->terms.addend, c)[addend_point];
}

SHTC_INLINE void store(const job *work, shape form, int c, ptrdiff_t i, double value) {
    if (c < form.size)
        shtc_row(work->out, c)[i] = value;
}

/* Nothing is stored until all is loaded, or the compiler could not share the loads. */
SHTC_INLINE void couple_point(const job *work, shape form, ptrdiff_t i, int64_t mask,
                              ptrdiff_t addend_point) {
    const double first = row_at(work, form, 0, i, addend_point);
    const double second = row_at(work, form, 1, i, addend_point);
    const double third = row_at(work, form, 2, i, addend_point);
    const double fourth = row_at(work, form, 3, i, addend_point);
    store(work, form, 0, i, shtc_masked(first, mask));
    store(work, form, 1, i, shtc_masked(second, mask));
    store(work, form, 2, i, shtc_masked(third, mask));
    store(work, form, 3, i, shtc_masked(fourth, mask));
}

SHTC_INLINE void couple(const job *given, shape form) {
    const job work = *given; /* a copy, which no store can change */
    SHTC_FOR_LINES(line, work.count) {
        const int64_t *mask = shtc_lane_masks[work.owned_lanes[line / SHTC_LANES]];
        const ptrdiff_t addend_line = work.terms.factor != 0 ? line : 0; /* zeros need only one */
        shtc_fetch_rows(work.duals, form.source_count, line + work.lead);
        shtc_fetch_rows(work.terms.addend, form.size, addend_line + SHTC_FETCH_DISTANCE);
        shtc_fetch_rows(work.out, form.size, line + SHTC_FETCH_DISTANCE);
        shtc_fetch_rows(work.terms.wanted_soon, form.size, line);
        SHTC_FOR_LANES(lane, SHTC_LANES) {
            couple_point(&work, form, line + lane, mask[lane], addend_line + lane);
        }
    }
}

SHTC_INLINE void with_place(const job *work, const shtc_system *system, shtc_place place) {
    if (work->dimension == 3)
        couple(work, shape_of(system, place, 3));
    else if (work->dimension == 2)
        couple(work, shape_of(system, place, 2));
    else
        couple(work, shape_of(system, place, 1));
}

SHTC_INLINE void with_system(const job *work, const shtc_system *system) {
    if (work->place == SHTC_CELLS)
        with_place(work, system, SHTC_CELLS);
    else
        with_place(work, system, SHTC_VERTICES);
}

#define COUPLE(s)                                                                                  \
    case s:                                                                                        \
        with_system(work, systems[s]);                                                             \
        break;

SHTC_KERNEL static void couple_any(const job *work, int system) {
    switch (system) {
        SHTC_WAVE_SYSTEMS(COUPLE)
    default:
        break;
    }
}

static void apply_by_rows(const shtc_stencil *stencil, shape form, const shtc_field *duals,
                          shtc_coupling terms, const shtc_span *span, shtc_rows out) {
    SHTC_SPAN_ROWS(coupled, 1);
    for (int c = 0; c < form.size; c++) {
        shtc_stencil_apply(stencil, &form.components[c].row, duals, -form.first_source, terms.scale,
                           span, terms.addend.base ? coupled.base : shtc_row(out, c));
        if (terms.addend.base)
            shtc_vector_combine(span->count, 2, (const double[]){1, terms.factor},
                                (const double *const[]){coupled.base, shtc_row(terms.addend, c)},
                                shtc_row(out, c));
    }
}

void shtc_coupling_apply(const shtc_stencil *stencil, const shtc_system *system,
                         const shtc_field *duals, shtc_coupling terms, const shtc_span *span,
                         shtc_rows out) {
    const int dimension = stencil->dimension;
    const shtc_place place = duals->place == SHTC_CELLS ? SHTC_VERTICES : SHTC_CELLS;
    if (stencil->reach > 1) {
        apply_by_rows(stencil, shape_of(system, place, dimension), duals, terms, span, out);
        return;
    }
    job work = {.place = place,
                .dimension = dimension,
                .count = span->count,
                .terms = terms,
                .out = out,
                .owned_lanes = span->owned_lanes[place]};
    ptrdiff_t diagonal = 0;
    for (int axis = 0; axis < dimension && axis < 3; axis++) {
        work.weight[axis] = terms.scale * stencil->inverse_spacing[axis] / (1 << (dimension - 1));
        work.strides[axis] = duals->grid->layout.stride[axis];
        diagonal += work.strides[axis];
    }
    work.duals = shtc_rows_at(shtc_field_rows(duals, span), place == SHTC_VERTICES ? -diagonal : 0);
    work.lead = shtc_span_after(duals->grid, span)->halo_offset - span->halo_offset + diagonal;
    work.terms.addend = terms.addend.base ? terms.addend : shtc_zero_rows();
    work.terms.wanted_soon = terms.wanted_soon.base ? terms.wanted_soon : out;
    couple_any(&work, shtc_system_index(system));
}
