#include "base/text.h"
#include "fixture.h"

static void assert_refused(const char *system, const char *text, bool staggered,
                           const char *cause) {
    shtc_energy *energy = NULL;
    shtc_error error = {.message = "accepted"};
    if (try_energy(system, text, staggered, NULL, &energy, &error) != SHTC_BAD_INPUT ||
        !strstr(error.message, cause))
        fail_msg("%.60s: expected \"%s\", got \"%s\"", text, cause, error.message);
    assert_null(energy);
}

static void faults_are_named(void **state) {
    (void)state;
    const char *const faults[][2] = {
        {"B^2 + D^2 + abs(D1)", "'abs(D1)' has a kink"},
        {"B^2 + D^2 + max(0, D1)^3", "'max(0, D1)' has a kink"},
        {"B^2 + D^2*(1 + (B2 > x))", "'x < B2' has a kink"},
        {"B^2 + if(D1, D^2, D^4)", "'if(D1, "},
        {"B^2 + D^2 + sign(B3) + 1", "'sign(B3)' has a kink"},
        {"B^2 + D^2 + floor(B3)", "'floor(B3)' has a kink"},
        {"B^2 + sqrt(D^2)", "'sqrt(D1^2 + D2^2 + D3^2)' has a singular"},
        {"B^2 + (D^2)^1.5", "'(D1^2 + D2^2 + D3^2)^1.5' has a singular"},
        {"B^2 + D^2 + hypot(D1 - 1, D2)", "singular"},
        {"B^2 + D^2*log(D^2/glass)", "singular"},
        {"B^2 + D^2 + 1/D^4", "singular"},
        {"B^2 + D^2 + sqrt(cosh(D1) - 1)", "singular"},
        {"B^2 + D1^2 + D3^2", "does not depend on 'D2'"},
        {"B^2 + D1^2 + D2 + D3^2", "is linear in 'D2'"},
        {"B^2 + D^2/(a - a)", "not finite"},
        {"B^2 + D^3", "'D' is a vector"},
        {"B^2 + D*D", "'D' is a vector"},
        {"B^2 + dot(D, D1)", "two vectors"},
        {"B^2 + E^2", "'E' is a dual"},
        {"B^2 + D^2*t", "'t' is the time"},
        {"b^2 + D^2", "did you mean 'B'?"},
        {"B^2 + D^2/glas", "did you mean 'glass'?"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++)
        for (int staggered = 0; staggered < 2; staggered++)
            assert_refused("maxwell", faults[i][0], staggered, faults[i][1]);
}

static void what_only_looks_singular_is_accepted(void **state) {
    (void)state;
    const char *const energies[][2] = {
        {"acoustics", "v^2 + rho^2.4 + rho*log(rho) + 1/rho + sqrt(rho^3)"},
        {"maxwell", "sqrt(1e-12 + B^2) + (glass + D^2)^1.5 + log(cosh(D1)) + sqrt(exp(D2))"},
        {"maxwell", "B^2*abs(x) + D^2*max(glass, 1) + if(y > 0, D^4, 0) + sqrt(x^2)"},
        {"maxwell", BORN_INFELD},
        {"euler", "m^2/rho + exp(rhoS/rho)*(rho^2)^0.7 + 1/rho^2"}};
    for (size_t i = 0; i < sizeof energies / sizeof energies[0]; i++)
        shtc_energy_destroy(energy_of(energies[i][0], energies[i][1], false));
}

static void a_staggered_energy_must_separate(void **state) {
    (void)state;
    assert_refused("maxwell", "B^2 + x*(D^2 + B1*D2)", true, "the term 'B1*D2' couples");
    assert_refused("maxwell", BORN_INFELD, true, "the term 'sqrt(");
    assert_refused("maxwell-glm", "B^2 + D^2 + (phi + psi)^2", true, "'(psi + phi)^2' couples");
    assert_refused("acoustics", "v^2/rho + rho^2", true, "use the htc scheme");
    assert_refused("euler", "ideal-gas", true, "only with the htc scheme");
}

static void named_energies_check_their_parameters(void **state) {
    (void)state;
    shtc_parameter parameters[] = {{"epsilon", 1, false}, {"mu", 0, false}};
    shtc_energy_spec spec = {named_system("maxwell"), "kerr",
                             .scope = {.parameters = parameters, .parameter_count = 2}};
    shtc_energy *energy = NULL;
    shtc_error error;
    assert_int_equal(shtc_energy_create(&spec, &energy, &error), SHTC_BAD_INPUT);
    assert_contains(error.message, "'chi3'");
    spec.text = "linear";
    assert_int_equal(shtc_energy_create(&spec, &energy, &error), SHTC_BAD_INPUT);
    assert_contains(error.message, "'1/(2*mu)' is not finite");
}

static void derivatives_count_towards_the_size_limit(void **state) {
    (void)state;
    shtc_text text = {0};
    for (int i = 1; i <= 2000; i++)
        shtc_text_append(&text, "tanh(%d + B^2*D^2)*", i);
    shtc_text_append(&text, "1");
    assert_refused("maxwell", text.data, false, "too large");
    assert_refused("maxwell", text.data, true, "...");
    shtc_text_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(what_only_looks_singular_is_accepted),
        cmocka_unit_test(a_staggered_energy_must_separate),
        cmocka_unit_test(named_energies_check_their_parameters),
        cmocka_unit_test(derivatives_count_towards_the_size_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
