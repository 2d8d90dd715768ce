#include <stdlib.h>

#include "fixture.h"
#include "formula/interval.h"

enum { SAMPLES = 9 };

static shtc_interval bounds_of(const shtc_formula *formula, shtc_interval x, shtc_interval y) {
    shtc_node root;
    const shtc_graph *graph = shtc_formula_graph(formula, &root);
    shtc_interval *room = calloc((size_t)graph->count, sizeof *room);
    assert_non_null(room);
    const shtc_interval bounds =
        shtc_interval_enclose(graph, root, (shtc_interval[SHTC_AXES]){x, y}, room);
    free(room);
    return bounds;
}

static void assert_encloses(const char *text, const shtc_formula *formula, shtc_interval x,
                            shtc_interval y) {
    const shtc_interval bounds = bounds_of(formula, x, y);
    for (int i = 0; i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++) {
            const double point[3] = {x.low + (x.high - x.low) * (i + 0.5) / SAMPLES,
                                     y.low + (y.high - y.low) * (j + 0.5) / SAMPLES};
            const double value = value_at(formula, point, 0), slack = 1e-13 * fabs(value);
            if (isfinite(value) && !(bounds.low <= value + slack && value - slack <= bounds.high))
                fail_msg("%s is %g at (%g, %g), outside [%g, %g]", text, value, point[0], point[1],
                         bounds.low, bounds.high);
        }
}

static void bounds_hold_every_value(void **state) {
    (void)state;
    static const char *const texts[] = {"x*y - x^2",
                                        "x/y",
                                        "(x + 4)^y",
                                        "sqrt(x) + log(y)",
                                        "sin(3*x)",
                                        "cos(3*x)",
                                        "tan(x)",
                                        "asin(x)",
                                        "acos(x)",
                                        "acosh(x)",
                                        "atanh(x)",
                                        "log1p(x)",
                                        "cosh(x)",
                                        "abs(x)",
                                        "mod(x, 0.7)",
                                        "mod(x, y)",
                                        "floor(x)",
                                        "min(x, y)",
                                        "if(x < y, x, -y)",
                                        "x < 0 && y > 0",
                                        "floor(x) == 0",
                                        "atan2(y, x)",
                                        "atan2(-y, x)",
                                        "x^-65",
                                        "(-x)^-65",
                                        "x^-66",
                                        "x^65",
                                        "x^floor(y)",
                                        "(-1)^floor(y)",
                                        "kerr_root(x)",
                                        "kerr_root(1/x^2)",
                                        "kerr_energy(x, 1, y)",
                                        "kerr_energy(1/x, 1, y)"};
    static const shtc_interval sides[] = {{-3, -2}, {-2, 0},    {-0.3, 0.4}, {-1.5, 2},
                                          {0, 1},   {0.2, 0.6}, {1, 3}};
    enum { SIDES = sizeof sides / sizeof *sides };
    for (size_t t = 0; t < sizeof texts / sizeof *texts; t++) {
        shtc_formula *formula = formula_of(texts[t]);
        for (int box = 0; box < SIDES * SIDES; box++)
            assert_encloses(texts[t], formula, sides[box / SIDES], sides[box % SIDES]);
        shtc_formula_destroy(formula);
    }
}

/* Infinite bounds would hold every value too. */
static void bounds_shrink_with_their_box(void **state) {
    (void)state;
    static const char *const texts[] = {
        "x*y - x^2 + x/y + (x + 4)^y",       "sqrt(x) + log(y) + log1p(x)",
        "sin(x) + cos(x) + tan(x)",          "asin(x) + acos(y) + atan2(y, x)",
        "cosh(x) + acosh(1 + x) + atanh(x)", "abs(x) + mod(x, 0.7) + floor(x) + min(x, y)",
        "if(x < y && y > 0, x, -y)"};
    for (size_t t = 0; t < sizeof texts / sizeof *texts; t++) {
        shtc_formula *formula = formula_of(texts[t]);
        const shtc_interval bounds =
            bounds_of(formula, (shtc_interval){0.3, 0.300001}, (shtc_interval){0.8, 0.800001});
        if (!(bounds.high - bounds.low < 2e-5))
            fail_msg("%s has the bounds [%g, %g]", texts[t], bounds.low, bounds.high);
        shtc_formula_destroy(formula);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(bounds_hold_every_value),
                                       cmocka_unit_test(bounds_shrink_with_their_box)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
