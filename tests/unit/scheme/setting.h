/* A solver with its energy, and the operator K of its scheme applied to seeded duals. */
#ifndef SHTC_TESTS_SCHEME_SETTING_H
#define SHTC_TESTS_SCHEME_SETTING_H

#include "grid/points.h"
#include "scheme/point.h"
#include "scheme/solver.h"

typedef struct {
    shtc_energy *energy;
    shtc_solver *solver;
    shtc_state *state;
} setting;

static inline setting open_setting(shtc_problem problem, const char *energy, shtc_scope scope) {
    const shtc_energy_spec spec = {problem.system, energy, scope,
                                   shtc_method_arrangement(&problem.method),
                                   .dimension = problem.domain.dimension};
    setting made = {0};
    shtc_error error;
    assert_succeeds(shtc_energy_create(&spec, &made.energy, &error), error);
    problem.energy = made.energy;
    assert_succeeds(shtc_solver_create(PETSC_COMM_WORLD, &problem, &made.solver, &error), error);
    made.state = shtc_solver_state(made.solver);
    return made;
}

static inline void close_setting(const setting *one) {
    shtc_solver_destroy(one->solver);
    shtc_energy_destroy(one->energy);
}

/* Of a sweep that a test has just described. */
static inline void finish_and_run(shtc_point at) {
    shtc_error error;
    assert_succeeds(shtc_backend_finish(at.state->backend, &error), error);
    shtc_sweep_run(at.sweep, at.state->grid);
}

static inline double *component_of(const shtc_state *state, int component) {
    const int b = shtc_state_block_of(state, component);
    return values_of(&state->q[b], component - state->block[b]->first,
                     &state->grid->owned[state->block[b]->place]);
}

/* Sets q = K p, where dual c is the noise of seed c. Gives p . K p and the sum of its terms' sizes.
 */
static inline void apply_k_to_noise(const shtc_state *state, double sums[2]) {
    const shtc_set all = SHTC_EVERY_COMPONENT;
    shtc_field duals[2];
    shtc_error error;
    for (int b = 0; b < state->block_count; b++) {
        const shtc_block *block = state->block[b];
        const shtc_halo_shape shape =
            shtc_halo_of_duals(state, shtc_state_block_set(state, b), block->place);
        duals[b] = field_on(state->grid, block->place, SHTC_HALOED, block->size);
        assert_succeeds(shtc_halo_create(&duals[b], &shape, &duals[b].halo, &error), error);
        randomise(&state->q[b], (uint64_t)block->first, 0, 1);
    }
    shtc_point at = shtc_point_of(state, "Noise", SHTC_SELDOM);
    shtc_save(at, duals, all, shtc_load_state(at));
    finish_and_run(at);

    at = shtc_point_of(state, "K", SHTC_SELDOM);
    const shtc_values p = shtc_load(at, duals, all);
    const shtc_values image =
        shtc_plus(at, shtc_derivative_terms(at, p, all), shtc_skew_terms(at, p, all));
    shtc_save(at, state->q, all, image);
    shtc_sweep_sum(at.sweep, &sums[0], shtc_weighed_inner(at, p, image));
    SHTC_FOR_SET(c, state->live) {
        shtc_sweep_sum(at.sweep, &sums[1],
                       shtc_graph_call(at.graph, SHTC_OP_ABS,
                                       shtc_graph_multiply(at.graph, p.of[c], image.of[c])));
    }
    sums[0] = sums[1] = 0;
    finish_and_run(at);
    shtc_team_add(&state->grid->team, sums, 2);
    for (int b = 0; b < state->block_count; b++) {
        shtc_halo_destroy(duals[b].halo);
        shtc_field_destroy(&duals[b]);
    }
}

static inline void assert_k_is_skew(const shtc_state *state) {
    double sums[2];
    apply_k_to_noise(state, sums);
    assert_true(sums[1] > 1);
    assert_close(sums[0], 0, 1e-15 * sums[1]);
}

#endif
