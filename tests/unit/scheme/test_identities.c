/* The algebra behind conservation, on seeded random fields, for every system, scheme, dimension,
 * order and boundary. */
#include <petscsys.h>

#include "analysis/diagnostics.h"
#include "base/vector.h"
#include "check.h"
#include "scheme/htc/rates.h"
#include "scheme/simm/quadrature.h"

typedef struct {
    shtc_problem problem;
    shtc_energy *energy;
    shtc_solver *solver;
    shtc_state *state;
    uint64_t seed;
} setting;

enum { SETTING_COUNT = 3 * 2 * 3 * 4 * 2 };

static setting open_setting(int number) {
    static const char *const energies[] = {"polytropic", "cubic", "quartic"};
    const int system = number % 3, dimension = 1 + number / 6 % 3,
              order = 2 + 2 * (number / 18 % 4);
    const bool staggered = number / 3 % 2, walled = number / 72;
    setting made = {.problem = {.system = shtc_system_at(system),
                                .domain = {.dimension = dimension, .cells = {1, 1, 1}},
                                .method = {.name = staggered ? SHTC_SIMM : SHTC_HTC,
                                           .order = order,
                                           .time_order = 2,
                                           .dt = 1e-4}}};
    for (int axis = 0; axis < dimension; axis++) {
        shtc_domain *domain = &made.problem.domain;
        domain->cells[axis] = axis == dimension - 1 ? 13 : walled ? 6 + axis : 3 + axis;
        domain->upper[axis] = domain->cells[axis] * (1 + 0.3 * axis);
        domain->boundary[axis][0] = domain->boundary[axis][1] = walled ? SHTC_WALL : SHTC_PERIODIC;
    }
    shtc_parameter parameters[] = {{"gamma", 1.4, false}, {"a", 0.1, false}};
    const shtc_energy_spec spec = {.system = made.problem.system,
                                   .text = energies[system],
                                   .scope = {.parameters = parameters, .parameter_count = 2},
                                   .staggered = staggered};
    shtc_error error;
    assert_succeeds(shtc_energy_create(&spec, &made.energy, &error), error);
    made.problem.energy = made.energy;
    assert_succeeds(shtc_solver_create(PETSC_COMM_WORLD, &made.problem, &made.solver, &error),
                    error);
    made.state = shtc_solver_state(made.solver);
    made.seed = 1000 * (uint64_t)number + (uint64_t)made.state->grid->team.rank;
    return made;
}

static void for_all_settings(void (*check)(setting *)) {
    for (int number = 0; number < SETTING_COUNT; number++) {
        setting one = open_setting(number);
        check(&one);
        shtc_solver_destroy(one.solver);
        shtc_energy_destroy(one.energy);
    }
}

static void randomise(setting *one, const shtc_field *field, double mean, double amplitude) {
    SHTC_FOR_SPANS(span, field->grid) {
        for (int c = 0; c < field->components; c++)
            for (int i = 0; i < span->count; i++)
                shtc_row(shtc_field_rows(field, span), c)[i] =
                    mean + amplitude * span->mask[field->place][i] * random_value(&one->seed);
    }
}

/* out = K p through the kernels that the schemes step with. */
static void apply_k(const shtc_state *state, int block, const shtc_span *span, shtc_rows out) {
    if (state->stencil.staggered) {
        shtc_state_couple(state, block, (shtc_coupling){.scale = 1}, span, out);
        return;
    }
    shtc_rates rates = shtc_rates_of(&state->stencil, state->system, &state->grid->layout);
    shtc_rates_bind(&rates, &state->scratch[0], span);
    shtc_rates_evaluate(&rates, 0, SHTC_LANES, out);
    shtc_rates_evaluate(&rates, SHTC_LANES, span->count - SHTC_LANES,
                        shtc_rows_at(out, SHTC_LANES));
    shtc_vector_combine(span->count * state->block[0]->size, 1, (const double[]){-1},
                        (const double *const[]){out.base}, out.base);
}

/* Sets q = K p for random p, and returns p . K p and the sum of the sizes of its terms. */
static void apply_to_random_duals(setting *one, double sums[2]) {
    const shtc_state *state = one->state;
    for (int b = 0; b < state->block_count; b++) {
        randomise(one, &state->scratch[b], 0, 1);
        SHTC_FOR_SPANS(span, state->grid) {
            shtc_state_begin_duals(state, b, span);
        }
        shtc_state_finish_duals(state, b);
    }
    sums[0] = sums[1] = 0;
    for (int b = 0; b < state->block_count; b++)
        SHTC_FOR_SPANS(span, state->grid) {
            apply_k(state, b, span, shtc_state_values(state, b, span));
            for (int c = 0; c < state->block[b]->size; c++) {
                const double *p = shtc_row(shtc_field_rows(&state->scratch[b], span), c);
                const double *image = shtc_row(shtc_state_values(state, b, span), c);
                for (int i = 0; i < span->count; i++) {
                    sums[0] += span->weight[state->block[b]->place][i] * p[i] * image[i];
                    sums[1] += fabs(p[i] * image[i]);
                }
            }
        }
    shtc_team_add(&state->grid->team, sums, 2);
}

static void check_rows(setting *one) {
    const shtc_state *state = one->state;
    double sums[2];
    apply_to_random_duals(one, sums);
    SHTC_SPAN_ROWS(expected, 1);
    for (int c = 0; c < state->system->component_count; c++) {
        const int b = shtc_state_block_of(state, c);
        SHTC_FOR_SPANS(span, state->grid) {
            const double *image =
                shtc_row(shtc_state_values(state, b, span), c - state->block[b]->first);
            shtc_state_apply_row(state, b, &state->system->components[c].row, 1, span,
                                 expected.base);
            for (int i = 0; i < span->count; i++)
                assert_close(image[i], expected.base[i], 0);
        }
    }
}

static void check_skewness(setting *one) {
    double sums[2];
    apply_to_random_duals(one, sums);
    assert_true(sums[1] > 1);
    assert_close(sums[0], 0, 1e-15 * sums[1]);
}

static void check_identities(setting *one) {
    double sums[2];
    shtc_involution involutions[SHTC_MAX_INVOLUTIONS];
    apply_to_random_duals(one, sums);
    for (int i = shtc_measure_involutions(one->state, involutions) - 1; i >= 0; i--)
        assert_close(involutions[i].norm / involutions[i].scale, 0, 2e-15);
    for (int b = 0; b < one->state->block_count; b++)
        randomise(one, &one->state->q[b], 0, 1);
    for (int i = shtc_measure_involutions(one->state, involutions) - 1; i >= 0; i--)
        assert_true(involutions[i].norm > 0.1 * involutions[i].scale);
}

/* Returns this rank's p~ . d for a random increment d, which it then adds to the state. */
static double move_randomly(setting *one, shtc_place place) {
    const shtc_state *state = one->state;
    shtc_inventory inventory = {0};
    shtc_quadrature quadrature;
    shtc_field increment;
    shtc_error error;
    bool raised = false;
    assert_succeeds(shtc_field_create(state->grid, place, SHTC_PLAIN, state->block[place]->size,
                                      &increment, &error),
                    error);
    randomise(one, &increment, 0, 0.5);
    shtc_quadrature_declare(&quadrature, state, place, &inventory);
    shtc_quadrature_refresh(&quadrature);
    assert_succeeds(shtc_quadrature_verify(&quadrature, &increment, &raised, &error), error);
    assert_int_equal(raised, state->block[place]->degree == SHTC_NOT_POLYNOMIAL);
    double work = 0;
    SHTC_SPAN_ROWS(average, SHTC_MAX_COMPONENTS);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_path path = shtc_quadrature_path(&quadrature, &increment, span);
        shtc_quadrature_average(&quadrature, span->count, path, average);
        for (int c = 0; c < increment.components; c++) {
            shtc_vector_multiply(span->count, span->weight[place], shtc_row(average, c),
                                 shtc_row(average, c));
            work += shtc_vector_dot(span->count, shtc_row(average, c), shtc_row(path.increment, c));
            shtc_vector_add(span->count, 1, shtc_row(path.increment, c), shtc_row(path.q, c));
        }
    }
    shtc_field_destroy(&increment);
    return work * shtc_domain_cell_volume(&state->grid->domain);
}

static void check_chain_rule(setting *one) {
    if (one->state->block_count == 1)
        return;
    randomise(one, &one->state->q[SHTC_CELLS], 0, 1);
    randomise(one, &one->state->q[SHTC_VERTICES], 2, 1);
    const double before = shtc_state_energy(one->state);
    double work = move_randomly(one, SHTC_CELLS) + move_randomly(one, SHTC_VERTICES);
    shtc_team_add(&one->state->grid->team, &work, 1);
    assert_close(shtc_state_energy(one->state) - before, work, 1e-15 * before);
}

static void check_ownership(setting *one) {
    const shtc_grid *grid = one->state->grid;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        const shtc_box box =
            shtc_partition_box(&grid->partition, &grid->domain, place, grid->team.rank);
        assert_memory_equal(&box, &grid->owned[place], sizeof box);
    }
}

static void k_is_skew(void **state) {
    (void)state;
    for_all_settings(check_skewness);
}

static void whole_system_kernels_equal_the_rows_of_k(void **state) {
    (void)state;
    for_all_settings(check_rows);
}

static void div_curl_and_curl_grad_vanish(void **state) {
    (void)state;
    for_all_settings(check_identities);
}

static void path_averages_obey_the_chain_rule(void **state) {
    (void)state;
    for_all_settings(check_chain_rule);
}

static void the_dmda_divides_as_forecast(void **state) {
    (void)state;
    for_all_settings(check_ownership);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(k_is_skew),
                                       cmocka_unit_test(whole_system_kernels_equal_the_rows_of_k),
                                       cmocka_unit_test(div_curl_and_curl_grad_vanish),
                                       cmocka_unit_test(path_averages_obey_the_chain_rule),
                                       cmocka_unit_test(the_dmda_divides_as_forecast)};
    if (PetscInitialize(&argc, &argv, NULL, NULL) != 0)
        return 1;
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    return PetscFinalize() != 0 || failed;
}
