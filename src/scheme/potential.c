/* Initial data as the scheme's own curl or gradient of formulas. */
#include "grid/sample.h"
#include "scheme/point.h"
#include "sweep/difference.h"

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

typedef struct {
    const shtc_formula *formula;
    shtc_offset offset;
    unsigned odd;
} component;

static void set_piece(const shtc_field *values, component of, const shtc_box *piece) {
    const shtc_domain *domain = &values->grid->domain;
    double at[3][SHTC_MAX_SPAN], signs[SHTC_MAX_SPAN], row[SHTC_MAX_SPAN], sign = 1;
    const double y =
        fold(domain, shtc_place_along(of.offset, 1), 1, piece->start[1], of.odd >> 1 & 1U, &sign);
    const double z =
        fold(domain, shtc_place_along(of.offset, 2), 2, piece->start[2], of.odd >> 2 & 1U, &sign);
    for (int i = 0; i < piece->size[0]; i++) {
        signs[i] = sign;
        at[0][i] = fold(domain, shtc_place_along(of.offset, 0), 0, piece->start[0] + i, of.odd & 1U,
                        &signs[i]);
        at[1][i] = y;
        at[2][i] = z;
    }
    shtc_sample_formula(domain, of.formula, piece->size[0],
                        (const double *const[]){at[0], at[1], at[2]}, 0, row);
    for (int i = 0; i < piece->size[0]; i++)
        row[i] = signs[i] != 0 ? signs[i] * row[i] : 0;
    shtc_field_set(values, 0, piece, row, 1);
}

/* At the owned points and in the halo. */
static void set_everywhere(const shtc_field *values, component of) {
    const shtc_box *owned = &values->grid->owned[values->place];
    const int *halo = values->grid->layout.halo;
    for (int k = -halo[2]; k < owned->size[2] + halo[2]; k++)
        for (int j = -halo[1]; j < owned->size[1] + halo[1]; j++)
            for (int i = -halo[0]; i < owned->size[0] + halo[0]; i += SHTC_MAX_SPAN) {
                const int left = owned->size[0] + halo[0] - i;
                set_piece(
                    values, of,
                    &(shtc_box){{owned->start[0] + i, owned->start[1] + j, owned->start[2] + k},
                                {left < SHTC_MAX_SPAN ? left : SHTC_MAX_SPAN, 1, 1}});
            }
}

/* q += what one component of the potential, in the partner's scratch, gives through the operator.
 */
static shtc_sweep *describe_column(const shtc_state *state, const shtc_system_field *field,
                                   int column) {
    const shtc_point at = shtc_point_of(state, "Potential", SHTC_SELDOM);
    const int b = shtc_state_block_of(state, field->first),
              first = field->first - state->block[b]->first;
    const shtc_operator *terms = field->potential == SHTC_CURL_OF ? &shtc_curl : &shtc_gradient;
    shtc_node inputs[3] = {SHTC_ZERO};
    inputs[column] = shtc_sweep_read(at.sweep, &state->scratch[shtc_state_partner(state, b)], 0);
    for (int c = 0; c < 3; c++) {
        const shtc_node before =
            column ? shtc_sweep_read(at.sweep, &state->q[b], first + c) : SHTC_ZERO;
        const shtc_node term =
            shtc_sweep_differentiate(at.sweep, &state->stencil, terms, c, SHTC_ALL_AXES, inputs,
                                     shtc_state_offset_of(state, field->first + c));
        shtc_sweep_store(at.sweep, &state->q[b], first + c, shtc_graph_add(at.graph, before, term));
    }
    return at.sweep;
}

/* A potential lives where the dual that drives its field does, and is mirrored like that dual. */
shtc_status shtc_state_set_potential(shtc_state *state, const shtc_system_field *field,
                                     const shtc_formula *const potential[3], shtc_error *error) {
    const bool curl = field->potential == SHTC_CURL_OF;
    const shtc_field *values =
        &state->scratch[shtc_state_partner(state, shtc_state_block_of(state, field->first))];
    for (int c = 0; c < (curl ? 3 : 1); c++) {
        /* Component c enters component c + 1 of the curl through d/dx_(c + 2). */
        const unsigned odd = curl ? state->odd[field->first + (c + 1) % 3] ^ (1U << (c + 2) % 3)
                                  : state->odd[field->first] ^ 1U;
        if (shtc_formula_is_zero(potential[c]))
            shtc_field_clear(values);
        else
            set_everywhere(values,
                           (component){potential[c],
                                       state->stencil.is_yee ? odd : shtc_offset_of(values->place),
                                       odd});
        shtc_sweep *sweep = describe_column(state, field, c);
        SHTC_TRY(shtc_backend_finish(state->backend, error));
        shtc_sweep_run(sweep, state->grid);
    }
    return SHTC_OK;
}
