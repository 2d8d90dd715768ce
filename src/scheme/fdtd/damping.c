/* With A the Hessian and Z = duration R A, a quadratic energy's state changes by
 *
 *     duration phi(Z) (F - R p),     phi(z) = (1 - exp(-z))/z.
 *
 * For phi we take Pade's (1 + z/10 + z^2/60)/(1 + 3z/5 + 3z^2/20 + z^3/60). It is of fifth order,
 * and falls as 1/z, so a stiff damping reaches its balance within a step. */
#include "scheme/fdtd/flow.h"

shtc_set shtc_damped_components(const shtc_state *state, shtc_set set) {
    shtc_set damped = 0;
    for (int t = 0; t < state->system->damping.count; t++)
        damped |= shtc_set_of(state->system->damping.terms[t].row, 1);
    return damped & set & state->live;
}

/* factor * x y + z */
static shtc_matrix product_plus(shtc_graph *graph, double factor, const shtc_matrix *x,
                                const shtc_matrix *y, const shtc_matrix *z) {
    shtc_matrix result = {.size = x->size};
    for (int i = 0; i < x->size; i++)
        for (int j = 0; j < x->size; j++) {
            shtc_node sum = SHTC_ZERO;
            for (int k = 0; k < x->size; k++)
                sum = shtc_graph_add(graph, sum,
                                     shtc_graph_multiply(graph, x->at[i][k], y->at[k][j]));
            result.at[i][j] = shtc_graph_add(graph, shtc_graph_scale(graph, factor, sum),
                                             z ? z->at[i][j] : SHTC_ZERO);
        }
    return result;
}

/* Within each offset, for the damped components and those that their duals depend on. Returns
 * these. The others get the rows of the identity. */
static shtc_set local_hessian(shtc_point at, shtc_set half, shtc_values q, shtc_matrix *hessian) {
    const shtc_set damped = shtc_damped_components(at.state, half);
    shtc_set involved = damped;
    shtc_hessian_at(at, q, half, hessian);
    SHTC_FOR_SET(i, half) {
        SHTC_FOR_SET(j, half) {
            if (shtc_state_offset_of(at.state, i) != shtc_state_offset_of(at.state, j))
                hessian->at[i][j] = SHTC_ZERO;
            involved |= damped >> i & 1U && hessian->at[i][j] != SHTC_ZERO ? shtc_set_of(j, 1) : 0;
        }
    }
    for (int i = 0; i < hessian->size; i++)
        for (int j = 0; j < hessian->size; j++)
            if (!(involved >> i & involved >> j & 1U))
                hessian->at[i][j] = i == j ? SHTC_ONE : SHTC_ZERO;
    return involved;
}

shtc_values shtc_damped_change(shtc_point at, shtc_set half, shtc_values q, shtc_values p,
                               shtc_values force, shtc_node duration) {
    if (!shtc_damped_components(at.state, half))
        return shtc_times(at, duration, force);
    shtc_matrix hessian, damping;
    const shtc_set involved = local_hessian(at, half, q, &hessian);
    shtc_damping_at(at, half, &damping);
    const shtc_values plain =
        shtc_times(at, duration, shtc_minus(at, force, shtc_damping_terms(at, p, half)));
    for (int i = 0; i < damping.size; i++)
        for (int j = 0; j < damping.size; j++)
            damping.at[i][j] = shtc_graph_multiply(at.graph, duration, damping.at[i][j]);
    const shtc_matrix z = product_plus(at.graph, 1, &damping, &hessian, NULL);

    /* By Horner's rule, and times A, which makes the denominator symmetric. */
    shtc_matrix above = product_plus(at.graph, 1.0 / 6, &hessian, &z, &hessian);
    above = product_plus(at.graph, 1.0 / 10, &above, &z, &hessian);
    shtc_matrix below = product_plus(at.graph, 1.0 / 9, &hessian, &z, &hessian);
    below = product_plus(at.graph, 1.0 / 4, &below, &z, &hessian);
    below = product_plus(at.graph, 3.0 / 5, &below, &z, &hessian);
    shtc_values change = {0};
    shtc_matrix_solve(at.graph, &below, shtc_product(at, &above, plain).of, change.of);
    SHTC_FOR_SET(c, involved) {
        change.of[c] = shtc_sweep_owned(at.sweep, SHTC_CELLS, change.of[c]);
    }
    return change;
}
