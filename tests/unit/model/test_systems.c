/* What is derived from a system's text. */
#include "named_system.h"
#include "systems.h"

static void assert_rate(const shtc_system *system, const char *component, const char *expected) {
    shtc_text text = {0};
    shtc_equations_append_rate(system, shtc_system_find_component(system, component), &text);
    assert_string_equal(shtc_text_string(&text), expected);
    shtc_text_free(&text);
}

/* Each component with its odd axes, "|" before the vertices, and each field's half and the rest. */
static void assert_layout(const shtc_system *system, const char *expected) {
    static const char *const potentials[] = {"", " curl_of", " grad_of"};
    shtc_text text = {0};
    for (int c = 0; c < system->component_count; c++)
        shtc_text_append(&text, "%s%s:%s ", c == system->cell_count ? "| " : "",
                         system->components[c].name,
                         shtc_equations_odd_axes(&system->components[c]));
    for (int f = 0; f < system->field_count; f++) {
        const shtc_system_field *field = &system->fields[f];
        shtc_text_append(&text, "(%c%s%s%s)", 'a' + field->half, potentials[field->potential],
                         field->involution ? " " : "", field->involution ? field->involution : "");
    }
    assert_string_equal(shtc_text_string(&text), expected);
    shtc_text_free(&text);
}

static void named_systems_have_their_released_layout(void **state) {
    (void)state;
    assert_layout(named_system("acoustics"), "v1:x v2:y v3:z | rho: (a grad_of curl_v)(b)");
    assert_layout(named_system("maxwell"),
                  "B1:x B2:y B3:z | D1:yz D2:xz D3:xy (a curl_of div_B)(b curl_of div_D)");
    assert_layout(named_system("maxwell-glm"),
                  "B1:x B2:y B3:z psi:xyz | D1:yz D2:xz D3:xy phi: (a curl_of)(a)(b curl_of)(b)");
    assert_layout(named_system("euler"), "rho: m1:x m2:y m3:z rhoS: (a)(a)(a)");
    assert_layout(named_system("elasticity"),
                  "m1:x m2:y m3:z | e11: e22: e33: e23:yz e13:xz e12:xy (a curl_of)(b)");
    assert_rate(named_system("maxwell-glm"), "D2", "-dx(H3) - dy(eta) + dz(H1)");
    assert_rate(named_system("elasticity"), "m2", "dx(stress12) + dy(stress22) + dz(stress23)");
    assert_rate(named_system("elasticity"), "e13", "0.5*dx(u3) + 0.5*dz(u1)");
    for (int i = 0; shtc_system_at(i); i++)
        for (int p = 0; p < shtc_system_at(i)->pair_count; p++)
            assert_true(shtc_system_at(i)->pairs[p].strength == 1);
    assert_int_equal(named_system("maxwell-glm")->pair_count, 3);
}

static void a_pole_sits_with_the_electric_field(void **state) {
    (void)state;
    const shtc_system *system = system_of(FARADAY "D 3 E: curl(H) - wp*W\n"
                                                  "Y 3 W: wp*E - g*W - c*Z\nX 3 Z: c*W");
    assert_layout(system, "B1:x B2:y B3:z | D1:yz D2:xz D3:xy Y1:yz Y2:xz Y3:xy X1:yz X2:xz X3:xy "
                          "(a curl_of div_B)(b curl_of)(a curl_of)(b curl_of)");
    assert_rate(system, "Y2", "wp*E2 - c*Z2 - g*W2");
    assert_int_equal(system->skew.count, 12);
    assert_int_equal(system->damping.count, 3);
    assert_true(shtc_graph_depends(&system->graph, system->damping.terms[0].coefficient,
                                   SHTC_ON_PARAMETER));
}

static void fields_on_cells_come_first(void **state) {
    (void)state;
    const shtc_system *system = system_of("p 1 P: -div(u) - g*(P - Z)\nv 3 u: -grad(P)\n"
                                          "X 1 Z: g*(P - Z)");
    assert_layout(system, "p: X: | v1:x v2:y v3:z (a)(a)(b grad_of curl_v)");
    assert_rate(system, "v2", "-dy(P)");
    assert_int_equal(system->skew.count, 0);
    assert_int_equal(system->damping.count, 4);
}

static void spellings_of_a_rate_agree(void **state) {
    (void)state;
    const char *const spellings[] = {"-2*div(u)", "div(-u*dx)",
                                     "-dx*dx(u1) - dy (2*u2) - (dz(u3) + dz(u3))",
                                     "div(u)/(1 - c/2)", "if(c > 1, -2*div(u), s)"};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        char lines[200];
        (void)snprintf(lines, sizeof lines, "v 3 u: -2*dx(s); -dy(2*s); -dx*dz(s)\nrho 1 s: %s",
                       spellings[i]);
        const shtc_system *system = system_of(lines);
        assert_int_equal(system->derivatives.term_count, 6);
        for (int t = 0; t < 6; t++)
            assert_true(system->derivatives.terms[t].coefficient == 2);
        assert_true(system->pairs[0].strength == 2);
    }
}

static void local_terms_are_split(void **state) {
    (void)state;
    const struct {
        const char *to_rho, *to_q;
        int skew, damping;
    } cases[] = {{"-off*s", "0", 0, 1},
                 {"-off*w", "off*s", 2, 0},
                 {"-off*(s - w)", "off*(s - w)", 0, 4},
                 {"-(x > 1e9)*w", "s*(x > 1e9)", 2, 0},
                 {"if(y < -7, -w, 0)", "if(y < -7, s, 0)", 2, 0},
                 {"-c*w", "3*s", 2, 0},
                 {"-wp*w/c", "(1/3)*wp*s", 2, 0},
                 {"-1e-30*s - 2*w", "-1e30*w", 2, 4},
                 {"-loss*(s - w)", "loss*(s - w)", 0, 4}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char lines[200];
        (void)snprintf(lines, sizeof lines, SOUND "rho 1 s: -div(u) + %s\nq 1 w: %s",
                       cases[i].to_rho, cases[i].to_q);
        const shtc_system *system = system_of(lines);
        if (system->skew.count != cases[i].skew || system->damping.count != cases[i].damping)
            fail_msg("%s: %d and %d", lines, system->skew.count, system->damping.count);
    }
}

static void a_tensor_counts_its_off_diagonals_twice(void **state) {
    (void)state;
    const shtc_system *system = system_of("m 3 u: div(S)\ne 6 S: sym_grad(u) - 4*S");
    for (int t = 0; t < 6; t++)
        assert_true(system->graph.nodes[system->damping.terms[t].coefficient].value ==
                    (t < 3 ? 4 : 2));
    assert_rate(system, "e12", "0.5*dx(u2) + 0.5*dy(u1) - 4*S12");
}

static void obstacles_name_their_term(void **state) {
    (void)state;
    const shtc_system *system = system_of("q 1 p: -c*dx(p)");
    assert_contains(system->not_staggered, "'-3*dx(p)' in the rate of q");
    assert_contains(system->no_walls[0], "'-3*dx(p)'");
    assert_null(system->no_walls[1]);
    system = system_of("v 3 u: -dx(s) + g*u2; -dy(s) - g*u1; -dz(s)\nrho 1 s: -div(u)");
    assert_contains(system->not_staggered, "'g*u2' in the rate of v1 leaves no way to part");
    assert_contains(system->no_staggered_walls[1], "'g*u2'");
    assert_null(system->no_staggered_walls[2]);
    assert_null(system->no_walls[0]);
    system = system_of("a 1 A: dx(C) + C\nb 1 C: dx(A) - A");
    assert_contains(system->not_staggered, "on cells or on vertices");
}

/* The largest eigenvalue of S H(n) S in orthonormal components, by the power method. */
static double speed_along(const shtc_system *system, const double *roots, const double n[3],
                          uint64_t *seed) {
    double x[SHTC_MAX_COMPONENTS], norm = 0;
    for (int c = 0; c < system->component_count; c++)
        x[c] = random_value(seed);
    for (int step = 0; step < 40; step++) {
        double y[SHTC_MAX_COMPONENTS] = {0};
        for (int t = 0; t < system->derivatives.term_count; t++) {
            const shtc_term term = system->derivatives.terms[t];
            const shtc_component *a = &system->components[term.row];
            const shtc_component *b = &system->components[term.column];
            y[term.row] += term.coefficient * n[term.axis] * roots[a->field] * roots[b->field] *
                           sqrt(a->multiplicity * b->multiplicity) * x[term.column];
        }
        norm = 0;
        for (int c = 0; c < system->component_count; c++)
            norm = hypot(norm, y[c]);
        for (int c = 0; c < system->component_count; c++)
            x[c] = y[c] / norm;
    }
    return norm / sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
}

static void strengths_bound_the_speed(void **state) {
    (void)state;
    const char *const systems[] = {
        "a 1 A: dx(C) + 2*dy(C) - 2*dz(C)\nb 1 C: dx(A) + 2*dy(A) - 2*dz(A)",
        "v 3 u: -grad(s) - 5*grad(T)\nrho 1 s: -div(u)\nq 1 T: -5*div(u)",
        "m 3 u: div(S) - grad(p)\ne 6 S: sym_grad(u)\nr 1 p: -div(u)",
        "B 3 H: -curl(E) + 0.3*dx(H)\nD 3 E: curl(H) - 0.2*dy(E)",
        "v 3 u: dx(s); 1.002*dy(s); 0.999*dz(s)\nrho 1 s: dx(u1) + 1.002*dy(u2) + 0.999*dz(u3)"};
    uint64_t seed = 13;
    for (size_t i = 0; i < sizeof systems / sizeof *systems; i++) {
        const shtc_system *system = system_of(systems[i]);
        double closest = 0;
        for (int trial = 0; trial < 1500; trial++) {
            const double n[3] = {random_value(&seed), random_value(&seed), random_value(&seed)};
            double roots[3], bound = 0;
            for (int f = 0; f < 3; f++)
                roots[f] = exp(2 * random_value(&seed));
            for (int p = 0; p < system->pair_count; p++) {
                const shtc_field_pair pair = system->pairs[p];
                bound = fmax(bound, pair.strength * roots[pair.fields[0]] * roots[pair.fields[1]]);
            }
            const double share = speed_along(system, roots, n, &seed) / bound;
            assert_true(share <= 1 + 1e-11);
            closest = fmax(closest, share);
        }
        assert_true(closest > 0.6);
    }
    assert_true(system_of(systems[0])->pairs[0].strength == 3);
    assert_close(system_of(systems[4])->pairs[0].strength, 1.002, 1e-11);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(named_systems_have_their_released_layout),
                                       cmocka_unit_test(a_pole_sits_with_the_electric_field),
                                       cmocka_unit_test(fields_on_cells_come_first),
                                       cmocka_unit_test(spellings_of_a_rate_agree),
                                       cmocka_unit_test(local_terms_are_split),
                                       cmocka_unit_test(a_tensor_counts_its_off_diagonals_twice),
                                       cmocka_unit_test(obstacles_name_their_term),
                                       cmocka_unit_test(strengths_bound_the_speed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
