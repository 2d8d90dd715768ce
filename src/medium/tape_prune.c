/* Making tapes, each from one that holds in a larger box. */
#include <math.h>
#include <stdlib.h>

#include "medium/tape.h"

static bool is_constant(const shtc_tape_memory *memory, shtc_node node) {
    return memory->branches[node] & 1U;
}

static void settle(const shtc_tape_memory *memory, shtc_node node, double value) {
    memory->values[node] = value;
    memory->ranges[node] = (shtc_interval){value, value};
    memory->branches[node] = shtc_branch_of_constant(value);
}

static void list_steps(shtc_tape *tape) {
    const shtc_graph *graph = &tape->memory->quantities->graph;
    for (shtc_node node = 0; node < graph->count; node++)
        if (graph->nodes[node].depends)
            tape->steps[tape->count++] = (shtc_operation_step){node, graph->nodes[node], false};
        else
            settle(tape->memory, node, graph->nodes[node].value);
}

shtc_status shtc_tapes_create(const shtc_quantities *quantities, shtc_tape_memory *memory,
                              int count, shtc_tape *tapes, shtc_error *error) {
    const size_t nodes = (size_t)quantities->graph.count;
    *memory = (shtc_tape_memory){quantities, calloc(nodes, sizeof(shtc_interval)),
                                 calloc(nodes, sizeof(double)), calloc(nodes, sizeof(uint64_t)),
                                 calloc(nodes, sizeof(bool))};
    bool has_room = memory->ranges && memory->values && memory->branches && memory->is_needed;
    for (int t = 0; t < count; t++) {
        tapes[t] = (shtc_tape){memory, .steps = calloc(nodes, sizeof(shtc_operation_step))};
        has_room = has_room && tapes[t].steps;
    }
    if (!has_room)
        return shtc_fail_memory(error);
    list_steps(&tapes[0]);
    return SHTC_OK;
}

void shtc_tapes_destroy(shtc_tape_memory *memory, int count, shtc_tape *tapes) {
    for (int t = 0; t < count; t++)
        free(tapes[t].steps);
    free(memory->ranges);
    free(memory->values);
    free(memory->branches);
    free(memory->is_needed);
}

/* The operand that is passed on throughout the box, or -1. */
static shtc_node choice_of(const shtc_graph_entry *entry, const shtc_tape_memory *memory) {
    const shtc_node *operand = entry->operand;
    const shtc_interval a = memory->ranges[operand[0]], b = memory->ranges[operand[1]];
    if (entry->op == SHTC_OP_SELECT && is_constant(memory, operand[0]))
        return operand[a.low != 0 ? 1 : 2];
    if ((entry->op == SHTC_OP_MIN || entry->op == SHTC_OP_MAX) &&
        (a.high < b.low || b.high < a.low))
        return operand[(a.high < b.low) == (entry->op == SHTC_OP_MAX)];
    return entry->op == SHTC_OP_COPY ? operand[0] : -1;
}

static bool may_trip(const shtc_graph_entry *entry, const shtc_interval *ranges) {
    const shtc_interval a = ranges[entry->operand[0]], b = ranges[entry->operand[1]];
    switch (entry->op) {
    case SHTC_OP_ABS:
        return a.low < 0 && a.high > 0;
    case SHTC_OP_ATAN2:
        return a.low < 0 && a.high > 0 && b.low < 0;
    case SHTC_OP_MOD:
        return b.low < b.high || floor(a.low / b.low) != floor(a.high / b.low);
    case SHTC_OP_EQUAL:
    case SHTC_OP_UNEQUAL:
    case SHTC_OP_SELECT:
        return false;
    default:
        return shtc_operations[entry->op].has_kink;
    }
}

/* A range may also shrink to a point because it passes over NaN, so that alone is not trusted. */
static bool is_settled(const shtc_graph_entry *entry, const shtc_tape_memory *memory,
                       shtc_interval range) {
    const shtc_node *operand = entry->operand;
    if (range.low != range.high)
        return false;
    if (entry->op == SHTC_OP_INPUT || shtc_op_is_stepwise(entry->op))
        return true;
    return (range.low == 0 && (entry->op == SHTC_OP_MULTIPLY || entry->op == SHTC_OP_DIVIDE)) ||
           (entry->op != SHTC_OP_SELECT && is_constant(memory, operand[0]) &&
            is_constant(memory, operand[1]));
}

/* False if the step's node is a constant in the box. */
static bool narrow(shtc_operation_step *step, const shtc_tape_memory *memory,
                   const shtc_interval *box) {
    shtc_graph_entry *entry = &step->entry;
    const shtc_node choice = choice_of(entry, memory);
    if (choice >= 0)
        *entry = (shtc_graph_entry){.op = SHTC_OP_COPY, .operand = {choice}};
    const shtc_interval range = entry->op == SHTC_OP_INPUT ? box[entry->index]
                                : choice >= 0              ? memory->ranges[choice]
                                              : shtc_interval_apply(entry, memory->ranges);
    if (is_settled(entry, memory, range)) {
        settle(memory, step->node, range.low);
        return false;
    }
    memory->ranges[step->node] = range;
    memory->branches[step->node] = 0;
    memory->is_needed[step->node] = false;
    step->is_switch = may_trip(entry, memory->ranges);
    return true;
}

static void drop_unneeded(shtc_tape *tape) {
    const shtc_quantities *quantities = tape->memory->quantities;
    bool *is_needed = tape->memory->is_needed;
    for (int q = 0; q < quantities->count; q++)
        is_needed[quantities->nodes[q]] = true;
    for (int s = tape->count - 1; s >= 0; s--)
        for (int k = 0; is_needed[tape->steps[s].node] && k < 3; k++)
            is_needed[tape->steps[s].entry.operand[k]] = true;
    const shtc_operation_step *end = tape->steps + tape->count;
    tape->count = 0;
    tape->has_switch = tape->has_voxels = false;
    for (const shtc_operation_step *step = tape->steps; step < end; step++)
        if (is_needed[step->node]) {
            tape->has_switch |= step->is_switch;
            tape->has_voxels |=
                step->entry.op == SHTC_OP_INPUT && step->entry.index >= SHTC_FIRST_VOXELS;
            tape->steps[tape->count++] = *step;
        }
}

void shtc_tape_prune(const shtc_tape *from, const shtc_interval *box, shtc_tape *to) {
    to->count = 0;
    for (int s = 0; s < from->count; s++) {
        to->steps[to->count] = from->steps[s];
        to->count += narrow(&to->steps[to->count], to->memory, box);
    }
    drop_unneeded(to);
}
