#include "scheme/conductor.h"

/* The Hessian of a vector is at most 3 times its diagonal, which T allows for. */
static shtc_node diagonal(shtc_point at, shtc_values q, int c, bool of_damping) {
    const int b = shtc_state_block_of(at.state, c);
    const shtc_block *block = at.state->block[b];
    const shtc_matrix *matrix = of_damping ? &block->damping : &block->hessian;
    shtc_node entry;
    shtc_express(at, b, q, 1, &matrix->at[c - block->first][c - block->first], &entry);
    return entry;
}

shtc_values shtc_conductor_inertia(shtc_point at, shtc_values q, shtc_set set,
                                   const double *shortest_decay) {
    shtc_values inertia = {0};
    SHTC_FOR_SET(c, set & shtc_conducting(at.state)) {
        const shtc_node rate =
            shtc_graph_multiply(at.graph, diagonal(at, q, c, true), diagonal(at, q, c, false));
        inertia.of[c] = shtc_graph_apply(
            at.graph, SHTC_OP_MAX, SHTC_ONE,
            shtc_graph_multiply(at.graph, shtc_sweep_scalar(at.sweep, shortest_decay), rate),
            SHTC_ZERO);
    }
    return inertia;
}

shtc_values shtc_conductor_lag(shtc_point at, shtc_values q, shtc_set set,
                               const double *shortest_decay) {
    shtc_values lag = shtc_conductor_inertia(at, q, set, shortest_decay);
    SHTC_FOR_SET(c, set & shtc_conducting(at.state)) {
        lag.of[c] = shtc_graph_divide(at.graph, shtc_graph_subtract(at.graph, lag.of[c], SHTC_ONE),
                                      diagonal(at, q, c, false));
    }
    return lag;
}
