#include <float.h>

#include "base/gauss.h"
#include "base/sum.h"
#include "base/vector.h"
#include "check.h"

static double sum_of(const double *terms, int count) {
    shtc_sum sum = {0};
    shtc_sum_add(&sum, terms, count);
    return shtc_sum_value(&sum);
}

static void sums_cancel_exactly(void **state) {
    (void)state;
    assert_close(sum_of((const double[]){1e300, 0.1, -1e300}, 3), 0.1, 0);
    assert_close(sum_of((const double[]){DBL_MAX, DBL_MAX, -3, -DBL_MAX, -DBL_MAX}, 5), -3, 0);
    assert_close(sum_of((const double[]){1, DBL_TRUE_MIN, -1}, 3), DBL_TRUE_MIN, 0);
    assert_close(sum_of(NULL, 0), 0, 0);
}

static void sums_do_not_depend_on_the_order(void **state) {
    (void)state;
    enum { COUNT = 1000 };
    uint64_t seed = 1;
    double terms[COUNT];
    long double expected = 0;
    for (int i = 0; i < COUNT; i++)
        expected += terms[i] = random_value(&seed) * exp(20 * random_value(&seed));
    shtc_sum backwards = {0};
    for (int i = COUNT - 1; i >= 0; i--)
        shtc_sum_add(&backwards, &terms[i], 1);
    assert_close(shtc_sum_value(&backwards), sum_of(terms, COUNT), 0);
    assert_close(sum_of(terms, COUNT) / (double)expected, 1, 1e-14);
}

static void sums_lose_no_bit_at_any_spread(void **state) {
    (void)state;
    enum { COUNT = 700 };
    uint64_t seed = 2;
    for (int spread = 1; spread < 700; spread *= 5) {
        double terms[COUNT];
        shtc_sum sum = {0};
        for (int i = 0; i < COUNT; i++)
            terms[i] = random_value(&seed) * exp(spread * random_value(&seed));
        shtc_sum_add(&sum, terms, COUNT);
        for (int i = 1; i < COUNT; i++)
            shtc_sum_add(&sum, &(double){-terms[i]}, 1);
        assert_close(shtc_sum_value(&sum) / terms[0], 1, DBL_EPSILON);
    }
}

static void sums_and_maxima_keep_nan(void **state) {
    (void)state;
    const double values[SHTC_LANES] = {1, -7, NAN, 2}, all[SHTC_LANES] = {1, 1, 1, 1};
    assert_true(isnan(sum_of(values, SHTC_LANES)));
    assert_true(isnan(sum_of((const double[]){INFINITY, -INFINITY}, 2)));
    assert_true(isinf(shtc_vector_max(SHTC_LANES, all, values)));
    assert_close(shtc_vector_max(SHTC_LANES, (const double[SHTC_LANES]){1, 1}, values), 7, 0);
}

static void gauss_rules_are_exact_to_their_degree(void **state) {
    (void)state;
    for (int count = 1; count <= SHTC_MAX_NODES; count++) {
        const shtc_gauss_rule rule = shtc_gauss_rule_of(count);
        for (int degree = 0; degree < 2 * count; degree++) {
            double integral = 0;
            for (int i = 0; i < count; i++)
                integral += rule.weight[i] * pow(rule.node[i], degree);
            assert_close(integral, 1.0 / (degree + 1), 3 * DBL_EPSILON);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sums_cancel_exactly),
                                       cmocka_unit_test(sums_lose_no_bit_at_any_spread),
                                       cmocka_unit_test(sums_do_not_depend_on_the_order),
                                       cmocka_unit_test(sums_and_maxima_keep_nan),
                                       cmocka_unit_test(gauss_rules_are_exact_to_their_degree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
