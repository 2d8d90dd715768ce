#include "scheme/fdtd/flow.h"

typedef struct {
    shtc_flow flow;
    shtc_set own;
    shtc_values p; /* of the other half */
    shtc_booking booking;
    shtc_node durations[2];
    shtc_values *forces; /* by duration */
} context;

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

/* The new state of some components, under their forces less a coupling. Books their heat. */
static shtc_values advance(shtc_point at, const context *own, shtc_set set, shtc_values coupling,
                           const shtc_field *running, int index) {
    const shtc_field *state = &at.state->yee->halves[own->flow.half].q;
    shtc_damped_flow flow = {set, shtc_only(shtc_load(at, state, SHTC_EVERY_COMPONENT), set),
                             shtc_yee_duals(at, set), .conductor = own->flow.conductor};
    shtc_node power = SHTC_ZERO;
    for (int k = 0; k < own->flow.count; k++) {
        flow.force = shtc_minus(at, shtc_only(own->forces[k], set), coupling);
        flow.duration = own->durations[k];
        flow.q = shtc_plus(at, flow.q, shtc_damped_change(at, &flow, &power));
    }
    shtc_book_power(at, &own->booking, SHTC_DAMPING_WORK, running, index, power);
    return flow.q;
}

/* Advances a group in its region, and adds its part of -J p to the forces on the others. */
static void describe_confined(shtc_point at, const context *own, const shtc_confined_group *group) {
    const shtc_set set = own->own & group->components;
    shtc_sweep_pass(at.sweep, &group->region, NULL);
    const shtc_values pull =
        shtc_skew_terms(at, shtc_only(own->p, group->components), own->own & ~set);
    for (int k = 0; k < own->flow.count; k++)
        SHTC_FOR_SET(c, own->own) {
            shtc_sweep_add_to(at.sweep, &own->forces[k].of[c],
                              shtc_graph_scale(at.graph, -1, pull.of[c]));
        }
    const shtc_values q =
        advance(at, own, set, shtc_skew_terms(at, own->p, set), &group->heat, (int)own->flow.half);
    SHTC_FOR_SET(c, set) {
        shtc_sweep_store(at.sweep, &at.state->yee->halves[own->flow.half].q, c, q.of[c]);
    }
    shtc_sweep_pass(at.sweep, NULL, NULL);
}

shtc_sweep *shtc_flow_describe(const shtc_dynamics *dynamics, shtc_flow flow) {
    const shtc_point at = shtc_point_of(
        &dynamics->state, flow.half == SHTC_HALF_A ? "FDTDHalfA" : "FDTDHalfB", SHTC_EVERY_STEP);
    const shtc_yee_half *half = &at.state->yee->halves[flow.half];
    const shtc_set set = half->components;
    shtc_values forces[2] = {{{0}}};
    context own = {flow, set, shtc_yee_duals(at, ~set), .forces = forces};
    for (int k = 0; k < flow.count; k++)
        own.durations[k] = shtc_sweep_scalar(at.sweep, &flow.durations[k]);
    own.booking = (shtc_booking){flow.ledger, own.p, flow.running ? own.durations[0] : SHTC_ONE,
                                 .is_first = !flow.running || flow.is_first,
                                 .is_last = !flow.running || flow.is_last};
    describe_exchange(at, dynamics, &own);
    const shtc_confinement *confinement = &at.state->yee->confinement;
    for (int g = 0; g < confinement->count; g++)
        describe_confined(at, &own, &confinement->groups[g]);
    const shtc_set spread = set & ~at.state->confined;
    const shtc_values coupling =
        shtc_plus(at, shtc_derivative_terms(at, own.p, spread),
                  shtc_skew_terms(at, shtc_only(own.p, ~at.state->confined), spread));
    shtc_yee_save(
        at, half,
        advance(at, &own, spread, coupling, flow.running ? &flow.running->damping : NULL, 0));
    return at.sweep;
}
