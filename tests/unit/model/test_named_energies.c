#include "fixture.h"

static double squares(const double *q, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += q[i] * q[i];
    return sum;
}

static double kerr_part(const double *D) {
    const double length = sqrt(squares(D, 3));
    double E = 0;
    for (int i = 0; i < 20; i++)
        E -= ((EPSILON + CHI3 * E * E) * E - length) / (EPSILON + 3 * CHI3 * E * E);
    return EPSILON * E * E / 2 + 3 * CHI3 * pow(E, 4) / 4;
}

static double electromagnetic(const char *name, const double *B, const double *D, double cleaning) {
    const double B2 = squares(B, 3), D2 = squares(D, 3);
    if (strcmp(name, "cubic") == 0)
        return (1 + A * B[0]) * B2 + (1 + A * D[0]) * D2;
    if (strcmp(name, "quartic") == 0)
        return (B2 + D2 + cleaning) / 2 + pow(B2 - B[1] * B[1], 2) / 8 +
               pow(D2 - D[1] * D[1], 2) / 8;
    return B2 / (2 * MU) + CH * CH * cleaning / 2 +
           (strcmp(name, "kerr") == 0 ? kerr_part(D) : D2 / (2 * EPSILON));
}

static double gas_pressure(const double *q) {
    return pow(q[0], GAMMA) * exp(q[4] / (CV * q[0]));
}

static double elastic(const double *m, const double *e) {
    const double trace = e[0] + e[1] + e[2];
    return squares(m, 3) / (2 * DENSITY) + LAMBDA * trace * trace / 2 +
           MU * (squares(e, 3) + 2 * squares(e + 3, 3));
}

static double written_out(const shtc_named_energy *named, const double *q) {
    if (strcmp(named->system, "elasticity") == 0)
        return elastic(q, q + 3);
    if (strcmp(named->system, "maxwell") == 0)
        return electromagnetic(named->name, q, q + 3, 0);
    if (strcmp(named->system, "maxwell-glm") == 0)
        return electromagnetic(named->name, q, q + 4, q[3] * q[3] + q[7] * q[7]);
    if (strcmp(named->name, "ideal-gas") == 0)
        return squares(q + 1, 3) / (2 * q[0]) + gas_pressure(q) / (GAMMA - 1);
    if (strcmp(named->name, "polytropic") == 0)
        return squares(q, 3) / 2 + pow(q[3], GAMMA + 1) / (GAMMA * (GAMMA + 1));
    if (strcmp(named->name, "liquid") == 0)
        return squares(q, 3) / (2 * DENSITY) +
               DENSITY * C * C * (q[3] * q[3] / 2 + BETA * pow(q[3], 3) / 3);
    return squares(q, 3) / 2 + C * C * q[3] * q[3] / 2;
}

static void column(const table *values, int i, double *q) {
    for (int k = 0; k < MOST_ROWS; k++)
        q[k] = values->at[k][i];
}

static void check_density(const shtc_named_energy *named, bool staggered) {
    shtc_energy *energy = energy_of(named->system, named->name, staggered);
    table q, density = {{{0}}};
    fill_state(&q, named->system, shtc_energy_block(energy, 0));
    for (int b = 0; b < shtc_energy_block_count(energy); b++) {
        const shtc_block *block = shtc_energy_block(energy, b);
        shtc_block_density(block, COUNT, shtc_rows_from(rows_of(&q), block->first), (shtc_rows){0},
                           density.at[b]);
    }
    for (int i = 0; i < COUNT; i++) {
        double point[MOST_ROWS];
        column(&q, i, point);
        const double expected = written_out(named, point);
        assert_close(density.at[0][i] + density.at[1][i], expected, 4e-15 * expected);
    }
    shtc_energy_destroy(energy);
}

static void densities_match_their_definitions(void **state) {
    (void)state;
    for_each_named(check_density);
}

static void check_typed_copy(const shtc_named_energy *named, bool staggered) {
    shtc_energy *built_in = energy_of(named->system, named->name, staggered);
    shtc_energy *typed = energy_of(named->system, named->formula, staggered);
    assert_true(shtc_energy_is_named(built_in));
    assert_false(shtc_energy_is_named(typed));
    assert_energies_agree(named->system, built_in, typed, 0);
    shtc_energy_destroy(built_in);
    shtc_energy_destroy(typed);
}

static void typed_copies_agree(void **state) {
    (void)state;
    for_each_named(check_typed_copy);
}

static double value_of(const char *name) {
    const shtc_parameter *parameter = parameters_of_tests();
    while (strcmp(name, parameter->name) != 0)
        parameter++;
    return parameter->value;
}

static void check_materials(const shtc_named_energy *named, bool staggered) {
    shtc_energy *uniform = energy_of(named->system, named->name, staggered), *varying = NULL;
    for (int i = 0; i < named->parameter_count; i++) {
        const char *name = named->parameters[i].name;
        shtc_error error;
        assert_succeeds(try_energy(named->system, named->name, staggered, name, &varying, &error),
                        error);
        assert_true(shtc_energy_is_named(varying));
        assert_true(shtc_energy_block(varying, 0)->material_count ||
                    shtc_energy_block(varying, 1)->material_count);
        assert_energies_agree(named->system, uniform, varying, value_of(name));
        shtc_energy_destroy(varying);
    }
    shtc_energy_destroy(uniform);
}

static void a_material_may_stand_for_any_parameter(void **state) {
    (void)state;
    for_each_named(check_materials);
}

static void only_the_names_that_an_energy_needs_count_as_used(void **state) {
    (void)state;
    shtc_parameter parameters[] = {{"ch", 1, false}, {"unused", 0, false}, {"chi3", 0, false}};
    shtc_definition definitions[] = {
        {"other", "x", false}, {"epsilon", NULL, false}, {"mu", "1", false}};
    const shtc_energy_spec spec = {named_system("maxwell-glm"), "kerr",
                                   .scope = {parameters, 3, definitions, .definition_count = 3}};
    shtc_energy *energy = NULL;
    shtc_error error;
    assert_succeeds(shtc_energy_create(&spec, &energy, &error), error);
    assert_true(parameters[0].used && parameters[2].used && definitions[1].used);
    assert_false(parameters[1].used || definitions[0].used);
    shtc_energy_destroy(energy);
}

static void kerr_dual_inverts_the_constitutive_law(void **state) {
    (void)state;
    shtc_energy *energy = energy_of("maxwell", "kerr", true);
    table E, D, dual;
    fill(&E, 4, 0, 1);
    for (int i = 0; i < COUNT; i++) {
        double field[3];
        for (int k = 0; k < 3; k++)
            field[k] = E.at[k][i] *= pow(10, (i - COUNT / 2.0) / 20);
        for (int k = 0; k < 3; k++)
            D.at[k][i] = (EPSILON + CHI3 * squares(field, 3)) * field[k];
    }
    shtc_block_dual(shtc_energy_block(energy, 1), COUNT, rows_of(&D), (shtc_rows){0},
                    rows_of(&dual));
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < COUNT; i++)
            assert_close(dual.at[k][i], E.at[k][i], 1e-15 * fabs(E.at[k][i]));
    shtc_energy_destroy(energy);
}

static void the_elastic_dual_is_hooke_s_stress(void **state) {
    (void)state;
    shtc_energy *energy = energy_of("elasticity", "linear", true);
    table e, stress;
    fill(&e, 5, 0, 1);
    shtc_block_dual(shtc_energy_block(energy, 1), COUNT, rows_of(&e), (shtc_rows){0},
                    rows_of(&stress));
    for (int k = 0; k < 6; k++)
        for (int i = 0; i < COUNT; i++) {
            const double trace = e.at[0][i] + e.at[1][i] + e.at[2][i];
            assert_close(stress.at[k][i], 2 * MU * e.at[k][i] + (k < 3) * LAMBDA * trace, 2e-15);
        }
    shtc_energy_destroy(energy);
}

static void ideal_gas_has_the_speed_of_sound(void **state) {
    (void)state;
    static results out;
    shtc_energy *energy = energy_of("euler", "ideal-gas", false);
    table states;
    fill_state(&states, "euler", shtc_energy_block(energy, 0));
    evaluate_block("euler", shtc_energy_block(energy, 0), 0, &out);
    for (int i = 0; i < COUNT; i++) {
        double q[MOST_ROWS];
        column(&states, i, q);
        const double P = gas_pressure(q), speed = sqrt(squares(q + 1, 3)) / q[0];
        assert_close(out.bounds.at[SHTC_STIFFNESS][i], speed + sqrt(GAMMA * P / q[0]), 1e-14);
        assert_true(out.bounds.at[SHTC_CONVEXITY][i] > 0);
    }
    shtc_energy_destroy(energy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(densities_match_their_definitions),
        cmocka_unit_test(typed_copies_agree),
        cmocka_unit_test(a_material_may_stand_for_any_parameter),
        cmocka_unit_test(only_the_names_that_an_energy_needs_count_as_used),
        cmocka_unit_test(kerr_dual_inverts_the_constitutive_law),
        cmocka_unit_test(the_elastic_dual_is_hooke_s_stress),
        cmocka_unit_test(ideal_gas_has_the_speed_of_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
