#include "check.h"
#include "formula/functions.h"
#include "formula/parse.h"
#include "random_formula.h"

typedef struct {
    double value, first, second;
} jet;

/* A graph holds each node's value at the values of its inputs. */
static jet differentiate_at(const char *text, double u) {
    shtc_graph graph;
    shtc_error error;
    assert_succeeds(shtc_graph_create(&graph, &error), error);
    const shtc_node variable =
        shtc_graph_input(&graph, (shtc_input){SHTC_GROUP_STATE, 0, SHTC_ON_CELLS, "u", u});
    const shtc_vocabulary vocabulary = {.scope = {.has_position = true},
                                        .variables = &(shtc_variable){"u", 1, &variable},
                                        .variable_count = 1};
    shtc_node f[3] = {SHTC_ZERO};
    assert_succeeds(shtc_graph_parse(&graph, text, &vocabulary, &f[0], &error), error);
    shtc_graph_differentiate(&graph, variable, 1, &f[0], &f[1]);
    shtc_graph_differentiate(&graph, variable, 1, &f[1], &f[2]);
    const jet result = {graph.nodes[f[0]].value, graph.nodes[f[1]].value, graph.nodes[f[2]].value};
    shtc_graph_destroy(&graph);
    return result;
}

static void assert_matches_differences(const char *text, double u) {
    const double h = 1e-5;
    const jet below = differentiate_at(text, u - h), at = differentiate_at(text, u),
              above = differentiate_at(text, u + h);
    const double first = (above.value - below.value) / (2 * h),
                 second = (above.first - below.first) / (2 * h);
    if (!(fabs(at.first - first) <= 1e-7 * (1 + fabs(first)) &&
          fabs(at.second - second) <= 1e-7 * (1 + fabs(second))))
        fail_msg("%s: derivatives %.12g, %.12g; differences %.12g, %.12g", text, at.first,
                 at.second, first, second);
}

static void every_smooth_function_matches_differences(void **state) {
    (void)state;
    const char *const arguments[] = {"0.2 + u^2", ", 1.5 - u", ", u/3"};
    int tested = 0;
    for (int i = 0; shtc_function_at(i); i++) {
        const shtc_function *function = shtc_function_at(i);
        if (shtc_operations[function->op].has_kink || (!function->op && !function->expand))
            continue;
        shtc_text call = {0};
        shtc_text_append(&call, "%s(%s", function->name, function->op == SHTC_OP_ACOSH ? "1+" : "");
        for (int k = 0; k < function->argument_count && k < 3; k++)
            shtc_text_append(&call, "%s", arguments[k]);
        shtc_text_append(&call, ")");
        assert_matches_differences(call.data, 0.6);
        assert_matches_differences(call.data, -0.3);
        shtc_text_free(&call);
        tested++;
    }
    assert_true(tested >= 29);
}

static void operators_match_differences(void **state) {
    (void)state;
    const char *const texts[] = {"u^7 - 3*u^4 + u/2",
                                 "u^-3",
                                 "u^2.4",
                                 "2^u",
                                 "u^u",
                                 "(1 + u)/(2*u - x)",
                                 "3*u - 5*u + x*u*u*2",
                                 "if(x > 0, u^3, sqrt(-u))",
                                 "abs(x - 3)*u^2"};
    for (size_t i = 0; i < sizeof texts / sizeof texts[0]; i++)
        assert_matches_differences(texts[i], 0.9);
}

static void random_formulas_keep_their_value_and_match_differences(void **state) {
    (void)state;
    const double u = 0.7, x = differentiate_at("x", u).value;
    formula_source source = {{{"x", x}, {"u", u}, {"(u/2)", u / 2}, {"1", 1}, {"0", 0}}, .seed = 1};
    for (int i = 0; i < 2000; i++) {
        const double expected = random_formula(&source, 4);
        assert_close(differentiate_at(source.text.data, u).value, expected, 1e-13);
        assert_matches_differences(source.text.data, u);
        shtc_text_free(&source.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_smooth_function_matches_differences),
        cmocka_unit_test(operators_match_differences),
        cmocka_unit_test(random_formulas_keep_their_value_and_match_differences),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
