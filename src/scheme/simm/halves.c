#include "scheme/simm/halves.h"

#include <math.h>

#include "scheme/conductor.h"

shtc_halves shtc_halves_of(shtc_dynamics *dynamics, const shtc_domain *domain) {
    const shtc_system *system = dynamics->state.system;
    shtc_halves halves = {dynamics, .has_walls = shtc_domain_has(domain, SHTC_WALL) ||
                                                 shtc_domain_has(domain, SHTC_PML)};
    for (const shtc_system_field *field = system->fields;
         field < system->fields + system->field_count; field++)
        halves.set[field->half] |= shtc_set_of(field->first, field->size);
    return halves;
}

/* That of a block's first component comes first, so that what is confined lies where the scratch
 * is mostly zero. */
static int leading_half(const shtc_halves *halves, shtc_place place) {
    const shtc_set block = shtc_state_block_set(&halves->dynamics->state, place);
    return (halves->set[SHTC_HALF_B] & block & ~(block << 1)) != 0;
}

void shtc_halves_declare_duals(const shtc_halves *halves, shtc_field duals[2][2], const char *name,
                               shtc_inventory *inventory) {
    const shtc_state *state = &halves->dynamics->state;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        for (int turn = 0, first = 0; turn < 2; turn++) {
            const int half = turn ^ leading_half(halves, place);
            const shtc_set set = halves->set[half] & shtc_state_block_set(state, place);
            duals[half][place].mostly_zero = shtc_state_mostly_zero(state, set);
            shtc_item *item =
                shtc_inventory_haloed(inventory, &duals[half][place], name, place,
                                      shtc_set_size(set), shtc_halo_of_duals(state, set, place));
            item->lender = &state->scratch[place];
            item->first = first;
            first += shtc_set_size(set);
        }
}

double shtc_courant_number(const shtc_halves *halves, double speed) {
    const shtc_stencil *stencil = &halves->dynamics->state.stencil;
    return fabs(halves->dt) * speed * stencil->stiffness * stencil->inverse_least_spacing;
}

static shtc_values by_weight(shtc_point at, const shtc_halves *halves, shtc_op op, shtc_values x) {
    SHTC_FOR_SET(c, halves->has_walls ? shtc_state_block_set(at.state, SHTC_VERTICES) : 0) {
        x.of[c] = shtc_graph_apply(at.graph, op, x.of[c],
                                   shtc_sweep_weight(at.sweep, SHTC_VERTICES), SHTC_ZERO);
        x.of[c] =
            op == SHTC_OP_DIVIDE ? shtc_sweep_owned(at.sweep, SHTC_VERTICES, x.of[c]) : x.of[c];
    }
    return x;
}

shtc_values shtc_weighed(shtc_point at, const shtc_halves *halves, shtc_values x) {
    return by_weight(at, halves, SHTC_OP_MULTIPLY, x);
}

shtc_values shtc_unweighed(shtc_point at, const shtc_halves *halves, shtc_values x) {
    return by_weight(at, halves, SHTC_OP_DIVIDE, x);
}

/* (psi + dt/2 sigma g) / (1 + dt/2 sigma) */
shtc_node shtc_mean_memory(shtc_layer_point in, const shtc_halves *halves, shtc_values p,
                           shtc_node psi) {
    shtc_graph *graph = in.at.graph;
    const shtc_node share = shtc_graph_multiply(graph, shtc_step_of(in.at, halves, 0.5), in.sigma);
    const shtc_node sum =
        shtc_graph_add(graph, psi, shtc_graph_multiply(graph, share, shtc_layer_derivative(in, p)));
    return shtc_graph_divide(graph, sum, shtc_graph_add(graph, SHTC_ONE, share));
}

shtc_values shtc_lag(shtc_point at, const shtc_halves *halves, shtc_set set, shtc_values dp) {
    shtc_values lag = shtc_conductor_lag(at, shtc_load_state(at),
                                         halves->dynamics->method.time_order > 2 ? set : 0,
                                         &halves->shortest_decay);
    SHTC_FOR_SET(c, set) {
        lag.of[c] = shtc_graph_multiply(at.graph, lag.of[c], dp.of[c]);
    }
    return lag;
}
