#include "scheme/gauges.h"

#include "scheme/duality.h"
#include "sweep/difference.h"

static void describe_energy(shtc_gauges *gauges, const shtc_state *state) {
    const shtc_point at = shtc_point_of(state, "Energy", SHTC_EVERY_STEP);
    for (int b = 0; b < state->block_count; b++) {
        shtc_node density;
        shtc_express(at, b, shtc_load_state(at), 1, &state->block[b]->density, &density);
        const shtc_node weight = shtc_sweep_weight(at.sweep, state->block[b]->place);
        shtc_sweep_sum_exactly(at.sweep, &gauges->energy,
                               shtc_graph_multiply(at.graph, weight, density));
    }
    gauges->energy_sweep = at.sweep;
}

double shtc_state_energy(const shtc_state *state) {
    state->gauges->energy = (shtc_sum){0};
    shtc_sweep_run(state->gauges->energy_sweep, state->grid);
    shtc_team_merge(&state->grid->team, &state->gauges->energy, 1);
    return shtc_sum_value(&state->gauges->energy) * shtc_domain_cell_volume(&state->grid->domain);
}

void shtc_state_gradient(const shtc_state *state, int b) {
    const shtc_set joined = state->duality->join(state);
    const bool is_in_place = !joined && !state->confined;
    SHTC_SPAN_ROWS(local, SHTC_MAX_COMPONENTS);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows p = shtc_field_rows(&state->scratch[b], span);
        shtc_block_gradient(state->block[b], span->count, shtc_state_values(state, b, span),
                            shtc_state_materials(state, b, span), is_in_place ? p : local);
        for (int c = 0; !is_in_place && c < state->block[b]->size; c++)
            if (!(joined >> c & 1U))
                shtc_field_set_row(&state->scratch[b], c, span, shtc_row(local, c));
    }
}

static shtc_box outside_layers(const shtc_domain *domain, shtc_place place, int reach) {
    shtc_box box;
    for (int axis = 0; axis < 3; axis++) {
        const shtc_boundary *sides = domain->boundary[axis];
        box.start[axis] = sides[0] == SHTC_PML ? domain->pml_cells + reach : 0;
        box.size[axis] = shtc_domain_points(domain, place, axis) - box.start[axis] -
                         (sides[1] == SHTC_PML ? domain->pml_cells + reach : 0);
    }
    return box;
}

static shtc_offset offset_of_row(const shtc_state *state, const shtc_system_field *field, int row) {
    const shtc_term *term = field->constraint->terms;
    while (term->row != row)
        term++;
    const shtc_offset input = shtc_state_offset_of(state, field->first + term->column);
    return state->stencil.is_yee      ? input ^ 1U << term->axis
           : state->stencil.staggered ? input ^ shtc_offset_of(SHTC_VERTICES)
                                      : input;
}

/* Of a copy of the field at the start of the scratch. */
static shtc_sweep *describe_involution(shtc_gauges *gauges, const shtc_state *state,
                                       const shtc_system_field *field) {
    const shtc_point at = shtc_point_of(state, "Involution", SHTC_EVERY_STEP);
    const int b = shtc_state_block_of(state, field->first);
    const shtc_place place = state->block[shtc_state_partner(state, b)]->place;
    const shtc_values copy =
        shtc_load_joined(at, &state->scratch[b], shtc_set_of(field->first, field->size));
    const shtc_node inside = shtc_sweep_inside(at.sweep, place, &gauges->outside_layers[place]);
    for (int row = 0; row < field->constraint->row_count; row++) {
        const shtc_node value = shtc_sweep_differentiate(
            at.sweep, &state->stencil, field->constraint, row, SHTC_ALL_AXES,
            copy.of + field->first, offset_of_row(state, field, row));
        shtc_sweep_largest(at.sweep, place, &gauges->largest[0],
                           shtc_graph_apply(at.graph, SHTC_OP_SELECT, inside, value, SHTC_ZERO));
    }
    for (int c = field->first; c < field->first + field->size; c++)
        shtc_sweep_largest(at.sweep, state->block[b]->place, &gauges->largest[1], copy.of[c]);
    return at.sweep;
}

void shtc_state_involution(const shtc_state *state, int field, double largest[2]) {
    const shtc_system_field *own = &state->system->fields[field];
    const int b = shtc_state_block_of(state, own->first);
    shtc_gauges *gauges = state->gauges;
    shtc_field_copy(&state->q[b], own->first - state->block[b]->first, &state->scratch[b], 0,
                    own->size);
    shtc_halo_exchange(
        &(shtc_halo_part){&state->scratch[b], 0, own->size, &state->odd[own->first]});
    gauges->largest[0] = gauges->largest[1] = 0;
    shtc_sweep_run(gauges->involution_sweeps[field], state->grid);
    largest[0] = gauges->largest[0];
    largest[1] = gauges->largest[1];
}

void shtc_gauges_describe(shtc_gauges *gauges, const shtc_state *state, const shtc_domain *domain) {
    if (!state->stencil.is_yee) /* whose energy is not a sum over cells */
        describe_energy(gauges, state);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        gauges->outside_layers[place] = outside_layers(domain, place, state->stencil.reach);
    for (int f = 0; f < state->system->field_count; f++)
        if (state->system->fields[f].involution)
            gauges->involution_sweeps[f] =
                describe_involution(gauges, state, &state->system->fields[f]);
}
