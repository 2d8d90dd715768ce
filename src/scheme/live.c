#include "scheme/live.h"

#include "base/vector.h"

/* Those whose duals do not simplify to zero, when the components outside `live` are zero. */
static shtc_set reach_by_energy(const shtc_block *block, shtc_set live) {
    shtc_graph graph;
    shtc_node rows[SHTC_MAX_COMPONENTS + SHTC_MAX_MATERIAL_ROWS], p[SHTC_MAX_COMPONENTS];
    shtc_set reached = shtc_set_of(block->first, block->size);
    if (shtc_graph_create(&graph, &(shtc_error){0}) == SHTC_OK) {
        for (int r = 0; r < block->size + block->material_count; r++)
            rows[r] = r >= block->size || live >> (block->first + r) & 1U
                          ? shtc_graph_input(&graph, (shtc_input){0, r, SHTC_ON_CELLS, "row", 0})
                          : SHTC_ZERO;
        shtc_block_express(block, &graph, rows, rows + block->size, block->size, block->gradient,
                           p);
        for (int c = 0; c < block->size && !graph.out_of_memory; c++)
            reached &= p[c] == SHTC_ZERO ? ~shtc_set_of(block->first + c, 1) : SHTC_EVERY_COMPONENT;
    }
    shtc_graph_destroy(&graph);
    return reached;
}

static shtc_set reach_by_rates(const shtc_state *state, shtc_set live) {
    const shtc_system *system = state->system;
    const shtc_local_matrix *locals[] = {&system->skew, &system->damping};
    shtc_set reached = 0;
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term *term = &system->derivatives.terms[t];
        reached |=
            term->axis < state->stencil.dimension ? (live >> term->column & 1U) << term->row : 0;
    }
    for (int m = 0; m < 2; m++)
        for (int t = 0; t < locals[m]->count; t++)
            reached |= (live >> locals[m]->terms[t].column & 1U) << locals[m]->terms[t].row;
    return reached;
}

shtc_set shtc_live_from(const shtc_state *state, shtc_set excited) {
    const shtc_set all = shtc_set_of(0, state->system->component_count);
    shtc_set live = state->system->is_fluid ? all : excited & all, before;
    do {
        before = live;
        live |= reach_by_rates(state, live);
        for (int b = 0; b < state->block_count; b++)
            live |= reach_by_energy(state->block[b], live);
    } while (live != before);
    return reach_by_rates(state, live) ? live : all; /* a scheme needs something to do */
}

shtc_set shtc_live_lacks(const shtc_state *state) {
    const shtc_set dormant = shtc_set_of(0, state->system->component_count) & ~state->live;
    double largest[SHTC_MAX_COMPONENTS] = {0};
    SHTC_FOR_SET(c, dormant) {
        const int b = shtc_state_block_of(state, c);
        SHTC_FOR_SPANS(span, state->grid) {
            largest[c] += shtc_vector_max(
                span->count, span->mask[state->block[b]->place],
                shtc_row(shtc_state_values(state, b, span), c - state->block[b]->first));
        }
    }
    shtc_team_max(&state->grid->team, largest, state->system->component_count);
    shtc_set lacking = 0;
    SHTC_FOR_SET(c, dormant) {
        lacking |= (shtc_set)(largest[c] > 0) << c;
    }
    return lacking;
}
