/* For a wave system, with K its derivatives alone:
 *
 *     dq/dt = K nu K p,     nu = strength * h * sqrt(own stiffness / the partner's largest).
 *
 * The change is in the range of K, so it is conservative and keeps the involutions, and the energy
 * falls at the rate (K p) . nu (K p). */
#include "scheme/duality.h"
#include "scheme/shocks/slopes.h"
#include "scheme/shocks/stiffness.h"

static shtc_sweep *describe_publish(shtc_point at, shtc_shocks *shocks) {
    shtc_save(at, shocks->second, shocks->moved,
              shtc_duals_at(at, shtc_load_state(at), shocks->moved));
    return at.sweep;
}

/* nu K p, in the place of the slope. That is the one that was sensed, or is taken anew. */
static shtc_sweep *describe_weigh(shtc_point at, shtc_shocks *shocks, bool anew) {
    const shtc_values lengths = shtc_load(at, shocks->second, shocks->moved);
    shtc_values y = anew ? shtc_slopes_of(at, shocks) : shtc_load(at, shocks->first, shocks->moved);
    SHTC_FOR_SET(c, shocks->moved) {
        const shtc_node impedance = shtc_graph_divide(
            at.graph,
            shtc_graph_scale(at.graph, at.state->system->components[c].multiplicity,
                             shtc_uniform_root(at, shocks, c)),
            shtc_graph_multiply(at.graph, shtc_partner_root(at, shocks, c),
                                shtc_local_root(at, c)));
        const shtc_node length =
            shtc_sensor_window(at, lengths.of[c], shtc_differentiated_axes(at.state, c));
        y.of[c] = shtc_graph_multiply(at.graph, shtc_graph_multiply(at.graph, impedance, length),
                                      y.of[c]);
    }
    shtc_save(at, shocks->first, shocks->moved, y);
    return at.sweep;
}

/* The energy that a change takes, to second order, with the stiffness for the Hessian. */
static shtc_node heat_of(shtc_point at, shtc_shocks *shocks, shtc_values change) {
    shtc_values mean = at.state->duality->load(at, shocks->moved);
    SHTC_FOR_SET(c, shocks->moved) {
        const shtc_node root =
            shtc_graph_multiply(at.graph, shtc_uniform_root(at, shocks, c), shtc_local_root(at, c));
        const shtc_node half =
            shtc_graph_scale(at.graph, 0.5 * at.state->system->components[c].multiplicity,
                             shtc_graph_multiply(at.graph, root, root));
        mean.of[c] =
            shtc_graph_add(at.graph, mean.of[c], shtc_graph_multiply(at.graph, half, change.of[c]));
    }
    return shtc_sweep_owned(at.sweep, SHTC_CELLS,
                            shtc_graph_scale(at.graph, -1, shtc_inner(at, mean, change)));
}

static shtc_sweep *describe_update(shtc_point at, shtc_shocks *shocks) {
    const shtc_values change = shtc_times(
        at, shtc_sweep_scalar(at.sweep, &shocks->duration),
        shtc_derivative_terms(at, shtc_load(at, shocks->first, shocks->moved), shocks->moved));
    if (shocks->estimates)
        shtc_sweep_sum_exactly(at.sweep, &shocks->estimate, heat_of(at, shocks, change));
    at.state->duality->add(at, shocks->moved, change);
    return at.sweep;
}

static void declare_parts(shtc_shocks *shocks, shtc_field *parts, const char *name,
                          shtc_inventory *inventory) {
    const shtc_state *state = shocks->state;
    for (int b = 0; b < state->block_count; b++) {
        const shtc_set set = shocks->moved & shtc_state_block_set(state, b);
        shtc_halo_shape halo = shtc_halo_of_duals(state, set, state->block[b]->place);
        halo.depth[0] = halo.depth[1] = state->stencil.reach;
        shtc_inventory_haloed(inventory, &parts[b], name, state->block[b]->place,
                              shtc_set_size(set), halo);
        parts[b].is_yee = state->stencil.is_yee;
    }
}

void shtc_shocks_describe_waves(shtc_shocks *shocks, shtc_inventory *inventory) {
    const shtc_state *state = shocks->state;
    shocks->moved = 0;
    SHTC_FOR_SET(c, state->live) {
        shocks->moved |= shtc_differentiated_axes(state, c) ? shtc_set_of(c, 1) : 0;
    }
    shocks->varying = shtc_stiffness_varying(state);
    const double symbol = shtc_stencil_highest_frequency(&state->stencil);
    shocks->decay_per_viscosity = symbol * symbol;
    declare_parts(shocks, shocks->first, "slope", inventory);
    declare_parts(shocks, shocks->second, "viscosity", inventory);
    /* On Yee's offsets the duals have their halos already. */
    shocks->publish =
        state->stencil.is_yee
            ? NULL
            : describe_publish(shtc_point_of(state, "ShockDuals", SHTC_EVERY_STEP), shocks);
    shocks->measure =
        shtc_slopes_describe_measure(shtc_point_of(state, "ShockSlope", SHTC_EVERY_STEP), shocks);
    shocks->sense =
        shtc_slopes_describe_sense(shtc_point_of(state, "ShockSensor", SHTC_EVERY_STEP), shocks);
    shocks->weigh =
        describe_weigh(shtc_point_of(state, "ShockFlux", SHTC_EVERY_STEP), shocks, false);
    shocks->weigh_anew =
        state->stencil.is_yee
            ? describe_weigh(shtc_point_of(state, "ShockFlux", SHTC_EVERY_STEP), shocks, true)
            : NULL;
    shocks->update = describe_update(shtc_point_of(state, "ShockUpdate", SHTC_EVERY_STEP), shocks);
}
