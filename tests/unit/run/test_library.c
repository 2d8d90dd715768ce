/* shtc.h, through the shared library, in a program that has started MPI and PETSc itself. */
#include <shtc.h>
#include <stdio.h>

#include "with_petsc.h"

enum { MOST_POINTS = 13 * 11 };

static const char the_case[] = "system: maxwell\n"
                               "energy: linear\n"
                               "parameters: {epsilon: 4}\n"
                               "grid: {cells: [12, 10], lower: [-1, 0], upper: [1, 1]}\n"
                               "initial: {D3: sin(pi*x) + cos(2*pi*y)}\n"
                               "scheme: {name: simm}\n"
                               "time: {end: 0.2, dt: 0.01}\n";

static shtc_error error;

/* The folders lie in the build folder, and each run of the test replaces them. */
static shtc_simulation *create(MPI_Comm comm, int folder, shtc_start start, const char *override) {
    char directory[64];
    snprintf(directory, sizeof directory, "library_on_%d/%d", world_size, folder);
    const shtc_options options = {.size = sizeof options,
                                  .case_text = the_case,
                                  .overrides = (const char *[]){override, NULL},
                                  .directory = directory,
                                  .start = start};
    shtc_simulation *simulation;
    assert_succeeds(shtc_simulation_create(comm, &options, &simulation, &error), error);
    return simulation;
}

static shtc_simulation *create_new(const char *override) {
    return create(MPI_COMM_WORLD, 0, SHTC_START_OVERWRITE, override);
}

static double diagnostic(shtc_simulation *simulation, const char *name) {
    double value;
    assert_succeeds(shtc_simulation_diagnostic(simulation, name, &value, &error), error);
    return value;
}

static void scale_field(shtc_simulation *simulation, double factor) {
    double values[MOST_POINTS] = {0};
    assert_succeeds(shtc_simulation_get(simulation, "D3", values, &error), error);
    for (int i = 0; i < MOST_POINTS; i++)
        values[i] *= factor;
    assert_succeeds(shtc_simulation_set(simulation, "D3", values, &error), error);
}

static void fields_are_read_at_their_coordinates(void **unused) {
    (void)unused;
    shtc_simulation *simulation = create_new(NULL);
    shtc_patch patch;
    double d[MOST_POINTS], e[MOST_POINTS];
    assert_succeeds(shtc_simulation_patch(simulation, "D3", &patch, &error), error);
    assert_succeeds(shtc_simulation_get(simulation, "D3", d, &error), error);
    assert_succeeds(shtc_simulation_get(simulation, "E3", e, &error), error);
    int count = patch.size[0] * patch.size[1];
    for (int n = 0; n < count; n++) {
        const int i = n % patch.size[0], j = n / patch.size[0];
        const double x = patch.origin[0] + i * patch.spacing[0];
        const double y = patch.origin[1] + j * patch.spacing[1];
        assert_close(d[n], sin(M_PI * x) + cos(2 * M_PI * y), 1e-14);
        assert_close(e[n], d[n] / 4, 0);
    }
    MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_int_equal(count, 12 * 10);
    assert_succeeds(shtc_simulation_patch(simulation, "B1", &patch, &error), error);
    assert_close(patch.origin[0], -1 + (patch.start[0] + 0.5) / 6, 1e-15);
    shtc_simulation_destroy(simulation);
}

static void setting_renews_the_initial_energy_only_before_the_first_step(void **unused) {
    (void)unused;
    shtc_simulation *simulation = create_new(NULL);
    assert_close(diagnostic(simulation, "energy"), 0.25, 1e-15);
    scale_field(simulation, 2);
    assert_close(diagnostic(simulation, "energy"), 1, 1e-15);
    assert_succeeds(shtc_simulation_step(simulation, &error), error);
    assert_close(diagnostic(simulation, "energy_error"), 0, 1e-14);
    scale_field(simulation, 2);
    assert_close(diagnostic(simulation, "energy_error"), 3, 0.01);
    const double raised = diagnostic(simulation, "energy");
    assert_succeeds(shtc_simulation_run(simulation, &error), error);
    assert_close(diagnostic(simulation, "energy"), raised, 1e-13);
    shtc_simulation_destroy(simulation);
}

static void bad_values_on_one_rank_are_refused_on_all_and_can_be_mended(void **unused) {
    (void)unused;
    shtc_simulation *simulation = create_new(NULL);
    double good[MOST_POINTS];
    assert_succeeds(shtc_simulation_get(simulation, "D3", good, &error), error);
    scale_field(simulation, world_rank == world_size - 1 ? NAN : 1);
    assert_int_equal(shtc_simulation_checkpoint(simulation, &error), SHTC_BAD_INPUT);
    assert_int_equal(shtc_simulation_step(simulation, &error), SHTC_BAD_INPUT);
    assert_contains(error.message, "D3");
    assert_succeeds(shtc_simulation_set(simulation, "D3", good, &error), error);
    assert_succeeds(shtc_simulation_run(simulation, &error), error);
    shtc_simulation_destroy(simulation);
}

static void misuse_is_bad_input(void **unused) {
    (void)unused;
    shtc_simulation *simulation;
    shtc_options options = {.case_text = the_case};
    assert_int_equal(shtc_simulation_create(MPI_COMM_WORLD, &options, &simulation, &error),
                     SHTC_BAD_INPUT);
    assert_null(simulation);
    struct {
        shtc_options known;
        int64_t later;
    } longer = {{.size = sizeof longer, .case_text = the_case}, 1};
    assert_int_equal(shtc_check(MPI_COMM_WORLD, &longer.known, 1, SHTC_AS_TEXT, &error),
                     SHTC_BAD_INPUT);
    longer.later = 0;
    assert_succeeds(shtc_check(MPI_COMM_WORLD, &longer.known, 1, SHTC_AS_TEXT, &error), error);

    simulation = create_new(NULL);
    double values[MOST_POINTS] = {0};
    assert_int_equal(shtc_simulation_get(simulation, "rho", values, &error), SHTC_BAD_INPUT);
    assert_int_equal(shtc_simulation_set(simulation, "E3", values, &error), SHTC_BAD_INPUT);
    assert_int_equal(shtc_simulation_diagnostic(simulation, "curl_v", values, &error),
                     SHTC_BAD_INPUT);
    assert_contains(error.message, "div_B");
    shtc_simulation_destroy(simulation);
}

static void damp_and_count(shtc_simulation *simulation, void *calls) {
    ++*(int *)calls;
    assert_int_equal(shtc_simulation_step(simulation, &error), SHTC_BAD_INPUT);
    scale_field(simulation, 0.9);
}

static shtc_simulation *create_damped(shtc_start start, int *calls) {
    shtc_simulation *simulation = create(MPI_COMM_WORLD, 0, start, NULL);
    assert_succeeds(shtc_simulation_add_callback(simulation, damp_and_count, calls, &error), error);
    return simulation;
}

static void stop_saves_what_callbacks_have_set(void **unused) {
    (void)unused;
    int calls = 0;
    shtc_simulation *simulation = create_damped(SHTC_START_OVERWRITE, &calls);
    assert_succeeds(shtc_simulation_run(simulation, &error), error);
    assert_succeeds(shtc_simulation_step(simulation, &error), error);
    assert_int_equal(calls, 20);
    const double straight = diagnostic(simulation, "energy");
    assert_true(straight < 0.1);
    shtc_simulation_destroy(simulation);

    simulation = create_damped(SHTC_START_OVERWRITE, &calls);
    if (world_rank == world_size - 1)
        shtc_simulation_request(simulation, SHTC_REQUEST_STOP);
    assert_int_equal(shtc_simulation_run(simulation, &error), SHTC_STOPPED);
    assert_succeeds(shtc_simulation_step(simulation, &error), error);
    assert_succeeds(shtc_simulation_checkpoint(simulation, &error), error);
    shtc_simulation_destroy(simulation);

    simulation = create_damped(SHTC_START_RESUME, &calls);
    assert_int_equal(shtc_simulation_progress(simulation)->step, 2);
    assert_succeeds(shtc_simulation_run(simulation, &error), error);
    assert_true(shtc_simulation_progress(simulation)->finished);
    assert_close(diagnostic(simulation, "energy"), straight, 0);
    shtc_simulation_destroy(simulation);
}

static void spoil(shtc_simulation *simulation, void *unused) {
    (void)unused;
    scale_field(simulation, NAN);
}

static void failed_simulation_is_never_saved(void **unused) {
    (void)unused;
    shtc_simulation *simulation = create_new("checkpoint.every_steps=1");
    assert_succeeds(shtc_simulation_step(simulation, &error), error);
    assert_succeeds(shtc_simulation_add_callback(simulation, spoil, NULL, &error), error);
    assert_int_equal(shtc_simulation_run(simulation, &error), SHTC_SOLUTION_FAILED);
    assert_int_equal(shtc_simulation_checkpoint(simulation, &error), SHTC_SOLUTION_FAILED);
    shtc_simulation_destroy(simulation);
    simulation = create(MPI_COMM_WORLD, 0, SHTC_START_RESUME, NULL);
    assert_int_equal(shtc_simulation_progress(simulation)->step, 1);
    shtc_simulation_destroy(simulation);
}

static void simulations_on_split_communicators_keep_apart(void **unused) {
    (void)unused;
    const int half = world_rank % 2;
    MPI_Comm comm;
    MPI_Comm_split(MPI_COMM_WORLD, half, world_rank, &comm);
    shtc_simulation *own =
        create(comm, 1 + half, SHTC_START_OVERWRITE, half ? "time.end=0.07" : "initial.D3=2");
    shtc_simulation *shared = create_new(NULL);
    MPI_Comm_free(&comm);
    while (!shtc_simulation_progress(shared)->finished) {
        assert_succeeds(shtc_simulation_step(own, &error), error);
        assert_succeeds(shtc_simulation_step(shared, &error), error);
    }
    assert_close(diagnostic(own, "step"), half ? 7 : 20, 0);
    assert_close(diagnostic(own, "energy"), half ? 0.25 : 1, 1e-14);
    assert_close(diagnostic(shared, "energy"), 0.25, 1e-14);
    shtc_simulation_destroy(own);
    shtc_simulation_destroy(shared);
}

/* A uniform shear relaxes as exp(-2 mu g t), and the midpoint rule turns its energy into heat. */
static void a_system_of_ones_own_has_its_fields_and_heat(void **unused) {
    (void)unused;
    char directory[64];
    snprintf(directory, sizeof directory, "library_on_%d/own", world_size);
    const shtc_options options = {
        .size = sizeof options,
        .case_text = the_case,
        .overrides = (const char *[]){"system={m: {kind: vector, dual: u, rate: div(S)}, "
                                      "e: {kind: symmetric, dual: S, rate: sym_grad(u) - S/4}}",
                                      "energy=m^2/2 + epsilon*e^2", "initial=null", NULL},
        .directory = directory,
        .start = SHTC_START_OVERWRITE};
    shtc_simulation *simulation;
    assert_succeeds(shtc_simulation_create(MPI_COMM_WORLD, &options, &simulation, &error), error);
    double values[MOST_POINTS];
    for (int i = 0; i < MOST_POINTS; i++)
        values[i] = 1;
    assert_succeeds(shtc_simulation_set(simulation, "e13", values, &error), error);
    assert_succeeds(shtc_simulation_step(simulation, &error), error);
    assert_succeeds(shtc_simulation_get(simulation, "S13", values, &error), error);
    const double left = 0.99 / 1.01;
    assert_close(values[0], 8 * left, 1e-13);
    assert_close(diagnostic(simulation, "heat"), 16 * (1 - left * left), 1e-13);
    assert_int_equal(shtc_simulation_get(simulation, "S31", values, &error), SHTC_BAD_INPUT);
    shtc_simulation_destroy(simulation);
}

static void check_holds_a_fixed_step_to_the_monitors_without_reading_datasets(void **unused) {
    (void)unused;
    shtc_simulation *simulation = create_new(NULL);
    assert_succeeds(shtc_simulation_step(simulation, &error), error);
    shtc_simulation_destroy(simulation);
    char initial[128];
    snprintf(initial, sizeof initial,
             "initial.B={file: library_on_%d/0/snapshots/000000.h5, dataset: B}", world_size);
    const shtc_options options = {
        .size = sizeof options,
        .case_text = the_case,
        .overrides = (const char *[]){initial, "monitors.m={fourier: E, frequencies: 50}", NULL}};
    assert_int_equal(shtc_check(MPI_COMM_WORLD, &options, 1, SHTC_AS_JSON, &error), SHTC_BAD_INPUT);
    assert_contains(error.message, "cannot resolve the frequency 50");
}

/* This energy is convex in the potential's field, but not in the zero that a check puts for it. */
static void check_holds_a_fixed_step_to_the_monitors_without_taking_a_curl(void **unused) {
    (void)unused;
    const shtc_options options = {
        .size = sizeof options,
        .case_text = the_case,
        .overrides = (const char *[]){"energy=D^2/(2*epsilon) + (B^2)^2", "grid.boundary=wall",
                                      "initial.B={curl_of: [0, 0, y]}",
                                      "monitors.m={fourier: E, frequencies: 50}", NULL}};
    assert_int_equal(shtc_check(MPI_COMM_WORLD, &options, 1, SHTC_AS_JSON, &error), SHTC_BAD_INPUT);
    assert_contains(error.message, "cannot resolve the frequency 50");
}

static void finalize_leaves_what_the_caller_started(void **unused) {
    (void)unused;
    assert_succeeds(shtc_initialize(MPI_COMM_WORLD, NULL, &error), error);
    assert_succeeds(shtc_finalize(&error), error);
    PetscBool running = PETSC_FALSE;
    assert_int_equal(PetscInitialized(&running), 0);
    assert_true(running);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finalize_leaves_what_the_caller_started),
        cmocka_unit_test(fields_are_read_at_their_coordinates),
        cmocka_unit_test(setting_renews_the_initial_energy_only_before_the_first_step),
        cmocka_unit_test(bad_values_on_one_rank_are_refused_on_all_and_can_be_mended),
        cmocka_unit_test(a_system_of_ones_own_has_its_fields_and_heat),
        cmocka_unit_test(misuse_is_bad_input),
        cmocka_unit_test(check_holds_a_fixed_step_to_the_monitors_without_reading_datasets),
        cmocka_unit_test(check_holds_a_fixed_step_to_the_monitors_without_taking_a_curl),
        cmocka_unit_test(stop_saves_what_callbacks_have_set),
        cmocka_unit_test(failed_simulation_is_never_saved),
        cmocka_unit_test(simulations_on_split_communicators_keep_apart),
    };
    return RUN_WITH_PETSC(tests, argc, argv);
}
