#include "scheme/htc/abgrall.h"

#include <float.h>

enum { ENTHALPY, PRESSURE, FLUID_ROWS }; /* after the duals and the state */

typedef struct {
    shtc_values q, p, f;
    shtc_node energy_flux;
} cell;

int shtc_flux_widen(const shtc_state *state, shtc_halo_shape *halo) {
    const int n = state->system->component_count,
              rows = 2 * n + (state->system->is_fluid ? FLUID_ROWS : 0);
    for (int row = 0; row < rows; row++) {
        halo->axes[row] = SHTC_ALL_AXES;
        halo->odd[row] = row < 2 * n ? (unsigned char)state->odd[row % n] : 0;
    }
    return rows;
}

void shtc_flux_save(shtc_point at, const shtc_field *field, shtc_values q, shtc_values p) {
    const int n = at.state->system->component_count;
    SHTC_FOR_SET(c, at.state->live) {
        shtc_sweep_store(at.sweep, field, n + c, q.of[c]);
    }
    if (!at.state->system->is_fluid)
        return;
    shtc_node energy;
    shtc_express(at, 0, q, 1, &at.state->block[0]->density, &energy);
    const shtc_node enthalpy = shtc_inner(at, q, p);
    shtc_sweep_store(at.sweep, field, 2 * n + ENTHALPY, enthalpy);
    shtc_sweep_store(at.sweep, field, 2 * n + PRESSURE,
                     shtc_graph_subtract(at.graph, enthalpy, energy));
}

/* For a fluid, whose components are rho, m and rhoS:  f = q u_k + P e_k  and  F = (E + P) u_k.
 * For waves:  f = H_k p  and  F = p . f/2. */
static cell cell_here(shtc_point at, const shtc_field *field, int axis) {
    const shtc_system *system = at.state->system;
    const int n = system->component_count;
    cell own = {.p = shtc_load(at, field, SHTC_EVERY_COMPONENT)};
    SHTC_FOR_SET(c, at.state->live) {
        own.q.of[c] = shtc_sweep_read(at.sweep, field, n + c);
    }
    if (system->is_fluid) {
        const shtc_node u = own.p.of[1 + axis];
        own.f = shtc_times(at, u, own.q);
        own.f.of[1 + axis] = shtc_graph_add(at.graph, own.f.of[1 + axis],
                                            shtc_sweep_read(at.sweep, field, 2 * n + PRESSURE));
        own.energy_flux =
            shtc_graph_multiply(at.graph, u, shtc_sweep_read(at.sweep, field, 2 * n + ENTHALPY));
        return own;
    }
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term *term = &system->derivatives.terms[t];
        const shtc_node coefficient =
            term->axis == axis ? shtc_sweep_scalar(at.sweep, &term->coefficient) : SHTC_ZERO;
        own.f.of[term->row] =
            shtc_graph_add(at.graph, own.f.of[term->row],
                           shtc_graph_multiply(at.graph, coefficient, own.p.of[term->column]));
    }
    own.energy_flux = shtc_graph_scale(at.graph, 0.5, shtc_inner(at, own.p, own.f));
    return own;
}

static cell neighbour_of(shtc_point at, cell own, int axis, int cells) {
    SHTC_FOR_SET(c, at.state->live) {
        own.q.of[c] = shtc_sweep_shift(at.sweep, own.q.of[c], axis, cells);
        own.p.of[c] = shtc_sweep_shift(at.sweep, own.p.of[c], axis, cells);
        own.f.of[c] = shtc_sweep_shift(at.sweep, own.f.of[c], axis, cells);
    }
    own.energy_flux = shtc_sweep_shift(at.sweep, own.energy_flux, axis, cells);
    return own;
}

static shtc_node magnitudes(shtc_graph *graph, shtc_node a, shtc_node b) {
    return shtc_graph_add(graph, shtc_graph_call(graph, SHTC_OP_ABS, a),
                          shtc_graph_call(graph, SHTC_OP_ABS, b));
}

static shtc_node if_less(shtc_graph *graph, shtc_node a, shtc_node b, shtc_node value) {
    return shtc_graph_apply(graph, SHTC_OP_SELECT,
                            shtc_graph_apply(graph, SHTC_OP_LESS, a, b, SHTC_ZERO), value,
                            SHTC_ZERO);
}

/* As the jump vanishes, the numerator falls with its cube until only rounding is
 * left, and the quotient would blow that up. So alpha is zero where the numerator is within its
 * rounding error. */
static shtc_node alpha_between(shtc_point at, const cell *l, const cell *r) {
    shtc_graph *graph = at.graph;
    const shtc_node work = shtc_inner(at, shtc_plus(at, l->p, r->p), shtc_minus(at, l->f, r->f));
    const shtc_node excess =
        shtc_graph_add(graph, shtc_graph_subtract(graph, r->energy_flux, l->energy_flux),
                       shtc_graph_scale(graph, 0.5, work));
    const shtc_node denominator =
        shtc_inner(at, shtc_minus(at, r->p, l->p), shtc_minus(at, r->q, l->q));
    shtc_node size = magnitudes(graph, l->energy_flux, r->energy_flux);
    SHTC_FOR_SET(c, at.state->live) {
        size = shtc_graph_add(graph, size,
                              shtc_graph_multiply(graph, magnitudes(graph, l->p.of[c], r->p.of[c]),
                                                  magnitudes(graph, l->f.of[c], r->f.of[c])));
    }
    const shtc_node alpha =
        if_less(graph, SHTC_ZERO, denominator, shtc_graph_divide(graph, excess, denominator));
    return if_less(graph, shtc_graph_scale(graph, 2 * DBL_EPSILON, size),
                   shtc_graph_call(graph, SHTC_OP_ABS, excess), alpha);
}

/* alpha (q_r - q_l) at the upper face, less that at the lower, which is the neighbour's upper one.
 */
static shtc_values net_correction(shtc_point at, const cell *below, const cell *own,
                                  const cell *above, int axis) {
    shtc_node alpha = alpha_between(at, own, above);
    alpha = axis < 2 ? shtc_sweep_share(at.sweep, alpha, axis + 1) : alpha;
    return shtc_minus(at, shtc_times(at, alpha, shtc_minus(at, above->q, own->q)),
                      shtc_times(at, shtc_sweep_shift(at.sweep, alpha, axis, -1),
                                 shtc_minus(at, own->q, below->q)));
}

shtc_values shtc_flux_divergence(shtc_point at, const shtc_field *field, bool corrected) {
    const shtc_stencil *stencil = &at.state->stencil;
    shtc_values sum = {0};
    for (int axis = 0; axis < stencil->dimension; axis++) {
        const cell own = cell_here(at, field, axis);
        const cell below = neighbour_of(at, own, axis, -1), above = neighbour_of(at, own, axis, 1);
        shtc_values net =
            shtc_times(at, shtc_graph_number(at.graph, 0.5), shtc_minus(at, above.f, below.f));
        if (corrected)
            net = shtc_minus(at, net, net_correction(at, &below, &own, &above, axis));
        sum = shtc_plus(
            at, sum,
            shtc_times(at, shtc_sweep_scalar(at.sweep, &stencil->inverse_spacing[axis]), net));
    }
    SHTC_FOR_SET(c, at.state->live) {
        sum.of[c] = shtc_sweep_owned(at.sweep, SHTC_CELLS, sum.of[c]);
    }
    return sum;
}
