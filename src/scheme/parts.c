#include "scheme/parts.h"

shtc_part shtc_part_begin(shtc_point at, int number) {
    const shtc_confinement *confinement = at.state->confinement;
    if (number < confinement->count) {
        shtc_sweep_pass(at.sweep, &confinement->groups[number].region, NULL);
        return (shtc_part){number, SHTC_CONFINED, confinement->groups[number].components};
    }
    if (number == confinement->count && number > 0)
        shtc_sweep_pass(at.sweep, NULL, NULL);
    return (shtc_part){number, SHTC_SPREAD, at.state->live & ~at.state->confined};
}

void shtc_parts_declare_confined(const shtc_state *state, shtc_field *field, const char *name,
                                 shtc_inventory *inventory) {
    shtc_inventory_sparse(inventory, field, name, SHTC_CELLS, state->confinement->by_component,
                          state->confined ? state->system->component_count : 0);
}

void shtc_parts_declare(const shtc_state *state, shtc_field *pair, const char *name,
                        shtc_inventory *inventory) {
    shtc_inventory_field(inventory, &pair[SHTC_SPREAD], name, SHTC_CELLS, SHTC_PLAIN,
                         shtc_state_spread_count(state, 0));
    shtc_parts_declare_confined(state, &pair[SHTC_CONFINED], name, inventory);
}

shtc_values shtc_part_load(shtc_point at, shtc_part part, const shtc_field *pair) {
    return shtc_load_some(at, &pair[part.kind], part.components);
}

void shtc_parts_declare_heat(const shtc_state *state, shtc_set set, shtc_field *pair,
                             shtc_inventory *inventory) {
    const shtc_set damped = shtc_damped_components(state, set);
    shtc_inventory_field(inventory, &pair[SHTC_SPREAD], "damping work", SHTC_CELLS, SHTC_PLAIN,
                         (damped & ~state->confined) != 0);
    shtc_inventory_sparse(inventory, &pair[SHTC_CONFINED], "damping work", SHTC_CELLS,
                          state->confinement->by_group,
                          damped & state->confined ? state->confinement->count : 0);
}

void shtc_part_pull(shtc_point at, shtc_part part, shtc_values p, shtc_set rows,
                    shtc_values *forces) {
    const shtc_values pull =
        shtc_skew_terms(at, shtc_only(p, part.components), rows & ~at.state->confined);
    SHTC_FOR_SET(c, rows) {
        shtc_sweep_add_to(at.sweep, &forces->of[c], shtc_graph_scale(at.graph, -1, pull.of[c]));
    }
}

void shtc_describe_within_and_without(shtc_state *state, void (*describe)(void *context),
                                      void *context) {
    shtc_sweep *before = shtc_backend_latest(state->backend);
    const shtc_set live = state->live;
    if (state->confined) {
        state->live &= ~state->confined;
        describe(context);
        state->live = live;
    }
    describe(context);
    if (state->confined)
        shtc_sweeps_stand_in(before, &state->confinement->groups[0].region);
}
