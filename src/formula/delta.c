#include "formula/delta.h"

#include <stdlib.h>
#include <string.h>

#include "formula/parse.h"

#define refuse(error, ...) shtc_fail(error, SHTC_BAD_INPUT, __VA_ARGS__)

static shtc_status refuse_nonlinear(shtc_error *error) {
    return refuse(error, "delta() has no value, so it can only be added, and multiplied or divided "
                         "by an ordinary factor; its powers and functions have no meaning");
}

shtc_status shtc_graph_delta(shtc_graph *graph, shtc_node argument, shtc_node *node,
                             shtc_error *error) {
    if (shtc_graph_depends(graph, argument, SHTC_ON_DELTA))
        return refuse_nonlinear(error);
    if (!shtc_graph_depends(graph, argument, SHTC_ON_POSITION))
        return refuse(error, "the argument of delta() must depend on position, as in "
                             "delta(x - 0.5); for an impulse in time, use a short pulse");
    if (shtc_graph_depends(graph, argument, SHTC_ON_SCALAR))
        return refuse(error, "delta() cannot move, so its argument cannot hold t; for a moving "
                             "source, use a Gaussian 4 cells wide");
    *node = shtc_graph_input(graph, (shtc_input){SHTC_GROUP_DELTA, argument,
                                                 SHTC_ON_POSITION | SHTC_ON_DELTA, "delta", 0});
    return SHTC_OK;
}

/* Products with the same deltas become one. */
static shtc_status add(shtc_graph *graph, shtc_delta_sum *sum, shtc_delta_product product,
                       shtc_error *error) {
    if (product.factor == SHTC_ZERO)
        return SHTC_OK;
    for (shtc_delta_product *old = sum->products; old && old < sum->products + sum->count; old++)
        if (memcmp(old->argument, product.argument, sizeof old->argument) == 0) {
            old->factor = shtc_graph_add(graph, old->factor, product.factor);
            return SHTC_OK;
        }
    if (sum->count > SHTC_MAX_DELTAS)
        return refuse(error,
                      "the formula has more than %d terms with delta(); one delta(sin(k*x)) "
                      "makes a whole row",
                      SHTC_MAX_DELTAS);
    shtc_delta_product *grown = realloc(sum->products, ((size_t)sum->count + 1) * sizeof *grown);
    if (!grown)
        return shtc_fail_memory(error);
    grown[sum->count] = product;
    *sum = (shtc_delta_sum){sum->count + 1, grown};
    return SHTC_OK;
}

/* Keeps the arguments in order. */
static shtc_status take_delta(shtc_delta_product *product, shtc_node argument, shtc_error *error) {
    for (int i = 0; i < product->count; i++)
        if (product->argument[i] == argument)
            return refuse_nonlinear(error);
    if (product->count == 3)
        return refuse(error, "a product has more than three deltas; three already make a point");
    int i = product->count++;
    for (; i > 0 && product->argument[i - 1] > argument; i--)
        product->argument[i] = product->argument[i - 1];
    product->argument[i] = argument;
    return SHTC_OK;
}

static shtc_status multiply(shtc_graph *graph, shtc_delta_sum a, shtc_delta_sum b,
                            shtc_delta_sum *sum, shtc_error *error) {
    for (int i = 0; i < a.count; i++)
        for (int j = 0; j < b.count; j++) {
            shtc_delta_product product = a.products[i];
            for (int k = 0; k < b.products[j].count; k++)
                SHTC_TRY(take_delta(&product, b.products[j].argument[k], error));
            product.factor = shtc_graph_multiply(graph, product.factor, b.products[j].factor);
            SHTC_TRY(add(graph, sum, product, error));
        }
    return SHTC_OK;
}

/* Adds the node's operation, with each factor of `part` in turn as its operand `slot`. */
static shtc_status add_through(shtc_graph *graph, shtc_graph_entry entry, int slot,
                               shtc_delta_sum part, shtc_delta_sum *sum, shtc_error *error) {
    for (int i = 0; i < part.count; i++) {
        shtc_delta_product product = part.products[i];
        shtc_node operand[3] = {SHTC_ZERO, SHTC_ZERO, SHTC_ZERO};
        operand[0] = entry.op == SHTC_OP_SELECT ? entry.operand[0] : SHTC_ZERO;
        operand[1] = entry.op == SHTC_OP_DIVIDE ? entry.operand[1] : SHTC_ZERO;
        operand[slot] = product.factor;
        product.factor = shtc_graph_apply(graph, entry.op, operand[0], operand[1], operand[2]);
        SHTC_TRY(add(graph, sum, product, error));
    }
    return SHTC_OK;
}

static shtc_status collect(shtc_graph *graph, shtc_node node, shtc_delta_sum *known,
                           shtc_error *error) {
    const shtc_graph_entry entry = graph->nodes[node];
    const shtc_node *operand = entry.operand;
    shtc_delta_sum *sum = &known[node];
    if (!(entry.depends & SHTC_ON_DELTA))
        return add(graph, sum, (shtc_delta_product){.factor = node}, error);
    if (entry.op == SHTC_OP_INPUT)
        return add(graph, sum, (shtc_delta_product){1, {entry.index}, SHTC_ONE}, error);
    if (entry.op == SHTC_OP_MULTIPLY)
        return multiply(graph, known[operand[0]], known[operand[1]], sum, error);
    if (entry.op == SHTC_OP_DIVIDE && !shtc_graph_depends(graph, operand[1], SHTC_ON_DELTA))
        return add_through(graph, entry, 0, known[operand[0]], sum, error);
    const bool chooses =
        entry.op == SHTC_OP_SELECT && !shtc_graph_depends(graph, operand[0], SHTC_ON_DELTA);
    if (!chooses && entry.op != SHTC_OP_ADD && entry.op != SHTC_OP_SUBTRACT)
        return refuse_nonlinear(error);
    for (int slot = chooses; slot < chooses + 2; slot++)
        SHTC_TRY(add_through(graph, entry, slot, known[operand[slot]], sum, error));
    return SHTC_OK;
}

shtc_status shtc_graph_collect_deltas(shtc_graph *graph, shtc_node root, shtc_delta_sum *sum,
                                      shtc_error *error) {
    int *needed = shtc_graph_reach(graph, 1, &root);
    shtc_delta_sum *known = calloc((size_t)root + 1, sizeof *known);
    shtc_status status = needed && known ? SHTC_OK : shtc_fail_memory(error);
    for (shtc_node node = 0; status == SHTC_OK && node <= root; node++)
        if (needed[node])
            status = collect(graph, node, known, error);
    *sum = known ? known[root] : (shtc_delta_sum){0};
    for (shtc_node node = 0; known && node < root; node++)
        free(known[node].products);
    free(known);
    free(needed);
    return status == SHTC_OK ? shtc_graph_check(graph, error) : status;
}
