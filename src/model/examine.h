/* What can be learnt about an energy from its graph. */
#ifndef SHTC_MODEL_EXAMINE_H
#define SHTC_MODEL_EXAMINE_H

#include "formula/graph.h"

/* Refuses a kink or a singular root in the state, and a constant that is not finite. `positive`
 * is a component known to be positive, or SHTC_ONE. */
shtc_status shtc_examine_smoothness(const shtc_graph *graph, shtc_node energy, shtc_node positive,
                                    shtc_error *error);

/* Whether a graph has a jump or a kink in position. */
bool shtc_examine_is_rough(const shtc_graph *graph);

/* A node of the parser's graph where the state is zero. */
shtc_node shtc_examine_at_rest(shtc_graph *graph, shtc_node node);

/* The degree in the state, or SHTC_NOT_POLYNOMIAL. */
shtc_status shtc_examine_degree(const shtc_graph *graph, shtc_node energy, int *degree,
                                shtc_error *error);

/* Whether an operation is linear in its operands that hold the state. If so, `part` repeats it on
 * the `parts` of those, which are indexed by node. */
bool shtc_examine_distributes(const shtc_graph *graph, shtc_node node);
shtc_node shtc_examine_part(shtc_graph *graph, shtc_node node, const shtc_node *parts);

/* Writes the energy as parts[0] + parts[1]: its terms of degree 2 or less, and the others. */
shtc_status shtc_examine_split_by_degree(shtc_graph *graph, shtc_node energy, shtc_node parts[2],
                                         shtc_error *error);

/* Writes the energy as parts[SHTC_CELLS] + parts[SHTC_VERTICES], or refuses the term that couples
 * them. A term free of the state goes to the cells. */
shtc_status shtc_examine_split(shtc_graph *graph, shtc_node energy, shtc_node parts[2],
                               shtc_error *error);

#endif
