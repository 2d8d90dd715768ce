#include "scheme/simm/layer_filter.h"

enum { PASSES = 4 };

/* A vector that both a curl and a gradient drive has waves of two kinds, which the layer mixes. */
static bool is_needed(const shtc_dynamics *dynamics) {
    const shtc_system *system = dynamics->state.system;
    const shtc_term *terms = system->derivatives.terms;
    bool by_scalar[SHTC_MAX_FIELDS] = {false}, by_vector[SHTC_MAX_FIELDS] = {false}, mixes = false;
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const int field = system->components[terms[t].row].field;
        const int size = system->fields[system->components[terms[t].column].field].size;
        (size == 1 ? by_scalar : by_vector)[field] = true;
        mixes = mixes || (system->fields[field].size == 3 && by_scalar[field] && by_vector[field]);
    }
    return mixes && dynamics->absorber.axis_count > 0 && dynamics->state.stencil.dimension > 1;
}

/* Multiplies a wave by sin^2(k h/2), from one of the scratch's first two components to the other.
 */
static shtc_sweep *describe_high_pass(const shtc_state *state, shtc_place place, int axis,
                                      int from) {
    const shtc_point at = shtc_point_of(state, "LayerFilter", SHTC_EVERY_STEP);
    const shtc_node f = shtc_sweep_read(at.sweep, &state->scratch[place], from);
    const shtc_node sides = shtc_graph_add(at.graph, shtc_sweep_shift(at.sweep, f, axis, -1),
                                           shtc_sweep_shift(at.sweep, f, axis, 1));
    const shtc_node rough = shtc_graph_subtract(at.graph, shtc_graph_scale(at.graph, 0.5, f),
                                                shtc_graph_scale(at.graph, 0.25, sides));
    shtc_sweep_store(at.sweep, &state->scratch[place], 1 - from,
                     shtc_sweep_owned(at.sweep, place, rough));
    return at.sweep;
}

/* q += (exp(-sigma dt) - 1) rough, with the sigma of the layers that run along the axis. */
static shtc_sweep *describe_damping(shtc_layer_filter *filter, int component, int axis) {
    const shtc_absorber *absorber = &filter->dynamics->absorber;
    const shtc_point at = shtc_point_of(absorber->state, "LayerFilter", SHTC_EVERY_STEP);
    const int b = shtc_state_block_of(at.state, component),
              index = component - at.state->block[b]->first;
    shtc_node sigma = SHTC_ZERO;
    for (int a = 0; a < absorber->axis_count; a++) {
        shtc_sweep_pass(at.sweep, &absorber->regions[a], NULL);
        if (absorber->axes[a] != axis)
            shtc_sweep_add_to(at.sweep, &sigma, shtc_sweep_read(at.sweep, &absorber->sigma[b], a));
    }
    shtc_sweep_pass(at.sweep, NULL, NULL);
    const shtc_node share = shtc_graph_call(
        at.graph, SHTC_OP_EXPM1,
        shtc_graph_multiply(
            at.graph, shtc_graph_scale(at.graph, -1, shtc_sweep_scalar(at.sweep, &filter->dt)),
            sigma));
    const shtc_node change =
        shtc_graph_multiply(at.graph, share, shtc_sweep_read(at.sweep, &at.state->scratch[b], 0));
    shtc_sweep_store(
        at.sweep, &at.state->q[b], index,
        shtc_graph_add(at.graph, shtc_sweep_read(at.sweep, &at.state->q[b], index), change));
    return at.sweep;
}

void shtc_layer_filter_declare(shtc_layer_filter *filter, shtc_dynamics *dynamics) {
    const shtc_state *state = &dynamics->state;
    *filter = (shtc_layer_filter){.dynamics = dynamics};
    for (int f = 0; f < state->system->field_count && is_needed(dynamics); f++)
        if (state->system->fields[f].size == 1)
            filter->components |=
                shtc_set_of(state->system->fields[f].first, 1) & state->live & ~state->confined;
    for (int axis = 0; filter->components && axis < state->stencil.dimension; axis++) {
        for (int pass = 0; pass < 4; pass++)
            filter->high_pass[axis][pass / 2][pass % 2] =
                describe_high_pass(state, pass / 2, axis, pass % 2);
        SHTC_FOR_SET(c, filter->components) {
            filter->damping[axis][c] = describe_damping(filter, c, axis);
        }
    }
}

static void filter_along(const shtc_layer_filter *filter, int component, int axis) {
    const shtc_state *state = &filter->dynamics->state;
    const int b = shtc_state_block_of(state, component);
    /* Mirrored evenly at the end of a layer, a uniform background does not look rough. */
    const unsigned odd = state->odd[component] & ~shtc_absorber_axes(&filter->dynamics->absorber);
    shtc_field_copy(&state->q[b], component - state->block[b]->first, &state->scratch[b], 0, 1);
    for (int pass = 0; pass < PASSES; pass++) {
        shtc_halo_exchange(&(shtc_halo_part){&state->scratch[b], pass % 2, 1, &odd});
        shtc_sweep_run(filter->high_pass[axis][b][pass % 2], state->grid);
    }
    shtc_sweep_run(filter->damping[axis][component], state->grid);
}

void shtc_layer_filter_apply(shtc_layer_filter *filter, shtc_attempt *attempt) {
    const shtc_state *state = &filter->dynamics->state;
    if (!filter->components)
        return;
    const double before = shtc_state_energy(state);
    filter->dt = attempt->dt;
    SHTC_FOR_SET(c, filter->components) {
        for (int axis = 0; axis < state->stencil.dimension; axis++)
            if (shtc_absorber_axes(&filter->dynamics->absorber) != 1U << axis)
                filter_along(filter, c, axis);
    }
    attempt->work[SHTC_LAYER_WORK] += shtc_state_energy(state) - before;
    shtc_dynamics_bound(filter->dynamics);
}
