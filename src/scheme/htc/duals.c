#include "scheme/htc/duals.h"

#include <string.h>

void shtc_duals_declare(shtc_duals *duals, shtc_state *state, bool with_fluxes,
                        shtc_inventory *inventory) {
    *duals = (shtc_duals){.state = state, .with_fluxes = with_fluxes};
    shtc_flux_parities(state, duals->odd);
    const int n = state->system->component_count;
    const int rows = with_fluxes ? 4 * n + 3 + (state->stencil.dimension == 3 ? n : 0) : n;
    shtc_inventory_field(inventory, &duals->room, SHTC_CELLS, SHTC_SLIDING, rows);
    shtc_inventory_field(inventory, &state->scratch[0], SHTC_CELLS, SHTC_SLIDING, rows);
}

shtc_field shtc_duals_view(const shtc_duals *duals) {
    return shtc_field_slid(&duals->room, duals->slides);
}

void shtc_duals_slide(shtc_duals *duals) {
    if (++duals->slides > duals->room.grid->layout.slide_count) {
        shtc_field_swap(&duals->room, &duals->state->scratch[0]);
        duals->slides = 0;
    }
}

static shtc_halo_part halo_of(const shtc_duals *duals, const shtc_field *view) {
    const int n = duals->state->system->component_count;
    const int fluxes = duals->with_fluxes ? shtc_flux_state_row(duals->state) : 0;
    return (shtc_halo_part){view, 0, n + fluxes, duals->odd};
}

void shtc_duals_write(const shtc_duals *duals, const shtc_span *span, int first, int count,
                      shtc_rows q) {
    const shtc_field view = shtc_duals_view(duals);
    (duals->with_fluxes ? shtc_block_flux : shtc_block_dual)(
        duals->state->block[0], count, q,
        shtc_rows_at(shtc_state_materials(duals->state, 0, span), first),
        shtc_rows_at(shtc_field_rows(&view, span), first));
    for (int c = 0; duals->with_fluxes && c < duals->state->system->component_count; c++)
        memcpy(shtc_row(shtc_field_rows(&view, span), shtc_flux_state_row(duals->state) + c) +
                   first,
               shtc_row(q, c), (size_t)count * sizeof(double));
    if (first + count == span->count) {
        const shtc_halo_part halo = halo_of(duals, &view);
        shtc_halo_begin(&halo, span);
    }
}

void shtc_duals_exchange(const shtc_duals *duals) {
    const shtc_field view = shtc_duals_view(duals);
    const shtc_halo_part halo = halo_of(duals, &view);
    shtc_halo_finish(&halo);
}
