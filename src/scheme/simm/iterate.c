#include "scheme/simm/iterate.h"

#define A SHTC_HALF_A
#define B SHTC_HALF_B

/* dp~/dd is the integral of s * Hessian(q + s d), for which one point at 2/3 is exact to second
 * order. The iteration is then Newton's method for all practical purposes. */
static const double HESSIAN_POINT = 2.0 / 3;

static shtc_point begin(const shtc_iterate *iterate, const char *name) {
    return shtc_point_of(&iterate->halves.dynamics->state, name, SHTC_EVERY_STEP);
}

static const shtc_field *increment_of(const shtc_iterate *iterate, shtc_half half) {
    return half == A ? iterate->increment_a : shtc_predictor_vacancy(&iterate->predictor);
}

static shtc_values increment(shtc_point at, const shtc_iterate *iterate, shtc_half half) {
    return shtc_load(at, increment_of(iterate, half), iterate->halves.set[half]);
}

shtc_values shtc_iterate_increment(shtc_point at, const shtc_iterate *iterate) {
    return shtc_plus(at, increment(at, iterate, A), increment(at, iterate, B));
}

static shtc_values averages(shtc_point at, const shtc_iterate *iterate) {
    return shtc_plus(at, shtc_load(at, iterate->averages[A], iterate->halves.set[A]),
                     shtc_load(at, iterate->averages[B], iterate->halves.set[B]));
}

static shtc_set linear_part(const shtc_state *state) {
    return (state->block[0]->degree == 2 ? shtc_state_block_set(state, 0) : 0) |
           (state->block[1]->degree == 2 ? shtc_state_block_set(state, 1) : 0);
}

/* Rounding perturbs the state by about eps |q|, and the duals by about eps |p|. In the energy norm
 * the squares of these sizes are about |p q| and p^2 / stiffness. */
static shtc_node size_squared(shtc_point at, const shtc_iterate *iterate, shtc_half half) {
    const double *stiffness = iterate->halves.dynamics->bounds.stiffness;
    shtc_values q = shtc_load_state(at),
                p = shtc_only(averages(at, iterate), iterate->halves.set[half]);
    SHTC_FOR_SET(c, iterate->halves.set[half] & at.state->live) {
        p.of[c] = shtc_graph_call(at.graph, SHTC_OP_ABS, p.of[c]);
        const shtc_node by_dual = shtc_graph_divide(
            at.graph, p.of[c],
            shtc_sweep_scalar(at.sweep, &stiffness[at.state->system->components[c].field]));
        q.of[c] =
            shtc_graph_apply(at.graph, SHTC_OP_MAX, shtc_graph_call(at.graph, SHTC_OP_ABS, q.of[c]),
                             by_dual, SHTC_ZERO);
    }
    return shtc_weighed_inner(at, p, q);
}

/* Makes d the increment of a half, with its p~ and, if they are renewed, its Hessians. */
static shtc_sweep *move(shtc_point at, shtc_iterate *iterate, shtc_half half, shtc_values d) {
    const shtc_set set = iterate->halves.set[half];
    shtc_save(at, increment_of(iterate, half), set, d);
    shtc_quadrature_average(at, iterate->quadrature, set, d, increment_of(iterate, half),
                            iterate->averages[half]);
    shtc_sweep_pass(at.sweep, NULL, &iterate->renewals);
    const shtc_values way =
        shtc_times(at, shtc_graph_number(at.graph, HESSIAN_POINT), increment(at, iterate, half));
    shtc_hessians_save(at, &iterate->linear.schur.hessians, set & ~linear_part(at.state),
                       shtc_plus(at, shtc_load_state(at), way));
    shtc_sweep_sum(at.sweep, &iterate->norms.state, size_squared(at, iterate, half));
    return at.sweep;
}

static shtc_node advance_memory(shtc_layer_point in, const void *context) {
    const shtc_iterate *iterate = context;
    const shtc_node psi = shtc_layer_read(in, in.absorber->memory);
    const shtc_node mean = shtc_mean_memory(in, &iterate->halves, averages(in.at, iterate), psi);
    shtc_layer_store(in, iterate->next_memory,
                     shtc_graph_subtract(in.at.graph, shtc_graph_scale(in.at.graph, 2, mean), psi));
    return mean;
}

static shtc_values lag_of(shtc_point at, const shtc_iterate *iterate, shtc_set set) {
    shtc_matrix hessian;
    shtc_hessian_at(at, shtc_load_state(at), set & at.state->system->conducting, &hessian);
    return shtc_lag(at, &iterate->halves, set,
                    shtc_product(at, &hessian, shtc_iterate_increment(at, iterate)));
}

/* dt (S - (K + R) p~) in one half, less the lag of a conductor */
static shtc_values flux(shtc_point at, const shtc_iterate *iterate, shtc_half half) {
    const shtc_dynamics *dynamics = iterate->halves.dynamics;
    const shtc_set rows = iterate->halves.set[half];
    const shtc_values p = averages(at, iterate);
    shtc_values forcing = {0};
    shtc_sources_describe(&dynamics->sources, at, rows, &forcing, NULL);
    shtc_absorber_describe(&dynamics->absorber, at, rows, advance_memory, iterate, &forcing, NULL,
                           NULL);
    const shtc_values local =
        shtc_plus(at, shtc_skew_terms(at, p, rows), shtc_damping_terms(at, p, rows));
    const shtc_values rate =
        shtc_minus(at, forcing, shtc_plus(at, shtc_derivative_terms(at, p, rows), local));
    return shtc_minus(at, shtc_times(at, shtc_step_of(at, &iterate->halves, 1), rate),
                      lag_of(at, iterate, rows));
}

/* -r of one half, whose square r . E r joins the norm */
static shtc_values shortfall(shtc_point at, shtc_iterate *iterate, shtc_half half) {
    const shtc_values lack = shtc_minus(at, flux(at, iterate, half), increment(at, iterate, half));
    shtc_sweep_sum(
        at.sweep, &iterate->norms.residual,
        shtc_inner(at, lack, shtc_stiffened(at, &iterate->linear.schur.hessians, half, lack)));
    return lack;
}

static void describe_small_step(shtc_iterate *iterate) {
    const shtc_linear *linear = &iterate->linear;
    const shtc_schur *schur = &linear->schur;

    shtc_point at = begin(iterate, "SIMMPredictB");
    iterate->move_b[SHTC_PREDICT] =
        move(at, iterate, B, shtc_predictor_guess(at, &iterate->predictor));

    /* d_b += Eb^-1 dp */
    at = begin(iterate, "SIMMCorrectB");
    const shtc_values change = shtc_softened(
        at, &schur->hessians, B, shtc_load_joined(at, &linear->solution, schur->unknowns));
    iterate->move_b[SHTC_CORRECT] =
        move(at, iterate, B, shtc_plus(at, increment(at, iterate, B), change));

    at = begin(iterate, "SIMMFluxA");
    iterate->flux_a = move(at, iterate, A, flux(at, iterate, A));

    at = begin(iterate, "SIMMResidualB");
    shtc_schur_save(at, schur, &linear->rhs,
                    shtc_weighed(at, &iterate->halves, shortfall(at, iterate, B)));
    iterate->residual_b = at.sweep;
}

static void describe_large_step(shtc_iterate *iterate) {
    const shtc_halves *halves = &iterate->halves;
    const shtc_linear *linear = &iterate->linear;
    const shtc_schur *schur = &linear->schur;

    iterate->move_a[SHTC_PREDICT] =
        move(begin(iterate, "SIMMPredictA"), iterate, A, (shtc_values){0});

    shtc_point at = begin(iterate, "SIMMResidualA");
    shortfall(at, iterate, A);
    iterate->residual_a = at.sweep;

    /* d_a -= Ea^-1 A r_a, and then t = -A r_a, which takes the room of p~ */
    at = begin(iterate, "SIMMLoadA");
    const shtc_values change = shtc_relieved(
        at, &schur->hessians, A, shtc_minus(at, flux(at, iterate, A), increment(at, iterate, A)));
    shtc_values kept = {0};
    SHTC_FOR_SET(c, halves->set[A]) {
        shtc_sweep_add_to(at.sweep, &kept.of[c], change.of[c]);
    }
    shtc_save(at, iterate->increment_a, halves->set[A],
              shtc_plus(at, increment(at, iterate, A), change));
    shtc_sweep_pass(at.sweep, NULL, NULL);
    shtc_save(at, schur->trial[A], halves->set[A], shtc_stiffened(at, &schur->hessians, A, kept));
    iterate->load_a = at.sweep;

    /* rhs += W dt/2 C^T t */
    at = begin(iterate, "SIMMLoadB");
    const shtc_values load =
        shtc_times(at, shtc_step_of(at, halves, 0.5), shtc_schur_coupling(at, schur, B));
    shtc_schur_save(at, schur, &linear->rhs,
                    shtc_minus(at, shtc_load_joined(at, &linear->rhs, schur->unknowns),
                               shtc_weighed(at, halves, load)));
    iterate->load_b = at.sweep;

    /* d_a -= Ea^-1 A dt/2 C dp */
    at = begin(iterate, "SIMMCorrectA");
    const shtc_values driven =
        shtc_times(at, shtc_step_of(at, halves, 0.5), shtc_schur_coupling(at, schur, A));
    iterate->move_a[SHTC_CORRECT] = move(
        at, iterate, A,
        shtc_minus(at, increment(at, iterate, A), shtc_relieved(at, &schur->hessians, A, driven)));
}

static shtc_node recall_memory(shtc_layer_point in, const void *context) {
    const shtc_iterate *iterate = context;
    const shtc_node sum = shtc_graph_add(in.at.graph, shtc_layer_read(in, in.absorber->memory),
                                         shtc_layer_read(in, iterate->next_memory));
    return shtc_graph_scale(in.at.graph, 0.5, sum);
}

/* The energy changes by p~ . d, of which K's part is zero: the rest is booked. */
static shtc_sweep *describe_acceptance(shtc_iterate *iterate) {
    const shtc_point at = begin(iterate, "SIMMAccept");
    const shtc_halves *halves = &iterate->halves;
    const shtc_set all = SHTC_EVERY_COMPONENT;
    shtc_dynamics *dynamics = halves->dynamics;
    const shtc_booking booking = {&dynamics->ledger, averages(at, iterate),
                                  shtc_step_of(at, halves, 1), .is_first = true, .is_last = true};
    shtc_sources_describe(&dynamics->sources, at, all, NULL, &booking);
    shtc_absorber_describe(&dynamics->absorber, at, all, recall_memory, iterate, NULL, &booking,
                           NULL);
    const shtc_values lag_rate = shtc_times(
        at, shtc_graph_divide(at.graph, SHTC_ONE, booking.duration), lag_of(at, iterate, all));
    shtc_book(at, &booking, SHTC_DAMPING_WORK, NULL, 0,
              shtc_minus(at, (shtc_values){0},
                         shtc_plus(at, shtc_damping_terms(at, booking.duals, all), lag_rate)));

    const shtc_values lack = shtc_unweighed(
        at, halves, shtc_load_joined(at, &iterate->linear.rhs, iterate->linear.schur.unknowns));
    const shtc_values d = shtc_plus(at, shtc_iterate_increment(at, iterate), lack);
    const shtc_values q = shtc_plus(at, shtc_load_state(at), d);
    shtc_save(at, increment_of(iterate, B), halves->set[B], d);
    shtc_save(at, at.state->q, all, q);
    shtc_bounds_describe(at, q, SHTC_CHANGING_BOUNDS, &dynamics->next_bounds);
    return at.sweep;
}

static void describe(void *context) {
    shtc_iterate *iterate = context;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        const shtc_point at = begin(iterate, "SIMMQuadrature");
        shtc_quadrature_describe_comparison(at, &iterate->quadrature[place],
                                            shtc_iterate_increment(at, iterate));
    }
    describe_small_step(iterate);
    describe_large_step(iterate);
    iterate->accept = describe_acceptance(iterate);
}

shtc_status shtc_iterate_declare(shtc_iterate *iterate, shtc_dynamics *dynamics,
                                 const shtc_domain *domain, int history, shtc_inventory *inventory,
                                 shtc_error *error) {
    const shtc_state *state = &dynamics->state;
    const shtc_halves *halves = &iterate->halves;
    iterate->halves = shtc_halves_of(dynamics, domain);
    shtc_halves_declare_duals(halves, iterate->averages, "path average", inventory);
    shtc_absorber_declare_like_memory(&dynamics->absorber, iterate->next_memory,
                                      "next layer memory", inventory);
    shtc_inventory_parts(inventory, state, iterate->increment_a, "increment of a", halves->set[A]);
    shtc_predictor_declare(&iterate->predictor, state, halves->set[B], history, inventory);
    SHTC_TRY(shtc_linear_declare(&iterate->linear, halves, inventory, error));
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        shtc_quadrature_declare(&iterate->quadrature[place], state, place, inventory);
    shtc_describe_within_and_without(&dynamics->state, describe, iterate);
    const shtc_point at = shtc_point_of(state, "SIMMHessians", SHTC_SELDOM);
    shtc_hessians_save(at, &iterate->linear.schur.hessians, linear_part(state),
                       shtc_load_state(at));
    iterate->linear_hessians = at.sweep;
    return SHTC_OK;
}

static void run(const shtc_iterate *iterate, shtc_sweep *sweep) {
    shtc_sweep_run(sweep, iterate->halves.dynamics->state.grid);
}

void shtc_iterate_refresh(shtc_iterate *iterate) {
    shtc_quadrature_refresh(&iterate->quadrature[SHTC_CELLS]);
    shtc_quadrature_refresh(&iterate->quadrature[SHTC_VERTICES]);
    run(iterate, iterate->linear_hessians);
}

void shtc_iterate_evaluate(shtc_iterate *iterate, shtc_move move, bool renew_hessians) {
    const double known_state = iterate->norms.state;
    iterate->norms = (shtc_norms){0};
    iterate->renewals = renew_hessians;
    iterate->linear.stale = iterate->linear.stale || renew_hessians;
    if (!iterate->eliminates_a && move == SHTC_CORRECT)
        shtc_schur_spread(&iterate->linear.schur, &iterate->linear.solution);
    if (!iterate->eliminates_a)
        run(iterate, iterate->move_a[move]);
    run(iterate, iterate->move_b[move]);
    run(iterate, iterate->eliminates_a ? iterate->flux_a : iterate->residual_a);
    run(iterate, iterate->residual_b);
    shtc_team_add(&iterate->halves.dynamics->state.grid->team, (double *)&iterate->norms, 2);
    iterate->norms.state = renew_hessians ? iterate->norms.state : known_state;
}

shtc_status shtc_iterate_solve(shtc_iterate *iterate, double tolerance, int *iterations,
                               shtc_error *error) {
    if (!iterate->eliminates_a) {
        run(iterate, iterate->load_a);
        run(iterate, iterate->load_b);
    }
    return shtc_linear_solve(&iterate->linear, tolerance, iterations, error);
}

void shtc_iterate_accept(shtc_iterate *iterate) {
    shtc_dynamics *dynamics = iterate->halves.dynamics;
    iterate->renewals = 0;
    if (!iterate->eliminates_a)
        run(iterate, iterate->flux_a);
    shtc_bounds_clear(&dynamics->next_bounds, &dynamics->state, SHTC_CHANGING_BOUNDS);
    run(iterate, iterate->accept);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        shtc_field_swap(&dynamics->absorber.memory[place], &iterate->next_memory[place]);
    shtc_predictor_push(&iterate->predictor, iterate->halves.dt);
}
