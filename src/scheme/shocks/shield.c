#include "scheme/shocks/shield.h"

#include <math.h>
#include <string.h>

#include "scheme/sources.h"

/* A slope of 1/r^2 is below the sensor's threshold from here on. */
enum { CELLS_AROUND_DELTAS = 6 };

static bool has_deltas(const shtc_sources *sources) {
    for (int t = 0; t < sources->count; t++)
        if (sources->terms[t].deltas)
            return true;
    return false;
}

void shtc_shield_declare(shtc_shield *shield, const shtc_state *state, const shtc_domain *domain,
                         shtc_inventory *inventory) {
    shield->state = state;
    shtc_inventory_field(inventory, &shield->exposed, "exposed", SHTC_CELLS, SHTC_HALOED,
                         has_deltas(state->sources) || shtc_domain_has(domain, SHTC_PML));
}

/* exposed *= the scratch, so many points further on. */
static void multiply(const shtc_shield *shield, ptrdiff_t shift) {
    SHTC_FOR_SPANS(span, shield->state->grid) {
        const double *factors = shtc_field_rows(shield->state->scratch, span).base + shift;
        double *exposed = shtc_field_rows(&shield->exposed, span).base;
        for (int i = 0; i < span->count; i++)
            exposed[i] *= factors[i];
    }
}

/* Shields each cell that touches a point of a delta. */
static void cover(const shtc_shield *shield, const shtc_source_term *term) {
    const shtc_state *state = shield->state;
    const shtc_layout *layout = &state->grid->layout;
    unsigned char marks[SHTC_MAX_SPAN];
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_source_unmark(term, span, memset(marks, 1, sizeof marks));
        for (int i = 0; i < span->count; i++)
            shtc_field_rows(state->scratch, span).base[i] = marks[i];
    }
    shtc_halo_exchange(&(shtc_halo_part){state->scratch, 0, 1, NULL});
    const shtc_offset offset = shtc_offset_within(term->offset, state->stencil.dimension);
    for (shtc_offset corner = 0; corner <= offset; corner++)
        if ((corner & offset) == corner)
            multiply(shield, (corner & 1U) + (corner >> 1 & 1U) * layout->stride[1] +
                                 (corner >> 2) * layout->stride[2]);
}

static void widen(const shtc_shield *shield) {
    const shtc_state *state = shield->state;
    for (int axis = 0; axis < state->stencil.dimension; axis++) {
        shtc_field_copy(&shield->exposed, 0, state->scratch, 0, 1);
        shtc_halo_exchange(&(shtc_halo_part){state->scratch, 0, 1, NULL});
        multiply(shield, -state->grid->layout.stride[axis]);
        multiply(shield, state->grid->layout.stride[axis]);
    }
}

/* The wall behind a thin layer is felt beyond it. */
static bool is_in_layer(const shtc_state *state, const shtc_span *span, int point) {
    const shtc_domain *domain = &state->grid->domain;
    const int cells = (int)fmax(domain->pml_cells, 3 * state->stencil.reach + 2);
    int index[3];
    shtc_grid_locate(state->grid, span, SHTC_CELLS, point, index);
    for (int axis = 0; axis < domain->dimension; axis++)
        if ((domain->boundary[axis][0] == SHTC_PML && index[axis] < cells) ||
            (domain->boundary[axis][1] == SHTC_PML && index[axis] >= domain->cells[axis] - cells))
            return true;
    return false;
}

void shtc_shield_create(const shtc_shield *shield) {
    const shtc_state *state = shield->state;
    const shtc_field *exposed = &shield->exposed;
    if (exposed->components == 0)
        return;
    SHTC_FOR_SPANS(span, state->grid) {
        for (int i = 0; i < span->count; i++)
            shtc_field_rows(exposed, span).base[i] = 1;
    }
    for (int t = 0; t < state->sources->count; t++)
        if (state->sources->terms[t].deltas)
            cover(shield, &state->sources->terms[t]);
    for (int cell = 0; has_deltas(state->sources) && cell < CELLS_AROUND_DELTAS; cell++)
        widen(shield);
    SHTC_FOR_SPANS(span, state->grid) {
        for (int i = 0; i < span->count; i++)
            shtc_field_rows(exposed, span).base[i] *= !is_in_layer(state, span, i);
    }
    shtc_halo_exchange(&(shtc_halo_part){exposed, 0, 1, NULL});
}

shtc_node shtc_unless_shielded(shtc_point at, const shtc_shield *shield, shtc_offset offset,
                               shtc_node value) {
    if (shield->exposed.components == 0)
        return value;
    shtc_node exposed = shtc_sweep_read(at.sweep, &shield->exposed, 0);
    for (int axis = 0; axis < at.state->stencil.dimension; axis++)
        if (offset >> axis & 1U)
            exposed = shtc_graph_multiply(at.graph, exposed,
                                          shtc_sweep_shift(at.sweep, exposed, axis, -1));
    return shtc_graph_multiply(at.graph, exposed, value);
}
