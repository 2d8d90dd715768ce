#include "scheme/folding.h"

#include <math.h>
#include <stdlib.h>

#include "formula/interval.h"
#include "formula/parse.h"

enum { MOST_TILES = 4096 }; /* of all ranks */

typedef struct {
    const shtc_domain *domain;
    int count;
    const shtc_formula *formulas[SHTC_MAX_MATERIALS]; /* those that are read */
    unsigned coordinates;                             /* likewise, by axis */
    unsigned across; /* the axes along which spans follow each other */
    shtc_interval *ranges;
    unsigned *axes; /* like the ranges, by node of any formula */
} survey;

/* The axes along which a formula may vary within a box. */
static unsigned axes_of(const survey *work, const shtc_formula *formula, const shtc_interval *box) {
    shtc_node root;
    const shtc_graph *graph = shtc_formula_graph(formula, &root);
    const shtc_interval *ranges = work->ranges;
    unsigned *axes = work->axes;
    (void)shtc_interval_enclose(graph, root, box, work->ranges);
    for (shtc_node n = 0; n <= root; n++) {
        const shtc_graph_entry *node = &graph->nodes[n];
        const shtc_node *from = node->operand;
        if (ranges[n].low == ranges[n].high)
            axes[n] = 0;
        else if (node->op == SHTC_OP_INPUT)
            axes[n] = 1U << shtc_input_axis(node);
        else if (node->op == SHTC_OP_SELECT && !axes[from[0]])
            axes[n] = axes[from[ranges[from[0]].low != 0 ? 1 : 2]];
        else
            axes[n] = axes[from[0]] | axes[from[1]] | axes[from[2]];
    }
    return axes[root];
}

/* Smoothing reaches into the next cell. */
static bool may_be_new(const survey *work, const shtc_box *cells, const int tiles[3], int tile) {
    const shtc_domain *domain = work->domain;
    shtc_interval box[SHTC_AXES] = {{0}};
    for (int axis = 0; axis < domain->dimension && axis < 3; tile /= tiles[axis++]) {
        const double width = (double)cells->size[axis] / tiles[axis];
        const double first = cells->start[axis] + tile % tiles[axis] * width;
        const double h = shtc_domain_spacing(domain, axis);
        box[axis] = (shtc_interval){domain->lower[axis] + h * (first - 1),
                                    domain->lower[axis] + h * (first + width + 1)};
    }
    unsigned axes = work->coordinates;
    for (int f = 0; f < work->count && (axes & work->across) != work->across; f++)
        axes |= axes_of(work, work->formulas[f], box);
    return (axes & work->across) == work->across;
}

static double share_in(const survey *work, const shtc_box *cells, int ranks) {
    const double along = pow((double)MOST_TILES / ranks, 1.0 / __builtin_popcount(work->across));
    int tiles[3], count = 1, new = 0;
    for (int axis = 0; axis < 3; axis++) {
        tiles[axis] = work->across >> axis & 1U ? (int)fmin(ceil(along), cells->size[axis]) : 1;
        count *= tiles[axis];
    }
    for (int tile = 0; tile < count; tile++)
        new += may_be_new(work, cells, tiles, tile);
    return (double)new / count;
}

/* As rows of their own, or within the entries that smoothing makes. */
static unsigned coordinates_of(const shtc_energy *energy) {
    unsigned axes = 0;
    for (int b = 0; b < shtc_energy_block_count(energy); b++) {
        const shtc_block *block = shtc_energy_block(energy, b);
        for (int m = 0; m < block->material_count; m++)
            if (block->materials[m].definition == SHTC_A_COORDINATE)
                axes |= 1U << block->materials[m].axis;
    }
    const shtc_smoothing *smoothing = shtc_energy_smoothing(energy);
    for (shtc_node n = 0; smoothing && n < smoothing->graph.count; n++) {
        const shtc_graph_entry *node = &smoothing->graph.nodes[n];
        if (node->op == SHTC_OP_INPUT && node->group < SHTC_GROUP_MATERIAL)
            axes |= 1U << node->group;
    }
    return axes;
}

double shtc_folding_estimate(const shtc_problem *problem, const shtc_formula *const *materials,
                             const shtc_partition *partition) {
    const int ranks = partition->ranks[0] * partition->ranks[1] * partition->ranks[2];
    const int dimension = problem->domain.dimension;
    survey work = {&problem->domain, .coordinates = coordinates_of(problem->energy),
                   .across = dimension == 1 ? 1 : (1U << dimension) - 2};
    shtc_node longest = 0;
    for (int d = 0; materials && d < SHTC_MAX_MATERIALS; d++)
        if (materials[d] && shtc_energy_reads(problem->energy, d)) {
            shtc_node root;
            (void)shtc_formula_graph(work.formulas[work.count++] = materials[d], &root);
            longest = root > longest ? root : longest;
        }
    work.ranges = calloc((size_t)longest + 1, sizeof *work.ranges);
    work.axes = calloc((size_t)longest + 1, sizeof *work.axes);
    double most = materials && work.ranges && work.axes ? 0 : 1;
    for (int rank = 0; rank < ranks && most < 1; rank++) {
        const shtc_box cells = shtc_partition_box(partition, work.domain, SHTC_CELLS, rank);
        most = fmax(most, share_in(&work, &cells, ranks));
    }
    free(work.ranges);
    free(work.axes);
    return most;
}
