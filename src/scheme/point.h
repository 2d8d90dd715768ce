/* The vocabulary in which a scheme states its equations for one point of a sweep. */
#ifndef SHTC_SCHEME_POINT_H
#define SHTC_SCHEME_POINT_H

#include "scheme/state.h"

typedef struct {
    shtc_sweep *sweep;
    shtc_graph *graph;
    const shtc_state *state;
} shtc_point;

/* A value for each component of the system. {0} is zero. */
typedef struct {
    shtc_node of[SHTC_MAX_COMPONENTS];
} shtc_values;

/* Starts a sweep of the state's back end. */
shtc_point shtc_point_of(const shtc_state *state, const char *name, shtc_usage usage);

/* `parts` has a field for each block, with those components of `set` that live there. Components
 * that are not live read as zero, and are not stored. */
shtc_values shtc_load(shtc_point at, const shtc_field *parts, shtc_set set);
void shtc_save(shtc_point at, const shtc_field *parts, shtc_set set, shtc_values values);

/* The same for one field that holds all of `set`, wherever they live. */
shtc_values shtc_load_joined(shtc_point at, const shtc_field *field, shtc_set set);
void shtc_save_joined(shtc_point at, const shtc_field *field, shtc_set set, shtc_values values);

/* Some of the components, where `parts` has room for all. */
shtc_values shtc_load_some(shtc_point at, const shtc_field *parts, shtc_set set);
void shtc_save_some(shtc_point at, const shtc_field *parts, shtc_set set, shtc_values values);

static inline shtc_values shtc_load_state(shtc_point at) {
    return shtc_load(at, at.state->q, SHTC_EVERY_COMPONENT);
}

shtc_values shtc_plus(shtc_point at, shtc_values x, shtc_values y);
shtc_values shtc_minus(shtc_point at, shtc_values x, shtc_values y);
shtc_values shtc_times(shtc_point at, shtc_node factor, shtc_values x);
shtc_values shtc_only(shtc_values x, shtc_set set);

/* x . y, and the same with each term weighed by its point's share of a cell. */
shtc_node shtc_inner(shtc_point at, shtc_values x, shtc_values y);
shtc_node shtc_weighed_inner(shtc_point at, shtc_values x, shtc_values y);

/* Expressions of one block's energy at the state q. */
void shtc_express(shtc_point at, int block, shtc_values q, int count, const shtc_node *expressions,
                  shtc_node *results);

/* p = dE/dq, for the components of `set`. */
shtc_values shtc_duals_at(shtc_point at, shtc_values q, shtc_set set);

/* These are as large as the system, and zero outside the live components of `set`. */
void shtc_hessian_at(shtc_point at, shtc_values q, shtc_set set, shtc_matrix *hessian);
void shtc_skew_at(shtc_point at, shtc_set set, shtc_matrix *skew);
void shtc_damping_at(shtc_point at, shtc_set set, shtc_matrix *damping);

shtc_values shtc_product(shtc_point at, const shtc_matrix *matrix, shtc_values x);

/* Some rows of sum_k H_k dp/dx_k, of J p, and of R p. All are zero on padding. */
shtc_values shtc_derivative_terms(shtc_point at, shtc_values p, shtc_set rows);
shtc_values shtc_skew_terms(shtc_point at, shtc_values p, shtc_set rows);
shtc_values shtc_damping_terms(shtc_point at, shtc_values p, shtc_set rows);

/* The halo of a field that holds the duals of `set` on one place, for shtc_derivative_terms. */
shtc_halo_shape shtc_halo_of_duals(const shtc_state *state, shtc_set set, shtc_place place);

#endif
