#include "systems.h"

static void assert_refused(const char *lines, const char *cause, const char *culprit) {
    const typed *made = try_system(lines);
    assert_contains(made->error.message, cause);
    assert_int_equal(made->error.status, SHTC_BAD_INPUT);
    assert_string_equal(made->culprit ? made->culprit : "", culprit);
}

static void faults_of_a_rate_are_named(void **state) {
    (void)state;
    const char *const faults[][2] = {
        {"-div(u) + s^2", "'s^2' is not linear"},
        {"-div(u)*s", "'s*div(u)' is not linear"},
        {"-div(u) - sin(s)", "'sin(s)' is not linear"},
        {"-div(u*u)", "'u^2' is not linear"},
        {"-div(u) - if(s > 0, s, 0)", "is not linear"},
        {"-div(u) + g", "'g' has no dual"},
        {"-div(u + 1)", "'1' has no dual"},
        {"sin(x)", "'sin(x)' has no dual"},
        {"-div(u) - rho", "'rho' is of the state, but a rate is written in the duals; use s"},
        {"-div(v)", "use u"},
        {"div(grad(s))", "'div(grad(s))' is a second derivative"},
        {"-wp*div(u)", "*div(u)' has a coefficient that varies in space"},
        {"-div(wp*u)", "'wp' varies in space, so it cannot stand inside div()"},
        {"-div(s)", "'div(s)' has no meaning, since s is a scalar"},
        {"-curl(u)", "'curl(u)' is a vector, but the rate is a scalar"},
        {"-div(u) - u", "'u' is a vector"},
        {"-div(u)/off", "'div(u)' has a coefficient that is not finite"},
        {"-div(u) - t*s", "'t' is the time"},
        {"-div(u, s)", "'div' takes one argument"},
        {"-div(u", "')' is missing"},
        {"-Div(u)", "did you mean 'div'?"},
        {"-div u", "'div' is an operator: write div(...)"},
        {"div(u)", "the rate of v1 has the term '-dx(s)', so that of rho needs '-dx(u1)', but has "
                   "'dx(u1)'"},
        {"-c*div(u)", "but has '-3*dx(u1)'; make them agree, and put a factor"},
        {"-dx(u1) - dy(u2)", "needs '-dz(u3)', but has no such term"},
        {"-div(u) + g*s", "the rate of rho has the term 'g*s', with a positive coefficient"},
        {"-div(u) + 1e-40*s", "the damping is negative"},
        {"-div(u) - wp*u1", "'-wp*u1', and that of v1 has none in s"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        char lines[200];
        (void)snprintf(lines, sizeof lines, SOUND "rho 1 s: %s", faults[i][0]);
        assert_refused(lines, faults[i][1], "rho");
    }
    assert_refused("v 3 u: -dx(s); u; 0\nrho 1 s: 0", "for v2: the term 'u' is a vector", "v");
    assert_refused("q 1 p: -p", "no rate has a derivative", "");
}

static void gain_is_found_in_any_units(void **state) {
    (void)state;
    assert_refused(FARADAY "D 3 E: curl(H) + wp*W\nY 3 W: wp*E - g*W",
                   "the rate of D1 has the term 'wp*W1', and that of Y1 has 'wp*E1'", "D");
    assert_refused(SOUND "rho 1 s: -div(u) - 1e-20*s + 1.001*w\nq 1 w: 1.001*s - 1e20*w",
                   "the damping can be negative", "q");
    (void)system_of(SOUND "rho 1 s: -div(u) - 1e-20*s + w\nq 1 w: s - 1e20*w");
    /* Each pair alone would do. */
    assert_refused(SOUND "rho 1 s: -div(u) - s + 0.6*(A + C)\na 1 A: -A + 0.6*(s + C)\n"
                         "b 1 C: -C + 0.6*(s + A)",
                   "the damping can be negative", "b");
}

static void names_are_checked(void **state) {
    (void)state;
    assert_refused("B 3 H: 0\nB1 1 p: 0", "'B1' would name two things", "");
    assert_refused("B 3 H: 0\nq 1 H: 0", "'H' would name two things", "");
    assert_refused("q 1 q: 0", "'q' would name two things", "");
    assert_refused("q 1 z: 0", "'z' is a coordinate", "");
    assert_refused("log 3 p: 0", "is a coordinate, constant or function", "");
    assert_refused("a\"b 1 p: 0", "formulas cannot use the name", "");
    assert_refused("abcdefghijklmnopqrstuv 1 p: 0", "up to 21 ASCII letters", "");
}

static void sizes_are_limited(void **state) {
    (void)state;
    shtc_text lines = {0};
    for (int i = 0; i < SHTC_MAX_COMPONENTS; i++)
        shtc_text_append(&lines, "%sq%d 1 p%d: dx(p%d)", i ? "\n" : "", i, i, i ^ 1);
    assert_int_equal(system_of(lines.data)->cell_count, SHTC_MAX_COMPONENTS / 2);
    shtc_text_append(&lines, "\nmore 1 again: 0");
    assert_refused(lines.data, "limited to 64 components", "");
    shtc_text_free(&lines);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_of_a_rate_are_named), cmocka_unit_test(gain_is_found_in_any_units),
        cmocka_unit_test(names_are_checked), cmocka_unit_test(sizes_are_limited)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
