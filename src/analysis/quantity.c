#include "analysis/quantity.h"

#include "base/vector.h"
#include "grid/centre.h"
#include "grid/resample.h"
#include "scheme/fdtd/energy.h"

int shtc_quantity_list(const shtc_system *system, bool staggered,
                       shtc_quantity quantities[SHTC_MAX_QUANTITIES]) {
    const int n = system->field_count;
    for (int f = 0; f < n; f++) {
        const shtc_system_field *field = &system->fields[f];
        const shtc_place place =
            staggered && field->first >= system->cell_count ? SHTC_VERTICES : SHTC_CELLS;
        quantities[f] =
            (shtc_quantity){field->name, SHTC_STATE_QUANTITY, place, field->first, field->size};
        quantities[n + f] =
            (shtc_quantity){field->dual, SHTC_DUAL_QUANTITY, place, field->first, field->size};
    }
    quantities[2 * n] = (shtc_quantity){"energy_density", SHTC_ENERGY_QUANTITY, SHTC_CELLS, 0, 1};
    return 2 * n + 1;
}

static void evaluate_density(const shtc_state *state, int block, int component) {
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_block_density(state->block[block], span->count, shtc_state_values(state, block, span),
                           shtc_state_materials(state, block, span),
                           shtc_row(shtc_field_rows(&state->scratch[block], span), component));
    }
}

/* Each vertex's part is shared among its cells, so the cells still add up to the total. */
static void evaluate_energy(const shtc_state *state) {
    const shtc_field *cells = &state->scratch[SHTC_CELLS];
    if (state->yee) {
        shtc_yee_density(state->yee);
        return;
    }
    evaluate_density(state, SHTC_CELLS, 0);
    if (state->block_count == 1)
        return;
    evaluate_density(state, SHTC_VERTICES, 0);
    shtc_resample(&(shtc_halo_part){&state->scratch[SHTC_VERTICES], 0, 1, NULL}, NULL, 0, cells, 1);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows parts = shtc_field_rows(cells, span);
        shtc_vector_add(span->count, 1, shtc_row(parts, 1), shtc_row(parts, 0));
    }
}

static void evaluate_duals(const shtc_state *state, int block) {
    shtc_state_gradient(state, block);
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_block_gradient_to_dual(state->block[block], span->count,
                                    shtc_field_rows(&state->scratch[block], span));
    }
}

shtc_halo_part shtc_quantity_evaluate(const shtc_state *state, const shtc_quantity *quantity) {
    const int block = shtc_state_block_of(state, quantity->first);
    const shtc_halo_part part = {
        &state->scratch[block], quantity->first - state->block[block]->first, quantity->size, NULL};
    if (quantity->kind == SHTC_ENERGY_QUANTITY)
        evaluate_energy(state);
    else if (quantity->kind == SHTC_DUAL_QUANTITY)
        evaluate_duals(state, block);
    else
        shtc_field_copy(&state->q[block], part.first, part.field, part.first, part.count);
    return part;
}

shtc_offset shtc_quantity_offset(const shtc_state *state, const shtc_quantity *quantity,
                                 int component) {
    return quantity->kind == SHTC_ENERGY_QUANTITY
               ? 0
               : shtc_state_offset_of(state, quantity->first + component);
}

shtc_halo_part shtc_quantity_show(const shtc_state *state, const shtc_quantity *quantity) {
    const shtc_halo_part part = shtc_quantity_evaluate(state, quantity);
    for (int c = 0; state->yee && c < part.count; c++)
        shtc_centre(part.field, part.first + c, shtc_quantity_offset(state, quantity, c),
                    state->stencil.reach, false);
    shtc_halo_exchange(&part);
    return part;
}

shtc_halo_part shtc_quantity_show_material(const shtc_state *state,
                                           const shtc_given_material *material) {
    const shtc_field *cells = &state->scratch[SHTC_CELLS];
    if (material->formula)
        shtc_field_set_formula(cells, 0, 0, material->formula, 0);
    else
        shtc_resample(&(shtc_halo_part){&material->voxels, 0, 1, NULL}, NULL, 0, cells, 0);
    return (shtc_halo_part){cells, 0, 1, NULL};
}
