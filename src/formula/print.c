#include "formula/parse.h"

/* These bound the work, since a graph can stand for an exponentially long formula. */
enum { DEEPEST = 16, LONGEST = 160, DEEPEST_SPELT = 1000 };

/* How tightly each form binds. */
enum { ANYTHING, COMPARISON, SUM, PRODUCT, POWER, ATOM };

typedef struct {
    const shtc_graph *graph;
    shtc_text *text;
    size_t limit;
    int deepest;
} printer;

static void print(const printer *p, shtc_node node, int least_binding, int depth);

static bool is_square(const shtc_graph_entry *entry) {
    return entry->op == SHTC_OP_MULTIPLY && entry->operand[0] == entry->operand[1];
}

static int binding(const shtc_graph_entry *entry) {
    switch (entry->op) {
    case SHTC_OP_NUMBER:
        return entry->value < 0 ? PRODUCT : ATOM;
    case SHTC_OP_LESS:
    case SHTC_OP_LESS_EQUAL:
    case SHTC_OP_EQUAL:
    case SHTC_OP_UNEQUAL:
        return COMPARISON;
    case SHTC_OP_ADD:
    case SHTC_OP_SUBTRACT:
        return SUM;
    case SHTC_OP_MULTIPLY:
    case SHTC_OP_DIVIDE:
        return is_square(entry) ? POWER : PRODUCT;
    case SHTC_OP_POW:
        return POWER;
    default:
        return ATOM;
    }
}

static void print_call(const printer *p, const shtc_graph_entry *entry, int depth) {
    const shtc_operation *operation = &shtc_operations[entry->op];
    shtc_text_append(p->text, "%s(", operation->spelling);
    for (int k = 0; k < operation->operand_count; k++) {
        print(p, entry->operand[k], ANYTHING, depth);
        shtc_text_append(p->text, k + 1 < operation->operand_count ? ", " : ")");
    }
}

static void print_infix(const printer *p, const shtc_graph_entry *entry, int depth) {
    const int own = binding(entry);
    const bool associative = entry->op == SHTC_OP_ADD || entry->op == SHTC_OP_MULTIPLY;
    print(p, entry->operand[0], own == SUM || own == PRODUCT ? own : own + 1, depth);
    if (is_square(entry)) {
        shtc_text_append(p->text, "^2");
        return;
    }
    shtc_text_append(p->text, own <= SUM ? " %s " : "%s", shtc_operations[entry->op].spelling);
    print(p, entry->operand[1], associative ? own : own + 1, depth);
}

static void print(const printer *p, shtc_node node, int least_binding, int depth) {
    const shtc_graph_entry *entry = &p->graph->nodes[node];
    const bool enclosed = binding(entry) < least_binding;
    shtc_text_append(p->text, "%s", enclosed ? "(" : "");
    if (entry->op == SHTC_OP_NUMBER)
        shtc_text_append_number(p->text, entry->value);
    else if (entry->op == SHTC_OP_INPUT)
        shtc_text_append(p->text, "%s", entry->name);
    else if (depth == p->deepest || p->text->length > p->limit || p->text->failed)
        shtc_text_append(p->text, "...");
    else if (binding(entry) == ATOM)
        print_call(p, entry, depth + 1);
    else
        print_infix(p, entry, depth + 1);
    shtc_text_append(p->text, "%s", enclosed ? ")" : "");
}

void shtc_graph_print(const shtc_graph *graph, shtc_node node, shtc_text *text) {
    print(&(printer){graph, text, text->length + LONGEST, DEEPEST}, node, ANYTHING, 0);
}

void shtc_graph_spell(const shtc_graph *graph, shtc_node node, shtc_text *text) {
    print(&(printer){graph, text, text->length + SHTC_MAX_FORMULA_LENGTH, DEEPEST_SPELT}, node,
          ANYTHING, 0);
}
