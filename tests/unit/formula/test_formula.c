#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "fixture.h"
#include "formula/parse.h"

typedef struct {
    const char *text;
    double value;
} example;

static const double x = 0.3, y = -1.7, z = 2.5, t = 0.6;

static void assert_values(const example *examples) {
    for (; examples->text; examples++) {
        shtc_formula *formula = formula_of(examples->text);
        const double value = value_at(formula, (const double[]){x, y, z}, t);
        shtc_formula_destroy(formula);
        if (!(fabs(value - examples->value) <= 1e-15 * fabs(examples->value)))
            fail_msg("%s = %.17g, expected %.17g", examples->text, value, examples->value);
    }
}

static void assert_refused(const char *text, const shtc_scope *names, const char *cause) {
    shtc_formula *formula = NULL;
    shtc_error error = {.message = "accepted"};
    if (shtc_formula_create(text, names, &formula, &error) != SHTC_BAD_INPUT ||
        !strstr(error.message, cause))
        fail_msg("%.60s: expected \"%s\", got \"%s\"", text, cause, error.message);
    assert_null(formula);
}

/* `times` copies of `opening`, then "x", then as many of `closing`. */
static shtc_text repeated(const char *opening, int times, const char *closing) {
    shtc_text text = {0};
    for (int i = 0; i <= 2 * times; i++)
        shtc_text_append(&text, "%s", i < times ? opening : i == times ? "x" : closing);
    return text;
}

static void operators_bind_as_in_mathematics(void **state) {
    (void)state;
    assert_values((const example[]){{"1 + 2*3 - 4/8", 6.5},
                                    {"2^3^2", 512},
                                    {"2**3**2", 512},
                                    {"-2^2", -4},
                                    {"2^-1", 0.5},
                                    {"-x^2", -x * x},
                                    {"z - y - x", z - y - x},
                                    {"z/y/x", z / y / x},
                                    {"y^3", y * y * y},
                                    {"y^-2", 1 / (y * y)},
                                    {"z^x", pow(z, x)},
                                    {"z^0.5", sqrt(z)},
                                    {"x^0", 1},
                                    {"+-+t", -t},
                                    {"1 + (x < z)", 2},
                                    {"x + 1 > z", 0},
                                    {"x <= 0.3", 1},
                                    {"x >= z", 0},
                                    {"x == 0.3", 1},
                                    {"x != 0.3", 0},
                                    {"x > 0 && y > 0", 0},
                                    {"x > 0 || y > 0 && z < 0", 1},
                                    {"y && z", 1},
                                    {" a\t*\r\n pi ", 2 * M_PI},
                                    {"1.d-3", 1e-3},
                                    {"2.5D2", 250},
                                    {".5E+1", 5},
                                    {"2e3", 2000},
                                    {"eps", 2.56},
                                    {0}});
}

static void functions_match_the_c_library(void **state) {
    (void)state;
    assert_values((const example[]){{"sqrt(z)", sqrt(z)},
                                    {"cbrt(y)", cbrt(y)},
                                    {"pow(z, y)", pow(z, y)},
                                    {"hypot(x, y)", hypot(x, y)},
                                    {"exp(y)", exp(y)},
                                    {"expm1(x)", expm1(x)},
                                    {"log(z)", log(z)},
                                    {"ln(z)", log(z)},
                                    {"log1p(x)", log1p(x)},
                                    {"log2(z)", log2(z)},
                                    {"log10(z)", log10(z)},
                                    {"sin(y)", sin(y)},
                                    {"cos(t)", cos(t)},
                                    {"tan(x)", tan(x)},
                                    {"asin(x)", asin(x)},
                                    {"acos(x)", acos(x)},
                                    {"atan(y)", atan(y)},
                                    {"atan2(x, y)", atan2(x, y)},
                                    {"sinh(y)", sinh(y)},
                                    {"cosh(y)", cosh(y)},
                                    {"tanh(y)", tanh(y)},
                                    {"sech(y)", 1 / cosh(y)},
                                    {"asinh(y)", asinh(y)},
                                    {"acosh(z)", acosh(z)},
                                    {"atanh(x)", atanh(x)},
                                    {"erf(x)", erf(x)},
                                    {"erfc(x)", erfc(x)},
                                    {"abs(y)", -y},
                                    {"sign(y)", -1},
                                    {"sign(x - x)", 0},
                                    {"floor(y)", -2},
                                    {"ceil(y)", -1},
                                    {"round(z)", 3},
                                    {"mod(y, 1)", y + 2},
                                    {"min(x, y)", y},
                                    {"max(x, y, z, t)", z},
                                    {"min(y, x, z)", y},
                                    {"if(y > 0, sqrt(y), z)", z},
                                    {"if(x, z, log(y))", z},
                                    {"if(1, x, 1/0)", x},
                                    {0}});
}

static void min_and_max_pass_on_nan(void **state) {
    (void)state;
    const char *const texts[] = {"min(x, y)", "max(x, y)"};
    for (int i = 0; i < 2; i++) {
        shtc_formula *formula = formula_of(texts[i]);
        assert_true(isnan(value_at(formula, (const double[]){NAN, 1, 0}, 0)));
        assert_true(isnan(value_at(formula, (const double[]){1, NAN, 0}, 0)));
        shtc_formula_destroy(formula);
    }
}

static void a_point_does_not_depend_on_its_place_in_the_row(void **state) {
    (void)state;
    enum { COUNT = 301 };
    double row[COUNT], values[COUNT];
    uint64_t seed = 1;
    for (int i = 0; i < COUNT; i++)
        row[i] = (1 + random_value(&seed)) * (i % 7 ? 1 : 1e9); /* large ones take slow paths */
    const char *const texts[] = {"sin(x)",      "cos(x*t)", "exp(-x)",     "log(x)",
                                 "x^2.4",       "tan(x)",   "tanh(x)",     "erf(x)",
                                 "atan2(x, t)", "asinh(x)", "kerr_root(x)"};
    for (size_t k = 0; k < sizeof texts / sizeof texts[0]; k++) {
        shtc_formula *formula = formula_of(texts[k]);
        shtc_formula_evaluate(formula, COUNT, (const double *[]){row, row, row}, t, values);
        for (int i = 0; i < COUNT; i++)
            assert_close(value_at(formula, (const double[]){row[i], 0, 0}, t), values[i], 0);
        shtc_formula_destroy(formula);
    }
}

/* The error, to first order, is the residual over its slope; at the fold that slope vanishes. */
static void assert_kerr_root(const shtc_formula *root, double w) {
    const long double g = value_at(root, (const double[]){w, 0, 0}, 0), cubic = w * g * g;
    const long double slope = 1 + 3 * cubic;
    assert_true(g > 0 && g < 1.5);
    assert_close((double)((g + cubic * g - 1) / slope / g), 0,
                 2 * DBL_EPSILON * fmax(1, (double)(1 / slope)));
}

static void kerr_root_is_exact_up_to_the_fold(void **state) {
    (void)state;
    shtc_formula *root = formula_of("kerr_root(x)");
    for (int i = -30000; i <= 30000; i++)
        assert_kerr_root(root, pow(10, i * (abs(i) % 2 ? 0.01 : 0.0002)));
    for (int i = 1; i <= 14000; i++) {
        assert_kerr_root(root, -4.0 / 27 * pow(10, -0.001 * i));
        assert_kerr_root(root, -4.0 / 27 * (1 - pow(10, -0.001 * i)));
    }
    assert_close(value_at(root, (const double[]){0, 0, 0}, 0), 1, 0);
    assert_true(isnan(value_at(root, (const double[]){-0.14815, 0, 0}, 0)));
    shtc_formula_destroy(root);
}

static void mistakes_are_named(void **state) {
    (void)state;
    const char *const mistakes[][2] = {
        {"", "empty"},
        {"1 \u2212 x", "typographic minus; write '-' (column 3 of"},
        {"x\u00b2", "write '^2'"},
        {"x + \xe9", "byte 0xE9 (column 5 of"},
        {"x; y", "';' has no meaning"},
        {"0,5*x", "decimal comma; write numbers with a point, as in 0.5 (column 2 of"},
        {"(1,5)", "decimal comma"},
        {"exp(0,5)", "decimal comma"},
        {"x, y", "a comma can only"},
        {"max(x", "needs quotes"},
        {"y)", "closes nothing"},
        {"2x", "is missing before 'x'"},
        {"a(x)", "is missing before '('"},
        {"1.2.3", "is missing before '.3'"},
        {"2D1", "a number or a product"},
        {"x +", "ends where"},
        {"x * / 2", "a value is missing before '/'"},
        {"0 < x < 1", "do not chain"},
        {"x = 1", "'==' to compare"},
        {"1 + sigam", "unknown name 'sigam'; did you mean 'sigma'? (column 5 of"},
        {"Sin(x)", "did you mean 'sin'?"},
        {"X", "did you mean 'x'?"},
        {"e^x", "write exp(a)"},
        {"wavelength", "unknown name 'wavelength':"},
        {"sin x", "write sin(a)"},
        {"atan2(x)", "2 arguments: write atan2(y, x)"},
        {"sin(x, y)", "1 argument:"},
        {"dot(x, y)", "only in an energy"},
        {"2*measured", "comes from a file"},
        {"1e999", "too large"},
        {"1/0", "not finite"},
        {"sqrt(-a)", "not finite"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof mistakes[0]; i++)
        assert_refused(mistakes[i][0], &scope, mistakes[i][1]);
}

static void names_are_scoped(void **state) {
    (void)state;
    shtc_definition cyclic[] = {{"p", "q", false}, {"q", "p", false}, {"r", "t", false}};
    const shtc_scope materials = {NULL, 0, cyclic, 3, true, true, false};
    assert_refused("q", &materials, "in the material 'p': unknown name 'q'");
    assert_refused("r", &materials, "'t' is the time");
    assert_refused("t", &(shtc_scope){.has_position = true}, "'t' is the time");

    double value = 0;
    shtc_error error;
    assert_succeeds(shtc_formula_constant("a/sigma", &scope, &value, &error), error);
    assert_close(value, 8, 0);
    const char *const varying[] = {"x", "t", "eps"};
    for (int i = 0; i < 3; i++)
        assert_int_equal(shtc_formula_constant(varying[i], &scope, &value, &error), SHTC_BAD_INPUT);

    assert_true(shtc_formula_reserves("pi") && shtc_formula_reserves("t") &&
                shtc_formula_reserves("erf"));
    assert_false(shtc_formula_reserves("gamma") || shtc_formula_reserves("xy"));
}

static void use_is_recorded_through_materials(void **state) {
    (void)state;
    parameters[0].used = parameters[1].used = definitions[0].used = definitions[2].used = false;
    shtc_formula_destroy(formula_of("eps"));
    assert_true(parameters[0].used && definitions[0].used);
    assert_false(parameters[1].used || definitions[2].used);
}

static void limits_are_kept(void **state) {
    (void)state;
    const struct {
        const char *opening, *closing, *cause;
        int times;
    } excesses[] = {{"(", ")", "nested more than", SHTC_MAX_NESTING},
                    {"-", "", "nested more than", 60000},
                    {"x^", "", "nested more than", 30000},
                    {"x+", "", "longer than", SHTC_MAX_FORMULA_LENGTH / 2},
                    {"1", "", "at most 400 digits", 500}};
    for (size_t i = 0; i < sizeof excesses / sizeof excesses[0]; i++) {
        shtc_text text = repeated(excesses[i].opening, excesses[i].times, excesses[i].closing);
        assert_refused(text.data, &scope, excesses[i].cause);
        shtc_text_free(&text);
    }
    shtc_text deep = repeated("(", SHTC_MAX_NESTING - 1, ")"), wide = repeated("z+", 30000, "");
    assert_values((const example[]){{deep.data, x}, {wide.data, 30000 * z + x}, {0}});
    shtc_text_free(&deep);
    shtc_text_free(&wide);
}

/* Each sine stays in a register from the first sum to the second. */
static shtc_text sum_twice(int count) {
    shtc_text text = {0};
    for (int i = 0; i < 2 * count; i++)
        shtc_text_append(&text, "sin(%d*x)+", 1 + i % count);
    shtc_text_append(&text, "0");
    return text;
}

static void many_live_values_shrink_the_block(void **state) {
    (void)state;
    enum { COUNT = 50, SINES = 2000 };
    double row[COUNT], values[COUNT];
    for (int i = 0; i < COUNT; i++)
        row[i] = 0.1 * (i + 1);
    shtc_text text = sum_twice(SINES), excess = sum_twice(SINES + 100);
    shtc_formula *formula = formula_of(text.data);
    shtc_formula_evaluate(formula, COUNT, (const double *[]){row, row, row}, 0, values);
    for (int i = 0; i < COUNT; i++) {
        const double half = row[i] / 2;
        assert_close(values[i], 2 * sin(SINES * half) * sin((SINES + 1) * half) / sin(half), 1e-9);
    }
    assert_refused(excess.data, &scope, "intermediate values");
    shtc_formula_destroy(formula);
    shtc_text_free(&text);
    shtc_text_free(&excess);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(functions_match_the_c_library),
        cmocka_unit_test(min_and_max_pass_on_nan),
        cmocka_unit_test(a_point_does_not_depend_on_its_place_in_the_row),
        cmocka_unit_test(kerr_root_is_exact_up_to_the_fold),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(names_are_scoped),
        cmocka_unit_test(use_is_recorded_through_materials),
        cmocka_unit_test(limits_are_kept),
        cmocka_unit_test(many_live_values_shrink_the_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
