#include "scheme/speed.h"

#include <math.h>
#include <string.h>

static const shtc_block *block_of_field(const shtc_state *state, int field) {
    return state->block[shtc_state_block_of(state, state->system->fields[field].first)];
}

static bool is_set_by_materials(const shtc_state *state, int field) {
    const shtc_block *block = block_of_field(state, field);
    return shtc_graph_depends(&block->graph,
                              block->bounds[SHTC_STIFFNESS + field - block->first_field],
                              SHTC_ON_POSITION);
}

/* On Yee's offsets a field's components lie in different media, so each has a root of its own. */
static int root_count(const shtc_state *state, int b) {
    const shtc_block *block = state->block[b];
    const int count = shtc_state_spread_count(state, b);
    if (state->stencil.is_yee || count == 0)
        return count;
    return state->system->components[block->first + count - 1].field - block->first_field + 1;
}

/* The scratch gets the root of each stiffness. */
static shtc_sweep *describe_roots(shtc_point at) {
    for (int b = 0; b < at.state->block_count; b++) {
        const shtc_block *block = at.state->block[b];
        shtc_node stiffness[SHTC_MAX_FIELDS];
        shtc_express(at, b, shtc_load_state(at), root_count(at.state, b),
                     at.state->stencil.is_yee ? block->yee.stiffness
                                              : block->bounds + SHTC_STIFFNESS,
                     stiffness);
        for (int f = 0; f < root_count(at.state, b); f++)
            shtc_sweep_store(at.sweep, &at.state->scratch[b], f,
                             shtc_graph_call(at.graph, SHTC_OP_SQRT, stiffness[f]));
    }
    return at.sweep;
}

static shtc_node component_root(shtc_point at, int component) {
    const int field = at.state->system->components[component].field;
    const shtc_block *block = block_of_field(at.state, field);
    return shtc_sweep_read(at.sweep, &at.state->scratch[block->place],
                           at.state->stencil.is_yee ? component : field - block->first_field);
}

static shtc_node root_of(shtc_point at, int field) {
    const shtc_system_field *own = &at.state->system->fields[field];
    shtc_node root = component_root(at, own->first);
    for (int c = own->first + 1; c < own->first + own->size; c++)
        root = shtc_graph_apply(at.graph, SHTC_OP_MAX, root, component_root(at, c), SHTC_ZERO);
    return root;
}

static shtc_node least_with(shtc_point at, shtc_node value, int axis, int cells) {
    return shtc_graph_apply(at.graph, SHTC_OP_MIN, value,
                            shtc_sweep_shift(at.sweep, value, axis, cells), SHTC_ZERO);
}

/* A cell's medium is that of its softest corner: the others may lie on or beyond an interface. */
static shtc_node wave_speed(shtc_point at, const shtc_field_pair *pair) {
    shtc_node other = root_of(at, pair->fields[1]);
    for (int axis = 0; at.state->stencil.staggered && axis < at.state->stencil.dimension; axis++)
        other = least_with(at, other, axis, 1);
    for (int axis = 0; at.state->stencil.is_yee && axis < at.state->stencil.dimension; axis++)
        other = shtc_graph_apply(at.graph, SHTC_OP_MIN, least_with(at, other, axis, 1),
                                 least_with(at, other, axis, -1), SHTC_ZERO);
    const shtc_node product = shtc_graph_multiply(at.graph, root_of(at, pair->fields[0]), other);
    return shtc_graph_multiply(at.graph, shtc_sweep_scalar(at.sweep, &pair->strength), product);
}

/* A row of Gershgorin's bound, for the operator made symmetric by the roots. */
static shtc_node frequency_bound(shtc_point at, int row) {
    const shtc_system *system = at.state->system;
    const shtc_stencil *stencil = &at.state->stencil;
    shtc_node sum = SHTC_ZERO;
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term *term = &system->derivatives.terms[t];
        const shtc_component *column = &system->components[term->column];
        for (int l = 0; term->row == row && term->axis < stencil->dimension && l < stencil->reach;
             l++) {
            const shtc_node root = component_root(at, term->column);
            const bool from_cells = shtc_state_offset_of(at.state, row) >> term->axis & 1U;
            const int above = l + 1 - from_cells,
                      below = stencil->is_yee ? -l - from_cells : -l - 1;
            const shtc_node pair =
                shtc_graph_add(at.graph, shtc_sweep_shift(at.sweep, root, term->axis, above),
                               shtc_sweep_shift(at.sweep, root, term->axis, below));
            const shtc_node factor = shtc_graph_multiply(
                at.graph,
                shtc_graph_call(at.graph, SHTC_OP_ABS,
                                shtc_sweep_scalar(at.sweep, &term->coefficient)),
                shtc_sweep_scalar(at.sweep, &stencil->inverse_spacing[term->axis]));
            const double weight = fabs(stencil->difference[l]) *
                                  sqrt(column->multiplicity * system->components[row].multiplicity);
            sum = shtc_graph_add(
                at.graph, sum,
                shtc_graph_multiply(at.graph, shtc_graph_scale(at.graph, weight, factor), pair));
        }
    }
    return shtc_graph_multiply(at.graph, component_root(at, row), sum);
}

static shtc_sweep *describe_local(shtc_point at, shtc_speedometer *meter) {
    const shtc_system *system = at.state->system;
    const shtc_node inside[2] = {
        shtc_sweep_inside(at.sweep, SHTC_CELLS, &meter->boxes[SHTC_CELLS]),
        shtc_sweep_inside(at.sweep, SHTC_VERTICES, &meter->boxes[SHTC_VERTICES])};
    for (int p = 0; p < system->pair_count; p++)
        shtc_sweep_largest(
            at.sweep, SHTC_CELLS, &meter->found.wave,
            shtc_graph_multiply(at.graph, inside[SHTC_CELLS], wave_speed(at, &system->pairs[p])));
    for (int c = 0; meter->is_local && !at.state->stencil.staggered && c < system->component_count;
         c++)
        shtc_sweep_largest(at.sweep, SHTC_CELLS, &meter->found.frequency, frequency_bound(at, c));
    for (int f = 0; !meter->is_local && f < system->field_count; f++) {
        const shtc_place place = block_of_field(at.state, f)->place;
        shtc_sweep_largest(at.sweep, place, &meter->found.root[f],
                           shtc_graph_multiply(at.graph, inside[place], root_of(at, f)));
    }
    return at.sweep;
}

void shtc_speedometer_describe(shtc_speedometer *meter, const shtc_state *state) {
    *meter = (shtc_speedometer){.state = state};
    for (int p = 0; p < state->system->pair_count; p++)
        meter->is_local |= is_set_by_materials(state, state->system->pairs[p].fields[0]) &&
                           is_set_by_materials(state, state->system->pairs[p].fields[1]);
    const shtc_usage usage =
        meter->is_local && !shtc_state_is_linear(state) ? SHTC_EVERY_STEP : SHTC_SELDOM;
    meter->roots_sweep = describe_roots(shtc_point_of(state, "Stiffness", usage));
    meter->local_sweep = describe_local(shtc_point_of(state, "LocalSpeeds", usage), meter);
}

static void measure(shtc_speedometer *meter, const shtc_box *cells) {
    const shtc_state *state = meter->state;
    meter->boxes[SHTC_CELLS] = meter->boxes[SHTC_VERTICES] = *cells;
    for (int axis = 0; axis < 3; axis++)
        meter->boxes[SHTC_VERTICES].size[axis]++;
    memset(&meter->found, 0, sizeof meter->found);
    shtc_sweep_run(meter->roots_sweep, state->grid);
    for (int b = 0; b < state->block_count; b++)
        shtc_halo_exchange(&(shtc_halo_part){&state->scratch[b], 0, root_count(state, b), NULL});
    shtc_sweep_run(meter->local_sweep, state->grid);
    shtc_team_max(&state->grid->team, (double *)&meter->found, 2 + state->system->field_count);
}

static double coupling_speed(const shtc_system *system, const double *root) {
    double speed = 0;
    for (const shtc_field_pair *pair = system->pairs;
         pair && pair < system->pairs + system->pair_count; pair++)
        speed = fmax(speed, pair->strength * root[pair->fields[0]] * root[pair->fields[1]]);
    return speed;
}

double shtc_coupling_speed(const shtc_system *system, const double *stiffness) {
    double root[SHTC_MAX_FIELDS];
    for (int f = 0; f < system->field_count; f++)
        root[f] = sqrt(stiffness[f]);
    return system->is_fluid ? stiffness[0] : coupling_speed(system, root);
}

shtc_speeds shtc_speeds_of(shtc_speedometer *meter, const shtc_bounds *bounds) {
    const shtc_state *state = meter->state;
    const shtc_stencil *stencil = &state->stencil;
    const double *inverse = stencil->inverse_spacing;
    const double speed = shtc_coupling_speed(state->system, bounds->stiffness);
    const double symbol = stencil->is_yee ? 2 * stencil->stiffness : stencil->stiffness;
    shtc_speeds speeds = {speed,
                          speed,
                          symbol * speed * hypot(inverse[0], hypot(inverse[1], inverse[2])),
                          fmax(bounds->oscillation[0], bounds->oscillation[1]),
                          fmax(bounds->decay[0], bounds->decay[1]),
                          fmax(bounds->conduction[0], bounds->conduction[1])};
    if (!meter->is_local)
        return speeds;
    const int *cells = state->grid->domain.cells;
    measure(meter, &(shtc_box){{0}, {cells[0], cells[1], cells[2]}});
    speeds.wave = meter->found.wave;
    speeds.frequency =
        stencil->staggered ? speeds.frequency : fmin(speeds.frequency, meter->found.frequency);
    return speeds;
}

double shtc_speed_within(shtc_speedometer *meter, const shtc_box *cells) {
    measure(meter, cells);
    return meter->is_local ? meter->found.wave
                           : coupling_speed(meter->state->system, meter->found.root);
}
