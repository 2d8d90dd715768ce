#include "model/terms.h"

#include <math.h>
#include <stdio.h>

/* Moves a product's numbers into `factor`, and returns what is left. */
static shtc_node peel(const shtc_graph *graph, shtc_node node, double *factor) {
    const shtc_graph_entry *nodes = graph->nodes;
    while (nodes[node].op == SHTC_OP_MULTIPLY) {
        const shtc_node *operand = nodes[node].operand;
        const int number = nodes[operand[1]].op == SHTC_OP_NUMBER;
        if (nodes[operand[number]].op != SHTC_OP_NUMBER)
            break;
        *factor *= nodes[operand[number]].value;
        node = operand[!number];
    }
    if (nodes[node].op != SHTC_OP_NUMBER)
        return node;
    *factor *= nodes[node].value;
    return SHTC_ONE;
}

shtc_node shtc_coefficient_scale(shtc_graph *graph, double factor, shtc_node coefficient) {
    const shtc_node rest = peel(graph, coefficient, &factor);
    return shtc_graph_scale(graph, factor, rest);
}

static void append_factor(shtc_text *text, double factor) {
    shtc_text_append(text, "%s", factor < 0 ? "-" : "");
    if (fabs(factor) != 1) {
        shtc_text_append_number(text, fabs(factor));
        shtc_text_append(text, "*");
    }
}

static bool needs_brackets(shtc_op op) {
    return op == SHTC_OP_ADD || op == SHTC_OP_SUBTRACT || op == SHTC_OP_LESS ||
           op == SHTC_OP_LESS_EQUAL || op == SHTC_OP_EQUAL || op == SHTC_OP_UNEQUAL;
}

static shtc_term_text finish(shtc_text *text) {
    shtc_term_text result;
    (void)snprintf(result.text, sizeof result.text, "%s", shtc_text_string(text));
    shtc_text_free(text);
    return result;
}

shtc_term_text shtc_derivative_text(const shtc_system *system, shtc_term term) {
    const shtc_component *column = &system->components[term.column];
    shtc_text text = {0};
    append_factor(&text, -term.coefficient * column->multiplicity);
    shtc_text_append(&text, "d%c(%s)", "xyz"[term.axis], column -> dual);
    return finish(&text);
}

shtc_term_text shtc_local_text(const shtc_system *system, shtc_local_term term) {
    const shtc_component *column = &system->components[term.column];
    double factor = -column->multiplicity;
    const shtc_node rest = peel(&system->graph, term.coefficient, &factor);
    shtc_text text = {0};
    append_factor(&text, factor);
    if (rest != SHTC_ONE) {
        const bool brackets = needs_brackets(system->graph.nodes[rest].op);
        shtc_text_append(&text, "%s", brackets ? "(" : "");
        shtc_graph_print(&system->graph, rest, &text);
        shtc_text_append(&text, "%s*", brackets ? ")" : "");
    }
    shtc_text_append(&text, "%s", column->dual);
    return finish(&text);
}

shtc_status shtc_refuse_term(const shtc_graph *graph, shtc_node node, shtc_error *error,
                             const char *fault) {
    shtc_text term = {0};
    shtc_graph_print(graph, node, &term);
    shtc_error_set(error, SHTC_BAD_INPUT, "the term '%s' %s", shtc_text_string(&term), fault);
    shtc_text_free(&term);
    return SHTC_BAD_INPUT;
}
