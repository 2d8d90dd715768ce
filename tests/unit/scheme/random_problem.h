/* A random system with a method, a domain and sources, all from one number. */
#ifndef SHTC_TESTS_SCHEME_RANDOM_PROBLEM_H
#define SHTC_TESTS_SCHEME_RANDOM_PROBLEM_H

#include "random_system.h"
#include "setting.h"

typedef struct {
    int number;
    random_system text;
    shtc_problem problem;
    shtc_formula *sources[2];
} random_problem;

/* The last axis has room for three ranks. */
static inline shtc_domain random_domain(uint64_t *seed, int order) {
    shtc_domain domain = {1 + random_below(seed, 3), {1, 1, 1}, .pml_cells = 2};
    const int kinds = 1 + random_below(seed, 3);
    for (int axis = 0; axis < domain.dimension; axis++) {
        shtc_boundary *sides = domain.boundary[axis];
        const bool is_last = axis == domain.dimension - 1;
        sides[0] = (shtc_boundary)random_below(seed, kinds);
        sides[1] = sides[0] ? (shtc_boundary)(1 + random_below(seed, kinds - 1)) : SHTC_PERIODIC;
        domain.cells[axis] = (is_last    ? 3 * order / 2 + 2
                              : sides[0] ? 5
                                         : 2) +
                             random_below(seed, domain.dimension == 3 ? 2 : 20);
        domain.upper[axis] = 1 + 0.2 * axis;
    }
    domain.pml_cells *= shtc_domain_has(&domain, SHTC_PML);
    return domain;
}

static inline shtc_method random_method(uint64_t *seed, bool is_simm) {
    shtc_method method = {is_simm ? SHTC_SIMM : SHTC_HTC, 2 + 2 * random_below(seed, 4),
                          .cfl = 0.3};
    method.time_order = is_simm ? (random_below(seed, 5) ? 2 : 4) : 2 + random_below(seed, 7);
    method.relaxation = !is_simm;
    if (!is_simm && method.time_order == 2)
        method.cfl = 0.2; /* its limit is near 0.3 */
    if (is_simm && method.time_order == 2 && random_below(seed, 2))
        method.cfl = random_below(seed, 2) ? 3 : 12; /* not predicted, and perhaps by FFT */
    return method;
}

/* Even numbers use SIMM, and odd ones relaxed HTC. */
static inline void make_random_problem(random_problem *made, int number, int components) {
    uint64_t seed = 1000003 * (uint64_t)number;
    *made = (random_problem){number, .problem.excited = SHTC_EVERY_COMPONENT};
    make_random_system(&made->text, seed + 1, components, number % 2 == 0);
    shtc_problem *problem = &made->problem;
    problem->system = made->text.system;
    problem->method = random_method(&seed, number % 2 == 0);
    problem->domain = random_domain(&seed, problem->method.order);
    if (number % 4 == 1 && problem->method.order == 2 && problem->domain.pml_cells == 0)
        problem->method.flux = SHTC_ABGRALL_FLUX;
    for (int s = random_below(&seed, 3) - 1; s >= 0; s--) {
        const char *text =
            ONE_OF(&seed, "exp(-90*(x - 0.5)^2)*cos(t)", "(x < 0.3)*(1 + t)", "sin(x + y - 3*t)");
        shtc_error error;
        assert_succeeds(shtc_formula_create(text,
                                            &(shtc_scope){.has_position = true, .has_time = true},
                                            &made->sources[s], &error),
                        error);
        problem->sources[random_below(&seed, components)] = made->sources[s];
    }
}

static inline void free_random_problem(random_problem *made) {
    shtc_formula_destroy(made->sources[0]);
    shtc_formula_destroy(made->sources[1]);
    free_random_system(&made->text);
}

static inline void excite(const shtc_state *state, shtc_set components) {
    SHTC_FOR_SET(c, components & shtc_set_of(0, state->system->component_count)) {
        const int b = shtc_state_block_of(state, c);
        set_noise(&state->q[b], c - state->block[b]->first, (uint64_t)c, 0, 0.3);
    }
}

/* With noise in the materials, and in the components of `noisy`. */
static inline setting start_problem(const random_problem *made, shtc_set noisy) {
    const setting one = open_setting(made->problem, made->text.energy.data, made->text.scope);
    const shtc_state *state = one.state;
    for (int b = 0; b < state->block_count; b++)
        for (int m = 0; m < state->block[b]->material_count; m++)
            if (state->block[b]->materials[m].definition >= 0)
                set_noise(&state->materials[b], m,
                          100 + (uint64_t)state->block[b]->materials[m].definition, 1.5, 0.5);
    excite(state, noisy);
    shtc_error error;
    if (shtc_solver_start(one.solver, &(shtc_fault){0}, &error) != SHTC_OK)
        fail_msg("problem %d: %s", made->number, error.message);
    return one;
}

static inline void take_steps(const random_problem *made, const setting *one, int count) {
    shtc_step_report report;
    shtc_error error;
    for (int n = 0; n < count; n++)
        if (shtc_solver_step(one->solver, INFINITY, &report, &error) != SHTC_OK)
            fail_msg("problem %d: %s", made->number, error.message);
}

#endif
