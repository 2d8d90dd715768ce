/* Separation of a formula in position and time. */
#ifndef SHTC_FORMULA_SEPARATE_H
#define SHTC_FORMULA_SEPARATE_H

#include "formula/formula.h"
#include "formula/graph.h"

enum { SHTC_SHAPE, SHTC_SIGNAL, SHTC_REST, SHTC_FACTOR_COUNT };

/* The sum of `count` products shape(x) * signal(t) * rest(x, t). */
typedef struct {
    int count;
    shtc_node term[SHTC_MAX_TERMS][SHTC_FACTOR_COUNT];
} shtc_separation;

/* A formula that would outgrow the graph stays whole. Check `out_of_memory` afterwards. */
shtc_separation shtc_graph_separate(shtc_graph *graph, shtc_node root);

#endif
