/* Expressions as a graph in which equal subexpressions are one node. Operands are numbered below
 * their users, so every pass is a loop over the numbers and none recurses. */
#ifndef SHTC_FORMULA_GRAPH_H
#define SHTC_FORMULA_GRAPH_H

#include "base/text.h"
#include "formula/operation.h"

enum { SHTC_MAX_OPERATIONS = 200000 };

typedef int shtc_node;
enum { SHTC_ZERO, SHTC_ONE }; /* nodes of every graph */

/* What a node depends on. */
enum {
    SHTC_ON_PARAMETER = 1, /* known now, but kept out of emitted code */
    SHTC_ON_SCALAR = 2,    /* given with each call, as time is */
    SHTC_ON_POSITION = 4,
    SHTC_ON_CELLS = 8,
    SHTC_ON_VERTICES = 16,
    SHTC_ON_DELTA = 32, /* which counts as depending on position too */
    SHTC_ON_STATE = SHTC_ON_CELLS | SHTC_ON_VERTICES,
    SHTC_ON_POINT = SHTC_ON_POSITION | SHTC_ON_STATE
};

/* Row `index` of a program's argument `group`, or its scalar `index`. */
typedef struct {
    int group, index;
    unsigned depends;
    const char *name; /* for printing only; not copied */
    double value;     /* a parameter's value; for any other input, a typical one */
} shtc_input;

typedef struct {
    shtc_op op;
    shtc_node operand[3]; /* SHTC_ZERO where unused */
    int group, index;     /* of an input, as is the name */
    const char *name;
    unsigned depends;
    double value; /* where each input has its own */
} shtc_graph_entry;

/* Once it has failed, all calls yield valid but meaningless nodes: check once, at the end. */
typedef struct {
    shtc_graph_entry *nodes;
    shtc_node *table; /* open addressing, twice the capacity */
    int count, capacity;
    bool too_large, out_of_memory;
} shtc_graph;

/* Destroy it even after a failure. */
shtc_status shtc_graph_create(shtc_graph *graph, shtc_error *error);
void shtc_graph_destroy(shtc_graph *graph);
shtc_status shtc_graph_check(const shtc_graph *graph, shtc_error *error);

shtc_node shtc_graph_number(shtc_graph *graph, double value);
shtc_node shtc_graph_input(shtc_graph *graph, shtc_input input);

/* The operation as it stands, evaluated only if all its operands are numbers. */
shtc_node shtc_graph_insert(shtc_graph *graph, shtc_op op, shtc_node a, shtc_node b, shtc_node c);

/* The operation, simplified. Only what depends on the state is regrouped, so a formula in
 * position and time rounds as it was typed. */
shtc_node shtc_graph_apply(shtc_graph *graph, shtc_op op, shtc_node a, shtc_node b, shtc_node c);
shtc_node shtc_graph_call(shtc_graph *graph, shtc_op op, shtc_node a);
shtc_node shtc_graph_add(shtc_graph *graph, shtc_node a, shtc_node b);
shtc_node shtc_graph_subtract(shtc_graph *graph, shtc_node a, shtc_node b);
shtc_node shtc_graph_multiply(shtc_graph *graph, shtc_node a, shtc_node b);
shtc_node shtc_graph_divide(shtc_graph *graph, shtc_node a, shtc_node b);
shtc_node shtc_graph_scale(shtc_graph *graph, double factor, shtc_node a);
shtc_node shtc_graph_dot(shtc_graph *graph, int count, const shtc_node *a, const shtc_node *b);

static inline bool shtc_graph_depends(const shtc_graph *graph, shtc_node node, unsigned on) {
    return (graph->nodes[node].depends & on) != 0;
}

/* One int per node, 1 where a root needs it, for the caller to free. NULL if memory runs out. */
int *shtc_graph_reach(const shtc_graph *graph, int count, const shtc_node *roots);

/* The inputs that a root reads, in order and ending in SHTC_ZERO, for the caller to free. NULL if
 * memory runs out. */
shtc_node *shtc_graph_inputs(const shtc_graph *graph, shtc_node root);

/* Rebuilds roots of `from` in `to`, which may be the same graph. `replace` gives the node that
 * stands for each input, in the order of their creation; NULL keeps them. */
typedef shtc_node shtc_replacement(shtc_graph *to, shtc_input input, void *context);
void shtc_graph_copy(shtc_graph *to, const shtc_graph *from, int count, const shtc_node *roots,
                     shtc_replacement *replace, void *context, shtc_node *copies);

/* Derivatives by the input `variable`; NaN through a comparison or a rounding. */
void shtc_graph_differentiate(shtc_graph *graph, shtc_node variable, int count,
                              const shtc_node *roots, shtc_node *derivatives);

/* Appends a node as a formula, shortened with "..." to suit a message. */
void shtc_graph_print(const shtc_graph *graph, shtc_node node, shtc_text *text);

/* The same in full, to be parsed again; only what is too long for that is shortened. */
void shtc_graph_spell(const shtc_graph *graph, shtc_node node, shtc_text *text);

#endif
