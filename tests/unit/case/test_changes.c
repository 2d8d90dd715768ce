/* Overrides, the text of the case as run, and what a continued run may change. */
#include "cases.h"

static void overrides_equal_editing_the_file(void **state) {
    (void)state;
    static const struct {
        sample overridden;
        const char *edited;
    } pairs[] = {
        {{MINIMAL, {"grid.cells=[400,400]"}}, MODEL SCHEME TIME "grid: {cells: [400, 400]}"},
        {{MINIMAL, {"Time.End=5", "time.end = 1"}}, MINIMAL},
        {{MINIMAL, {"parameters.a=0.5"}}, MINIMAL "parameters: {a: 0.5}"},
        {{MINIMAL, {"time.dt=null", "time.cfl=1"}}, MODEL GRID SCHEME "time: {end: 1, cfl: 1}"},
        {{MINIMAL, {"initial.D3=max(x, k)", "parameters.k=2"}},
         MINIMAL "parameters: {k: 2}\ninitial: {D3: 'max(x, k)'}"},
        {{MINIMAL, {"sources.D3=t", "probes.p.at=[0, 1]"}},
         MINIMAL "sources: {D3: t}\nprobes: {p: {at: [0, 1]}}"},
        {{MINIMAL
          "initial: {D3: x}\nparameters: {a: 1}\nprobes: {p: {at: [0, 0]}}\noutput: {every: 1}",
          {"initial.D3=null", "parameters.a=null", "probes.p=null", "output=null"}},
         MINIMAL},
        {{MINIMAL "initial: {D3: x}", {"initial.D3.file=/a.h5", "initial.D3.dataset=/b"}},
         MINIMAL "initial: {D3: {file: /a.h5, dataset: /b}}"},
        {{MINIMAL "probes: {p: &p {at: [0, 0]}, q: *p}", {"probes.p.at=[1, 0]"}},
         MINIMAL "probes: {p: {at: [1, 0]}, q: {at: [0, 0]}}"},
        {{MINIMAL "monitors: {e: {rms: B}}", {"monitors.E.rms=E"}},
         MINIMAL "monitors: {e: {rms: B}, E: {rms: E}}"},
    };
    for (size_t i = 0; i < COUNT(pairs); i++)
        assert_same_case(pairs[i].overridden, (sample){.text = pairs[i].edited});
}

static void bad_overrides_name_the_argument(void **state) {
    (void)state;
    static const char *const refusals[][2] = {
        {"parameters.chi=1",
         "unknown parameter, which nothing in the case uses; did you mean 'chi3'"},
        {"parameters.l=1", "unknown parameter"},
        {"materials.epsilom=2", "unknown material"},
        {"parameters.chi=null", "no such entry"},
        {"monitors.front=null", "no such entry"},
        {"monitors.m={flux: {x: 0}, frequencies: [0,1, 0,2]}", "decimal comma"},
        {"chi3=1", "did you mean parameters.chi3?"},
        {"dt=1", "did you mean time.dt"},
        {"time.dtt=null", "did you mean 'dt'?"},
        {"time.dt=", "empty"},
        {"time.dt", "expected a dotted key"},
        {"time..dt=1", "expected a dotted key"},
        {"=1", "expected a dotted key"},
        {"grid.cells=[4,", "invalid YAML"},
        {"grid.cells.0=4", "expected a number"},
        {"system=null", "required"},
    };
    for (size_t i = 0; i < COUNT(refusals); i++) {
        shtc_text place = {0};
        shtc_text_append(&place, "--set %s: ", refusals[i][0]);
        assert_refused((sample){FULL, {refusals[i][0]}}, place.data, refusals[i][1]);
        shtc_text_free(&place);
    }
}

static void the_text_reads_back_from_anywhere(void **state) {
    (void)state;
    const sample samples[] = {
        {.text = MINIMAL},
        {.text = EULER},
        {.text = FULL},
        {FULL, {"output.directory=\"a: #\\\"\\\\\\n\\t\\u2028 \xC3\xA9\""}},
        {MINIMAL,
         {"probes={'null': {at: [1/3, 0]}, 1e3: {at: [0.1 + 0.2, 0]}}", "parameters.a=1e-300"}}};
    for (size_t i = 0; i < COUNT(samples); i++) {
        shtc_case *first = accept_case(samples[i]);
        const shtc_case_source source = {
            .path = "elsewhere/case.yaml", .bytes = first->text, .length = strlen(first->text)};
        shtc_case *second = NULL;
        shtc_error error;
        assert_succeeds(shtc_case_create(&source, &second, &error), error);
        assert_string_equal(second->text, first->text);
        assert_string_equal(second->output.directory, first->output.directory);
        assert_memory_equal(&second->problem.domain, &first->problem.domain, sizeof(shtc_domain));
        assert_close(second->output.every, first->output.every, 0);
        assert_succeeds(shtc_case_check_continues(second, first->text, SHTC_CASE_RESUME, &error),
                        error);
        shtc_case_destroy(first);
        shtc_case_destroy(second);
    }
}

static void the_scheme_of_a_stored_case_can_be_switched(void **state) {
    (void)state;
    /* Given, since their defaults depend on the scheme. */
    const char *text = MODEL SCHEME TIME "grid: {cells: 40, smoothing: true}\n"
                                         "output: {diagnostics_every: 5}";
    const char *const schemes[] = {"scheme.name=simm", "scheme.name=htc", "scheme.name=fdtd"};
    for (size_t from = 0; from < COUNT(schemes); from++) {
        shtc_case *stored = accept_case((sample){text, {schemes[from]}});
        for (size_t to = 0; to < COUNT(schemes); to++)
            assert_same_case((sample){stored->text, {schemes[to]}}, (sample){text, {schemes[to]}});
        shtc_case_destroy(stored);
    }
}

/* `complaint` is NULL where the change is allowed. */
static void assert_continues(sample changed, shtc_continuation continuation,
                             const char *complaint) {
    shtc_case *stored = accept_case((sample){.text = FULL});
    shtc_case *now = accept_case(changed);
    shtc_error error = {0};
    const shtc_status status = shtc_case_check_continues(now, stored->text, continuation, &error);
    if (status != (complaint ? SHTC_BAD_INPUT : SHTC_OK))
        fail_msg("%s gave status %d: %s", changed.set[0], status, error.message);
    if (complaint)
        assert_contains(error.message, complaint);
    shtc_case_destroy(stored);
    shtc_case_destroy(now);
}

static void schedule_and_spelling_may_change(void **state) {
    (void)state;
    const char *const changes[] = {"time={end: 20, cfl: 1}",
                                   "parameters.T=20",
                                   "output=null",
                                   "checkpoint.keep=9",
                                   "scheme.preconditioner=fft",
                                   "materials.mu.file=/moved/here.h5",
                                   "initial.D3=5.d-1 * exp( -x**2.0 / w )",
                                   "exact={D3: x*t, D2: 2*t, D1: t}",
                                   "grid.cells=[4e1, '36']"};
    for (size_t i = 0; i < COUNT(changes); i++)
        assert_continues((sample){FULL, {changes[i]}}, SHTC_CASE_RESUME, NULL);
}

static void grid_and_physics_may_not_change(void **state) {
    (void)state;
    const char *const changes[][2] = {
        {"grid.cells=[40, 40]", "grid.cells: is [40, 40] here, but [40, 36] in the checkpoint"},
        {"parameters.chi3=0.01 + 2e-18", "parameters.chi3: "},
        {"parameters.w=1", "parameters.w: "},
        {"energy=linear", "energy: "},
        {"materials.glass=x > 1", "materials.glass: "},
        {"materials.mu.dataset=/other", "materials.mu: "},
        {"grid.pml_cells=9", "grid.pml_cells: "},
        {"initial.D3=0.5*exp(-x*2/w)", "initial.D3: "},
        {"sources.D3=null", "sources.D3: is not given here"},
        {"sources.B1=t", "sources.B1: is \"t\" here, but not given"},
        {"scheme={name: htc, order: 4}", "scheme.name: "},
        {"scheme.time_order=2", "scheme.time_order: "}};
    for (size_t i = 0; i < COUNT(changes); i++) {
        assert_continues((sample){FULL, {changes[i][0]}}, SHTC_CASE_RESUME, changes[i][1]);
        assert_continues((sample){FULL, {changes[i][0]}}, SHTC_CASE_BRANCH, changes[i][1]);
    }
}

static void columns_may_change_only_in_a_branch(void **state) {
    (void)state;
    const char *const changes[][2] = {
        {"probes.left.at=[0, 1]", "probes.left: "},
        {"probes.left=null", "probes.left: "},
        {"probes={no: {at: [0.5, 2*pi]}, left: {at: [-L, 1]}}", "probes: is [no, left] here"},
        {"exact.B1=0", "exact.B1: "}};
    for (size_t i = 0; i < COUNT(changes); i++) {
        assert_continues((sample){FULL, {changes[i][0]}}, SHTC_CASE_RESUME, changes[i][1]);
        assert_continues((sample){FULL, {changes[i][0]}}, SHTC_CASE_BRANCH, NULL);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(overrides_equal_editing_the_file),
        cmocka_unit_test(bad_overrides_name_the_argument),
        cmocka_unit_test(the_text_reads_back_from_anywhere),
        cmocka_unit_test(the_scheme_of_a_stored_case_can_be_switched),
        cmocka_unit_test(schedule_and_spelling_may_change),
        cmocka_unit_test(grid_and_physics_may_not_change),
        cmocka_unit_test(columns_may_change_only_in_a_branch)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
