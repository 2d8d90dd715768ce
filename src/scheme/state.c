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

/* A potential lives where the dual that drives its field does, and is mirrored like that dual. */
void shtc_state_set_potential(shtc_state *state, const shtc_system_field *field,
                              const shtc_formula *const potential[3]) {
    const bool curl = field->potential == SHTC_CURL_OF;
    const int block = shtc_state_block_of(state, field->first), count = curl ? 3 : 1;
    const shtc_field *values = &state->scratch[shtc_state_partner(state, block)];
    unsigned odd[3] = {0};
    shtc_field_clear(values);
    for (int c = 0; c < count; c++) {
        /* Component c enters component c + 1 of the curl through d/dx_(c + 2). */
        if (curl)
            odd[c] = state->odd[field->first + (c + 1) % 3] ^ (1U << (c + 2) % 3);
        if (potential[c])
            shtc_field_set_formula(values, c, potential[c], state->time);
    }
    shtc_halo_exchange(&(shtc_halo_part){values, 0, count, odd});
    const shtc_operator_row *rows = curl ? shtc_curl_rows : shtc_gradient_rows;
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows q = shtc_state_values(state, block, span);
        for (int c = 0; c < 3; c++)
            shtc_stencil_apply(&state->stencil, &rows[c], values, 0, 1, span,
                               shtc_row(q, field->first - state->block[block]->first + c));
    }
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
