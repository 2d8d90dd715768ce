#include "scheme/point.h"

#include "sweep/difference.h"

shtc_point shtc_point_of(const shtc_state *state, const char *name, shtc_usage usage) {
    shtc_sweep *sweep = shtc_sweep_create(state->backend, name, usage);
    return (shtc_point){sweep, shtc_sweep_graph(sweep), state};
}

shtc_values shtc_load_joined(shtc_point at, const shtc_field *field, shtc_set set) {
    shtc_values values = {0};
    SHTC_FOR_SET(c, set & at.state->live) {
        values.of[c] = shtc_sweep_read(at.sweep, field, shtc_set_rank(set, c));
    }
    return values;
}

void shtc_save_joined(shtc_point at, const shtc_field *field, shtc_set set, shtc_values values) {
    SHTC_FOR_SET(c, set & at.state->live) {
        shtc_sweep_store(at.sweep, field, shtc_set_rank(set, c), values.of[c]);
    }
}

shtc_values shtc_load(shtc_point at, const shtc_field *parts, shtc_set set) {
    shtc_values values = {0};
    for (int b = 0; b < at.state->block_count; b++)
        values = shtc_plus(
            at, values, shtc_load_joined(at, &parts[b], set & shtc_state_block_set(at.state, b)));
    return values;
}

void shtc_save(shtc_point at, const shtc_field *parts, shtc_set set, shtc_values values) {
    for (int b = 0; b < at.state->block_count; b++)
        shtc_save_joined(at, &parts[b], set & shtc_state_block_set(at.state, b), values);
}

shtc_values shtc_load_some(shtc_point at, const shtc_field *parts, shtc_set set) {
    return shtc_only(shtc_load(at, parts, SHTC_EVERY_COMPONENT), set);
}

void shtc_save_some(shtc_point at, const shtc_field *parts, shtc_set set, shtc_values values) {
    SHTC_FOR_SET(c, set & at.state->live) {
        const int b = shtc_state_block_of(at.state, c);
        shtc_sweep_store(at.sweep, &parts[b], c - at.state->block[b]->first, values.of[c]);
    }
}

shtc_values shtc_plus(shtc_point at, shtc_values x, shtc_values y) {
    for (int c = 0; c < at.state->system->component_count; c++)
        x.of[c] = shtc_graph_add(at.graph, x.of[c], y.of[c]);
    return x;
}

shtc_values shtc_minus(shtc_point at, shtc_values x, shtc_values y) {
    for (int c = 0; c < at.state->system->component_count; c++)
        x.of[c] = shtc_graph_subtract(at.graph, x.of[c], y.of[c]);
    return x;
}

shtc_values shtc_times(shtc_point at, shtc_node factor, shtc_values x) {
    for (int c = 0; c < at.state->system->component_count; c++)
        x.of[c] = shtc_graph_multiply(at.graph, factor, x.of[c]);
    return x;
}

shtc_values shtc_only(shtc_values x, shtc_set set) {
    SHTC_FOR_SET(c, ~set) {
        x.of[c] = SHTC_ZERO;
    }
    return x;
}

shtc_node shtc_inner(shtc_point at, shtc_values x, shtc_values y) {
    return shtc_graph_dot(at.graph, at.state->system->component_count, x.of, y.of);
}

shtc_node shtc_weighed_inner(shtc_point at, shtc_values x, shtc_values y) {
    shtc_node sum = SHTC_ZERO;
    for (int b = 0; b < at.state->block_count; b++) {
        const shtc_node part = shtc_inner(at, shtc_only(x, shtc_state_block_set(at.state, b)), y);
        const shtc_node weight = shtc_sweep_weight(at.sweep, at.state->block[b]->place);
        sum = shtc_graph_add(at.graph, sum, shtc_graph_multiply(at.graph, weight, part));
    }
    return sum;
}

void shtc_express(shtc_point at, int block, shtc_values q, int count, const shtc_node *expressions,
                  shtc_node *results) {
    const shtc_block *own = at.state->block[block];
    shtc_node materials[SHTC_MAX_MATERIAL_ROWS];
    for (int m = 0; m < own->material_count; m++)
        materials[m] = shtc_sweep_read(at.sweep, &at.state->materials[block], m);
    shtc_block_express(own, at.graph, q.of + own->first, materials, count, expressions, results);
}

shtc_values shtc_duals_at(shtc_point at, shtc_values q, shtc_set set) {
    shtc_values p = {0};
    for (int b = 0; b < at.state->block_count; b++) {
        const shtc_block *block = at.state->block[b];
        if (set & shtc_state_block_set(at.state, b))
            shtc_express(at, b, q, block->size, block->gradient, p.of + block->first);
    }
    return shtc_only(p, set);
}

typedef enum { HESSIAN, SKEW, DAMPING } matrix_kind;

static void matrix_at(shtc_point at, matrix_kind kind, shtc_values q, shtc_set set,
                      shtc_matrix *matrix) {
    *matrix = (shtc_matrix){.size = at.state->system->component_count};
    set &= at.state->live;
    SHTC_FOR_SET(c, set) {
        const int b = shtc_state_block_of(at.state, c);
        const shtc_block *block = at.state->block[b];
        const shtc_matrix *own = kind == HESSIAN ? &block->hessian
                                 : kind == SKEW  ? &block->skew
                                                 : &block->damping;
        shtc_express(at, b, q, block->size, own->at[c - block->first],
                     matrix->at[c] + block->first);
        SHTC_FOR_SET(outside, ~set) {
            matrix->at[c][outside] = SHTC_ZERO;
        }
    }
}

void shtc_hessian_at(shtc_point at, shtc_values q, shtc_set set, shtc_matrix *hessian) {
    matrix_at(at, HESSIAN, q, set, hessian);
}

void shtc_skew_at(shtc_point at, shtc_set set, shtc_matrix *skew) {
    matrix_at(at, SKEW, (shtc_values){0}, at.state->system->skew.count ? set : 0, skew);
}

void shtc_damping_at(shtc_point at, shtc_set set, shtc_matrix *damping) {
    matrix_at(at, DAMPING, (shtc_values){0}, at.state->system->damping.count ? set : 0, damping);
}

shtc_values shtc_product(shtc_point at, const shtc_matrix *matrix, shtc_values x) {
    shtc_values y = {0};
    shtc_matrix_multiply(at.graph, matrix, x.of, y.of);
    return y;
}

shtc_values shtc_derivative_terms(shtc_point at, shtc_values p, shtc_set rows) {
    const shtc_state *state = at.state;
    shtc_values terms = {0};
    SHTC_FOR_SET(c, rows & state->live) {
        terms.of[c] =
            shtc_sweep_differentiate(at.sweep, &state->stencil, &state->system->derivatives, c,
                                     SHTC_ALL_AXES, p.of, shtc_state_offset_of(state, c));
    }
    return terms;
}

static shtc_values local_terms(shtc_point at, const shtc_matrix *matrix, shtc_values p,
                               shtc_set rows) {
    shtc_values terms = shtc_only(shtc_product(at, matrix, p), rows);
    SHTC_FOR_SET(c, rows & at.state->live) {
        terms.of[c] = shtc_sweep_owned(at.sweep, shtc_state_place_of(at.state, c), terms.of[c]);
    }
    return terms;
}

shtc_values shtc_skew_terms(shtc_point at, shtc_values p, shtc_set rows) {
    shtc_matrix skew;
    shtc_skew_at(at, SHTC_EVERY_COMPONENT, &skew);
    return local_terms(at, &skew, p, rows);
}

shtc_values shtc_damping_terms(shtc_point at, shtc_values p, shtc_set rows) {
    shtc_matrix damping;
    shtc_damping_at(at, SHTC_EVERY_COMPONENT, &damping);
    return local_terms(at, &damping, p, rows);
}

/* Staggered, a derivative along one axis interpolates along the others. */
shtc_halo_shape shtc_halo_of_duals(const shtc_state *state, shtc_set set, shtc_place place) {
    const shtc_stencil *stencil = &state->stencil;
    const shtc_operator *derivatives = &state->system->derivatives;
    shtc_halo_shape shape = {{stencil->reach, stencil->reach}, .with_corners = stencil->staggered};
    shape.depth[place == SHTC_CELLS] -= stencil->staggered;
    for (int t = 0; t < derivatives->term_count; t++) {
        const shtc_term *term = &derivatives->terms[t];
        if ((set & state->live) >> term->column & 1U && term->axis < stencil->dimension)
            shape.axes[shtc_set_rank(set, term->column)] |=
                stencil->staggered ? SHTC_ALL_AXES : 1U << term->axis;
    }
    SHTC_FOR_SET(c, set & state->live) {
        shape.odd[shtc_set_rank(set, c)] = (unsigned char)state->odd[c];
    }
    return shape;
}
