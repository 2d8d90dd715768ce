/* The algebra behind conservation, on seeded random fields, for HTC and SIMM with every named
 * wave system, dimension, order and boundary. */
#include "analysis/diagnostics.h"
#include "named_system.h"
#include "scheme/simm/quadrature.h"
#include "setting.h"

static const struct {
    const char *name, *energy;
    int involutions;
} systems[] = {{"acoustics", "polytropic", 1},
               {"maxwell", "cubic", 2},
               {"maxwell-glm", "quartic", 0},
               {"elasticity", "m^2 + e^2 + e11^6", 0}};

enum { SETTING_COUNT = 4 * 2 * 3 * 4 * 2 };

static setting numbered_setting(int number) {
    const int system = number % 4, dimension = 1 + number / 8 % 3,
              order = 2 + 2 * (number / 24 % 4);
    const bool staggered = number / 4 % 2, walled = number / 96;
    shtc_problem problem = {.system = named_system(systems[system].name),
                            .domain = {.dimension = dimension, .cells = {1, 1, 1}},
                            .method = {staggered ? SHTC_SIMM : SHTC_HTC, order, 2, .dt = 1e-4},
                            .excited = SHTC_EVERY_COMPONENT};
    for (int axis = 0; axis < dimension; axis++) {
        shtc_domain *domain = &problem.domain;
        domain->cells[axis] = axis == dimension - 1 ? 13 : walled ? 5 + axis : 3 + axis;
        domain->upper[axis] = domain->cells[axis] * (1 + 0.3 * axis);
        domain->boundary[axis][0] = domain->boundary[axis][1] = walled ? SHTC_WALL : SHTC_PERIODIC;
    }
    shtc_parameter parameters[] = {{"gamma", 1.4, false}, {"a", 0.1, false}};
    return open_setting(problem, systems[system].energy,
                        (shtc_scope){parameters, .parameter_count = 2});
}

/* The weight of the value so many points along `axis` from the result, in a derivative along
 * `along`. Staggered, the result lies between the points 0 and 1. */
static double weight_of(const shtc_stencil *stencil, int along, int axis, int offset) {
    if (axis >= stencil->dimension || (!stencil->staggered && axis != along))
        return offset == 0;
    const int pair = offset > 0 ? offset - 1 : -offset - !stencil->staggered;
    if (pair < 0 || pair >= stencil->reach)
        return 0;
    if (axis != along)
        return stencil->interpolation[pair];
    return (offset > 0 ? 1 : -1) * stencil->difference[pair] * stencil->inverse_spacing[axis];
}

static double plain_term(const shtc_state *state, const shtc_term *term, const int index[3]) {
    const shtc_stencil *stencil = &state->stencil;
    const shtc_place from = shtc_state_place_of(state, term->column);
    shtc_box reach = {{0}, {1, 1, 1}};
    for (int axis = 0; axis < stencil->dimension; axis++)
        if (stencil->staggered || axis == term->axis) {
            reach.start[axis] = stencil->staggered - stencil->reach;
            reach.size[axis] = 2 * stencil->reach + !stencil->staggered;
        }
    double sum = 0;
    FOR_POINTS(offset, reach) {
        double weight = term->coefficient;
        int source[3];
        for (int axis = 0; axis < 3; axis++) {
            weight *= weight_of(stencil, term->axis, axis, offset[axis]);
            source[axis] = index[axis] + offset[axis] -
                           (stencil->staggered && from == SHTC_CELLS && axis < stencil->dimension);
        }
        sum += weight * continued_noise(&state->grid->domain, from, state->odd[term->column],
                                        (uint64_t)term->column, source);
    }
    return term->axis < stencil->dimension ? sum : 0;
}

/* At every seventh point, since a plain stencil has up to 512. */
static void check_rows(const shtc_state *state) {
    const shtc_operator *k = &state->system->derivatives;
    for (int c = 0; c < state->system->component_count; c++) {
        double *image = component_of(state, c);
        int point = -1;
        FOR_POINTS(index, state->grid->owned[shtc_state_place_of(state, c)]) {
            if (++point % 7 != c % 7)
                continue;
            double expected = 0;
            for (int t = 0; t < k->term_count; t++)
                expected += k->terms[t].row == c ? plain_term(state, &k->terms[t], index) : 0;
            assert_close(image[point], expected, 1e-14);
        }
        free(image);
    }
}

/* div curl and curl grad vanish, on the image of K that the state holds. */
static void check_involutions(const shtc_state *state, int involution_count) {
    shtc_involution involutions[SHTC_MAX_INVOLUTIONS];
    assert_int_equal(shtc_measure_involutions(state, involutions), involution_count);
    for (int i = 0; i < involution_count; i++)
        assert_close(involutions[i].norm / involutions[i].scale, 0, 2e-15);
    for (int b = 0; b < state->block_count; b++)
        randomise(&state->q[b], 100, 0, 1);
    assert_int_equal(shtc_measure_involutions(state, involutions), involution_count);
    for (int i = 0; i < involution_count; i++)
        assert_true(involutions[i].norm > 0.1 * involutions[i].scale);
}

static void choose_rule(const shtc_state *state, shtc_place place, const shtc_field *increments,
                        shtc_quadrature *quadrature) {
    static shtc_inventory inventory;
    shtc_error error;
    bool raised = false;
    inventory.record_count = 0;
    shtc_quadrature_declare(quadrature, state, place, &inventory);
    shtc_quadrature_refresh(quadrature);
    const shtc_point at = shtc_point_of(state, "Comparison", SHTC_SELDOM);
    shtc_quadrature_describe_comparison(at, quadrature,
                                        shtc_load(at, increments, SHTC_EVERY_COMPONENT));
    assert_succeeds(shtc_backend_finish(state->backend, &error), error);
    assert_succeeds(shtc_quadrature_verify(quadrature, &raised, &error), error);
    assert_int_equal(raised, state->block[place]->degree == SHTC_NOT_POLYNOMIAL);
}

/* Returns p~ . d for a random increment d, which it then adds to the state. */
static double move_randomly(const shtc_state *state) {
    const shtc_set all = SHTC_EVERY_COMPONENT;
    shtc_quadrature quadratures[2] = {0};
    shtc_field increments[2], averages[2];
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        increments[place] = field_on(state->grid, place, SHTC_PLAIN, state->block[place]->size);
        averages[place] = field_on(state->grid, place, SHTC_PLAIN, state->block[place]->size);
        randomise(&increments[place], 200, 0, 0.5);
    }
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        choose_rule(state, place, increments, &quadratures[place]);
    shtc_sum work = {0};
    const shtc_point at = shtc_point_of(state, "Move", SHTC_SELDOM);
    const shtc_values d = shtc_load(at, increments, all);
    shtc_quadrature_average(at, quadratures, all, d, increments, averages);
    shtc_sweep_pass(at.sweep, NULL, NULL);
    shtc_sweep_sum_exactly(at.sweep, &work,
                           shtc_weighed_inner(at, shtc_load(at, averages, all), d));
    shtc_save(at, state->q, all, shtc_plus(at, shtc_load_state(at), d));
    finish_and_run(at);
    shtc_team_merge(&state->grid->team, &work, 1);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        shtc_field_destroy(&increments[place]);
        shtc_field_destroy(&averages[place]);
    }
    return shtc_sum_value(&work) * shtc_domain_cell_volume(&state->grid->domain);
}

static void check_chain_rule(const shtc_state *state) {
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        randomise(&state->q[place], 300, 2 * place, 1);
        shtc_field_pad(&state->q[place]);
    }
    const double before = shtc_state_energy(state), work = move_randomly(state);
    assert_close(shtc_state_energy(state) - before, work, 1e-15 * before);
}

static void check_ownership(const shtc_grid *grid) {
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        const shtc_box box =
            shtc_partition_box(&grid->partition, &grid->domain, place, grid->team.rank);
        assert_memory_equal(&box, &grid->owned[place], sizeof box);
    }
}

/* A solver takes longer to make than to check, so each meets all the checks. Several ranks take
 * every fifth setting, which still has each value of each choice, or with SHTC_SLOW all. */
static void the_identities_hold(void **unused) {
    (void)unused;
    const int stride = world_size > 1 && !getenv("SHTC_SLOW") ? 5 : 1;
    for (int number = 0; number < SETTING_COUNT; number += stride) {
        const setting one = numbered_setting(number);
        check_ownership(one.state->grid);
        assert_k_is_skew(one.state);
        check_rows(one.state);
        check_involutions(one.state, systems[number % 4].involutions);
        if (one.state->stencil.staggered)
            check_chain_rule(one.state);
        close_setting(&one);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_identities_hold)};
    return RUN_WITH_PETSC(tests, argc, argv);
}
