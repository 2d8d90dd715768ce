/* A graph at one point. `values` has a number for each node, and an input reads
 * inputs[group][index]. */
#ifndef SHTC_FORMULA_EVALUATE_H
#define SHTC_FORMULA_EVALUATE_H

#include "formula/graph.h"

/* An input, or an operation whose operands have their values. */
static inline double shtc_entry_evaluate(const shtc_graph_entry *entry, const double *const *inputs,
                                         const double *values) {
    const shtc_node *operand = entry->operand;
    switch (entry->op) { /* the commonest, without a call */
    case SHTC_OP_INPUT:
        return inputs[entry->group][entry->index];
    case SHTC_OP_ADD:
        return values[operand[0]] + values[operand[1]];
    case SHTC_OP_MULTIPLY:
        return values[operand[0]] * values[operand[1]];
    default:
        return shtc_operation_evaluate(entry->op, values[operand[0]], values[operand[1]],
                                       values[operand[2]]);
    }
}

/* Every node. One that is the same at all points has the value that the graph holds for it. */
static inline void shtc_graph_evaluate(const shtc_graph *graph, const double *const *inputs,
                                       double *values) {
    for (shtc_node node = 0; node < graph->count; node++)
        values[node] = shtc_graph_depends(graph, node, SHTC_ON_POINT)
                           ? shtc_entry_evaluate(&graph->nodes[node], inputs, values)
                           : graph->nodes[node].value;
}

#endif
