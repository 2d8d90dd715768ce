/* Starts the layers' memory at g with the walls' mirror, less g with an even one across the
 * layer's own wall. Both are zero where another wall holds the component at zero. Yee's
 * grid keeps no values on a wall to mirror evenly, so there the second is taken as zero. */
#include "scheme/absorber.h"

static shtc_box next_to_wall(const shtc_domain *domain, shtc_place place, int axis, int side,
                             int reach) {
    shtc_box box = {{0}, {0}};
    for (int other = 0; other < 3; other++)
        box.size[other] = shtc_domain_points(domain, place, other);
    box.start[axis] = side ? box.size[axis] - reach : 0;
    box.size[axis] = domain->boundary[axis][side] == SHTC_PML ? reach : 0;
    return box;
}

/* How far a wall is felt in g. A rest's interpolation carries it two stencils further. */
static int held_cells(const shtc_state *state, const shtc_domain *domain) {
    const shtc_rest *rests = state->block[0]->yee.rests;
    const int reach = state->stencil.reach;
    if (!(rests[0].components | rests[1].components) || domain->pml_cells < reach)
        return reach;
    return 3 * reach < domain->pml_cells ? 3 * reach : domain->pml_cells;
}

/* psi += sign g, next to the walls. The duals are in the scratch. */
static shtc_node add_jump(shtc_layer_point in, const void *unused) {
    (void)unused;
    const shtc_point at = in.at;
    const shtc_place place = at.state->block[in.term->block]->place;
    const shtc_box *boxes = in.absorber->next_to_walls[place][in.absorber->axes[in.term->layer]];
    const shtc_node near = shtc_graph_add(at.graph, shtc_sweep_inside(at.sweep, place, &boxes[0]),
                                          shtc_sweep_inside(at.sweep, place, &boxes[1]));
    const shtc_node g =
        shtc_layer_derivative(in, shtc_load(at, at.state->scratch, SHTC_EVERY_COMPONENT));
    const shtc_node jump = shtc_graph_multiply(
        at.graph, shtc_sweep_scalar(at.sweep, &in.absorber->signs[in.term->layer]),
        shtc_graph_apply(at.graph, SHTC_OP_SELECT, near, g, SHTC_ZERO));
    shtc_layer_store(in, in.absorber->memory,
                     shtc_graph_add(at.graph, shtc_layer_read(in, in.absorber->memory), jump));
    return SHTC_ZERO;
}

void shtc_absorber_describe_background(shtc_absorber *absorber, const shtc_domain *domain) {
    const shtc_point at = shtc_point_of(absorber->state, "LayerBackground", SHTC_SELDOM);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        for (int axis = 0; axis < 3; axis++)
            for (int side = 0; side < 2; side++)
                absorber->next_to_walls[place][axis][side] =
                    next_to_wall(domain, place, axis, side, held_cells(at.state, domain));
    shtc_absorber_describe(absorber, at, SHTC_EVERY_COMPONENT, add_jump, NULL, NULL, NULL, NULL);
    absorber->background_sweep = at.sweep;
}

static void add_jumps(shtc_absorber *absorber, unsigned even_axes) {
    const shtc_state *state = absorber->state;
    for (int b = 0; b < state->block_count; b++) {
        const shtc_block *block = state->block[b];
        unsigned odd[SHTC_MAX_COMPONENTS];
        for (int c = 0; c < block->size; c++)
            odd[c] = state->odd[block->first + c] & ~even_axes;
        shtc_state_gradient(state, b);
        shtc_halo_exchange(
            &(shtc_halo_part){&state->scratch[b], 0, shtc_state_spread_count(state, b), odd});
    }
    shtc_sweep_run(absorber->background_sweep, state->grid);
}

void shtc_absorber_hold_background(shtc_absorber *absorber) {
    if (absorber->axis_count == 0)
        return;
    for (int b = 0; b < absorber->state->block_count; b++)
        shtc_field_clear(&absorber->memory[b]);
    const int evens = absorber->state->stencil.is_yee ? 0 : absorber->axis_count;
    for (int even = -1; even < evens; even++) {
        for (int a = 0; a < absorber->axis_count; a++)
            absorber->signs[a] = even < 0 ? 1 : -(a == even);
        add_jumps(absorber, even < 0 ? 0 : 1U << absorber->axes[even]);
    }
}
