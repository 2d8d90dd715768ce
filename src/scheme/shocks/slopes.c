#include "scheme/shocks/slopes.h"

#include <math.h>

#include "scheme/duality.h"
#include "scheme/shocks/stiffness.h"

unsigned shtc_differentiated_axes(const shtc_state *state, int c) {
    const shtc_operator *derivatives = &state->system->derivatives;
    unsigned axes = 0;
    for (int t = 0; t < derivatives->term_count; t++)
        if (derivatives->terms[t].column == c)
            axes |= 1U << derivatives->terms[t].axis;
    return shtc_offset_within(axes, state->stencil.dimension);
}

static shtc_values times_local_roots(shtc_point at, shtc_set set, shtc_values y) {
    SHTC_FOR_SET(c, set) {
        y.of[c] = shtc_graph_multiply(at.graph, shtc_local_root(at, c), y.of[c]);
    }
    return y;
}

static shtc_values rates_in_energy_norm(shtc_point at, const shtc_shocks *shocks) {
    const shtc_values p = shocks->publish ? shtc_load(at, shocks->second, shocks->moved)
                                          : at.state->duality->load(at, shocks->moved);
    return times_local_roots(at, shocks->moved, shtc_derivative_terms(at, p, shocks->moved));
}

shtc_values shtc_slopes_of(shtc_point at, const shtc_shocks *shocks) {
    return times_local_roots(at, shocks->moved, rates_in_energy_norm(at, shocks));
}

shtc_sweep *shtc_slopes_describe_measure(shtc_point at, shtc_shocks *shocks) {
    const shtc_state *state = at.state;
    const shtc_values rates = rates_in_energy_norm(at, shocks);
    shtc_node sizes[SHTC_MAX_FIELDS] = {0};
    SHTC_FOR_SET(c, shocks->moved) {
        sizes[state->system->components[c].field] =
            shtc_larger(at, sizes[state->system->components[c].field],
                        shtc_unless_shielded(at, &shocks->shield, shtc_state_offset_of(state, c),
                                             shtc_magnitude(at, rates.of[c])));
    }
    shtc_save(at, shocks->first, shocks->moved, times_local_roots(at, shocks->moved, rates));
    for (int f = 0; f < state->system->field_count; f++) {
        const int c = state->system->fields[f].first;
        shtc_sweep_largest(at.sweep, shtc_state_place_of(state, c), &shocks->measured.slope[f],
                           sizes[f]);
        if (shocks->varying >> f & 1U)
            shtc_stiffness_measure(at, shocks, f);
    }
    return at.sweep;
}

/* In the energy norm. */
static shtc_node largest_slope(shtc_point at, shtc_shocks *shocks) {
    shtc_node largest = SHTC_ZERO;
    SHTC_FOR_SET(c, shocks->moved) {
        const double *slope = &shocks->measured.slope[at.state->system->components[c].field];
        largest = shtc_larger(at, largest,
                              shtc_graph_multiply(at.graph, shtc_uniform_root(at, shocks, c),
                                                  shtc_sweep_scalar(at.sweep, slope)));
    }
    return largest;
}

/* The second differences of a component's slope, by axis. */
static void find_bends(shtc_point at, int c, shtc_node y, shtc_node bends[3]) {
    for (int axis = 0; axis < 3; axis++)
        bends[axis] = shtc_differentiated_axes(at.state, c) >> axis & 1U
                          ? shtc_second_difference(at, y, axis)
                          : SHTC_ZERO;
}

static shtc_node sum_of(shtc_point at, const shtc_node terms[3]) {
    return shtc_graph_add(at.graph, shtc_graph_add(at.graph, terms[0], terms[1]), terms[2]);
}

/* The size of a cell in the direction in which a slope bends. */
static shtc_node cell_size(shtc_point at, const double *spacing, const shtc_node bends[3]) {
    shtc_node weights[3] = {0}, sizes[3] = {0};
    bool is_square = true;
    for (int axis = 0; axis < at.state->stencil.dimension && axis < 3; axis++) {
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

static shtc_strength strength_of(shtc_point at, shtc_shocks *shocks, int c, shtc_node y,
                                 shtc_node bend) {
    const shtc_reading reading = {
        shtc_unless_shielded(at, &shocks->shield, shtc_state_offset_of(at.state, c),
                             shtc_magnitude(at, bend)),
        shtc_sensor_window(at, y, shtc_differentiated_axes(at.state, c)),
        shtc_graph_multiply(at.graph, shtc_local_root(at, c),
                            shtc_graph_divide(at.graph, largest_slope(at, shocks),
                                              shtc_uniform_root(at, shocks, c)))};
    return shtc_sensor_strength(at, &shocks->sensor, reading);
}

shtc_sweep *shtc_slopes_describe_sense(shtc_point at, shtc_shocks *shocks) {
    const shtc_values y = shtc_load(at, shocks->first, shocks->moved);
    shtc_values lengths = {0};
    shtc_node viscosities[2] = {0}, fronts[2] = {0}, bends[3];
    SHTC_FOR_SET(c, shocks->moved) {
        find_bends(at, c, y.of[c], bends);
        const shtc_strength strength = strength_of(at, shocks, c, y.of[c], sum_of(at, bends));
        lengths.of[c] =
            shtc_graph_multiply(at.graph, cell_size(at, shocks->spacing, bends), strength.total);
        const shtc_node speed = shtc_graph_multiply(
            at.graph, shtc_largest_root(at, shocks, at.state->system->components[c].field),
            shtc_partner_root(at, shocks, c));
        const shtc_place place = shtc_state_place_of(at.state, c);
        viscosities[place] = shtc_larger(at, viscosities[place],
                                         shtc_graph_multiply(at.graph, speed, lengths.of[c]));
        fronts[place] = shtc_larger(at, fronts[place], strength.at_fronts);
    }
    shtc_save(at, shocks->second, shocks->moved, lengths);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        shtc_sweep_largest(at.sweep, place, &shocks->sensed.at_fronts, fronts[place]);
        shtc_sweep_largest(at.sweep, place, &shocks->sensed.viscosity, viscosities[place]);
    }
    return at.sweep;
}
