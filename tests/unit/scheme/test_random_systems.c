/* Seeded random systems and energies through HTC and SIMM. SHTC_SLOW asks for many more. */
#include <float.h>

#include "analysis/diagnostics.h"
#include "random_problem.h"

static const shtc_set ALL = SHTC_EVERY_COMPONENT;
static random_problem made;
static shtc_error error;

/* Each rank count takes its own problems, and several ranks fewer. */
static void for_problems(int count, int most_components, void (*check)(void)) {
    count = (getenv("SHTC_SLOW") ? 20 : 1) * count / (world_size > 1 ? 4 : 1);
    for (int n = 0; n < count; n++) {
        const int share = n % 5 == 4             ? most_components
                          : most_components < 14 ? most_components
                                                 : 14;
        make_random_problem(&made, 100000 * (world_size - 1) + n, share - n / 5 * 3 % (share - 3));
        check();
        free_random_problem(&made);
    }
}

static void check_conservation(void) {
    const setting one = start_problem(&made, ALL);
    const shtc_state *state = one.state;
    take_steps(&made, &one, 3);
    const double defect = shtc_measure_energy(state, 0).error;
    if (!(fabs(defect) <= 1e-14))
        fail_msg("problem %d: the balance is off by %g", made.number, defect);
    assert_int_equal(state->heat > 0, state->system->damping.count > 0);
    assert_int_equal(state->source_work != 0, made.sources[0] != NULL);
    assert_int_equal(state->layer_loss != 0, made.problem.domain.pml_cells > 0);
    assert_k_is_skew(state);
    close_setting(&one);
}

static void k_is_skew_and_the_balance_closes(void **unused) {
    (void)unused;
    for_problems(80, 40, check_conservation);
}

/* A tolerance of zero asks for the same bits. */
static bool agree(double a, double b, double tolerance) {
    return isfinite(a) && fabs(a - b) <= tolerance * (1 + fabs(a)) &&
           (tolerance > 0 || same_bits(a, b));
}

static void assert_fields_equal(const char *name, const shtc_field *a, const shtc_field *b,
                                double tolerance) {
    const shtc_box *owned = &a->grid->owned[a->place];
    assert_int_equal(a->components, b->components);
    for (int c = 0; c < a->components; c++) {
        double *first = values_of(a, c, owned), *second = values_of(b, c, owned);
        for (int64_t i = 0; i < shtc_box_volume(owned); i++)
            if (!agree(first[i], second[i], tolerance))
                fail_msg("problem %d, %s %d: %.17g and %.17g", made.number, name, c, first[i],
                         second[i]);
        free(first);
        free(second);
    }
}

/* In all that a checkpoint holds. */
static void assert_solvers_equal(const setting *a, const setting *b, double tolerance) {
    int count, other_count;
    const shtc_record *first = shtc_solver_records(a->solver, &count),
                      *second = shtc_solver_records(b->solver, &other_count);
    assert_int_equal(count, other_count);
    for (int r = 0; r < count; r++)
        if (first[r].field)
            assert_fields_equal(first[r].name, first[r].field, second[r].field, tolerance);
        else if (!agree(*first[r].number, *second[r].number, tolerance))
            fail_msg("problem %d, %s: %.17g and %.17g", made.number, first[r].name,
                     *first[r].number, *second[r].number);
}

static void check_back_ends(void) {
    const setting interpreted = start_problem(&made, ALL), compiled = start_problem(&made, ALL);
    if (shtc_solver_compile(compiled.solver, &error) != SHTC_OK)
        fail_msg("problem %d: %s", made.number, error.message);
    take_steps(&made, &interpreted, 3);
    take_steps(&made, &compiled, 3);
    assert_solvers_equal(&interpreted, &compiled, 0);
    assert_close(shtc_state_energy(compiled.state), shtc_state_energy(interpreted.state), 0);
    close_setting(&interpreted);
    close_setting(&compiled);
}

static void compiled_equals_interpreted(void **unused) {
    (void)unused;
    for_problems(4, getenv("SHTC_SLOW") ? 40 : 10, check_back_ends);
}

static void the_largest_system_runs(void **unused) {
    (void)unused;
    for (int number = 0; number < 2; number++) {
        make_random_problem(&made, number, SHTC_MAX_COMPONENTS);
        check_conservation();
        if (getenv("SHTC_SLOW"))
            check_back_ends();
        free_random_problem(&made);
    }
}

static setting restart(const setting *from) {
    const setting one = open_setting(made.problem, made.text.energy.data, made.text.scope);
    int count;
    const shtc_record *saved = shtc_solver_records(from->solver, &count),
                      *records = shtc_solver_records(one.solver, &count);
    for (int r = 0; r < count; r++) {
        const shtc_field *field = saved[r].field;
        for (int c = 0; field && c < field->components; c++) {
            double *values = values_of(field, c, &field->grid->owned[field->place]);
            shtc_field_set(records[r].field, c, &field->grid->owned[field->place], values, 1);
            free(values);
        }
        if (!field)
            *records[r].number = *saved[r].number;
    }
    one.state->step = from->state->step;
    assert_succeeds(shtc_solver_refresh(one.solver, &(shtc_fault){0}, &error), error);
    return one;
}

/* Zeros may differ in sign, and SIMM's linear solver sums over other vectors. */
static void assert_steps_agree(const setting *full, const setting *lean) {
    const setting resumed = restart(lean);
    take_steps(&made, full, 2);
    take_steps(&made, lean, 2);
    take_steps(&made, &resumed, 2);
    assert_solvers_equal(full, lean, made.problem.method.name == SHTC_SIMM ? 1e-14 : DBL_MIN);
    assert_solvers_equal(lean, &resumed, 0);
    close_setting(&resumed);
}

static int dormant_problems;

/* The step is given, since a Courant number heeds only the waves that can arise. HTC's must be
 * stable for all of them. */
static void fix_step(shtc_method *method) {
    double dt = method->cfl / 300;
    if (method->name == SHTC_HTC) {
        const setting excited = start_problem(&made, ALL);
        dt = fmin(dt, shtc_solver_step_size(excited.solver));
        close_setting(&excited);
    }
    method->dt = dt;
    method->cfl = 0;
}

static void check_dormancy(void) {
    const int n = made.problem.system->component_count;
    const shtc_set first = shtc_set_of(made.number % n, 1);
    fix_step(&made.problem.method);
    const setting full = start_problem(&made, first);
    made.problem.excited = first;
    const setting lean = start_problem(&made, first);
    const shtc_set dormant = shtc_set_of(0, n) & ~lean.state->live;
    for (int round = 0; dormant && round < 3; round++) {
        for (int i = 0; round == 2 && i < 2; i++) {
            excite((i ? &lean : &full)->state, dormant & -dormant);
            assert_succeeds(
                shtc_solver_refresh((i ? &lean : &full)->solver, &(shtc_fault){0}, &error), error);
        }
        assert_steps_agree(&full, &lean);
    }
    dormant_problems += dormant != 0;
    close_setting(&full);
    close_setting(&lean);
}

static void leaving_out_dormant_components_changes_no_value(void **unused) {
    (void)unused;
    for_problems(40, 14, check_dormancy);
    assert_true(dormant_problems >= 3);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(k_is_skew_and_the_balance_closes),
        cmocka_unit_test(the_largest_system_runs),
        cmocka_unit_test(leaving_out_dormant_components_changes_no_value),
        cmocka_unit_test(compiled_equals_interpreted)};
    setenv("SHTC_CACHE_DIR", "kernels", 1); /* in the build folder */
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return RUN_WITH_PETSC(tests, argc, argv);
}
