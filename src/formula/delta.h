/* Dirac's delta in a graph. It has no value, so a formula must be linear in each one. */
#ifndef SHTC_FORMULA_DELTA_H
#define SHTC_FORMULA_DELTA_H

#include "formula/graph.h"

enum { SHTC_MAX_DELTAS = 1024 };

/* delta(argument), as an input. Fails unless the argument is a function of position alone. */
shtc_status shtc_graph_delta(shtc_graph *graph, shtc_node argument, shtc_node *node,
                             shtc_error *error);

/* factor * delta(argument[0]) * ... * delta(argument[count - 1]) */
typedef struct {
    int count;
    shtc_node argument[3], factor;
} shtc_delta_product;

typedef struct {
    int count;
    shtc_delta_product *products;
} shtc_delta_sum;

/* Writes a node as a sum of products that differ in their deltas; one may have none. The caller
 * frees the products, after a failure too. */
shtc_status shtc_graph_collect_deltas(shtc_graph *graph, shtc_node root, shtc_delta_sum *sum,
                                      shtc_error *error);

#endif
