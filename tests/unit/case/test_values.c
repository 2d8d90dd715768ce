/* What a valid case holds. */
#include <stdlib.h>
#include <unistd.h>

#include "cases.h"

static double value_at(const shtc_formula *formula, double x, double y, double time) {
    const double z = 0;
    double value = NAN;
    assert_non_null(formula);
    shtc_formula_evaluate(formula, 1, (const double *const[]){&x, &y, &z}, time, &value);
    return value;
}

static void defaults_are_filled_in(void **state) {
    (void)state;
    shtc_case *c = accept_case((sample){.text = MINIMAL});
    assert_string_equal(
        c->text, "system: maxwell\nenergy: cubic\nparameters:\n  a: 0.01\n"
                 "grid:\n  cells: [40, 36]\n  lower: [0, 0]\n  upper: [1, 1]\n"
                 "  boundary: [periodic, periodic]\n"
                 "scheme:\n  name: simm\n  order: 2\n  time_order: 2\n"
                 "  preconditioner: auto\n"
                 "time:\n  end: 1\n  dt: 0.01\n"
                 "output:\n  directory: \"out/pulse\"\n  diagnostics_every: 10\n"
                 "  fields: [B, D]\n  stride: [1, 1]\n  precision: double\n  probes_every: 1\n"
                 "checkpoint:\n  every_steps: 0\n  every_wall: \"00:30:00\"\n"
                 "  keep: 2\n");
    assert_int_equal(c->problem.domain.cells[2], 1);
    assert_close(c->problem.domain.upper[2], 0, 0);
    assert_close(c->checkpoint.every_wall, 1800, 0);
    assert_int_equal(shtc_energy_block_count(c->problem.energy), 2);
    assert_int_equal(c->warning_count, 0);
    shtc_case_destroy(c);

    c = accept_case((sample){.text = EULER});
    assert_int_equal(c->problem.method.flux, SHTC_ABGRALL_FLUX);
    assert_int_equal(c->problem.method.time_order, 7);
    shtc_case_destroy(c);
}

static void grid_and_scheme_reach_the_problem(void **state) {
    (void)state;
    shtc_case *c = accept_case((sample){.text = FULL});
    const shtc_domain *domain = &c->problem.domain;
    assert_int_equal(domain->dimension, 2);
    assert_int_equal(domain->cells[1], 36);
    assert_close(domain->lower[0], -2, 0);
    assert_close(domain->upper[1], 2 * M_PI, 0);
    assert_int_equal(domain->boundary[0][0], SHTC_WALL);
    assert_int_equal(domain->boundary[0][1], SHTC_PML);
    assert_int_equal(domain->boundary[1][1], SHTC_PERIODIC);
    assert_int_equal(domain->pml_cells, 8);
    assert_int_equal(c->problem.method.order, 4);
    assert_int_equal(c->problem.method.time_order, 4);
    assert_int_equal(c->problem.method.preconditioner, SHTC_BLOCK_PRECONDITIONER);
    assert_close(c->problem.method.dt, 1e-5, 0);
    assert_close(c->problem.method.cfl, 2, 0);
    assert_close(c->end_time, 10, 0);
    assert_int_equal(c->warning_count, 0);
    shtc_case_destroy(c);
}

static void formulas_and_datasets_reach_their_components(void **state) {
    (void)state;
    shtc_case *c = accept_case((sample){.text = FULL});
    assert_int_equal(c->material_count, 3);
    assert_close(value_at(c->materials[1].formula, 1, 0, 0), 4, 0);
    assert_string_equal(c->materials[2].dataset.file, "/cases/data/mu.h5");
    assert_string_equal(c->materials[2].dataset.name, "/mu");
    assert_true(c->initial_vectors[0].has_potential);
    assert_close(value_at(c->initial_vectors[0].potential[2], 1, 3, 0), 3, 0);
    assert_string_equal(c->initial[3].dataset.file, "/data/start.h5");
    assert_null(c->initial[4].formula);
    assert_close(value_at(c->initial[5].formula, 1, 0, 0), 0.5 * exp(-2), 1e-15);
    assert_close(value_at(c->exact[4], 0, 0, 3), 6, 0);
    assert_close(value_at(c->problem.sources[5], 0, 2, 1), 2 * sin(1), 1e-15);
    shtc_case_destroy(c);
}

static void output_settings_are_read(void **state) {
    (void)state;
    shtc_case *c = accept_case((sample){.text = FULL});
    const shtc_selection *selection = &c->output.selection;
    assert_string_equal(c->output.directory, "runs/a");
    assert_close(c->output.every, 1.0 / 3, 0);
    assert_int_equal(c->output.time_count, 2);
    assert_memory_equal(c->output.times, ((double[]){0.5, 2}), 2 * sizeof(double));
    assert_int_equal(c->output.diagnostics_every, 7);
    const bool chosen[SHTC_MAX_QUANTITIES] = {true, false, false, true}; /* of B, D, H, E */
    assert_memory_equal(selection->quantities, chosen, sizeof chosen);
    assert_memory_equal(selection->stride, ((int[]){2, 3, 1}), sizeof selection->stride);
    assert_memory_equal(selection->lower, ((double[]){0, 2, 0}), sizeof selection->lower);
    assert_memory_equal(selection->upper, ((double[]){2, 2, 0}), sizeof selection->upper);
    assert_true(selection->bounded[0] && selection->bounded[1] && selection->single);
    assert_int_equal(c->probe_count, 2);
    assert_string_equal(c->probe_names[1], "no");
    assert_memory_equal(c->probe_positions, ((double[]){-2, 1, 0, 0.5, 2 * M_PI, 0}),
                        6 * sizeof(double));
    assert_int_equal(c->checkpoint.every_steps, 100);
    assert_close(c->checkpoint.every_wall, 93784, 0);
    assert_int_equal(c->checkpoint.keep, 3);
    shtc_case_destroy(c);
}

static void a_pair_of_boundaries_means_sides_only_in_1d(void **state) {
    (void)state;
    assert_same_case((sample){MINIMAL, {"grid.cells=[40]", "grid.boundary=[wall, pml]"}},
                     (sample){MINIMAL, {"grid.cells=[40]", "grid.boundary=[[wall, pml]]"}});
    assert_same_case((sample){MINIMAL, {"grid.boundary=[wall, pml]"}},
                     (sample){MINIMAL, {"grid.boundary=[[wall, wall], [pml, pml]]"}});
}

static void paths_follow_the_case_file(void **state) {
    (void)state;
    const char text[] = MINIMAL "initial: {B: {file: \xC3\xA9 t.h5, dataset: /B}, "
                                "D: {file: ~/d.h5, dataset: /D}}";
    const shtc_case_source source = {
        .path = "my cases/a.b.yml", .bytes = text, .length = strlen(text)};
    assert_int_equal(chdir("/usr"), 0);
    assert_int_equal(setenv("HOME", "/home/me", 1), 0);
    shtc_case *c = NULL;
    shtc_error error;
    assert_succeeds(shtc_case_create(&source, &c, &error), error);
    assert_string_equal(c->initial_vectors[0].dataset.file, "/usr/my cases/\xC3\xA9 t.h5");
    assert_string_equal(c->initial_vectors[1].dataset.file, "/home/me/d.h5");
    assert_string_equal(c->output.directory, "out/a.b");
    shtc_case_destroy(c);
}

static void unused_names_draw_warnings(void **state) {
    (void)state;
    shtc_case *c = accept_case((sample){.text = MINIMAL
                                        "parameters: {sigma: 1, sigmma: 2}\nmaterials: {eps: x}\n"
                                        "initial: {D3: sigma}"});
    assert_int_equal(c->warning_count, 2);
    assert_string_equal(c->warnings[0], "/cases/pulse.yaml:6: parameters.sigmma: nothing uses this "
                                        "parameter; did you mean 'sigma'?");
    assert_contains(c->warnings[1], ":7: materials.eps: nothing uses this material");
    shtc_case_destroy(c);
}

static void common_names_stay_usable(void **state) {
    (void)state;
    const char *const texts[] = {MINIMAL, EULER,
                                 "system: acoustics\nenergy: linear\n" GRID SCHEME TIME};
    for (size_t i = 0; i < COUNT(texts); i++) {
        shtc_case *c = accept_case(
            (sample){texts[i],
                     {"parameters={c: 1, a: 1, E0: 1, k: 1, w: 1, n: 1, T: 1, r: 1, s: 1, A: 1}",
                      "time.end=c + a + E0 + k + w + n + T + r + s + A"}});
        assert_close(c->end_time, 10, 0);
        shtc_case_destroy(c);
    }
}

static void later_errors_find_their_line(void **state) {
    (void)state;
    shtc_case *c = accept_case((sample){FULL, {"time.dt=1"}});
    const char *const expected[][2] = {
        {shtc_case_initial_key(c, 1), "/cases/pulse.yaml:15: initial.B: bad"},
        {shtc_case_initial_key(c, 5), "/cases/pulse.yaml:16: initial.D3: bad"},
        {shtc_case_initial_key(c, 4), "/cases/pulse.yaml:14: initial: bad"},
        {shtc_case_initial_key(c, -1), "/cases/pulse.yaml:14: initial: bad"},
        {c->materials[2].key, "/cases/pulse.yaml:7: materials.mu: bad"},
        {"sources.D1", "/cases/pulse.yaml:19: sources.D1: bad"},
        {"time.dt", "--set time.dt=1: time.dt: bad"}};
    for (size_t i = 0; i < COUNT(expected); i++) {
        shtc_error error = {SHTC_BAD_INPUT, "bad"};
        shtc_case_blame(c, expected[i][0], &error);
        assert_string_equal(error.message, expected[i][1]);
    }
    shtc_case_destroy(c);
}

static void durations_are_parsed(void **state) {
    (void)state;
    double seconds = 0;
    shtc_error error;
    assert_succeeds(shtc_case_parse_duration("48:00:01.25", &seconds, &error), error);
    assert_close(seconds, 172801.25, 0);
    const char *const bad[] = {"",         "30",       "30:00",     "1:2:3:4",          "-1:00:00",
                               "1:00:00.", "1:00:00s", "1.5:00:00", "99999999999:00:00"};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_int_equal(shtc_case_parse_duration(bad[i], &seconds, &error), SHTC_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_filled_in),
        cmocka_unit_test(grid_and_scheme_reach_the_problem),
        cmocka_unit_test(formulas_and_datasets_reach_their_components),
        cmocka_unit_test(output_settings_are_read),
        cmocka_unit_test(a_pair_of_boundaries_means_sides_only_in_1d),
        cmocka_unit_test(paths_follow_the_case_file),
        cmocka_unit_test(unused_names_draw_warnings),
        cmocka_unit_test(common_names_stay_usable),
        cmocka_unit_test(later_errors_find_their_line),
        cmocka_unit_test(durations_are_parsed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
