#include "model/yee.h"

#include <math.h>
#include <stdlib.h>

#include "formula/parse.h"
#include "model/examine.h"

/* A term belongs to an offset, or after those to the joint terms of a half. */
enum { JOINT = SHTC_OFFSET_COUNT, OWNERS = JOINT + 2, SEVERAL = OWNERS };

/* A rest that is this small beside the other terms is their rounding. */
static const double ROUNDING = 1e-13;

typedef struct {
    shtc_graph *graph;
    const shtc_system *system;
    int dimension;
    shtc_node energy, q[SHTC_MAX_COMPONENTS];
    uint64_t *components; /* by node */
    shtc_node *parts;     /* likewise */
} splitter;

static shtc_offset offset_of(const splitter *work, int component) {
    return shtc_yee_offset(work->system, component, work->dimension);
}

static void find_components(splitter *work) {
    for (shtc_node node = 0; node <= work->energy; node++) {
        const shtc_graph_entry *entry = &work->graph->nodes[node];
        if (entry->op == SHTC_OP_INPUT && entry->group == SHTC_GROUP_STATE) {
            work->q[entry->index] = node;
            work->components[node] = (uint64_t)1 << entry->index;
        }
        for (int k = 0; k < 3; k++)
            work->components[node] |= work->components[entry->operand[k]];
    }
}

static int owner_of(const splitter *work, shtc_node node) {
    const uint64_t components = work->components[node];
    if (components == 0)
        return 0;
    const int first = __builtin_ctzll(components);
    for (int c = first; c < work->system->component_count; c++)
        if (components >> c & 1U && offset_of(work, c) != offset_of(work, first))
            return shtc_examine_distributes(work->graph, node)
                       ? SEVERAL
                       : JOINT + (int)shtc_half_of(work->system, first);
    return (int)offset_of(work, first);
}

static shtc_node terms_of(const splitter *work, int owner) {
    for (shtc_node node = 0; node <= work->energy; node++) {
        const int found = owner_of(work, node);
        work->parts[node] = found == SEVERAL ? shtc_examine_part(work->graph, node, work->parts)
                            : found == owner ? node
                                             : SHTC_ZERO;
    }
    return work->parts[work->energy];
}

/* The state is `scale` times one without symmetry. */
static shtc_node fix_state(shtc_graph *graph, shtc_input input, void *scale) {
    return input.depends & SHTC_ON_STATE
               ? shtc_graph_number(graph, *(const double *)scale * sqrt(input.index + 2))
               : shtc_graph_input(graph, input);
}

static shtc_node curvature(shtc_graph *graph, shtc_node slope, shtc_node variable, double scale) {
    shtc_node result;
    shtc_graph_differentiate(graph, variable, 1, &slope, &result);
    shtc_graph_copy(graph, graph, 1, &result, fix_state, &scale, &result);
    return result;
}

/* Moves q_i H_ij(0) q_j / 2 for each pair at one offset from the rest to that offset. */
static void move_quadratic_part(const splitter *work, shtc_rest *rest, shtc_node *own) {
    shtc_graph *graph = work->graph;
    const shtc_node joint = rest->density;
    for (int i = 0; joint != SHTC_ZERO && i < work->system->component_count; i++) {
        shtc_node slope = SHTC_ZERO;
        if (work->q[i] != SHTC_ZERO)
            shtc_graph_differentiate(graph, work->q[i], 1, &joint, &slope);
        rest->components |= (uint64_t)(slope != SHTC_ZERO) << i;
        for (int j = 0; slope != SHTC_ZERO && j <= i; j++) {
            if (offset_of(work, j) != offset_of(work, i) || !(rest->components >> j & 1U))
                continue;
            const shtc_node entry = curvature(graph, slope, work->q[j], 0);
            if (!isfinite(graph->nodes[entry].value) &&
                !shtc_graph_depends(graph, entry, SHTC_ON_POINT))
                continue;
            const shtc_node term = shtc_graph_scale(
                graph, i == j ? 0.5 : 1,
                shtc_graph_multiply(graph, entry,
                                    shtc_graph_multiply(graph, work->q[i], work->q[j])));
            own[offset_of(work, i)] = shtc_graph_add(graph, own[offset_of(work, i)], term);
            rest->density = shtc_graph_subtract(graph, rest->density, term);
        }
    }
}

shtc_place shtc_yee_nearer_place(const shtc_system *system, int dimension, uint64_t components) {
    int lead = 0;
    for (int c = 0; c < system->component_count; c++)
        if (components >> c & 1U)
            lead += 2 * __builtin_popcount(shtc_yee_offset(system, c, dimension)) - dimension;
    return lead > 0 ? SHTC_VERTICES : SHTC_CELLS;
}

static void split(splitter *work, shtc_yee_energy *parts) {
    find_components(work);
    for (int offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        parts->own[offset] = terms_of(work, offset);
    for (int half = 0; half < 2; half++) {
        shtc_rest *rest = &parts->rests[half];
        rest->density = terms_of(work, JOINT + half);
        move_quadratic_part(work, rest, parts->own);
        rest->place = shtc_yee_nearer_place(work->system, work->dimension, rest->components);
    }
}

shtc_status shtc_yee_split(shtc_graph *graph, shtc_node energy, const shtc_system *system,
                           int dimension, shtc_yee_energy *parts, shtc_error *error) {
    splitter work = {graph,
                     system,
                     dimension,
                     energy,
                     .components = calloc((size_t)energy + 1, sizeof(uint64_t)),
                     .parts = calloc((size_t)energy + 1, sizeof(shtc_node))};
    const bool has_room = work.components && work.parts;
    if (has_room)
        split(&work, parts);
    free(work.components);
    free(work.parts);
    return has_room ? shtc_graph_check(graph, error) : shtc_fail_memory(error);
}

shtc_node shtc_yee_own_density(shtc_graph *graph, const shtc_yee_energy *parts) {
    shtc_node sum = SHTC_ZERO;
    for (int offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        sum = shtc_graph_add(graph, sum, parts->own[offset]);
    return sum;
}

/* Whether its Hessian has an entry at some ordinary state. NaN counts as one. */
static shtc_node presence_of(shtc_graph *graph, int count, const shtc_node *q,
                             const shtc_yee_energy *parts, uint64_t components) {
    const double scale = 0.1;
    shtc_node absent = SHTC_ONE;
    for (int i = 0; i < count; i++)
        for (int j = 0; components >> i & 1U && j <= i; j++) {
            const shtc_node entry = curvature(graph, parts->rest_gradient[i], q[j], scale);
            const shtc_node own = curvature(graph, parts->own_gradient[i], q[j], scale);
            absent = shtc_graph_multiply(
                graph, absent,
                shtc_graph_apply(
                    graph, SHTC_OP_LESS_EQUAL, shtc_graph_call(graph, SHTC_OP_ABS, entry),
                    shtc_graph_scale(graph, ROUNDING, shtc_graph_call(graph, SHTC_OP_ABS, own)),
                    SHTC_ZERO));
        }
    return shtc_graph_subtract(graph, SHTC_ONE, absent);
}

void shtc_yee_differentiate(shtc_graph *graph, int count, const shtc_node *q,
                            shtc_yee_energy *parts) {
    const shtc_node own = shtc_yee_own_density(graph, parts);
    const shtc_node rests = shtc_graph_add(graph, parts->rests[0].density, parts->rests[1].density);
    for (int c = 0; c < count; c++) {
        shtc_graph_differentiate(graph, q[c], 1, &own, &parts->own_gradient[c]);
        shtc_graph_differentiate(graph, q[c], 1, &rests, &parts->rest_gradient[c]);
    }
    for (int half = 0; half < 2; half++)
        parts->rests[half].presence =
            presence_of(graph, count, q, parts, parts->rests[half].components);
}
