#include "medium/poles.h"

#include <stdlib.h>

/* Of the normal's square: within 18 degrees of the interface, a component counts as along it. */
static const double LARGEST_SHARE = 0.1;

static bool reads_row(const shtc_block *block, shtc_node root, int row) {
    int *needed = shtc_graph_reach(&block->graph, 1, &root);
    bool reads = false;
    for (shtc_node node = 0; needed && node <= root; node++) {
        const shtc_graph_entry *entry = &block->graph.nodes[node];
        reads |= needed[node] && entry->op == SHTC_OP_INPUT && entry->depends & SHTC_ON_POINT &&
                 entry->index == block->size + row;
    }
    free(needed);
    return reads;
}

unsigned shtc_pole_axes(const shtc_system *system, const shtc_block *block, int row) {
    unsigned axes = 0;
    for (int t = 0; t < system->skew.count; t++) {
        const shtc_local_term term = system->skew.terms[t];
        const shtc_system_field *driver = &system->fields[system->components[term.row].field];
        const shtc_system_field *pole = &system->fields[system->components[term.column].field];
        if (pole->text.is_internal && !driver->text.is_internal &&
            reads_row(block, block->skew.at[term.row][term.column], row))
            axes |= 1U << (term.row - driver->first);
    }
    return axes;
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
