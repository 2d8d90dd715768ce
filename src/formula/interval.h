/* Bounds on a formula over a box of positions and times, by interval arithmetic. They may be too
 * wide, but must not be too narrow: smoothing and deltas drop what they rule out. They ignore
 * rounding, and points at which the formula is NaN. */
#ifndef SHTC_FORMULA_INTERVAL_H
#define SHTC_FORMULA_INTERVAL_H

#include "formula/graph.h"

enum { SHTC_TIME_AXIS = 3, SHTC_AXES };

typedef struct {
    double low, high;
} shtc_interval;

/* The axis of an input, in the graph that shtc_formula_graph gives. */
static inline int shtc_input_axis(const shtc_graph_entry *input) {
    return input->depends & SHTC_ON_SCALAR ? SHTC_TIME_AXIS : input->index;
}

/* One operation, from the intervals of its operands in `known`. */
shtc_interval shtc_interval_apply(const shtc_graph_entry *node, const shtc_interval *known);

/* `room` has an interval for each node. */
shtc_interval shtc_interval_enclose(const shtc_graph *graph, shtc_node root,
                                    const shtc_interval box[SHTC_AXES], shtc_interval *room);

#endif
