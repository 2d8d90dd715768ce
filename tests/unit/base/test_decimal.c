/* The numbers of the tables are those that the C library would print. */
#include <math.h>
#include <string.h>

#include "base/decimal.h"
#include "check.h"

static void assert_as_the_library(const double *values, int count) {
    shtc_text fast = {0}, plain = {0};
    shtc_decimal_append_list(&fast, values, count);
    for (int i = 0; i < count; i++) {
        shtc_text_append_bytes(&plain, ",", 1);
        shtc_text_append_number(&plain, isnan(values[i]) ? NAN : values[i]);
    }
    assert_string_equal(shtc_text_string(&fast), shtc_text_string(&plain));
    shtc_text_free(&fast);
    shtc_text_free(&plain);
}

static void assert_with_neighbours(double value) {
    assert_as_the_library((double[]){nextafter(value, 0), value, -nextafter(value, INFINITY)}, 3);
}

static void at_the_edges(void **unused) {
    (void)unused;
    assert_as_the_library((double[]){0, -0.0, INFINITY, -INFINITY, NAN, -NAN, 5e-324, 1e23}, 8);
    for (int exponent = -1074; exponent < 1024; exponent++)
        assert_with_neighbours(ldexp(1, exponent));
    for (int exponent = -323; exponent <= 308; exponent++)
        assert_with_neighbours(pow(10, exponent));
    for (int i = 1; i < 2000; i++)
        assert_as_the_library((double[]){i, i / 1000.0, i * 1e13, 0x1p53 + 2 * i, 1e14 + i / 8.0},
                              5);
}

static void at_random(void **unused) {
    (void)unused;
    enum { COUNT = 500, ROUNDS = 100 };
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        double values[COUNT];
        for (int i = 0; i < COUNT; i++)
            values[i] = i % 7 == 6 ? values[i - 4]
                                   : random_value(&seed) *
                                         exp((round % 2 ? 700 : 45) * random_value(&seed));
        assert_as_the_library(values, COUNT);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(at_the_edges), cmocka_unit_test(at_random)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
