#include "scheme/state.h"

#include "base/vector.h"

int shtc_state_block_of(const shtc_state *state, int component) {
    return component >= state->block[0]->size;
}

static shtc_halo_part duals_of(const shtc_state *state, int block) {
    const shtc_block *own = state->block[block];
    return (shtc_halo_part){&state->scratch[block], 0, own->size, &state->odd[own->first]};
}

void shtc_state_begin_duals(const shtc_state *state, int block, const shtc_span *span) {
    const shtc_halo_part duals = duals_of(state, block);
    shtc_halo_begin(&duals, span);
}

void shtc_state_finish_duals(const shtc_state *state, int block) {
    const shtc_halo_part duals = duals_of(state, block);
    shtc_halo_finish(&duals);
}

double shtc_state_energy(const shtc_state *state) {
    shtc_sum total = {0};
    SHTC_SPAN_ROWS(density, 1);
    for (int b = 0; b < state->block_count; b++)
        SHTC_FOR_SPANS(span, state->grid) {
            shtc_block_density(state->block[b], span->count, shtc_state_values(state, b, span),
                               shtc_state_materials(state, b, span), density.base);
            shtc_vector_multiply(span->count, span->weight[state->block[b]->place], density.base,
                                 density.base);
            shtc_sum_add(&total, density.base, span->count);
        }
    shtc_team_merge(&state->grid->team, &total, 1);
    return shtc_sum_value(&total) * shtc_domain_cell_volume(&state->grid->domain);
}
