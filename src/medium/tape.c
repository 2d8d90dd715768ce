#include "medium/tape.h"

#include <math.h>
#include <string.h>

#include "base/hash.h"
#include "formula/evaluate.h"

static double level_of(const shtc_graph_entry *entry, const double *values) {
    const double a = values[entry->operand[0]], b = values[entry->operand[1]];
    switch (entry->op) {
    case SHTC_OP_ATAN2:
        return a;
    case SHTC_OP_ROUND:
        return a + 0.5;
    case SHTC_OP_MOD:
        return a / b;
    default:
        return a - b;
    }
}

double shtc_tape_level(const shtc_tape *tape, int step, const double position[3]) {
    double *values = tape->memory->values;
    for (const shtc_operation_step *own = tape->steps; own < tape->steps + step; own++)
        values[own->node] = shtc_entry_evaluate(&own->entry, &position, values);
    return level_of(&tape->steps[step].entry, values);
}

uint64_t shtc_branch_of_constant(double value) {
    uint64_t bits;
    value += 0.0; /* -0 is 0 */
    memcpy(&bits, &value, sizeof bits);
    return shtc_hash_mix(bits) | 1U;
}

bool shtc_op_is_stepwise(shtc_op op) {
    return op == SHTC_OP_LESS || op == SHTC_OP_LESS_EQUAL || op == SHTC_OP_EQUAL ||
           op == SHTC_OP_UNEQUAL || op == SHTC_OP_SIGN || op == SHTC_OP_FLOOR ||
           op == SHTC_OP_CEIL || op == SHTC_OP_ROUND;
}

/* The operand that is passed on, or -1. */
static shtc_node choice_of(const shtc_operation_step *step, const double *values) {
    const shtc_node *operand = step->entry.operand;
    switch (step->entry.op) {
    case SHTC_OP_COPY:
        return operand[0];
    case SHTC_OP_SELECT:
        return operand[values[operand[0]] != 0 ? 1 : 2];
    case SHTC_OP_MIN:
    case SHTC_OP_MAX:
        return operand[values[step->node] != values[operand[0]]];
    default:
        return -1;
    }
}

static uint64_t branch_of(const shtc_operation_step *step, const shtc_tape_memory *memory) {
    const shtc_op op = step->entry.op;
    const shtc_node choice = choice_of(step, memory->values), *operand = step->entry.operand;
    if (choice >= 0)
        return memory->branches[choice];
    const uint64_t a = memory->branches[operand[0]], b = memory->branches[operand[1]];
    const uint64_t zero = memory->branches[SHTC_ZERO];
    if (shtc_op_is_stepwise(op) || (op != SHTC_OP_INPUT && a & b & 1U) ||
        (op == SHTC_OP_MULTIPLY && (a == zero || b == zero)) || (op == SHTC_OP_DIVIDE && a == zero))
        return shtc_branch_of_constant(memory->values[step->node]);
    const double side = op == SHTC_OP_ABS   ? memory->values[operand[0]] < 0
                        : op == SHTC_OP_MOD ? floor(level_of(&step->entry, memory->values))
                                            : 0;
    const uint64_t own = shtc_branch_of_constant(side) + (uint64_t)step->node;
    return shtc_hash_mix(shtc_hash_mix(own ^ a) + b) & ~(uint64_t)1;
}

shtc_phase shtc_tape_evaluate(const shtc_tape *tape, const double position[3], double *quantities) {
    const shtc_tape_memory *memory = tape->memory;
    for (const shtc_operation_step *own = tape->steps; own < tape->steps + tape->count; own++) {
        memory->values[own->node] = shtc_entry_evaluate(&own->entry, &position, memory->values);
        memory->branches[own->node] = branch_of(own, memory);
    }
    shtc_phase phase = 0;
    bool is_uniform = true;
    for (int q = 0; q < memory->quantities->count; q++) {
        const shtc_node node = memory->quantities->nodes[q];
        quantities[q] = memory->values[node];
        phase = shtc_hash_mix(phase + memory->branches[node]);
        is_uniform &= memory->branches[node] & 1U;
    }
    return phase << 2 | (is_uniform ? SHTC_UNIFORM_PHASE : 0) | 1U;
}
