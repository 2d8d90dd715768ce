/* Initial data as the scheme's own curl or gradient of formulas. */
#include "grid/sample.h"
#include "scheme/state.h"

/* Whether a point of the halo, or of a wall, lies at the end of a layer along some axis. */
static bool is_beyond_layer(const shtc_domain *domain, shtc_place place, int axis, int index) {
    return shtc_domain_layer_depth(domain, place, axis, index) >= domain->pml_cells;
}

/* The coordinate at which a potential is evaluated for an index, and its sign there. A wall mirrors
 * it, but behind a layer it goes on, or a uniform field would end in a sheet. */
static double fold(const shtc_domain *domain, shtc_place place, int axis, int index, bool odd,
                   double *sign) {
    const int cells = domain->cells[axis], on_cells = place == SHTC_CELLS;
    if (shtc_domain_is_periodic(domain, axis)) {
        index = (index % cells + cells) % cells;
    } else if (!is_beyond_layer(domain, place, axis, index)) {
        const int last = cells - on_cells;
        if (odd && !on_cells && (index == 0 || index == last))
            *sign = 0;
        if (odd && (index < 0 || index > last))
            *sign = -*sign;
        index = index < 0 ? -index - on_cells : index > last ? 2 * last + on_cells - index : index;
    }
    return shtc_domain_coordinate(domain, place, axis, index);
}

static void set_piece(const shtc_field *values, int component, const shtc_formula *formula,
                      unsigned odd, const shtc_box *piece) {
    const shtc_domain *domain = &values->grid->domain;
    double at[3][SHTC_MAX_SPAN], signs[SHTC_MAX_SPAN], row[SHTC_MAX_SPAN], sign = 1;
    const double y = fold(domain, values->place, 1, piece->start[1], odd >> 1 & 1U, &sign);
    const double z = fold(domain, values->place, 2, piece->start[2], odd >> 2 & 1U, &sign);
    for (int i = 0; i < piece->size[0]; i++) {
        signs[i] = sign;
        at[0][i] = fold(domain, values->place, 0, piece->start[0] + i, odd & 1U, &signs[i]);
        at[1][i] = y;
        at[2][i] = z;
    }
    shtc_sample(domain, formula, piece->size[0], (const double *const[]){at[0], at[1], at[2]}, 0,
                row);
    for (int i = 0; i < piece->size[0]; i++)
        row[i] = signs[i] != 0 ? signs[i] * row[i] : 0;
    shtc_field_set(values, component, piece, row, 1);
}

/* At the owned points and in the halo. */
static void set_everywhere(const shtc_field *values, int component, const shtc_formula *formula,
                           unsigned odd) {
    const shtc_box *owned = &values->grid->owned[values->place];
    const int *halo = values->grid->layout.halo;
    for (int k = -halo[2]; k < owned->size[2] + halo[2]; k++)
        for (int j = -halo[1]; j < owned->size[1] + halo[1]; j++)
            for (int i = -halo[0]; i < owned->size[0] + halo[0]; i += SHTC_MAX_SPAN) {
                const int left = owned->size[0] + halo[0] - i;
                set_piece(
                    values, component, formula, odd,
                    &(shtc_box){{owned->start[0] + i, owned->start[1] + j, owned->start[2] + k},
                                {left < SHTC_MAX_SPAN ? left : SHTC_MAX_SPAN, 1, 1}});
            }
}

/* A potential lives where the dual that drives its field does, and is mirrored like that dual. */
void shtc_state_set_potential(shtc_state *state, const shtc_system_field *field,
                              const shtc_formula *const potential[3]) {
    const bool curl = field->potential == SHTC_CURL_OF;
    const int block = shtc_state_block_of(state, field->first);
    const shtc_field *values = &state->scratch[shtc_state_partner(state, block)];
    shtc_field_clear(values);
    for (int c = 0; c < (curl ? 3 : 1); c++) {
        /* Component c enters component c + 1 of the curl through d/dx_(c + 2). */
        const unsigned odd =
            curl ? state->odd[field->first + (c + 1) % 3] ^ (1U << (c + 2) % 3) : 0;
        if (potential[c])
            set_everywhere(values, c, potential[c], odd);
    }
    const shtc_operator_row *rows = curl ? shtc_curl_rows : shtc_gradient_rows;
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows q = shtc_state_values(state, block, span);
        for (int c = 0; c < 3; c++)
            shtc_stencil_apply(&state->stencil, &rows[c], values, 0, 1, span,
                               shtc_row(q, field->first - state->block[block]->first + c));
    }
}
