/* Tensors, and parameters that stay inputs. */
#include "check.h"
#include "formula/parse.h"

static shtc_graph graph;

/* The components of `e` are 1 to 6, and `q` is the first. */
static shtc_node parse(const char *text) {
    static shtc_parameter parameters[] = {
        {"two", 2, false}, {"half", 0.5, false}, {"zero", 0, false}, {"a", 1.4, false}};
    shtc_node nodes[6], root = SHTC_ZERO;
    shtc_error error;
    for (int i = 0; i < 6; i++)
        nodes[i] =
            shtc_graph_input(&graph, (shtc_input){SHTC_GROUP_STATE, i, SHTC_ON_STATE, "e", i + 1});
    const shtc_variable variables[] = {{"e", 6, nodes}, {"q", 1, nodes}};
    const shtc_vocabulary words = {{.parameters = parameters, .parameter_count = 4},
                                   variables,
                                   2,
                                   .keeps_parameters = true,
                                   .folds_structure = true};
    assert_succeeds(shtc_graph_parse(&graph, text, &words, &root, &error), error);
    return root;
}

static void off_diagonals_count_twice(void **state) {
    (void)state;
    const shtc_node square = parse("e^2");
    assert_close(graph.nodes[square].value, 1 + 4 + 9 + 2 * (16 + 25 + 36), 0);
    assert_int_equal(parse("dot(e, e)"), square);
}

static void parameters_that_shape_a_formula_become_numbers(void **state) {
    (void)state;
    const char *const same[][2] = {{"q^(two + 1)", "q^3"},        {"pow(q, half)", "sqrt(q)"},
                                   {"e^(2*two)", "e^4"},          {"q + zero*q^4", "q"},
                                   {"q + (two - 2)*sin(q)", "q"}, {"q + log(two/2)*q^3", "q"},
                                   {"if(a > 1, q, abs(q))", "q"}};
    for (size_t i = 0; i < sizeof same / sizeof *same; i++)
        assert_int_equal(parse(same[i][0]), parse(same[i][1]));
    const char *const kept[] = {"two*q", "q^a", "q/half", "(a > 1)*q"};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++)
        assert_true(shtc_graph_depends(&graph, parse(kept[i]), SHTC_ON_PARAMETER));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(off_diagonals_count_twice),
        cmocka_unit_test(parameters_that_shape_a_formula_become_numbers)};
    shtc_error error;
    const int failures = shtc_graph_create(&graph, &error) == SHTC_OK
                             ? cmocka_run_group_tests(tests, NULL, NULL)
                             : 1;
    shtc_graph_destroy(&graph);
    return failures;
}
