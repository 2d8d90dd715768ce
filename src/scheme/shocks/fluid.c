/* For a fluid, mass, momentum and energy U diffuse alike:
 *
 *     dU/dt = div(strength * h * (|u| + c) grad U),
 *
 * and the entropy is what gives the new energy. Each new U is a mean of its neighbours', so density
 * and temperature stay positive, and the total entropy rises. */
#include <string.h>

#include "scheme/shocks/shocks.h"

/* The rows of the first field. The second has U's second differences, axis after axis. */
enum { DENSITY, ENERGY = 4, CONSERVED, SPEED = CONSERVED, ROWS };
enum { ENTROPY = ENERGY, NEWTON_STEPS = 3 };

static shtc_node row_of(shtc_point at, const shtc_shocks *shocks, int row) {
    return shtc_sweep_read(at.sweep, shocks->first, row);
}

static shtc_sweep *describe_publish(shtc_point at, shtc_shocks *shocks) {
    const shtc_block *block = at.state->block[0];
    shtc_values rows = shtc_load_state(at);
    shtc_express(at, 0, rows, 2, (shtc_node[]){block->density, block->bounds[SHTC_STIFFNESS]},
                 &rows.of[ENERGY]);
    for (int row = 0; row < ROWS; row++)
        shtc_sweep_store(at.sweep, shocks->first, row, rows.of[row]);
    shtc_sweep_largest(at.sweep, SHTC_CELLS, shocks->measured.stiffness, rows.of[SPEED]);
    return at.sweep;
}

/* With the cell's own value alone, the foot of a strong shock would dwarf all else. */
static shtc_node unit_of(shtc_point at, const shtc_shocks *shocks, int row, int axis) {
    const shtc_node own = row_of(at, shocks, row);
    return shtc_larger(at, own,
                       shtc_larger(at, shtc_sweep_shift(at.sweep, own, axis, -1),
                                   shtc_sweep_shift(at.sweep, own, axis, 1)));
}

/* The larger jump to the neighbours along an axis, of each of five values in units of rho,
 * rho (|u| + c) or rho (|u| + c)^2. */
static shtc_node jumps(shtc_point at, const shtc_shocks *shocks, const shtc_field *field, int first,
                       int axis) {
    shtc_node sum = SHTC_ZERO;
    for (int row = ENERGY; row >= DENSITY; row--) {
        const shtc_node own = shtc_sweep_read(at.sweep, field, first + row);
        shtc_node jump = SHTC_ZERO;
        for (int cells = -1; cells <= 1; cells += 2) {
            const shtc_node other = shtc_sweep_shift(at.sweep, own, axis, cells);
            jump = shtc_larger(at, jump,
                               shtc_magnitude(at, shtc_graph_subtract(at.graph, other, own)));
        }
        if (row == ENERGY - 1 || row == DENSITY)
            sum = shtc_graph_divide(at.graph, sum, unit_of(at, shocks, SPEED, axis));
        sum = shtc_graph_add(at.graph, sum, jump);
    }
    return shtc_graph_divide(at.graph, sum, unit_of(at, shocks, DENSITY, axis));
}

static shtc_node slope_at(shtc_point at, const shtc_shocks *shocks) {
    shtc_node slope = SHTC_ZERO;
    for (int axis = 0; axis < at.state->stencil.dimension; axis++)
        slope = shtc_graph_add(at.graph, slope, jumps(at, shocks, shocks->first, 0, axis));
    return slope;
}

static shtc_sweep *describe_measure(shtc_point at, shtc_shocks *shocks) {
    for (int axis = 0; axis < at.state->stencil.dimension; axis++)
        for (int row = 0; row < CONSERVED; row++)
            shtc_sweep_store(at.sweep, shocks->second, axis * CONSERVED + row,
                             shtc_second_difference(at, row_of(at, shocks, row), axis));
    shtc_sweep_largest(at.sweep, SHTC_CELLS, shocks->measured.slope,
                       shtc_unless_shielded(at, &shocks->shield, 0, slope_at(at, shocks)));
    return at.sweep;
}

/* strength * (|u| + c) */
static shtc_sweep *describe_sense(shtc_point at, shtc_shocks *shocks) {
    shtc_reading reading = {SHTC_ZERO, slope_at(at, shocks),
                            shtc_sweep_scalar(at.sweep, shocks->measured.slope)};
    for (int axis = 0; axis < at.state->stencil.dimension; axis++)
        reading.bend = shtc_graph_add(at.graph, reading.bend,
                                      jumps(at, shocks, shocks->second, axis * CONSERVED, axis));
    reading.bend = shtc_unless_shielded(at, &shocks->shield, 0, reading.bend);
    const shtc_strength strength = shtc_sensor_strength(at, &shocks->sensor, reading);
    const shtc_node velocity =
        shtc_graph_multiply(at.graph, strength.total, row_of(at, shocks, SPEED));
    shtc_sweep_largest(at.sweep, SHTC_CELLS, &shocks->sensed.at_fronts, strength.at_fronts);
    shtc_sweep_store(at.sweep, &shocks->third, 0, velocity);
    shtc_sweep_largest(at.sweep, SHTC_CELLS, &shocks->sensed.viscosity, velocity);
    return at.sweep;
}

static shtc_node diffused(shtc_point at, const shtc_shocks *shocks, int row) {
    shtc_graph *graph = at.graph;
    const shtc_node own = row_of(at, shocks, row),
                    velocity = shtc_sweep_read(at.sweep, &shocks->third, 0);
    shtc_node rate = SHTC_ZERO;
    for (int axis = 0; axis < at.state->stencil.dimension; axis++) {
        shtc_node inflow = SHTC_ZERO;
        for (int cells = -1; cells <= 1; cells += 2) {
            const shtc_node jump =
                shtc_graph_subtract(graph, shtc_sweep_shift(at.sweep, own, axis, cells), own);
            const shtc_node on_face =
                shtc_larger(at, velocity, shtc_sweep_shift(at.sweep, velocity, axis, cells));
            inflow = shtc_graph_add(graph, inflow, shtc_graph_multiply(graph, on_face, jump));
        }
        const shtc_node inverse =
            shtc_sweep_scalar(at.sweep, &at.state->stencil.inverse_spacing[axis]);
        rate = shtc_graph_add(graph, rate, shtc_graph_multiply(graph, inverse, inflow));
    }
    return shtc_graph_add(
        graph, own,
        shtc_graph_multiply(graph, shtc_sweep_scalar(at.sweep, &shocks->duration), rate));
}

/* Newton's method for an energy that is exponential in the entropy: exact for an ideal gas, and of
 * second order for any other. */
static shtc_node improved_entropy(shtc_point at, shtc_values q, shtc_node energy) {
    const shtc_block *block = at.state->block[0];
    shtc_graph *graph = at.graph;
    enum { VALUE, SLOPE, CURVATURE, COUNT };
    shtc_node of[COUNT] = {block->density, block->gradient[ENTROPY],
                           block->hessian.at[ENTROPY][ENTROPY]};
    shtc_express(at, 0, q, COUNT, of, of);
    const shtc_node scale = shtc_graph_divide(graph, of[SLOPE], of[CURVATURE]);
    const shtc_node lack = shtc_graph_divide(graph, shtc_graph_subtract(graph, energy, of[VALUE]),
                                             shtc_graph_multiply(graph, scale, of[SLOPE]));
    return shtc_graph_add(
        graph, q.of[ENTROPY],
        shtc_graph_multiply(graph, scale, shtc_graph_call(graph, SHTC_OP_LOG1P, lack)));
}

static shtc_sweep *describe_update(shtc_point at, const shtc_shocks *shocks) {
    const shtc_values old = shtc_load_state(at);
    shtc_values q = old;
    for (int row = 0; row < ENERGY; row++)
        q.of[row] = diffused(at, shocks, row);
    q.of[ENTROPY] = shtc_graph_multiply(
        at.graph, old.of[ENTROPY], shtc_graph_divide(at.graph, q.of[DENSITY], old.of[DENSITY]));
    for (int step = 0; step < NEWTON_STEPS; step++)
        q.of[ENTROPY] = improved_entropy(at, q, diffused(at, shocks, ENERGY));
    const shtc_node acts = shtc_sweep_owned(
        at.sweep, SHTC_CELLS,
        shtc_sensor_window(at, shtc_sweep_read(at.sweep, &shocks->third, 0),
                           shtc_offset_within(SHTC_ALL_AXES, at.state->stencil.dimension)));
    SHTC_FOR_SET(c, at.state->live) {
        q.of[c] = shtc_graph_apply(at.graph, SHTC_OP_SELECT, acts, q.of[c], old.of[c]);
    }
    shtc_save(at, at.state->q, SHTC_EVERY_COMPONENT, q);
    return at.sweep;
}

static void declare_fields(shtc_shocks *shocks, shtc_inventory *inventory) {
    const shtc_state *state = shocks->state;
    const int bend_count = state->stencil.dimension * CONSERVED;
    shtc_halo_shape rows = {.depth = {1, 1}}, bends = rows;
    memset(rows.axes, SHTC_ALL_AXES, ROWS);
    for (int b = 0; b < bend_count; b++) {
        bends.axes[b] = (unsigned char)(1U << b / CONSERVED);
        rows.odd[b % CONSERVED] = bends.odd[b] = (unsigned char)state->odd[b % CONSERVED];
    }
    shtc_inventory_haloed(inventory, &shocks->third, "viscosity", SHTC_CELLS, 1, rows);
    shtc_inventory_haloed(inventory, shocks->first, "conserved", SHTC_CELLS, ROWS, rows);
    shtc_inventory_haloed(inventory, shocks->second, "bend", SHTC_CELLS, bend_count, bends);
}

void shtc_shocks_describe_fluid(shtc_shocks *shocks, shtc_inventory *inventory) {
    const shtc_state *state = shocks->state;
    const double *inverse = state->stencil.inverse_spacing;
    shocks->varying = 1;
    shocks->decay_per_viscosity = 4 * (inverse[0] + inverse[1] + inverse[2]);
    declare_fields(shocks, inventory);
    shocks->publish = describe_publish(shtc_point_of(state, "ShockState", SHTC_EVERY_STEP), shocks);
    shocks->measure = describe_measure(shtc_point_of(state, "ShockSlope", SHTC_EVERY_STEP), shocks);
    shocks->sense = describe_sense(shtc_point_of(state, "ShockSensor", SHTC_EVERY_STEP), shocks);
    shocks->update = describe_update(shtc_point_of(state, "ShockUpdate", SHTC_EVERY_STEP), shocks);
}
