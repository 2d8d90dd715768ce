#include "scheme/fdtd/rest.h"

#include <string.h>

#include "medium/joints.h"
#include "sweep/difference.h"

static shtc_offset common_offset(const shtc_state *state, const shtc_rest *energy) {
    return shtc_offset_within(shtc_offset_of(energy->place), state->stencil.dimension);
}

shtc_set shtc_yee_rest_components(const shtc_state *state, shtc_half half) {
    const shtc_rest *energy = &state->block[0]->yee.rests[half];
    SHTC_FOR_SET(c, energy->components & state->live) {
        if (shtc_state_offset_of(state, c) != common_offset(state, energy))
            return energy->components & state->live;
    }
    return 0;
}

void shtc_yee_rest_lay_out(shtc_yee_rest *rest, const shtc_state *state, shtc_half half,
                           shtc_yee_slots *slots) {
    rest->state = state;
    rest->energy = &state->block[0]->yee.rests[half];
    rest->stencil = shtc_rest_stencil(&state->stencil, rest->energy);
    rest->components = shtc_yee_rest_components(state, half);
    rest->is_everywhere =
        !shtc_graph_depends(&state->block[0]->graph, rest->energy->presence, SHTC_ON_POSITION);
    SHTC_FOR_SET(c, rest->components) {
        while (slots->next < SHTC_MAX_COMPONENTS && slots->taken >> slots->next & 1U)
            slots->next++;
        rest->slots[c] = slots->next++;
    }
}

/* A stencil from vertices reaches one point further up than down, and one from cells the reverse.
 */
void shtc_yee_halo_widen(shtc_halo_shape *shape, const shtc_state *state, int component,
                         shtc_offset offset, unsigned axes) {
    shape->axes[component] |= axes;
    for (int axis = 0; axis < 3; axis++)
        for (unsigned side = 0; axes >> axis & 1U && side < 2; side++) {
            const int depth = state->stencil.reach - (side != (offset >> axis & 1U));
            shape->depth[side] = depth > shape->depth[side] ? depth : shape->depth[side];
        }
}

static unsigned interpolated_axes(const shtc_yee_rest *rest, int c) {
    return shtc_state_offset_of(rest->state, c) ^ common_offset(rest->state, rest->energy);
}

static shtc_halo_shape halo_of_state(const shtc_yee_rest *rest) {
    shtc_halo_shape shape = {0};
    SHTC_FOR_SET(c, rest->components) {
        const shtc_offset offset = shtc_state_offset_of(rest->state, c);
        shtc_yee_halo_widen(&shape, rest->state, c, offset, interpolated_axes(rest, c));
        shape.odd[c] = (unsigned char)rest->state->odd[c];
        shape.with_corners |= __builtin_popcount(interpolated_axes(rest, c)) > 1;
    }
    return shape;
}

static shtc_halo_shape halo_of_gradient(const shtc_yee_rest *rest) {
    shtc_halo_shape shape = {0};
    SHTC_FOR_SET(c, rest->components) {
        shtc_yee_halo_widen(&shape, rest->state, rest->slots[c],
                            common_offset(rest->state, rest->energy), interpolated_axes(rest, c));
        shape.odd[rest->slots[c]] = (unsigned char)rest->state->odd[c];
        shape.with_corners |= __builtin_popcount(interpolated_axes(rest, c)) > 1;
    }
    return shape;
}

void shtc_yee_rest_express(shtc_point at, const shtc_yee_rest *rest, int count,
                           const shtc_node *expressions, shtc_node *results) {
    shtc_sweep_pass(at.sweep, rest->is_everywhere ? NULL : &rest->region, NULL);
    shtc_values q = {0};
    SHTC_FOR_SET(c, rest->components) {
        q.of[c] = shtc_sweep_interpolate(
            at.sweep, &rest->stencil, shtc_sweep_read(at.sweep, &rest->q, c),
            shtc_state_offset_of(at.state, c), common_offset(at.state, rest->energy));
    }
    shtc_express(at, 0, q, count, expressions, results);
    for (int i = 0; i < count; i++)
        results[i] = rest->is_everywhere
                         ? shtc_sweep_owned(at.sweep, rest->energy->place, results[i])
                         : shtc_graph_apply(at.graph, SHTC_OP_SELECT,
                                            shtc_sweep_read(at.sweep, &rest->presence, 0),
                                            results[i], SHTC_ZERO);
}

static shtc_sweep *describe_gather(const shtc_yee_rest *rest) {
    const shtc_point at = shtc_point_of(rest->state, "FDTDRest", SHTC_EVERY_STEP);
    const shtc_block *block = at.state->block[0];
    shtc_values gradient;
    shtc_yee_rest_express(at, rest, block->size, block->yee.rest_gradient, gradient.of);
    SHTC_FOR_SET(c, rest->components) {
        shtc_sweep_store(at.sweep, &rest->gradient, rest->slots[c], gradient.of[c]);
    }
    return at.sweep;
}

static shtc_node transposed(shtc_point at, const shtc_yee_rest *rest, const shtc_stencil *stencil,
                            int c, shtc_node value) {
    return shtc_sweep_owned(at.sweep, SHTC_CELLS,
                            shtc_sweep_interpolate(at.sweep, stencil, value,
                                                   common_offset(at.state, rest->energy),
                                                   shtc_state_offset_of(at.state, c)));
}

static shtc_sweep *describe_spread(const shtc_yee_rest *rest, const shtc_field *duals) {
    const shtc_point at = shtc_point_of(rest->state, "FDTDRestDuals", SHTC_EVERY_STEP);
    const shtc_block *block = at.state->block[0];
    shtc_values own = {0};
    shtc_sweep_pass(at.sweep, rest->is_everywhere ? NULL : &rest->reach, NULL);
    shtc_express(at, 0, shtc_load(at, &rest->q, SHTC_EVERY_COMPONENT), block->size,
                 block->yee.own_gradient, own.of);
    SHTC_FOR_SET(c, rest->components) {
        const shtc_node gradient = shtc_sweep_read(at.sweep, &rest->gradient, rest->slots[c]);
        shtc_sweep_store(
            at.sweep, duals, c,
            shtc_graph_add(at.graph,
                           rest->is_everywhere ? own.of[c] : shtc_sweep_read(at.sweep, duals, c),
                           transposed(at, rest, &rest->stencil, c, gradient)));
    }
    return at.sweep;
}

/* Marks go where the scratch holds one of the rest's duals, which is none of its slots. */
static int mark_component(const shtc_yee_rest *rest) {
    return __builtin_ctzll(rest->components);
}

/* The presence takes the way of the gradient, with weights that cannot cancel. */
static void describe_marks(shtc_yee_rest *rest) {
    shtc_point at = shtc_point_of(rest->state, "FDTDPresence", SHTC_SELDOM);
    shtc_node presence, reached = SHTC_ZERO;
    shtc_express(at, 0, (shtc_values){0}, 1, &rest->energy->presence, &presence);
    presence = shtc_sweep_owned(at.sweep, rest->energy->place, presence);
    SHTC_FOR_SET(c, rest->components) {
        shtc_sweep_store(at.sweep, &rest->gradient, rest->slots[c], presence);
    }
    shtc_sweep_store(at.sweep, at.state->scratch, mark_component(rest), presence);
    rest->mark_region = at.sweep;

    at = shtc_point_of(rest->state, "FDTDReach", SHTC_SELDOM);
    shtc_stencil flat = rest->stencil;
    for (int l = 0; l < flat.reach; l++)
        flat.interpolation[l] = 1;
    SHTC_FOR_SET(c, rest->components) {
        const shtc_node mark = shtc_graph_call(
            at.graph, SHTC_OP_ABS, shtc_sweep_read(at.sweep, &rest->gradient, rest->slots[c]));
        reached = shtc_graph_add(at.graph, reached, transposed(at, rest, &flat, c, mark));
    }
    shtc_sweep_store(at.sweep, at.state->scratch, mark_component(rest), reached);
    rest->mark_reach = at.sweep;
}

void shtc_yee_rest_declare(shtc_yee_rest *rest, shtc_field *q, const shtc_field *duals,
                           shtc_inventory *inventory) {
    const shtc_state *state = rest->state;
    q->twin = rest->components ? &rest->q : NULL;
    if (!rest->components)
        return;
    shtc_inventory_haloed(inventory, &rest->q, "state", SHTC_CELLS, q->components,
                          halo_of_state(rest))
        ->lender = state->q;
    rest->q.is_yee = true;
    shtc_inventory_haloed(inventory, &rest->gradient, "rest", rest->energy->place,
                          state->scratch->components, halo_of_gradient(rest))
        ->lender = state->scratch;
    rest->regions[0] = &rest->region;
    rest->presence = (shtc_field){.place = rest->energy->place,
                                  .storage = SHTC_SPARSE,
                                  .components = 1,
                                  .name = "presence",
                                  .regions = rest->regions};
    rest->gather = describe_gather(rest);
    rest->spread = describe_spread(rest, duals);
    if (!rest->is_everywhere)
        describe_marks(rest);
}

static shtc_status keep_presence(shtc_yee_rest *rest, shtc_field *marks, shtc_error *error) {
    SHTC_TRY(shtc_region_create(marks->grid, shtc_field_mark, marks, &rest->region, error));
    SHTC_TRY(shtc_field_allocate(&rest->presence, marks->grid, error));
    SHTC_FOR_SPANS(span, marks->grid) {
        shtc_field_set_span(&rest->presence, 0, span, shtc_field_rows(marks, span).base);
    }
    return SHTC_OK;
}

shtc_status shtc_yee_rest_locate(shtc_yee_rest *rest, shtc_error *error) {
    if (!rest->components || rest->is_everywhere)
        return SHTC_OK;
    shtc_field marks = *rest->state->scratch;
    marks.data += mark_component(rest) * marks.grid->layout.halo_points;
    MPI_Comm comm = marks.grid->team.comm;
    shtc_sweep_run(rest->mark_region, marks.grid);
    SHTC_TRY(shtc_agree(comm, keep_presence(rest, &marks, error), error));
    shtc_sweep_run(rest->mark_reach, marks.grid);
    SHTC_TRY(shtc_agree(
        comm, shtc_region_create(marks.grid, shtc_field_mark, &marks, &rest->reach, error), error));
    SHTC_TRY(shtc_halo_narrow(&rest->gradient, &rest->region, error));
    return shtc_halo_narrow(&rest->q, &rest->reach, error);
}

void shtc_yee_rest_destroy(shtc_yee_rest *rest) {
    shtc_field_destroy(&rest->presence);
    shtc_region_destroy(&rest->region);
    shtc_region_destroy(&rest->reach);
}

void shtc_yee_rest_clear(const shtc_yee_rest *rest) {
    SHTC_FOR_SET(c, rest->is_everywhere ? 0 : rest->components) {
        const ptrdiff_t points = rest->state->grid->layout.halo_points;
        memset(rest->gradient.data + rest->slots[c] * points, 0, (size_t)points * sizeof(double));
    }
}

void shtc_yee_rest_run(const shtc_yee_rest *rest) {
    if (!rest->components)
        return;
    shtc_sweep_run(rest->gather, rest->state->grid);
    shtc_sweep_run(rest->spread, rest->state->grid);
}
