/* With A the Hessian, t the duration and Z = t R A, a quadratic energy's state changes by
 *
 *     t phi(Z) (F - R p),     phi(z) = (1 - exp(-z))/z,
 *
 * and its mean over that time by t psi(Z) (F - R p), where psi(z) = (1 - phi(z))/z.
 *
 * For phi we take Pade's (1 + z/10 + z^2/60)/(1 + 3z/5 + 3z^2/20 + z^3/60). It is of fifth order,
 * and falls as 1/z, so a stiff damping reaches its balance within a step. The heat is what the
 * force gives less what the energy keeps, so it is right at any stiffness too. */
#include <math.h>

#include "scheme/conductor.h"
#include "scheme/fdtd/flow.h"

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

/* Z^k x over Pade's denominator, for k from 0 to 2. */
typedef struct {
    shtc_values powers[3];
} quotients;

static quotients divide(shtc_point at, const shtc_matrix *hessian, const shtc_matrix *damping,
                        shtc_node duration, shtc_values x) {
    shtc_matrix scaled = *damping;
    for (int i = 0; i < scaled.size; i++)
        for (int j = 0; j < scaled.size; j++)
            scaled.at[i][j] = shtc_graph_multiply(at.graph, duration, scaled.at[i][j]);
    const shtc_matrix z = product_plus(at.graph, 1, &scaled, hessian, NULL);

    /* By Horner's rule, and times A, which makes it symmetric. */
    shtc_matrix below = product_plus(at.graph, 1.0 / 9, hessian, &z, hessian);
    below = product_plus(at.graph, 1.0 / 4, &below, &z, hessian);
    below = product_plus(at.graph, 3.0 / 5, &below, &z, hessian);
    quotients result = {0};
    shtc_matrix_solve(at.graph, &below, shtc_product(at, hessian, x).of, result.powers[0].of);
    for (int k = 1; k < 3; k++)
        result.powers[k] = shtc_product(at, &z, result.powers[k - 1]);
    return result;
}

static shtc_values numerator(shtc_point at, const quotients *of, double a, double b, double c) {
    const double weights[] = {a, b, c};
    shtc_values sum = {0};
    for (int k = 2; k >= 0; k--)
        sum = shtc_plus(at, sum,
                        shtc_times(at, shtc_graph_number(at.graph, weights[k]), of->powers[k]));
    return sum;
}

/* A flow solves the damping within each offset alone. What a rest adds to it is explicit, and
 * stable only as far as the flows are as steps of Euler's. */
shtc_conductor_limits shtc_conductor_limits_of(double dt, double decay_limit) {
    const double explicit_limit = 2.4;
    return (shtc_conductor_limits){
        decay_limit,
        {shtc_shortest_decay(dt, decay_limit), shtc_shortest_decay(dt, explicit_limit)}};
}

/* Divides the force and the damping by the inertia, and returns the force that this removes. */
static shtc_values slow_conductors(shtc_point at, const shtc_damped_flow *flow, shtc_values *force,
                                   shtc_matrix *damping) {
    const shtc_rest *rests = at.state->block[0]->yee.rests;
    const shtc_set joined = rests[0].components | rests[1].components;
    const shtc_set slowed =
        flow->set & shtc_conducting(at.state) &
        (isfinite(flow->conductor->decay_limit) ? SHTC_EVERY_COMPONENT : joined);
    const double *shortest = flow->conductor->shortest;
    const shtc_values inertia =
        shtc_plus(at, shtc_conductor_inertia(at, flow->q, slowed & ~joined, &shortest[0]),
                  shtc_conductor_inertia(at, flow->q, slowed & joined, &shortest[1]));
    SHTC_FOR_SET(c, slowed) {
        force->of[c] = shtc_graph_divide(at.graph, force->of[c], inertia.of[c]);
        damping->at[c][c] = shtc_graph_divide(at.graph, damping->at[c][c], inertia.of[c]);
    }
    return shtc_only(shtc_minus(at, flow->force, *force), slowed);
}

shtc_values shtc_damped_change(shtc_point at, const shtc_damped_flow *flow, shtc_node *power) {
    const shtc_node t = flow->duration;
    *power = SHTC_ZERO;
    if (!shtc_damped_components(at.state, flow->set))
        return shtc_times(at, t, flow->force);
    shtc_matrix hessian, damping;
    shtc_values force = flow->force;
    const shtc_set involved = local_hessian(at, flow->set, flow->q, &hessian);
    shtc_damping_at(at, flow->set, &damping);
    const shtc_values removed = slow_conductors(at, flow, &force, &damping);
    const quotients of = divide(at, &hessian, &damping, t,
                                shtc_minus(at, force, shtc_product(at, &damping, flow->p)));
    shtc_values change = shtc_times(at, t, numerator(at, &of, 1, 1.0 / 10, 1.0 / 60));
    const shtc_values mean = shtc_plus(
        at, flow->p,
        shtc_times(at, t, shtc_product(at, &hessian, numerator(at, &of, 0.5, 2.0 / 15, 1.0 / 60))));

    /* The mean of p . R p exceeds that of the means by change . A (psi - phi/2) (F - R p). */
    const shtc_node heating = shtc_graph_add(
        at.graph, shtc_inner(at, mean, shtc_plus(at, shtc_product(at, &damping, mean), removed)),
        shtc_inner(at, change,
                   shtc_product(at, &hessian, numerator(at, &of, 0, 1.0 / 12, 1.0 / 120))));
    *power = shtc_sweep_owned(at.sweep, SHTC_CELLS, shtc_graph_scale(at.graph, -1, heating));
    SHTC_FOR_SET(c, involved) {
        change.of[c] = shtc_sweep_owned(at.sweep, SHTC_CELLS, change.of[c]);
    }
    return change;
}
