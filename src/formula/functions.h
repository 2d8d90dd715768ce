/* The functions that a formula may call. */
#ifndef SHTC_FORMULA_FUNCTIONS_H
#define SHTC_FORMULA_FUNCTIONS_H

#include "formula/graph.h"
#include "formula/scan.h"

typedef struct {
    const char *name, *usage;
    int argument_count;
    shtc_op op;
    shtc_node (*expand)(shtc_graph *graph, const shtc_node *arguments); /* in place of `op` */
} shtc_function;

/* NULL past the last, or for an unknown name. */
const shtc_function *shtc_function_at(int index);
const shtc_function *shtc_function_find(shtc_token name);

#endif
