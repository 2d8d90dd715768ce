#include "base/gauss.h"
#include "fixture.h"

typedef struct {
    const shtc_system *system;
    const shtc_block *block;
    table q, increment, materials;
} journey;

/* q + share * increment */
static table point_on(const journey *j, double share) {
    table point = j->q;
    for (int k = 0; k < j->block->size; k++)
        for (int i = 0; i < COUNT; i++)
            point.at[k][i] += share * j->increment.at[k][i];
    return point;
}

static table gradient_on(journey *j, double share) {
    table p = point_on(j, share);
    shtc_block_gradient(j->block, COUNT, rows_of(&p), rows_of(&j->materials), rows_of(&p));
    return p;
}

/* The Hessian there, times the increment. */
static table slope_on(journey *j, double share) {
    table point = point_on(j, share), product = j->increment;
    apply_hessian(j->block, MULTIPLY, &point, &j->materials, &product);
    return product;
}

static table integral_of(journey *j, table (*integrand)(journey *, double)) {
    const int degree = j->block->degree;
    const shtc_gauss_rule rule =
        shtc_gauss_rule_of(degree == SHTC_NOT_POLYNOMIAL ? 16 : (degree + 1) / 2);
    table sum = {{{0}}};
    for (int n = 0; n < rule.count; n++) {
        const table value = integrand(j, rule.node[n]);
        for (int k = 0; k < j->block->size; k++)
            for (int i = 0; i < COUNT; i++)
                sum.at[k][i] += rule.weight[n] * value.at[k][i];
    }
    return sum;
}

static void for_each_block(const char *system, const char *text, void (*check)(journey *)) {
    shtc_energy *energy = energy_of(system, text, true);
    for (int b = 0; b < 2; b++) {
        journey j = {named_system(system), .block = shtc_energy_block(energy, b)};
        fill_state(&j.q, system, j.block);
        fill(&j.increment, 2, 0, 0.3);
        fill(&j.materials, 3, 2, 1);
        check(&j);
    }
    shtc_energy_destroy(energy);
}

static void for_each_staggered_block(void (*check)(journey *)) {
    for (int i = 0; shtc_catalogue_at(i); i++)
        if (!named_system(shtc_catalogue_at(i)->system)->is_fluid)
            for_each_block(shtc_catalogue_at(i)->system, shtc_catalogue_at(i)->name, check);
    for_each_block("maxwell", "glass*(sqrt(1 + B^2) + cosh(D1 + x*D2/9) + D^2)/y + D^6", check);
    for_each_block("maxwell-glm", "(1 + B^2 + psi^2)^1.5 + exp(D^2 + phi^2)", check);
}

/* E(q + dq) - E(q) = p~ . dq */
static void check_chain_rule(journey *j) {
    const table mean = integral_of(j, gradient_on);
    table end = point_on(j, 1), density;
    shtc_block_density(j->block, COUNT, rows_of(&j->q), rows_of(&j->materials), density.at[0]);
    shtc_block_density(j->block, COUNT, rows_of(&end), rows_of(&j->materials), density.at[1]);
    for (int i = 0; i < COUNT; i++) {
        double work = 0;
        for (int k = 0; k < j->block->size; k++)
            work += mean.at[k][i] * j->increment.at[k][i];
        assert_close(work, density.at[1][i] - density.at[0][i],
                     2e-15 * (density.at[0][i] + density.at[1][i]));
    }
}

static void the_discrete_chain_rule_holds(void **state) {
    (void)state;
    for_each_staggered_block(check_chain_rule);
}

/* p(q + dq) - p(q) = H~ dq */
static void check_roe_property(journey *j) {
    const table first = gradient_on(j, 0), last = gradient_on(j, 1);
    table sum = integral_of(j, slope_on);
    for (int k = 0; k < j->block->size; k++)
        for (int i = 0; i < COUNT; i++)
            sum.at[k][i] += first.at[k][i];
    assert_tables_close(&sum, &last, j->block->size, 1e-14);
}

static void the_roe_property_holds(void **state) {
    (void)state;
    for_each_staggered_block(check_roe_property);
}

static void check_solve(journey *j) {
    table x = slope_on(j, 0);
    apply_hessian(j->block, SOLVE, &j->q, &j->materials, &x);
    assert_tables_close(&x, &j->increment, j->block->size, 2e-15);
}

static void solve_undoes_multiply_in_place(void **state) {
    (void)state;
    for_each_staggered_block(check_solve);
}

/* A field's norm counts each component with its multiplicity. */
static void check_bounds(journey *j) {
    const shtc_block *block = j->block;
    const table product = slope_on(j, 0);
    table bounds;
    shtc_block_bounds(block, COUNT, rows_of(&j->q), rows_of(&j->materials), rows_of(&bounds));
    for (int i = 0; i < COUNT; i++) {
        double form = 0, bound = 0;
        for (int k = 0; k < block->size; k++) {
            const shtc_component *component = &j->system->components[block->first + k];
            const double x = j->increment.at[k][i];
            form += product.at[k][i] * x;
            bound += bounds.at[SHTC_STIFFNESS + component->field - block->first_field][i] *
                     component->multiplicity * x * x;
        }
        assert_true(form <= bound * (1 + 1e-14));
        assert_true(bounds.at[SHTC_CONVEXITY][i] > 0);
    }
}

static void bounds_enclose_the_hessian(void **state) {
    (void)state;
    for_each_staggered_block(check_bounds);
}

/* The bounds of a Maxwell energy where `component` has `value` and the others are zero. */
static double bound_at(const char *text, int component, double value, int which) {
    shtc_energy *energy = energy_of("maxwell", text, false);
    table q = {{{0}}}, bounds;
    q.at[component][0] = value;
    shtc_block_bounds(shtc_energy_block(energy, 0), SHTC_LANES, rows_of(&q), (shtc_rows){0},
                      rows_of(&bounds));
    shtc_energy_destroy(energy);
    return bounds.at[which][0];
}

static void bounds_are_kept_by_field(void **state) {
    (void)state;
    const char *chiral = "B^2 + 4*D^2 + dot(B, D)/2";
    const double mixing = 1 + 0.5 / sqrt(2 * 8);
    assert_close(bound_at(chiral, 0, 1, SHTC_STIFFNESS), 2 * mixing, 0);
    assert_close(bound_at(chiral, 0, 1, SHTC_STIFFNESS + 1), 8 * mixing, 0);
}

static void the_pivot_finds_lost_convexity(void **state) {
    (void)state;
    assert_true(bound_at("cubic", 3, -0.99 / (3 * A), 0) > 0);
    assert_true(bound_at("cubic", 3, -1.01 / (3 * A), 0) < 0);
    assert_true(bound_at("B^2 + D^2 + 3*B1*D2", 0, 0, 0) < 0);
    assert_true(bound_at("B^2 + kerr_energy(D^2, 1, -1)", 4, 0.38, 0) > 0);
    assert_true(isnan(bound_at("B^2 + kerr_energy(D^2, 1, -1)", 4, 0.39, 0)));
}

static void assert_vertex_degree(const char *text, int degree) {
    shtc_energy *energy = energy_of("maxwell", text, true);
    assert_int_equal(shtc_energy_block(energy, 1)->degree, degree);
    shtc_energy_destroy(energy);
}

static void each_block_has_its_own_degree(void **state) {
    (void)state;
    assert_vertex_degree("linear", 2);
    assert_vertex_degree("cubic", 3);
    assert_vertex_degree("quartic", 4);
    assert_vertex_degree("kerr", SHTC_NOT_POLYNOMIAL);
    assert_vertex_degree("cosh(B1) + B^2 + D^2/sqrt(glass)", 2);
    assert_vertex_degree("B^2 + if(x > 0, D^2, D^2 + D1^6)", 6);
}

static void blocks_read_only_their_own_materials(void **state) {
    (void)state;
    shtc_energy *energy = energy_of("maxwell", "z*B^2 + D^2/glass", true);
    const shtc_block *cells = shtc_energy_block(energy, 0),
                     *vertices = shtc_energy_block(energy, 1);
    assert_true(cells->material_count == 1 && vertices->material_count == 1);
    assert_true(cells->materials[0].definition == -1 && cells->materials[0].axis == 2);
    assert_int_equal(vertices->materials[0].definition, 0);
    shtc_energy_destroy(energy);
}

static void factors_and_conditions_are_distributed(void **state) {
    (void)state;
    const char *const pairs[][2] = {{"-(1 - B^2 - D^2)*x/3", "(B^2 - 1)*x/3 + D^2*x/3"},
                                    {"if(x > 1, B^2 + 2*D^2, B^4 + D^2)", "B^2 + 2*D^2"},
                                    {"B^2 + if(x < 1, B^2, D^2) + D^2", "B^2 + 2*D^2"}};
    for (size_t i = 0; i < sizeof pairs / sizeof pairs[0]; i++) {
        shtc_energy *joined = energy_of("maxwell", pairs[i][0], true);
        shtc_energy *apart = energy_of("maxwell", pairs[i][1], true);
        assert_energies_agree("maxwell", joined, apart, 1.5);
        shtc_energy_destroy(joined);
        shtc_energy_destroy(apart);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_discrete_chain_rule_holds),
        cmocka_unit_test(the_roe_property_holds),
        cmocka_unit_test(solve_undoes_multiply_in_place),
        cmocka_unit_test(bounds_enclose_the_hessian),
        cmocka_unit_test(bounds_are_kept_by_field),
        cmocka_unit_test(the_pivot_finds_lost_convexity),
        cmocka_unit_test(each_block_has_its_own_degree),
        cmocka_unit_test(blocks_read_only_their_own_materials),
        cmocka_unit_test(factors_and_conditions_are_distributed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
