/* Every refusal names its place and its cause. */
#include "cases.h"

typedef struct {
    const char *input, *place, *cause;
} refusal;

static void slips_in_a_file_name_their_line(void **state) {
    (void)state;
    static const refusal refusals[] = {
        {"", "pulse.yaml:1: ", "empty"},
        {"- 1\n", ":1: ", "not a list"},
        {MODEL GRID SCHEME, ":1: time.end: ", "required"},
        {MODEL GRID SCHEME "time: {end: 1}", ":5: time: ", "time.dt, or time.cfl"},
        {MODEL "gird: {cells: 4}", ":3: gird: ", "did you mean 'grid'?"},
        {MODEL "grid:\n  cels: 4", ":4: grid.cels: ", "did you mean 'cells'?"},
        {MODEL "grid:\ncells: 4", ":4: cells: ", "grid.cells"},
        {MODEL "grid:\n  cells: 4\n  time: {end: 1}", ":5: grid.time: ", "top level"},
        {MODEL GRID TIME "scheme: simm", ":5: scheme: ", "{name: ...}"},
        {MINIMAL "energy: linear", ":6: energy: ", "duplicate key, first given on line 2"},
        {MINIMAL "Energy: linear", ":6: Energy: ", "duplicate"},
        {MINIMAL "initial:\n  D3: 1\n  d3: 2", ":8: initial.d3: ", "duplicate"},
        {MINIMAL "output:\n\tevery: 1", ":7: ", "tab"},
        {MINIMAL "output:\n  every: 1\n  \tstride: 1", ":8: ", "tab"},
        {MINIMAL "output:\n\xC2\xA0\xC2\xA0"
                 "every: 1",
         ":7: ", "non-breaking"},
        {MINIMAL "output:\n  every: 0,5", ":7: output.every: ", "decimal comma"},
        {MINIMAL "output: {every: 0,5}", ":6: output.every: ", "decimal comma"},
        {MINIMAL "output: {times: [0,05]}", ":6: output.times: ", "decimal comma"},
        {MINIMAL "output: {times: [0,5, 1,5]}", ":6: output.times: ", "decimal comma"},
        {MINIMAL "probes: {p: {at: [0,5, 1]}}", ":6: probes.p.at: ", "decimal comma"},
        {MINIMAL "initial:\n  D3: 0,5*x", ":7: initial.D3: ", "decimal comma"},
        {MODEL SCHEME TIME "grid: {cells: [1,000]}", ":5: grid.cells: ", "thousands"},
        {MODEL SCHEME TIME "grid:\n  cells:\n  - 4\n  - 20.5", ":8: grid.cells: ", "20 or 21"},
        {MODEL SCHEME TIME "grid:\n  cells: 4, 4", ":6: grid.cells: ", "a list needs [ ]"},
        {MINIMAL "parameters: {a: \xE2\x88\x92"
                 "1}",
         ":6: parameters.a: ", "typographic minus"},
        {MINIMAL "initial: {D3: x \xE2\x80\x93 1}", ":6: initial.D3: ", "typographic minus"},
        {MINIMAL "output: {directory: \xE2\x80\x9C"
                 "a\xE2\x80\x9D}",
         ":6: ", "quotation mark"},
        {MINIMAL "output: {directory: caf\xE9}", ":6: output.directory: ", "UTF-8"},
        {MINIMAL "output: {directory: \"a\\0b\"}", ":6: output.directory: ", "UTF-8"},
        {MINIMAL "initial:\n  B: [max(x,y), 2]", ":7: initial.B: ", "split at its comma"},
        {MINIMAL "initial: {B1: min(x, 1), B2: max(y, 1)}", ":6: initial.B1: ", "in quotes"},
        {MINIMAL "initial:\n  D3:", ":7: initial.D3: ", "missing"},
        {MINIMAL "parameters:\n  k:", ":7: parameters.k: ", "missing"},
        {MINIMAL "parameters: {k=1}", ":6: parameters.k=1: ", "colon and a space"},
        {MINIMAL "parameters: {k: 2*w, w: 1}", ":6: parameters.k: ", "'w' is not defined yet"},
        {MINIMAL "parameters: {a: 1}\nmaterials: {a: x}", ":7: materials.a: ", "same name"},
        {MINIMAL "parameters: {sigma: 1}\ninitial: {D3: sigm}", ":7: initial.D3: ", "sigma"},
        {MINIMAL "output: {times: [1, 2\nprobes: {}", ":7: ", "starts on line 6"},
        {MINIMAL "output: *nowhere", ":6: output: ", "anchor"},
        {MINIMAL "output: &loop [*loop]", ":6: output: ", "anchor"},
        {MINIMAL "output: !include other.yaml", ":6: output: ", "tag"},
        {"system:\xC2\xA0maxwell\n\nenergy: cubic", ":1: ", "non-breaking"},
        {"system:maxwell\nenergy: cubic", ":1: ", "colon and a space"},
        {MINIMAL "parameters:\n  k = 1\n  w: 2", ":7: ", "colon and a space"},
        {"```yaml\n" MINIMAL "```", ":1: ", "Markdown fence"},
        {MINIMAL "\"\\e[2J\": 1", ":6: \xEF\xBF\xBD[2J: ", "unknown key"},
        {MINIMAL "[a]: 1", ":6: ", "a key must be a word"},
        {MINIMAL "---\n" MINIMAL, ":7: ", "second YAML document"},
    };
    for (size_t i = 0; i < COUNT(refusals); i++)
        assert_refused((sample){.text = refusals[i].input}, refusals[i].place, refusals[i].cause);
}

static void assert_settings_refused(const refusal *refusals, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const sample given = {MINIMAL, {refusals[i].input}};
        assert_refused(given, refusals[i].place, refusals[i].cause);
        assert_refused(given, "--set ", refusals[i].input);
    }
}

static void bad_values_name_their_key(void **state) {
    (void)state;
    static const refusal refusals[] = {
        {"system=maxwel", "system: ", "did you mean 'maxwell'?"},
        {"energy=qubic", "energy: ", "did you mean 'cubic'?"},
        {"energy=polytropic", "energy: ", "maxwell has no energy named"},
        {"energy=kerr", "energy: ", "no default for chi3"},
        {"energy=B^2 + D^2 + B1*D2/2", "energy: ", "D2"},
        {"parameters.D3=1", "parameters.D3: ", "shadows a component"},
        {"parameters.B=1", "parameters.B: ", "shadows a field"},
        {"parameters.E=1", "parameters.E: ", "shadows a dual"},
        {"parameters.t=1", "parameters.t: ", "shadows"},
        {"materials.sin=1", "materials.sin: ", "shadows"},
        {"parameters.2a=1", "parameters.2a: ", "starting with a letter"},
        {"parameters.a=1/0", "parameters.a: ", "finite"},
        {"parameters.a=1e-320", "parameters.a: ", "1e-320 underflows"},
        {"time.end=1e-400", "time.end: ", "1e-400 underflows"},
        {"time.end=1e-200*1e-200", "time.end: ", "underflows"},
        {"time.end=2^-1050", "time.end: ", "underflows"},
        {"sources.D3=0.0e-400 + 0.01e-399*t", "sources.D3: ", "0.01e-399 underflows"},
        {"energy=B^2 + D^2 + 1d-999*D^4", "energy: ", "1d-999 underflows"},
        {"time.cfl=1e-300", "time.cfl: ", "too small"},
        {"time={end: 1, cfl: 1e300}", "time.cfl: ", "too large"},
        {"output.probes_every=0", "output.probes_every: ", "at least 1"},
        {"grid.cells=[]", "grid.cells: ", "1, 2 or 3"},
        {"grid.cells=[2, 2, 2, 2]", "grid.cells: ", "1, 2 or 3"},
        {"grid.cells=[0, 4]", "grid.cells: ", "at least 1"},
        {"grid.cells=[3e9]", "grid.cells: ", "too large"},
        {"grid.cells=[1e9, 1e9, 1e9]", "grid.cells: ", "memory"},
        {"grid.lower=[0, 0, 0]", "grid.lower: ", "2D"},
        {"grid.upper=[1, 0]", "grid.upper: ", "along y"},
        {"grid.upper=1e-200", "grid.upper: ", "cannot resolve"},
        {"grid.boundary=open", "grid.boundary: ", "periodic, wall or pml"},
        {"grid.boundary=[[periodic, wall], wall]", "grid.boundary: ", "one side only"},
        {"grid.boundary=[[wall], wall]", "grid.boundary: ", "two sides"},
        {"initial.E3=1", "initial.E3: ", "give D3"},
        {"initial.rho=1", "initial.rho: ", "unknown key"},
        {"initial.B=1", "initial.B: ", "three"},
        {"initial.B={curl_of: [1, 2]}", "initial.B.curl_of: ", "three"},
        {"initial.B={grad_of: x}", "initial.B.grad_of: ", "curl_of"},
        {"initial.B={curl_of: [0, 0, x], file: a}", "initial.B: ", "keep one"},
        {"initial={B: [0, 0, 0], B1: 1}", "initial.B1: ", "as a whole"},
        {"initial.D3={file: a.h5}", "initial.D3: ", "'dataset' is missing"},
        {"sources.D3={file: a.h5}", "sources.D3: ", "expected a formula"},
        {"scheme.order=3", "scheme.order: ", "2, 4, 6 or 8"},
        {"scheme.time_order=7", "scheme.time_order: ", "2 or 4"},
        {"scheme.flux=abgrall", "scheme.flux: ", "only to the scheme htc"},
        {"scheme.relaxation=true", "scheme.relaxation: ", "only to the scheme htc"},
        {"scheme={name: htc, time_order: 9}", "scheme.time_order: ", "2 to 8"},
        {"scheme={name: htc, preconditioner: fft}", "scheme.preconditioner: ", "scheme simm"},
        {"scheme={name: htc, order: 4, flux: abgrall}", "scheme.flux: ", "order 2"},
        {"time.end=-1", "time.end: ", "negative"},
        {"time.dt=0", "time.dt: ", "not positive"},
        {"time.dt=1e-20", "time.dt: ", "steps"},
        {"output.every=1e-7", "output.every: ", "snapshots"},
        {"output.times=[1, -1]", "output.times: ", "negative"},
        {"output.fields=[]", "output.fields: ", "empty"},
        {"output.fields=[energy_densty]", "output.fields: ", "'energy_density'"},
        {"output.stride=0", "output.stride: ", "at least 1"},
        {"output.box={upper: [1, 2]}", "output.box.upper: ", "y = 2 is outside"},
        {"output.box={lower: 0.6, upper: 0.4}", "output.box: ", "swap"},
        {"output.plane={z: 0}", "output.plane.z: ", "no such axis"},
        {"output={box: {upper: 0.4}, plane: {x: 0.5}}", "output.plane.x: ", "misses"},
        {"probes.p.at=[0, 1.0001]", "probes.p.at: ", "outside"},
        {"probes.p.at=0.5", "probes.p: ", "each axis"},
        {"parameters.A=1", "parameters.A: ", "did you mean 'a'?"},
        {"time={end: 1, dt: 1, dt: 2}", "time.dt: ", "duplicate key; keep one"},
        {"probes.p={}", "probes.p: ", "position is missing"},
        {"probes={'a,b': {at: [0, 0]}}", "probes.a,b: ", "cannot head a column"},
        {"checkpoint.every_wall=30", "checkpoint.every_wall: ", "HH:MM:SS"},
        {"checkpoint.keep=0", "checkpoint.keep: ", "at least 1"},
    };
    assert_settings_refused(refusals, COUNT(refusals));
}

static void bad_deltas_name_their_key(void **state) {
    (void)state;
    static const refusal refusals[] = {
        {"initial.D3=delta(x)", "initial.D3: ", "only be used under sources"},
        {"exact.D3=delta(x)", "exact.D3: ", "only be used under sources"},
        {"materials.g=delta(x)", "materials.g: ", "only be used under sources"},
        {"energy=B^2 + D^2*delta(x)", "energy: ", "only be used under sources"},
        {"time.end=delta(1)", "time.end: ", "only be used under sources"},
        {"sources.D3=delta*t", "sources.D3: ", "write delta(x - 0.5)"},
        {"sources.D3=delta(x, y)", "sources.D3: ", "one argument"},
        {"sources.D3=delta(x)^2", "sources.D3: ", "has no value"},
        {"sources.D3=sin(delta(x))", "sources.D3: ", "has no value"},
        {"sources.D3=1/delta(x)", "sources.D3: ", "has no value"},
        {"sources.D3=delta(delta(x))", "sources.D3: ", "has no value"},
        {"sources.D3=if(delta(x), 1, 0)", "sources.D3: ", "has no value"},
        {"sources.D3=delta(x - t)", "sources.D3: ", "cannot move"},
        {"sources.D3=delta(t - 1)", "sources.D3: ", "must depend on position"},
        {"sources.D3=delta(z)", "sources.D3: ", "this 2D grid lacks"},
        {"sources.D3=delta(x)*delta(y)*delta(x + y)", "sources.D3: ", "two already make"},
        {"sources.D3=delta(x)*delta(y)*delta(z)*delta(x + y)", "sources.D3: ", "more than three"},
        {"sources.D3=delta(mod(x, 0.3))", "sources.D3: ", "may jump"},
        {"sources.D3=delta((x - 0.3)^2)", "sources.D3: ", "near x = 0.3"},
        {"sources.D3=delta(hypot(x - 0.3, y - 0.4))",
         "sources.D3: ", "near x = 0.3, y = 0.4, the gradient"},
        {"sources.D3=delta(x - x)", "sources.D3: ", "vanishes"},
        {"sources.D3=delta(x - 0.3)*delta(2*x - 0.6)", "sources.D3: ", "parallel"},
        {"sources.D3=delta(x - 1.001)", "sources.D3: ", "outside the domain"},
        {"sources.D3=delta(x) + delta(x - 0.5)*delta(y + 1)", "sources.D3: ", "outside the domain"},
    };
    assert_settings_refused(refusals, COUNT(refusals));
}

static void impossible_combinations_are_refused(void **state) {
    (void)state;
    assert_refused((sample){EULER, {"scheme.name=simm"}}, "scheme.name: ", "use htc");
    assert_refused((sample){EULER, {"scheme.order=4"}}, "scheme.order: ", "use 2");
    assert_refused((sample){EULER, {"grid.boundary=pml"}}, "grid.boundary: ", "absorbing");
    assert_refused((sample){MINIMAL, {"scheme={name: htc, flux: abgrall}", "grid.boundary=pml"}},
                   "scheme.flux: ", "pml");
    assert_refused((sample){MINIMAL, {"grid.boundary=pml", "grid.pml_cells=18"}},
                   "grid.pml_cells: ", "36 cells along y");
    shtc_case_destroy(accept_case((sample){MINIMAL, {"grid.boundary=pml", "grid.pml_cells=17"}}));
    assert_refused((sample){MINIMAL, {"grid={cells: 4, boundary: wall}", "scheme.order=8"}},
                   "grid.cells: ", "at least 5");
    shtc_case_destroy(
        accept_case((sample){MINIMAL, {"grid={cells: 5, boundary: wall}", "scheme.order=8"}}));
}

/* `format` takes the number of the repetition. */
static void assert_repetition_refused(const char *start, const char *format, int count,
                                      const char *cause) {
    shtc_text text = {0};
    shtc_text_append(&text, "%s", start);
    for (int i = 0; i < count; i++)
        shtc_text_append(&text, format, i);
    assert_refused((sample){.text = text.data}, "pulse.yaml:", cause);
    shtc_text_free(&text);
}

static void limits_are_kept(void **state) {
    (void)state;
    assert_repetition_refused(MINIMAL, "# comment %d\n", 100000, "limited to 1048576 bytes");
    assert_repetition_refused(MINIMAL "output: ", "[%d, ", 100000, "16 levels");
    assert_repetition_refused(MINIMAL "output: [", "%d, ", 10002, "10000 entries");
    assert_repetition_refused(MINIMAL "a: &a 1\n", "b%d: *a\n", 1001, "1000 aliases");
    assert_repetition_refused(MINIMAL, "b%d: &a 1\n", 1001, "1000 anchors");
    assert_repetition_refused(MINIMAL "a: &a [1]\n", "b%d: &a [*a, *a, *a, *a, *a, *a, *a, *a]\n",
                              12, "aliases expanded");
    assert_repetition_refused(MINIMAL "parameters:\n", "  p%d: 1\n", 1001, "1000 parameters");
    assert_repetition_refused(MINIMAL "materials:\n", "  p%d: x\n", 33, "32 materials");
}

static void a_case_that_is_accepted_can_be_resumed(void **state) {
    (void)state;
    shtc_text text = {0};
    shtc_text_append(&text, MINIMAL "monitors:\n");
    for (int m = 0; m < 11; m++)
        shtc_text_append(
            &text, "  m%d: {flux: {x: 0.5}, frequencies: {from: 1, to: 10000, count: 10000}}\n", m);
    shtc_case *accepted = accept_case((sample){.text = text.data});
    shtc_error error;
    assert_succeeds(shtc_case_check_continues(accepted, accepted->text, SHTC_CASE_RESUME, &error),
                    error);
    shtc_case_destroy(accepted);
    shtc_text_free(&text);

    shtc_text_append(&text, MINIMAL "probes:\n");
    for (int p = 0; p < 10000; p++)
        shtc_text_append(&text, "  p%d: {at: [0, 0]}\n", p);
    assert_refused((sample){text.data, {"probes.last={at: [0, 0]}"}}, "probes", "10000");
    shtc_text_free(&text);
}

/* Searching a long formula for each later name would take minutes here. */
static void a_long_formula_before_many_names_is_refused(void **state) {
    (void)state;
    shtc_text text = {0};
    shtc_text_append(&text, MINIMAL "parameters:\n  p: %0500000d\n", 0);
    for (int length = 1; length <= 900; length++)
        shtc_text_append(&text, "  %0*d: 1\n", length, 0);
    assert_refused((sample){.text = text.data}, ":7: parameters.p: ", "longer than");
    shtc_text_free(&text);
}

static void unreadable_files_are_reported(void **state) {
    (void)state;
    shtc_text bytes = {0};
    shtc_error error;
    assert_int_equal(shtc_case_read_file("/no/such.yaml", &bytes, &error), SHTC_FILE_ERROR);
    assert_contains(error.message, "/no/such.yaml");
    assert_int_equal(shtc_case_read_file("/", &bytes, &error), SHTC_FILE_ERROR);
    assert_int_equal(shtc_case_read_file("/dev/zero", &bytes, &error), SHTC_BAD_INPUT);
    assert_true(bytes.length < 2 << 20);
    shtc_text_free(&bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_in_a_file_name_their_line),
        cmocka_unit_test(bad_values_name_their_key),
        cmocka_unit_test(bad_deltas_name_their_key),
        cmocka_unit_test(impossible_combinations_are_refused),
        cmocka_unit_test(limits_are_kept),
        cmocka_unit_test(a_case_that_is_accepted_can_be_resumed),
        cmocka_unit_test(a_long_formula_before_many_names_is_refused),
        cmocka_unit_test(unreadable_files_are_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
