#include "scheme/fdtd/flow.h"

typedef struct {
    shtc_flow flow;
    shtc_set own;
    shtc_set derived; /* whose duals come from the state, though they are stored elsewhere */
    shtc_values p;    /* of the other half */
    shtc_booking booking;
    shtc_node durations[2];
    shtc_values *forces; /* by duration */
} context;

static shtc_values duals_of(shtc_point at, const context *own, shtc_set set) {
    const shtc_yee *yee = at.state->yee;
    shtc_values p = shtc_yee_duals(at, set & ~own->derived);
    SHTC_FOR_SET(c, set & own->derived) {
        const shtc_field *q = &yee->halves[shtc_half_of(at.state->system, c)].q;
        p.of[c] = shtc_bulk_dual(&yee->bulk, at, c, shtc_sweep_read(at.sweep, q, c));
    }
    return p;
}

/* psi - g decays as exp(-z), z = sigma * duration, and its mean over that time is (1 - exp(-z))/z
 * of its start. Pade's 1/(1 + z/2 + z^2/12) stands for that. */
static shtc_node advance_memory(shtc_layer_point in, const void *given) {
    const context *own = given;
    shtc_graph *graph = in.at.graph;
    shtc_node psi = shtc_layer_read(in, in.absorber->memory);
    if (!(own->own >> in.term->component & 1U))
        return psi;
    const shtc_node g = shtc_layer_derivative(in, own->p);
    for (int k = 0; k < own->flow.count; k++) {
        const shtc_node z = shtc_graph_multiply(graph, own->durations[k], in.sigma);
        const shtc_node excess =
            shtc_graph_multiply(graph, z,
                                shtc_graph_add(graph, shtc_graph_number(graph, 0.5),
                                               shtc_graph_scale(graph, 1.0 / 12, z)));
        const shtc_node gap = shtc_graph_divide(graph, shtc_graph_subtract(graph, g, psi),
                                                shtc_graph_add(graph, SHTC_ONE, excess));
        shtc_sweep_add_to(in.at.sweep, &own->forces[k].of[in.term->component],
                          shtc_graph_add(graph, psi, shtc_graph_multiply(graph, excess, gap)));
        psi = shtc_graph_add(graph, psi, shtc_graph_multiply(graph, z, gap));
    }
    shtc_layer_store(in, in.absorber->memory, psi);
    return SHTC_ZERO;
}

/* Adds sources and layers to the forces, and books the other half's work. */
static void describe_exchange(shtc_point at, const shtc_dynamics *dynamics, const context *own) {
    const shtc_flow *flow = &own->flow;
    const shtc_running_work *running = flow->running;
    const shtc_set other = at.state->live & ~own->own;
    for (int k = 0; k < flow->count; k++)
        shtc_sources_describe(&dynamics->sources, at, own->own, &own->forces[k], NULL);
    shtc_sources_describe(&dynamics->sources, at, other, NULL, &own->booking);
    shtc_absorber_describe(&dynamics->absorber, at, SHTC_EVERY_COMPONENT, advance_memory, own, NULL,
                           &own->booking, running ? &running->layers : NULL);
}

/* The new state of a part's components in this half. Books their heat. */
static shtc_values advance(shtc_point at, const context *own, shtc_part part) {
    const shtc_set set = own->own & part.components;
    const shtc_values p = shtc_only(own->p, part.components | ~at.state->confined);
    const shtc_values coupling =
        shtc_plus(at, shtc_derivative_terms(at, p, set), shtc_skew_terms(at, p, set));
    const shtc_field *state = &at.state->yee->halves[own->flow.half].q;
    shtc_damped_flow flow = {set, shtc_load_some(at, state, set), duals_of(at, own, set),
                             .conductor = own->flow.conductor};
    shtc_node power = SHTC_ZERO;
    for (int k = 0; k < own->flow.count; k++) {
        flow.force = shtc_minus(at, shtc_only(own->forces[k], set), coupling);
        flow.duration = own->durations[k];
        flow.q = shtc_plus(at, flow.q, shtc_damped_change(at, &flow, &power));
    }
    const shtc_running_work *running = own->flow.running;
    shtc_book_power(at, &own->booking, SHTC_DAMPING_WORK,
                    running ? &running->damping[part.kind] : NULL, shtc_part_heat_index(part),
                    power);
    return flow.q;
}

static shtc_sweep *describe(const shtc_dynamics *dynamics, shtc_flow flow, shtc_set derived) {
    const shtc_point at = shtc_point_of(
        &dynamics->state, flow.half == SHTC_HALF_A ? "FDTDHalfA" : "FDTDHalfB", SHTC_EVERY_STEP);
    const shtc_yee_half *half = &at.state->yee->halves[flow.half];
    const shtc_set set = half->components;
    shtc_values forces[2] = {{{0}}};
    context own = {flow, set, derived, .forces = forces};
    own.p = duals_of(at, &own, ~set);
    for (int k = 0; k < flow.count; k++)
        own.durations[k] = shtc_sweep_scalar(at.sweep, &flow.durations[k]);
    own.booking = (shtc_booking){flow.ledger, own.p, flow.running ? own.durations[0] : SHTC_ONE,
                                 .is_first = !flow.running || flow.is_first,
                                 .is_last = !flow.running || flow.is_last};
    describe_exchange(at, dynamics, &own);
    SHTC_FOR_PARTS(part, at) {
        for (int k = 0; part.kind == SHTC_CONFINED && k < flow.count; k++)
            shtc_part_pull(at, part, own.p, set, &forces[k]);
        const shtc_values q = advance(at, &own, part);
        if (part.kind == SHTC_CONFINED)
            shtc_save_some(at, &half->q, set & part.components, q);
        else
            shtc_yee_save(at, half, q, derived);
    }
    return at.sweep;
}

/* With the distance from an interface, a flow first ceases to read the other half's stored duals,
 * and then to keep its own. */
shtc_sweep *shtc_flow_describe(const shtc_dynamics *dynamics, shtc_flow flow) {
    const shtc_yee *yee = dynamics->state.yee;
    const shtc_bulk *bulk = &yee->bulk;
    const shtc_set others = bulk->components & ~yee->halves[flow.half].components;
    shtc_sweep *whole = describe(dynamics, flow, 0);
    shtc_sweep *near = whole;
    if (others)
        shtc_sweep_stand_in(near = describe(dynamics, flow, others), whole, &bulk->reading);
    if (bulk->components != others)
        shtc_sweep_stand_in(describe(dynamics, flow, bulk->components), near, &bulk->storing);
    return whole;
}
