#include "scheme/extent.h"

#include <math.h>
#include <stdlib.h>

#include "formula/interval.h"
#include "formula/parse.h"

enum { MOST_TILES = 32768 }; /* of all ranks */

typedef struct {
    const shtc_state *state;
    const shtc_domain *domain;
    const shtc_formula *const *materials;
    int *needed;                         /* by node of the system's graph */
    shtc_interval *room, *material_room; /* for that graph, and for any material's */
    int tiles[3];                        /* of a rank */
    double margin[3];                    /* in cells */
} survey;

static bool is_joint(const shtc_state *state, const shtc_local_term *term) {
    return state->confined >> term->row & (state->live & ~state->confined) >> term->column & 1U;
}

static shtc_interval enclose_input(const survey *work, const shtc_graph_entry *input,
                                   const shtc_interval box[SHTC_AXES]) {
    if (input->group < SHTC_GROUP_MATERIAL)
        return box[input->group];
    shtc_node root;
    const shtc_graph *graph = shtc_formula_graph(work->materials[input->index], &root);
    return shtc_interval_enclose(graph, root, box, work->material_room);
}

/* Whether J may join a confined component to the others within a box. */
static bool may_hold_medium(const survey *work, const shtc_interval box[SHTC_AXES]) {
    const shtc_system *system = work->state->system;
    for (shtc_node n = 0; n < system->graph.count; n++) {
        const shtc_graph_entry *node = &system->graph.nodes[n];
        if (!(node->depends & SHTC_ON_POSITION))
            work->room[n] = (shtc_interval){node->value, node->value};
        else if (work->needed[n])
            work->room[n] = node->op == SHTC_OP_INPUT ? enclose_input(work, node, box)
                                                      : shtc_interval_apply(node, work->room);
    }
    for (int t = 0; t < system->skew.count; t++) {
        const shtc_local_term *term = &system->skew.terms[t];
        const shtc_interval value = work->room[term->coefficient];
        if (is_joint(work->state, term) && (value.low != 0 || value.high != 0))
            return true;
    }
    return false;
}

static shtc_interval tile_along(const survey *work, const shtc_box *cells, int axis, int tile) {
    const shtc_domain *domain = work->domain;
    if (axis >= domain->dimension)
        return (shtc_interval){0, 0};
    const double width = (double)cells->size[axis] / work->tiles[axis],
                 first = cells->start[axis] + tile * width, h = shtc_domain_spacing(domain, axis);
    return (shtc_interval){domain->lower[axis] + h * fmax(first - work->margin[axis], 0),
                           domain->lower[axis] +
                               h * fmin(first + width + work->margin[axis], domain->cells[axis])};
}

static shtc_extent extent_in(const survey *work, const shtc_box *cells) {
    const int *tiles = work->tiles;
    int points = 0, lines = 0;
    for (int line = 0; line < tiles[1] * tiles[2]; line++) {
        shtc_interval box[SHTC_AXES] = {[1] = tile_along(work, cells, 1, line % tiles[1]),
                                        [2] = tile_along(work, cells, 2, line / tiles[1])};
        const int before = points;
        for (int i = 0; i < tiles[0]; i++) {
            box[0] = tile_along(work, cells, 0, i);
            points += may_hold_medium(work, box);
        }
        lines += points > before;
    }
    const double line_count = tiles[1] * tiles[2];
    return (shtc_extent){points / line_count / tiles[0], lines / line_count};
}

/* Smoothing reaches into the next cell, and regions are rounded to lanes and to spans. */
static void cut_tiles(survey *work, int ranks, const shtc_layout *layout) {
    const int dimension = work->domain->dimension;
    const double along = pow((double)MOST_TILES / ranks, 1.0 / dimension);
    for (int axis = 0; axis < 3; axis++)
        work->tiles[axis] = axis < dimension ? (int)fmax(round(along), 1) : 1;
    work->margin[0] = 1 + SHTC_LANES / 2.0;
    work->margin[1] = 1 + SHTC_MAX_SPAN / 2.0 / (double)layout->stride[1];
    work->margin[2] = 1;
}

static bool make_room(survey *work) {
    const shtc_system *system = work->state->system;
    const size_t count = (size_t)system->graph.count;
    shtc_node longest = 0;
    work->needed = calloc(count, sizeof *work->needed);
    for (int t = 0; work->needed && t < system->skew.count; t++)
        work->needed[system->skew.terms[t].coefficient] |=
            is_joint(work->state, &system->skew.terms[t]);
    for (shtc_node n = system->graph.count - 1; work->needed && n >= 0; n--) {
        const shtc_graph_entry *node = &system->graph.nodes[n];
        shtc_node root = 0;
        for (int i = 0; work->needed[n] && i < 3; i++)
            work->needed[node->operand[i]] = true;
        if (work->needed[n] && node->op == SHTC_OP_INPUT && node->group == SHTC_GROUP_MATERIAL)
            (void)shtc_formula_graph(work->materials[node->index], &root);
        longest = root > longest ? root : longest;
    }
    work->room = calloc(count, sizeof *work->room);
    work->material_room = calloc((size_t)longest + 1, sizeof *work->material_room);
    return work->needed && work->room && work->material_room;
}

shtc_extent shtc_extent_estimate(const shtc_state *state, const shtc_problem *problem,
                                 const shtc_formula *const *materials,
                                 const shtc_partition *partition, const shtc_layout *layout) {
    const int ranks = partition->ranks[0] * partition->ranks[1] * partition->ranks[2];
    survey work = {state, &problem->domain, .materials = materials};
    const bool is_known = state->mostly_zero && materials &&
                          !(problem->excited & state->confined) && make_room(&work);
    shtc_extent most = {!is_known, !is_known};
    cut_tiles(&work, ranks, layout);
    for (int rank = 0; is_known && rank < ranks && most.points < 1; rank++) {
        const shtc_box cells = shtc_partition_box(partition, work.domain, SHTC_CELLS, rank);
        const shtc_extent own = extent_in(&work, &cells);
        most = (shtc_extent){fmax(most.points, own.points), fmax(most.lines, own.lines)};
    }
    free(work.needed);
    free(work.room);
    free(work.material_room);
    return most;
}
