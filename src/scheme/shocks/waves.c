/* For a wave system, with K its derivatives alone:
 *
 *     dq/dt = K nu K p,     nu = strength * h * sqrt(own stiffness / the partner's largest).
 *
 * The change is in the range of K, so it is conservative and keeps the involutions, and the energy
 * falls at the rate (K p) . nu (K p). Each component has its own strength, at its own points. */
#include <math.h>

#include "scheme/fdtd/duals.h"
#include "scheme/shocks/shocks.h"

typedef struct {
    shtc_shocks *shocks;
    shtc_set moved; /* the live components with a derivative in their rate */
} context;

static int field_of(const shtc_state *state, int c) {
    return state->system->components[c].field;
}

static const shtc_block *block_of(const shtc_state *state, int c) {
    return state->block[shtc_state_block_of(state, c)];
}

/* The axes along which a component's dual is differentiated. */
static unsigned axes_of(const shtc_state *state, int c) {
    const shtc_operator *derivatives = &state->system->derivatives;
    unsigned axes = 0;
    for (int t = 0; t < derivatives->term_count; t++)
        if (derivatives->terms[t].column == c)
            axes |= 1U << derivatives->terms[t].axis;
    return shtc_offset_within(axes, state->stencil.dimension);
}

static const shtc_node *field_stiffness(const shtc_state *state, int c) {
    const shtc_block *block = block_of(state, c);
    return &block->bounds[SHTC_STIFFNESS + field_of(state, c) - block->first_field];
}

static bool depends(const shtc_state *state, int c, unsigned on) {
    return shtc_graph_depends(&block_of(state, c)->graph, *field_stiffness(state, c), on);
}

static shtc_node largest_root(shtc_point at, const shtc_shocks *shocks, int field) {
    return shtc_graph_call(at.graph, SHTC_OP_SQRT,
                           shtc_sweep_scalar(at.sweep, &shocks->measured.stiffness[field]));
}

/* The root of a component's stiffness is the product of these two. Unless materials change it, its
 * largest value stands for it. Locally, it leaves out components that lie elsewhere. */
static shtc_node uniform_root(shtc_point at, const shtc_shocks *shocks, int c) {
    return depends(at.state, c, SHTC_ON_POSITION) ? SHTC_ONE
                                                  : largest_root(at, shocks, field_of(at.state, c));
}

static shtc_node local_root(shtc_point at, int c) {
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
                 state->yee ? &state->block[0]->yee.stiffness[c] : field_stiffness(state, c),
                 &stiffness);
    return shtc_graph_call(at.graph, SHTC_OP_SQRT, stiffness);
}

/* Times the root of the component's own stiffness, this bounds the speed of its waves. */
static shtc_node partner_root(shtc_point at, const shtc_shocks *shocks, int c) {
    const shtc_system *system = at.state->system;
    shtc_node root = SHTC_ZERO;
    for (const shtc_field_pair *pair = system->pairs; pair < system->pairs + system->pair_count;
         pair++)
        for (int side = 0; side < 2; side++)
            if (pair->fields[side] == field_of(at.state, c))
                root = shtc_larger(
                    at, root,
                    shtc_graph_multiply(at.graph, shtc_sweep_scalar(at.sweep, &pair->strength),
                                        largest_root(at, shocks, pair->fields[1 - side])));
    return root;
}

static shtc_sweep *describe_publish(shtc_point at, const context *own) {
    shtc_save(at, own->shocks->second, own->moved,
              shtc_duals_at(at, shtc_load_state(at), own->moved));
    return at.sweep;
}

/* The slope that is sensed is the dual's rate, which is continuous across an interface. */
static shtc_sweep *describe_measure(shtc_point at, const context *own) {
    const shtc_state *state = at.state;
    shtc_shocks *shocks = own->shocks;
    const shtc_values p =
        state->yee ? shtc_yee_duals(at, own->moved) : shtc_load(at, shocks->second, own->moved);
    shtc_values y = shtc_derivative_terms(at, p, own->moved);
    shtc_node sizes[SHTC_MAX_FIELDS] = {0};
    SHTC_FOR_SET(c, own->moved) {
        const shtc_node root = local_root(at, c),
                        in_energy_norm = shtc_graph_multiply(at.graph, root, y.of[c]);
        y.of[c] = shtc_graph_multiply(at.graph, root, in_energy_norm);
        sizes[field_of(state, c)] =
            shtc_larger(at, sizes[field_of(state, c)],
                        shtc_unless_shielded(at, &shocks->shield, shtc_state_offset_of(state, c),
                                             shtc_magnitude(at, in_energy_norm)));
    }
    shtc_save(at, shocks->first, own->moved, y);
    for (int f = 0; f < state->system->field_count; f++) {
        const int c = state->system->fields[f].first;
        shtc_node stiffness = SHTC_ZERO;
        shtc_express(at, shtc_state_block_of(state, c), shtc_load_state(at),
                     (int)(shocks->varying >> f & 1U), field_stiffness(state, c), &stiffness);
        const shtc_place place = shtc_state_place_of(state, c);
        shtc_sweep_largest(at.sweep, place, &shocks->measured.slope[f], sizes[f]);
        shtc_sweep_largest(at.sweep, place, &shocks->measured.stiffness[f], stiffness);
    }
    return at.sweep;
}

/* In the energy norm. */
static shtc_node largest_slope(shtc_point at, const context *own) {
    shtc_node largest = SHTC_ZERO;
    SHTC_FOR_SET(c, own->moved) {
        const double *slope = &own->shocks->measured.slope[field_of(at.state, c)];
        largest = shtc_larger(at, largest,
                              shtc_graph_multiply(at.graph, uniform_root(at, own->shocks, c),
                                                  shtc_sweep_scalar(at.sweep, slope)));
    }
    return largest;
}

/* The second differences of a component's slope, by axis. */
static void find_bends(shtc_point at, int c, shtc_node y, shtc_node bends[3]) {
    for (int axis = 0; axis < 3; axis++)
        bends[axis] =
            axes_of(at.state, c) >> axis & 1U ? shtc_second_difference(at, y, axis) : SHTC_ZERO;
}

static shtc_node sum_of(shtc_point at, const shtc_node terms[3]) {
    return shtc_graph_add(at.graph, shtc_graph_add(at.graph, terms[0], terms[1]), terms[2]);
}

/* The size of a cell in the direction in which a slope bends. */
static shtc_node cell_size(shtc_point at, const double *spacing, const shtc_node bends[3]) {
    shtc_node weights[3] = {0}, sizes[3] = {0};
    bool is_square = true;
    for (int axis = 0; axis < at.state->stencil.dimension; axis++) {
        is_square = is_square && fabs(spacing[axis] - spacing[0]) < 0.01 * spacing[0];
        weights[axis] = shtc_magnitude(at, bends[axis]);
        sizes[axis] = shtc_sweep_scalar(at.sweep, &spacing[axis]);
    }
    const shtc_node mean = shtc_graph_divide(at.graph, shtc_graph_dot(at.graph, 3, weights, sizes),
                                             sum_of(at, weights));
    return is_square
               ? sizes[0]
               : shtc_graph_apply(at.graph, SHTC_OP_SELECT, sum_of(at, weights), mean, SHTC_ZERO);
}

static shtc_strength strength_of(shtc_point at, const context *own, int c, shtc_node y,
                                 shtc_node bend) {
    const shtc_shocks *shocks = own->shocks;
    const shtc_reading reading = {
        shtc_unless_shielded(at, &shocks->shield, shtc_state_offset_of(at.state, c),
                             shtc_magnitude(at, bend)),
        shtc_sensor_window(at, y, axes_of(at.state, c)),
        shtc_graph_multiply(
            at.graph, local_root(at, c),
            shtc_graph_divide(at.graph, largest_slope(at, own), uniform_root(at, shocks, c)))};
    return shtc_sensor_strength(at, &shocks->sensor, reading);
}

/* Stores strength * h. */
static shtc_sweep *describe_sense(shtc_point at, const context *own) {
    shtc_shocks *shocks = own->shocks;
    const shtc_values y = shtc_load(at, shocks->first, own->moved);
    shtc_values lengths = {0};
    shtc_node viscosities[2] = {0}, fronts[2] = {0}, bends[3];
    SHTC_FOR_SET(c, own->moved) {
        find_bends(at, c, y.of[c], bends);
        const shtc_strength strength = strength_of(at, own, c, y.of[c], sum_of(at, bends));
        lengths.of[c] =
            shtc_graph_multiply(at.graph, cell_size(at, shocks->spacing, bends), strength.total);
        const shtc_node speed = shtc_graph_multiply(
            at.graph, largest_root(at, shocks, field_of(at.state, c)), partner_root(at, shocks, c));
        const shtc_place place = shtc_state_place_of(at.state, c);
        viscosities[place] = shtc_larger(at, viscosities[place],
                                         shtc_graph_multiply(at.graph, speed, lengths.of[c]));
        fronts[place] = shtc_larger(at, fronts[place], strength.at_fronts);
    }
    shtc_save(at, shocks->second, own->moved, lengths);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        shtc_sweep_largest(at.sweep, place, &shocks->sensed.at_fronts, fronts[place]);
        shtc_sweep_largest(at.sweep, place, &shocks->sensed.viscosity, viscosities[place]);
    }
    return at.sweep;
}

/* nu K p, in the place of the slope. */
static shtc_sweep *describe_weigh(shtc_point at, const context *own) {
    const shtc_shocks *shocks = own->shocks;
    const shtc_values lengths = shtc_load(at, shocks->second, own->moved);
    shtc_values y = shtc_load(at, shocks->first, own->moved);
    SHTC_FOR_SET(c, own->moved) {
        const shtc_node impedance = shtc_graph_divide(
            at.graph,
            shtc_graph_scale(at.graph, at.state->system->components[c].multiplicity,
                             uniform_root(at, shocks, c)),
            shtc_graph_multiply(at.graph, partner_root(at, shocks, c), local_root(at, c)));
        const shtc_node length = shtc_sensor_window(at, lengths.of[c], axes_of(at.state, c));
        y.of[c] = shtc_graph_multiply(at.graph, shtc_graph_multiply(at.graph, impedance, length),
                                      y.of[c]);
    }
    shtc_save(at, shocks->first, own->moved, y);
    return at.sweep;
}

static shtc_sweep *describe_update(shtc_point at, const context *own) {
    const shtc_yee *yee = at.state->yee;
    const shtc_values change = shtc_times(
        at, shtc_sweep_scalar(at.sweep, &own->shocks->duration),
        shtc_derivative_terms(at, shtc_load(at, own->shocks->first, own->moved), own->moved));
    if (!yee)
        shtc_save(at, at.state->q, SHTC_EVERY_COMPONENT,
                  shtc_plus(at, shtc_load_state(at), change));
    for (shtc_half h = SHTC_HALF_A; yee && h <= SHTC_HALF_B; h++)
        shtc_yee_save(
            at, &yee->halves[h],
            shtc_plus(at, shtc_load(at, &yee->halves[h].q, SHTC_EVERY_COMPONENT), change));
    return at.sweep;
}

static void declare_parts(const context *own, shtc_field *parts, const char *name,
                          shtc_inventory *inventory) {
    const shtc_state *state = own->shocks->state;
    for (int b = 0; b < state->block_count; b++) {
        const shtc_set set = own->moved & shtc_state_block_set(state, b);
        shtc_halo_shape halo = shtc_halo_of_duals(state, set, state->block[b]->place);
        halo.depth[0] = halo.depth[1] = state->stencil.reach;
        shtc_inventory_haloed(inventory, &parts[b], name, state->block[b]->place,
                              shtc_set_size(set), halo);
        parts[b].is_yee = state->stencil.is_yee;
    }
}

void shtc_shocks_describe_waves(shtc_shocks *shocks, shtc_inventory *inventory) {
    const shtc_state *state = shocks->state;
    context own = {shocks, 0};
    for (int c = 0; c < state->system->component_count; c++) {
        own.moved |= axes_of(state, c) ? shtc_set_of(c, 1) & state->live : 0;
        shocks->varying |= (shtc_set)depends(state, c, SHTC_ON_STATE) << field_of(state, c);
    }
    const double symbol = shtc_stencil_highest_frequency(&state->stencil);
    shocks->decay_per_viscosity = symbol * symbol;
    declare_parts(&own, shocks->first, "slope", inventory);
    declare_parts(&own, shocks->second, "viscosity", inventory);
    shocks->publish =
        state->yee ? NULL
                   : describe_publish(shtc_point_of(state, "ShockDuals", SHTC_EVERY_STEP), &own);
    shocks->measure = describe_measure(shtc_point_of(state, "ShockSlope", SHTC_EVERY_STEP), &own);
    shocks->sense = describe_sense(shtc_point_of(state, "ShockSensor", SHTC_EVERY_STEP), &own);
    shocks->weigh = describe_weigh(shtc_point_of(state, "ShockFlux", SHTC_EVERY_STEP), &own);
    shocks->update = describe_update(shtc_point_of(state, "ShockUpdate", SHTC_EVERY_STEP), &own);
}
