#include "scheme/shocks/stiffness.h"

static const shtc_block *block_of(const shtc_state *state, int c) {
    return state->block[shtc_state_block_of(state, c)];
}

static const shtc_node *field_stiffness(const shtc_state *state, int c) {
    const shtc_block *block = block_of(state, c);
    return &block->bounds[SHTC_STIFFNESS + state->system->components[c].field - block->first_field];
}

static bool depends(const shtc_state *state, int c, unsigned on) {
    return shtc_graph_depends(&block_of(state, c)->graph, *field_stiffness(state, c), on);
}

shtc_set shtc_stiffness_varying(const shtc_state *state) {
    shtc_set fields = 0;
    for (int f = 0; f < state->system->field_count; f++)
        fields |= (shtc_set)depends(state, state->system->fields[f].first, SHTC_ON_STATE) << f;
    return fields;
}

void shtc_stiffness_measure(shtc_point at, shtc_shocks *shocks, int field) {
    const int c = at.state->system->fields[field].first;
    const shtc_place place = shtc_state_place_of(at.state, c);
    shtc_node stiffness;
    shtc_express(at, shtc_state_block_of(at.state, c), shtc_load_state(at), 1,
                 field_stiffness(at.state, c), &stiffness);
    shtc_sweep_largest(at.sweep, place, &shocks->measured.stiffness[field], stiffness);
    if (at.state->stencil.is_yee)
        shtc_sweep_largest(at.sweep, place, &shocks->measured.softness[field],
                           shtc_graph_divide(at.graph, SHTC_ONE, stiffness));
}

shtc_node shtc_largest_root(shtc_point at, const shtc_shocks *shocks, int field) {
    return shtc_graph_call(at.graph, SHTC_OP_SQRT,
                           shtc_sweep_scalar(at.sweep, &shocks->measured.stiffness[field]));
}

shtc_node shtc_uniform_root(shtc_point at, const shtc_shocks *shocks, int c) {
    return depends(at.state, c, SHTC_ON_POSITION)
               ? SHTC_ONE
               : shtc_largest_root(at, shocks, at.state->system->components[c].field);
}

shtc_node shtc_local_root(shtc_point at, int c) {
    const shtc_state *state = at.state;
    if (!depends(state, c, SHTC_ON_POSITION))
        return SHTC_ONE;
    shtc_values q = shtc_load_state(at);
    SHTC_FOR_SET(other, state->live) {
        if (shtc_state_offset_of(state, other) != shtc_state_offset_of(state, c))
            q.of[other] = SHTC_ZERO;
    }
    shtc_node stiffness;
    shtc_express(at, shtc_state_block_of(state, c), q, 1,
                 state->stencil.is_yee ? &state->block[0]->yee.stiffness[c]
                                       : field_stiffness(state, c),
                 &stiffness);
    return shtc_graph_call(at.graph, SHTC_OP_SQRT, stiffness);
}

shtc_node shtc_partner_root(shtc_point at, const shtc_shocks *shocks, int c) {
    const shtc_system *system = at.state->system;
    shtc_node root = SHTC_ZERO;
    for (const shtc_field_pair *pair = system->pairs; pair < system->pairs + system->pair_count;
         pair++)
        for (int side = 0; side < 2; side++)
            if (pair->fields[side] == at.state->system->components[c].field)
                root = shtc_larger(
                    at, root,
                    shtc_graph_multiply(at.graph, shtc_sweep_scalar(at.sweep, &pair->strength),
                                        shtc_largest_root(at, shocks, pair->fields[1 - side])));
    return root;
}
