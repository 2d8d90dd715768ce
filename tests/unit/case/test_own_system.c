/* A system of the case's own. */
#include "cases.h"

#define FARADAY "system:\n  B: {kind: vector, dual: H, rate: -curl(E)}\n"
#define AMPERE "  D: {kind: vector, dual: E, rate: curl(H) - g*E}\n"
#define REST "energy: B^2 + D^2\nparameters: {g: 0.1, T: 2}\n" GRID SCHEME "time: {end: T, dt: 1}\n"
#define LOSSY FARADAY AMPERE REST

static void faults_are_found_at_their_key(void **state) {
    (void)state;
    const char *const faults[][3] = {
        {"system={}", NULL, "system: there are no fields"},
        {"system.D=curl(H)", NULL, "system.D: expected keys and values"},
        {"system.D.kind=tensor", NULL, "use scalar, vector or symmetric"},
        {"system.D.dual=null", NULL, "pulse.yaml:3: system.D: the key 'dual' is missing"},
        {"system.D.rates=0", NULL, "did you mean 'rate'?"},
        {"system.D.dual=B", NULL, "system.D: 'B1' would name two things"},
        {"system.D.dual=component", NULL, "snapshots have another use for the name"},
        {"system.D.rate=[0, 0]", NULL, "the list has 2 entries, but the field has 3 components"},
        {"system.D.rate=curl(H) - gg*E", NULL,
         "system.D.rate: unknown name 'gg'; did you mean 'g'"},
        {"system.b=null", NULL, "no such entry to remove"},
        {"parameters.g=-1", NULL, "pulse.yaml:3: system.D.rate: the damping is negative"},
        {"energy=linear", NULL, "has no named energies"},
        {"system.q={kind: scalar, dual: T, rate: 0}", NULL,
         "parameters.T: this name shadows a dual"},
        {"system.q={kind: scalar, dual: p, rate: dy(p)}", NULL,
         "scheme.name: simm cannot solve this system: the term 'dy(p)' in the rate of q"},
        {"system.q={kind: scalar, dual: p, rate: dy(p)}", "grid.boundary=[periodic, pml]",
         "grid.boundary: this system can have no wall or layer across y: the term 'dy(p)'"},
        {"system.D.rate=[dy(H3) - dz(H2) - E1 - E2, dz(H1) - dx(H3) - E1 - E2, dx(H2) - dy(H1)]",
         "grid.boundary=wall", "with simm, this system can have no wall or layer across x"},
        {"system.e={kind: symmetric, dual: S, rate: 0}", "initial.e=[1, 2, 3]",
         "give a list of six formulas"},
    };
    for (size_t i = 0; i < COUNT(faults); i++)
        assert_refused((sample){LOSSY, {faults[i][0], faults[i][1]}}, "", faults[i][2]);
}

static void names_may_differ_in_case_alone(void **state) {
    (void)state;
    shtc_case *result =
        accept_case((sample){LOSSY "initial: {B: [1, 2, 3]}\noutput: {fields: [h, \"null\"]}\n",
                             {"system.b={kind: scalar, dual: h, rate: 0}",
                              "system.on={kind: scalar, dual: \"null\", rate: \"-max(g, 1)*null\"}",
                              "energy=B^2 + D^2 + b^2 + on^2", "initial.b=x"}});
    const shtc_system *system = result->problem.system;
    assert_string_equal(result->initial[0].key, "initial.B");
    assert_string_equal(result->initial[shtc_system_find_component(system, "b")].key, "initial.b");
    assert_contains(result->text, "fields: [h, \"null\"]");
    shtc_case *again = accept_case((sample){.text = result->text});
    assert_string_equal(again->text, result->text);
    shtc_case_destroy(again);
    shtc_case_destroy(result);
}

static void the_rates_fix_the_physics(void **state) {
    (void)state;
    const struct {
        sample now;
        const char *answer;
    } changes[] = {
        {{LOSSY, {"parameters.T=5", "system.D={RATE: curl( H )-g*E, dual: E, kind: Vector}"}},
         "accepted"},
        {{LOSSY, {"parameters.g=0.2"}}, "parameters.g: is 0.2 here, but 0.1"},
        {{LOSSY, {"system.D.rate=curl(H) - 2*g*E"}}, "system.D: is {kind: vector"},
        {{.text = "system:\n" AMPERE "  B: {kind: vector, dual: H, rate: -curl(E)}\n" REST},
         "system: is [D, B] here, but [B, D]"},
        {{LOSSY, {"system=maxwell"}}, "system: is maxwell here"}};
    shtc_case *stored = accept_case((sample){.text = LOSSY});
    for (size_t i = 0; i < COUNT(changes); i++) {
        shtc_case *now = accept_case(changes[i].now);
        shtc_error error;
        const shtc_status status =
            shtc_case_check_continues(now, stored->text, SHTC_CASE_BRANCH, &error);
        assert_contains(status == SHTC_OK ? "accepted" : error.message, changes[i].answer);
        shtc_case_destroy(now);
    }
    shtc_case_destroy(stored);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(faults_are_found_at_their_key),
                                       cmocka_unit_test(names_may_differ_in_case_alone),
                                       cmocka_unit_test(the_rates_fix_the_physics)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
