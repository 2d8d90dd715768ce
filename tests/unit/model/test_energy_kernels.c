#include "base/gauss.h"
#include "fixture.h"

typedef struct {
    const shtc_block *block;
    table q, increment, materials, end;
    shtc_path path;
} journey;

static void for_each_block(const char *system, const char *text, void (*check)(journey *)) {
    shtc_energy *energy = energy_of(system, text, true);
    for (int b = 0; b < 2; b++) {
        journey j = {.block = shtc_energy_block(energy, b)};
        fill_state(&j.q, system, j.block);
        fill(&j.increment, 2, 0, 0.3);
        fill(&j.materials, 3, 2, 1);
        for (int k = 0; k < j.block->size; k++)
            for (int i = 0; i < COUNT; i++)
                j.end.at[k][i] = j.q.at[k][i] + j.increment.at[k][i];
        j.path = (shtc_path){rows_of(&j.q), rows_of(&j.increment), rows_of(&j.materials)};
        check(&j);
    }
    shtc_energy_destroy(energy);
}

static void for_each_staggered_block(void (*check)(journey *)) {
    for (int i = 0; shtc_catalogue_at(i); i++)
        if (!shtc_system_find(shtc_catalogue_at(i)->system)->is_fluid)
            for_each_block(shtc_catalogue_at(i)->system, shtc_catalogue_at(i)->name, check);
    for_each_block("maxwell", "glass*(sqrt(1 + B^2) + cosh(D1 + x*D2/9) + D^2)/y + D^6", check);
    for_each_block("maxwell-glm", "(1 + B^2 + psi^2)^1.5 + exp(D^2 + phi^2)", check);
}

static shtc_gauss_rule rule_for(const shtc_block *block) {
    return shtc_gauss_rule_of(block->degree == SHTC_NOT_POLYNOMIAL ? 16 : (block->degree + 1) / 2);
}

/* E(q + dq) - E(q) = p~ . dq */
static void check_chain_rule(journey *j) {
    const shtc_gauss_rule rule = rule_for(j->block);
    table mean, density;
    shtc_block_average(j->block, COUNT, j->path, &rule, rows_of(&mean));
    shtc_block_density(j->block, COUNT, j->path.q, j->path.materials, density.at[0]);
    shtc_block_density(j->block, COUNT, rows_of(&j->end), j->path.materials, density.at[1]);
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
    const shtc_gauss_rule rule = rule_for(j->block);
    table sum, hessian, product, last;
    shtc_block_dual(j->block, COUNT, j->path.q, j->path.materials, rows_of(&sum));
    for (int n = 0; n < rule.count; n++) {
        shtc_block_hessian(j->block, COUNT, j->path, rule.node[n], rows_of(&hessian));
        shtc_block_multiply(j->block, COUNT, rows_of(&hessian), j->path.increment,
                            rows_of(&product));
        for (int k = 0; k < j->block->size; k++)
            for (int i = 0; i < COUNT; i++)
                sum.at[k][i] += rule.weight[n] * product.at[k][i];
    }
    shtc_block_dual(j->block, COUNT, rows_of(&j->end), j->path.materials, rows_of(&last));
    assert_tables_close(&sum, &last, j->block->size, 1e-14);
}

static void the_roe_property_holds(void **state) {
    (void)state;
    for_each_staggered_block(check_roe_property);
}

static void check_solve(journey *j) {
    table hessian, x = j->increment;
    shtc_block_hessian(j->block, COUNT, j->path, 0.5, rows_of(&hessian));
    shtc_block_multiply(j->block, COUNT, rows_of(&hessian), rows_of(&x), rows_of(&x));
    shtc_block_solve(j->block, COUNT, rows_of(&hessian), rows_of(&x), rows_of(&x));
    assert_tables_close(&x, &j->increment, j->block->size, 2e-15);
}

static void solve_undoes_multiply_in_place(void **state) {
    (void)state;
    for_each_staggered_block(check_solve);
}

static void check_fused_products(journey *j) {
    table hessian, product, square, corrected = j->increment;
    shtc_block_hessian(j->block, COUNT, j->path, 0.5, rows_of(&hessian));
    shtc_block_multiply(j->block, COUNT, rows_of(&hessian), j->path.increment, rows_of(&product));
    shtc_block_square(j->block, COUNT, rows_of(&hessian), j->path.increment, square.at[0]);
    shtc_block_correct(j->block, COUNT, rows_of(&hessian), rows_of(&product), rows_of(&corrected));
    for (int i = 0; i < COUNT; i++) {
        double form = 0;
        for (int k = 0; k < j->block->size; k++) {
            form += product.at[k][i] * j->increment.at[k][i];
            assert_close(corrected.at[k][i], 2 * j->increment.at[k][i], 4e-15);
        }
        assert_close(square.at[0][i], form, 1e-15 * form);
    }
}

static void square_and_correct_agree_with_multiply(void **state) {
    (void)state;
    for_each_staggered_block(check_fused_products);
}

static void check_bounds(journey *j) {
    table hessian, product, bounds;
    shtc_block_bounds(j->block, COUNT, j->path.q, j->path.materials, rows_of(&bounds));
    shtc_block_hessian(j->block, COUNT, j->path, 0, rows_of(&hessian));
    shtc_block_multiply(j->block, COUNT, rows_of(&hessian), j->path.increment, rows_of(&product));
    for (int i = 0; i < COUNT; i++) {
        double form = 0, square = 0;
        for (int k = 0; k < j->block->size; k++) {
            form += product.at[k][i] * j->increment.at[k][i];
            square += j->increment.at[k][i] * j->increment.at[k][i];
        }
        const double stiffest = fmax(bounds.at[1][i], bounds.at[j->block->field_count][i]);
        assert_true(form / square <= stiffest * (1 + 1e-14));
        assert_true(bounds.at[0][i] > 0);
    }
}

static void bounds_enclose_the_hessian(void **state) {
    (void)state;
    for_each_staggered_block(check_bounds);
}

/* The bounds of a Maxwell energy where `component` has `value` and the others are zero. */
static double bound_at(const char *text, int component, double value, int which) {
    shtc_energy *energy = energy_of("maxwell", text, false);
    table q = {{{0}}};
    q.at[component][0] = value;
    shtc_block_bounds(shtc_energy_block(energy, 0), SHTC_LANES, rows_of(&q), (shtc_rows){0},
                      rows_of(&q));
    shtc_energy_destroy(energy);
    return q.at[which][0];
}

static void bounds_are_kept_by_field(void **state) {
    (void)state;
    const char *chiral = "B^2 + 4*D^2 + dot(B, D)/2";
    const double mixing = 1 + 0.5 / sqrt(2 * 8);
    assert_close(bound_at(chiral, 0, 1, 1), 2 * mixing, 0);
    assert_close(bound_at(chiral, 0, 1, 2), 8 * mixing, 0);
}

static void the_pivot_finds_lost_convexity(void **state) {
    (void)state;
    assert_true(bound_at("cubic", 3, -0.99 / (3 * A), 0) > 0);
    assert_true(bound_at("cubic", 3, -1.01 / (3 * A), 0) < 0);
    assert_true(bound_at("B^2 + D^2 + 3*B1*D2", 0, 0, 0) < 0);
    assert_true(bound_at("B^2 + kerr_energy(D^2, 1, -1)", 4, 0.38, 0) > 0);
    assert_true(isnan(bound_at("B^2 + kerr_energy(D^2, 1, -1)", 4, 0.39, 0)));
    for (int k = 0; k < 6; k++)
        assert_true(isnan(bound_at("linear", k, k % 2 ? NAN : INFINITY, 0)));
}

static void assert_vertex_block(const char *text, int degree, int hessian_count) {
    shtc_energy *energy = energy_of("maxwell", text, true);
    assert_int_equal(shtc_energy_block(energy, 1)->degree, degree);
    assert_int_equal(shtc_energy_block(energy, 1)->hessian_count, hessian_count);
    shtc_energy_destroy(energy);
}

static void only_distinct_varying_entries_are_stored(void **state) {
    (void)state;
    assert_vertex_block("linear", 2, 0);
    assert_vertex_block("cubic", 3, 4);
    assert_vertex_block("quartic", 4, 3);
    assert_vertex_block("kerr", SHTC_NOT_POLYNOMIAL, 6);
    assert_vertex_block("cosh(B1) + B^2 + D^2/sqrt(glass)", 2, 1);
    assert_vertex_block("B^2 + if(x > 0, D^2, D^2 + D1^6)", 6, 1);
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

/* For B it is e_k x E, and the energy flux is E x H. */
static void the_maxwell_flux_is_poynting_s(void **state) {
    (void)state;
    static results out;
    shtc_energy *energy = energy_of("maxwell", BORN_INFELD, false);
    run_kernels("maxwell", shtc_energy_block(energy, 0), false, 0, &out);
    assert_tables_close(&out.flux, &out.dual, 6, 0);
    double(*H)[STRIDE] = out.dual.at, (*E)[STRIDE] = out.dual.at + 3;
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < COUNT; i++) {
            const int l = (k + 1) % 3, m = (k + 2) % 3, f = 6 + 7 * k;
            assert_close(out.flux.at[f + k][i], 0, 0);
            assert_close(out.flux.at[f + m][i], E[l][i], 0);
            assert_close(out.flux.at[f + 3 + m][i], -H[l][i], 0);
            assert_close(out.flux.at[f + 6][i], E[l][i] * H[m][i] - E[m][i] * H[l][i], 1e-16);
        }
    shtc_energy_destroy(energy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_discrete_chain_rule_holds),
        cmocka_unit_test(the_roe_property_holds),
        cmocka_unit_test(solve_undoes_multiply_in_place),
        cmocka_unit_test(square_and_correct_agree_with_multiply),
        cmocka_unit_test(bounds_enclose_the_hessian),
        cmocka_unit_test(bounds_are_kept_by_field),
        cmocka_unit_test(the_pivot_finds_lost_convexity),
        cmocka_unit_test(only_distinct_varying_entries_are_stored),
        cmocka_unit_test(blocks_read_only_their_own_materials),
        cmocka_unit_test(factors_and_conditions_are_distributed),
        cmocka_unit_test(the_maxwell_flux_is_poynting_s),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
