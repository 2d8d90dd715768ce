#include "formula/formula.h"

#include <math.h>
#include <stdlib.h>

#include "formula/delta.h"
#include "formula/parse.h"
#include "formula/program.h"
#include "formula/separate.h"

struct shtc_formula {
    shtc_graph graph; /* only what the root needs */
    shtc_node root;
    shtc_program program;
    shtc_formula_delta *deltas;
    int delta_count;
};

enum { RESULT_ROW = 3 }; /* after those of the coordinates */

/* The parser gives a coordinate its axis as a group. */
static shtc_node number_rows(shtc_graph *graph, shtc_input input, void *unused) {
    (void)unused;
    input.index += input.depends & SHTC_ON_POSITION ? input.group : 0;
    input.group = 0;
    return shtc_graph_input(graph, input);
}

static shtc_status adopt(shtc_formula *formula, const shtc_graph *graph, shtc_node root,
                         shtc_error *error) {
    SHTC_TRY(shtc_graph_create(&formula->graph, error));
    shtc_graph_copy(&formula->graph, graph, 1, &root, number_rows, NULL, &formula->root);
    return shtc_program_create(&formula->graph, 1, &(shtc_assignment){RESULT_ROW, formula->root},
                               &formula->program, error);
}

static shtc_status create_from_node(const shtc_graph *graph, shtc_node root, shtc_formula **formula,
                                    shtc_error *error) {
    *formula = calloc(1, sizeof **formula);
    if (!*formula)
        return shtc_fail_memory(error);
    const shtc_status status = adopt(*formula, graph, root, error);
    if (status != SHTC_OK) {
        shtc_formula_destroy(*formula);
        *formula = NULL;
    }
    return status;
}

static shtc_status parse(const char *text, shtc_scope scope, shtc_graph *graph, shtc_node *root,
                         shtc_error *error) {
    SHTC_TRY(shtc_graph_create(graph, error));
    SHTC_TRY(shtc_graph_parse(graph, text, &(shtc_vocabulary){.scope = scope}, root, error));
    const shtc_graph_entry *entry = &graph->nodes[*root];
    if (!entry->depends && !isfinite(entry->value))
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the value is not finite: look for a division by zero, an overflow, or a "
                         "root or logarithm of a negative number");
    return SHTC_OK;
}

static shtc_status adopt_deltas(shtc_formula *formula, const shtc_graph *graph, shtc_delta_sum sum,
                                shtc_error *error) {
    if (!(formula->deltas = calloc((size_t)sum.count + 1, sizeof *formula->deltas)))
        return shtc_fail_memory(error);
    for (int i = 0; i < sum.count; i++) {
        const shtc_delta_product *product = &sum.products[i];
        if (product->count == 0)
            continue;
        shtc_formula_delta *delta = &formula->deltas[formula->delta_count++];
        delta->count = product->count;
        SHTC_TRY(create_from_node(graph, product->factor, &delta->factor, error));
        for (int k = 0; k < product->count; k++)
            SHTC_TRY(create_from_node(graph, product->argument[k], &delta->arguments[k], error));
    }
    return SHTC_OK;
}

static shtc_status create_with_deltas(shtc_graph *graph, shtc_node root, shtc_formula **formula,
                                      shtc_error *error) {
    shtc_delta_sum sum;
    shtc_status status = shtc_graph_collect_deltas(graph, root, &sum, error);
    shtc_node ordinary = SHTC_ZERO;
    for (int i = 0; i < sum.count; i++)
        if (sum.products[i].count == 0)
            ordinary = sum.products[i].factor;
    if (status == SHTC_OK)
        status = create_from_node(graph, ordinary, formula, error);
    if (status == SHTC_OK && (status = adopt_deltas(*formula, graph, sum, error)) != SHTC_OK) {
        shtc_formula_destroy(*formula);
        *formula = NULL;
    }
    free(sum.products);
    return status;
}

shtc_status shtc_formula_create(const char *text, const shtc_scope *scope, shtc_formula **formula,
                                shtc_error *error) {
    shtc_graph graph;
    shtc_node root;
    *formula = NULL;
    shtc_status status = parse(text, *scope, &graph, &root, error);
    if (status == SHTC_OK)
        status = shtc_graph_depends(&graph, root, SHTC_ON_DELTA)
                     ? create_with_deltas(&graph, root, formula, error)
                     : create_from_node(&graph, root, formula, error);
    shtc_graph_destroy(&graph);
    return status;
}

void shtc_formula_destroy(shtc_formula *formula) {
    if (!formula)
        return;
    for (int i = 0; i < formula->delta_count; i++) {
        shtc_formula_destroy(formula->deltas[i].factor);
        for (int k = 0; k < 3; k++)
            shtc_formula_destroy(formula->deltas[i].arguments[k]);
    }
    free(formula->deltas);
    shtc_program_destroy(&formula->program);
    shtc_graph_destroy(&formula->graph);
    free(formula);
}

shtc_status shtc_formula_constant(const char *text, const shtc_scope *scope, double *value,
                                  shtc_error *error) {
    shtc_scope constants = *scope;
    constants.has_position = constants.has_time = constants.has_delta = false;
    shtc_graph graph;
    shtc_node root;
    const shtc_status status = parse(text, constants, &graph, &root, error);
    if (status == SHTC_OK)
        *value = graph.nodes[root].value;
    shtc_graph_destroy(&graph);
    return status;
}

/* The last few points, padded so that they too go through vector code. */
static void evaluate_tail(const shtc_formula *formula, int count, double *const *rows) {
    double padded[RESULT_ROW + 1][SHTC_LANES];
    const int first = count - count % SHTC_LANES;
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < SHTC_LANES; i++)
            padded[axis][i] = rows[axis] ? rows[axis][first + i < count ? first + i : first] : 0;
    shtc_program_interpret(&formula->program, SHTC_LANES,
                           (double *const[]){padded[0], padded[1], padded[2], padded[RESULT_ROW]});
    for (int i = first; i < count; i++)
        rows[RESULT_ROW][i] = padded[RESULT_ROW][i - first];
}

void shtc_formula_evaluate(const shtc_formula *formula, int count, const double *const position[3],
                           double time, double *values) {
    double *rows[RESULT_ROW + 1] = {[RESULT_ROW] = values};
    for (int axis = 0; axis < 3 && position; axis++)
        rows[axis] = (double *)position[axis];
    shtc_program_set_scalars(&formula->program, &time);
    shtc_program_interpret(&formula->program, count - count % SHTC_LANES, rows);
    if (count % SHTC_LANES)
        evaluate_tail(formula, count, rows);
}

const shtc_graph *shtc_formula_graph(const shtc_formula *formula, shtc_node *root) {
    *root = formula->root;
    return &formula->graph;
}

const shtc_formula_delta *shtc_formula_delta_at(const shtc_formula *formula, int index) {
    return formula && index < formula->delta_count ? &formula->deltas[index] : NULL;
}

bool shtc_formula_is_zero(const shtc_formula *formula) {
    return !formula || formula->root == SHTC_ZERO;
}

static bool applies_to_position(const shtc_formula *formula, shtc_op op) {
    for (shtc_node node = 0; node < formula->graph.count; node++)
        if (formula->graph.nodes[node].op == op &&
            shtc_graph_depends(&formula->graph, node, SHTC_ON_POSITION))
            return true;
    return false;
}

bool shtc_formula_may_jump(const shtc_formula *formula) {
    static const shtc_op jumps[] = {SHTC_OP_LESS, SHTC_OP_LESS_EQUAL, SHTC_OP_SIGN, SHTC_OP_FLOOR,
                                    SHTC_OP_CEIL, SHTC_OP_ROUND,      SHTC_OP_MOD};
    for (size_t i = 0; i < sizeof jumps / sizeof *jumps; i++)
        if (applies_to_position(formula, jumps[i]))
            return true;
    return false;
}

bool shtc_formula_tests_equality(const shtc_formula *formula) {
    return applies_to_position(formula, SHTC_OP_EQUAL);
}

void shtc_formula_term_destroy(shtc_formula_term *term) {
    shtc_formula_destroy(term->shape);
    shtc_formula_destroy(term->signal);
    shtc_formula_destroy(term->rest);
    *term = (shtc_formula_term){0};
}

static shtc_status create_terms(const shtc_formula *formula, shtc_graph *graph,
                                shtc_formula_term *terms, int *count, shtc_error *error) {
    shtc_node root;
    SHTC_TRY(shtc_graph_create(graph, error));
    shtc_graph_copy(graph, &formula->graph, 1, &formula->root, NULL, NULL, &root);
    SHTC_TRY(shtc_graph_check(graph, error));
    const shtc_separation separation = shtc_graph_separate(graph, root);
    if (graph->out_of_memory)
        return shtc_fail_memory(error);
    for (int i = 0; i < separation.count; i++) {
        const shtc_node *factor = separation.term[i];
        terms[(*count)++] = (shtc_formula_term){0};
        SHTC_TRY(create_from_node(graph, factor[SHTC_SHAPE], &terms[i].shape, error));
        SHTC_TRY(create_from_node(graph, factor[SHTC_SIGNAL], &terms[i].signal, error));
        if (factor[SHTC_REST] != SHTC_ONE)
            SHTC_TRY(create_from_node(graph, factor[SHTC_REST], &terms[i].rest, error));
    }
    return SHTC_OK;
}

shtc_status shtc_formula_separate(const shtc_formula *formula,
                                  shtc_formula_term terms[SHTC_MAX_TERMS], int *term_count,
                                  shtc_error *error) {
    shtc_graph graph;
    *term_count = 0;
    const shtc_status status = create_terms(formula, &graph, terms, term_count, error);
    shtc_graph_destroy(&graph);
    while (status != SHTC_OK && *term_count > 0)
        shtc_formula_term_destroy(&terms[--*term_count]);
    return status;
}
