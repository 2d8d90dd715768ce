#include "fixture.h"
#include "random_formula.h"

/* The shape is evaluated at another time and the signal at another place: neither may care. */
static double sum_terms(const shtc_formula_term *terms, int count, const double *point, double t) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += value_at(terms[i].shape, point, NAN) *
               value_at(terms[i].signal, (const double[]){NAN, NAN, NAN}, t) *
               (terms[i].rest ? value_at(terms[i].rest, point, t) : 1);
    return sum;
}

typedef struct {
    int terms, rests;
} tally;

static tally separate_and_compare(const char *text) {
    shtc_formula *formula = formula_of(text);
    shtc_formula_term terms[SHTC_MAX_TERMS];
    shtc_error error;
    int count = 0, rests = 0;
    assert_succeeds(shtc_formula_separate(formula, terms, &count, &error), error);
    uint64_t seed = 2;
    for (int i = 0; i < 50; i++) {
        const double point[] = {random_value(&seed), random_value(&seed), random_value(&seed)};
        const double t = 1 + random_value(&seed), expected = value_at(formula, point, t);
        assert_close(sum_terms(terms, count, point, t), expected, 1e-13 * (1 + fabs(expected)));
    }
    for (int i = 0; i < count; i++) {
        rests += terms[i].rest != NULL;
        shtc_formula_destroy(terms[i].shape);
        shtc_formula_destroy(terms[i].signal);
        shtc_formula_destroy(terms[i].rest);
    }
    shtc_formula_destroy(formula);
    return (tally){count, rests};
}

static void assert_separates(const char *text, int terms, int rests) {
    const tally found = separate_and_compare(text);
    if (found.terms != terms || found.rests != rests)
        fail_msg("%s: %d terms, %d with a rest", text, found.terms, found.rests);
}

static void sums_and_products_separate(void **state) {
    (void)state;
    assert_separates("3", 1, 0);
    assert_separates("eps", 1, 0);
    assert_separates("sin(t)", 1, 0);
    assert_separates("x*sin(t)*y/(1 + t)/(2 + z)", 1, 0);
    assert_separates("x*sin(t) - y*sin(t)", 1, 0);
    assert_separates("-(x*t + y*cos(t))*z", 2, 0);
}

static void addition_theorems_apply(void **state) {
    (void)state;
    assert_separates("exp(-(x^2 + y^2)/sigma - (t - 1)^2)", 1, 0);
    assert_separates("exp(-(x^2 + (t - 1)^2)/(2*sigma^2))", 1, 0);
    assert_separates("exp(-y^2)*sin(2*pi*(x - t) + 1)*tanh(t)", 2, 0);
    assert_separates("cos(a*x + y - 3*t)", 2, 0);
}

static void conditions_separate_and_still_select(void **state) {
    (void)state;
    assert_separates("if(x > 0, sqrt(x)*sin(t), 0)", 1, 0);
    assert_separates("if(t > 1, sqrt(t - 1)*x, y)", 2, 0);
    assert_separates("if(x > 0, sqrt(x + x*t*t + x*x*t), 0)", 1, 1);
    assert_separates("if(x > t, 1, 0)", 1, 1);
}

static void what_does_not_separate_is_left(void **state) {
    (void)state;
    assert_separates("y*t*exp(-(x - t)^2)", 1, 1);
    assert_separates("x*t + sin(x*t)", 2, 1);
    assert_separates("y/(3 + x + t)", 1, 1);
    assert_separates("sin(x-t) + sin(y-2*t) + sin(z-3*t) + sin(2*x-4*t) + sin(2*y-5*t)", 1, 1);
}

static void random_formulas_keep_their_value(void **state) {
    (void)state;
    const double point[] = {-0.4, 0.9, 0}, t = 0.3;
    formula_source source = {{{"x", point[0]}, {"y", point[1]}, {"t", t}, {"a", 2}, {"0", 0}},
                             .seed = 1};
    for (int i = 0; i < 2000; i++) {
        const double expected = random_formula(&source, 4);
        shtc_formula *formula = formula_of(source.text.data);
        assert_close(value_at(formula, point, t), expected, 1e-13);
        separate_and_compare(source.text.data);
        shtc_formula_destroy(formula);
        shtc_text_free(&source.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_and_products_separate),
        cmocka_unit_test(addition_theorems_apply),
        cmocka_unit_test(conditions_separate_and_still_select),
        cmocka_unit_test(what_does_not_separate_is_left),
        cmocka_unit_test(random_formulas_keep_their_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
