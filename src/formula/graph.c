#include "formula/graph.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"

enum { EMPTY = -1, FIRST_CAPACITY = 32 };

/* The bits of a number; the value of any other node is no part of its identity. */
static uint64_t number_bits(const shtc_graph_entry *entry) {
    uint64_t bits = 0;
    if (entry->op == SHTC_OP_NUMBER)
        memcpy(&bits, &entry->value, sizeof bits);
    return bits;
}

static bool same(const shtc_graph_entry *a, const shtc_graph_entry *b) {
    return a->op == b->op && memcmp(a->operand, b->operand, sizeof a->operand) == 0 &&
           a->group == b->group && a->index == b->index && a->depends == b->depends &&
           number_bits(a) == number_bits(b);
}

static shtc_node *find_slot(const shtc_graph *graph, const shtc_graph_entry *entry) {
    const int key[] = {entry->op,         entry->operand[0], entry->operand[1],
                       entry->operand[2], entry->group,      entry->index};
    const uint64_t mask = 2 * (uint64_t)graph->capacity - 1;
    uint64_t at =
        shtc_hash_mix(shtc_hash_bytes(shtc_hash_mix(number_bits(entry)), key, sizeof key));
    while (graph->table[at & mask] != EMPTY && !same(&graph->nodes[graph->table[at & mask]], entry))
        at++;
    return &graph->table[at & mask];
}

static bool grow(shtc_graph *graph) {
    const size_t capacity = graph->capacity ? 2 * (size_t)graph->capacity : FIRST_CAPACITY;
    shtc_graph_entry *nodes = realloc(graph->nodes, capacity * sizeof *nodes);
    if (nodes)
        graph->nodes = nodes;
    shtc_node *table = nodes ? malloc(2 * capacity * sizeof *table) : NULL;
    if (!table) {
        graph->out_of_memory = true;
        return false;
    }
    free(graph->table);
    graph->table = memset(table, EMPTY, 2 * capacity * sizeof *table);
    graph->capacity = (int)capacity;
    for (shtc_node node = 0; node < graph->count; node++)
        *find_slot(graph, &nodes[node]) = node;
    return true;
}

static shtc_node intern(shtc_graph *graph, shtc_graph_entry entry) {
    graph->too_large |= graph->count == SHTC_MAX_OPERATIONS;
    if (graph->too_large || (graph->count == graph->capacity && !grow(graph)))
        return SHTC_ONE;
    shtc_node *slot = find_slot(graph, &entry);
    if (*slot == EMPTY) {
        *slot = graph->count++;
        graph->nodes[*slot] = entry;
    }
    return *slot;
}

shtc_status shtc_graph_create(shtc_graph *graph, shtc_error *error) {
    *graph = (shtc_graph){0};
    if (!grow(graph))
        return shtc_fail_memory(error);
    shtc_graph_number(graph, 0);
    shtc_graph_number(graph, 1);
    return SHTC_OK;
}

void shtc_graph_destroy(shtc_graph *graph) {
    free(graph->nodes);
    free(graph->table);
    *graph = (shtc_graph){0};
}

shtc_status shtc_graph_check(const shtc_graph *graph, shtc_error *error) {
    if (graph->out_of_memory)
        return shtc_fail_memory(error);
    if (graph->too_large)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the formula is too large: with the materials and derivatives that it "
                         "needs, it has more than %d operations",
                         SHTC_MAX_OPERATIONS);
    return SHTC_OK;
}

shtc_node shtc_graph_number(shtc_graph *graph, double value) {
    if (value == 0 && graph->count > 0) /* of either sign; sparse matrices ask for it often */
        return SHTC_ZERO;
    return intern(graph, (shtc_graph_entry){.op = SHTC_OP_NUMBER, .value = value});
}

shtc_node shtc_graph_input(shtc_graph *graph, shtc_input input) {
    return intern(graph, (shtc_graph_entry){.op = SHTC_OP_INPUT,
                                            .group = input.group,
                                            .index = input.index,
                                            .name = input.name,
                                            .depends = input.depends,
                                            .value = input.value});
}

shtc_node shtc_graph_insert(shtc_graph *graph, shtc_op op, shtc_node a, shtc_node b, shtc_node c) {
    const shtc_graph_entry *nodes = graph->nodes;
    const shtc_graph_entry entry = {
        .op = op,
        .operand = {a, b, c},
        .depends = nodes[a].depends | nodes[b].depends | nodes[c].depends,
        .value = shtc_operation_evaluate(op, nodes[a].value, nodes[b].value, nodes[c].value)};
    return entry.depends ? intern(graph, entry) : shtc_graph_number(graph, entry.value);
}

int *shtc_graph_reach(const shtc_graph *graph, int count, const shtc_node *roots) {
    int *needed = calloc((size_t)graph->count, sizeof *needed);
    if (!needed)
        return NULL;
    for (int i = 0; i < count; i++)
        needed[roots[i]] = 1;
    for (shtc_node node = graph->count - 1; node >= 0; node--)
        for (int k = 0; k < 3 && needed[node]; k++)
            needed[graph->nodes[node].operand[k]] = 1;
    return needed;
}

shtc_node *shtc_graph_inputs(const shtc_graph *graph, shtc_node root) {
    shtc_node *list = shtc_graph_reach(graph, 1, &root);
    if (!list)
        return NULL;
    int count = 0;
    for (shtc_node node = 0; node <= root; node++)
        if (list[node] && graph->nodes[node].op == SHTC_OP_INPUT)
            list[count++] = node;
    list[count] = SHTC_ZERO;
    return list;
}

void shtc_graph_copy(shtc_graph *to, const shtc_graph *from, int count, const shtc_node *roots,
                     shtc_replacement *replace, void *context, shtc_node *copies) {
    shtc_node *copy = shtc_graph_reach(from, count, roots);
    to->out_of_memory |= !copy;
    for (shtc_node node = 0, end = from->count; copy && node < end; node++) {
        if (!copy[node])
            continue;
        const shtc_graph_entry old = from->nodes[node];
        const shtc_input input = {old.group, old.index, old.depends, old.name, old.value};
        if (old.op == SHTC_OP_NUMBER)
            copy[node] = shtc_graph_number(to, old.value);
        else if (old.op == SHTC_OP_INPUT)
            copy[node] = replace ? replace(to, input, context) : shtc_graph_input(to, input);
        else
            copy[node] = shtc_graph_apply(to, old.op, copy[old.operand[0]], copy[old.operand[1]],
                                          copy[old.operand[2]]);
    }
    for (int i = 0; i < count; i++)
        copies[i] = copy ? copy[roots[i]] : SHTC_ZERO;
    free(copy);
}
