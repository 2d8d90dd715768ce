/* From the parser's inputs to the rows of a block. */
#ifndef SHTC_MODEL_LOCALISE_H
#define SHTC_MODEL_LOCALISE_H

#include "model/energy.h"

static inline shtc_node shtc_block_state_row(shtc_graph *graph, int index) {
    return shtc_graph_input(graph, (shtc_input){0, index, SHTC_ON_CELLS, "row", 0});
}

/* Sets the block's densities and local terms, and lists the materials that they read, in the order
 * in which those appear. `smoothing` may be NULL. */
shtc_status shtc_block_localise(shtc_block *block, const shtc_energy_spec *spec,
                                const shtc_smoothing *smoothing, shtc_graph *parsed, shtc_node part,
                                shtc_error *error);

#endif
