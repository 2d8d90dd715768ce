#include "medium/poles.h"

#include <stdlib.h>

/* Of the normal's square: within 18 degrees of the interface, a component counts as along it. */
static const double LARGEST_SHARE = 0.1;

static shtc_status mark_rows(const shtc_block *block, shtc_node coefficient, unsigned axis,
                             unsigned *axes, shtc_error *error) {
    shtc_node *inputs = shtc_graph_inputs(&block->graph, coefficient);
    if (!inputs)
        return shtc_fail_memory(error);
    for (const shtc_node *input = inputs; *input != SHTC_ZERO; input++) {
        const shtc_graph_entry *entry = &block->graph.nodes[*input];
        if (entry->depends & SHTC_ON_POINT && entry->index >= block->size &&
            block->materials[entry->index - block->size].definition >= 0)
            axes[entry->index - block->size] |= axis;
    }
    free(inputs);
    return SHTC_OK;
}

shtc_status shtc_pole_axes(const shtc_system *system, const shtc_block *block, unsigned *axes,
                           shtc_error *error) {
    for (int t = 0; t < system->skew.count; t++) {
        const shtc_local_term term = system->skew.terms[t];
        const shtc_system_field *driver = &system->fields[system->components[term.row].field];
        const shtc_system_field *pole = &system->fields[system->components[term.column].field];
        if (pole->text.is_internal && !driver->text.is_internal)
            SHTC_TRY(mark_rows(block, block->skew.at[term.row][term.column],
                               1U << (term.row - driver->first), axes, error));
    }
    return SHTC_OK;
}

/* By one-sided differences, which see a thin sheet too. */
bool shtc_pole_is_crossed(shtc_means *means, const int node[3], int quantity, unsigned axes) {
    const double own = shtc_mixture_mean(means->plain, quantity);
    double along = 0, all = 0;
    for (int side = 0;
         axes && !means->quantities->has_voxels && side < 2 * means->bricks->dimension; side++) {
        const double slope =
            (shtc_mixture_mean(shtc_means_beside(means, node, side), quantity) - own) /
            shtc_domain_spacing(&means->quantities->grid->domain, side / 2);
        along += axes >> side / 2 & 1U ? slope * slope : 0;
        all += slope * slope;
    }
    return along > LARGEST_SHARE * all;
}
