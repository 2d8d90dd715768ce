#include "formula/program.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { UNUSED = 0, KEPT = INT_MAX };

typedef struct {
    const shtc_graph *graph;
    shtc_program *program;
    shtc_node *last_user;    /* per node */
    shtc_operand *locations; /* per node */
    int *free_registers, free_count;
} scheduler;

static bool is_known(const shtc_graph_entry *entry) {
    return !(entry->depends & ~(unsigned)SHTC_ON_PARAMETER);
}

/* Returns the number of nodes in use. */
static int find_last_users(scheduler *s, int count, const shtc_node *outputs) {
    int used = 0;
    for (int i = 0; i < count; i++)
        s->last_user[outputs[i]] = KEPT;
    for (shtc_node node = s->graph->count - 1; node >= 0; node--) {
        const shtc_graph_entry *entry = &s->graph->nodes[node];
        if (s->last_user[node] == UNUSED)
            continue;
        used++;
        for (int k = 0; k < shtc_operations[entry->op].operand_count && !is_known(entry); k++)
            if (s->last_user[entry->operand[k]] == UNUSED)
                s->last_user[entry->operand[k]] = node;
    }
    return used;
}

static shtc_operand add_constant(shtc_program *program, const shtc_graph_entry *entry) {
    for (int lane = 0; lane < SHTC_LANES; lane++)
        program->constants[program->constant_count * SHTC_LANES + lane] = entry->value;
    return (shtc_operand){.source = SHTC_IN_CONSTANT,
                          .index = program->constant_count++,
                          .uniform = true,
                          .literal = !entry->depends && isfinite(entry->value)};
}

static shtc_operand add_instruction(scheduler *s, shtc_instruction instruction, bool uniform) {
    shtc_program *program = s->program;
    instruction.result = (shtc_operand){.source = SHTC_IN_REGISTER,
                                        .index = s->free_count ? s->free_registers[--s->free_count]
                                                               : program->register_count++,
                                        .instruction = program->instruction_count,
                                        .uniform = uniform};
    program->instructions[program->instruction_count++] = instruction;
    return instruction.result;
}

/* Operands are released after the result is placed: a uniform one is read again for every lane
 * group, so it must not be overwritten. */
static shtc_operand add_operation(scheduler *s, shtc_node node) {
    const shtc_graph_entry *entry = &s->graph->nodes[node];
    const int operand_count = shtc_operations[entry->op].operand_count;
    shtc_instruction instruction = {.op = entry->op};
    for (int k = 0; k < 3; k++)
        instruction.operand[k] = s->locations[entry->operand[k < operand_count ? k : 0]];
    const shtc_operand result = add_instruction(s, instruction, !(entry->depends & SHTC_ON_POINT));
    for (int k = 0; k < operand_count; k++)
        if (instruction.operand[k].source == SHTC_IN_REGISTER &&
            s->last_user[entry->operand[k]] == node) {
            s->last_user[entry->operand[k]] = UNUSED;
            s->free_registers[s->free_count++] = instruction.operand[k].index;
        }
    return result;
}

static shtc_operand place(scheduler *s, shtc_node node) {
    const shtc_graph_entry *entry = &s->graph->nodes[node];
    if (is_known(entry))
        return add_constant(s->program, entry);
    if (entry->op != SHTC_OP_INPUT)
        return add_operation(s, node);
    if (entry->depends == SHTC_ON_SCALAR)
        return (shtc_operand){.source = SHTC_IN_SCALAR, .index = entry->index, .uniform = true};
    return (shtc_operand){.source = entry->group, .index = entry->index};
}

/* An input that is passed through is copied first, since another output may overwrite its row. */
static shtc_operand place_output(scheduler *s, shtc_node node) {
    const shtc_operand at = s->locations[node];
    if (at.source >= SHTC_MAX_GROUPS)
        return at;
    return add_instruction(s, (shtc_instruction){SHTC_OP_COPY, .operand = {at, at, at}}, false);
}

static shtc_status schedule(scheduler *s, int count, const shtc_node *outputs, shtc_error *error) {
    shtc_program *program = s->program;
    const size_t most = (size_t)find_last_users(s, count, outputs) + (size_t)count + 1;
    program->instructions = malloc(most * sizeof *program->instructions);
    program->outputs = malloc(((size_t)count + 1) * sizeof *program->outputs);
    program->constants = malloc(most * SHTC_LANES * sizeof *program->constants);
    if (!program->instructions || !program->outputs || !program->constants)
        return shtc_fail_memory(error);
    for (shtc_node node = 0; node < s->graph->count; node++)
        if (s->last_user[node] != UNUSED)
            s->locations[node] = place(s, node);
    for (int i = 0; i < count; i++)
        program->outputs[program->output_count++] = place_output(s, outputs[i]);
    if (program->register_count > SHTC_MAX_REGISTERS)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the formula is too large: it or its derivatives need more than %d "
                         "intermediate values at once",
                         SHTC_MAX_REGISTERS);
    return SHTC_OK;
}

shtc_status shtc_program_create(const shtc_graph *graph, int count, const shtc_node *outputs,
                                shtc_program *program, shtc_error *error) {
    *program = (shtc_program){0};
    SHTC_TRY(shtc_graph_check(graph, error));
    const size_t nodes = (size_t)graph->count;
    scheduler s = {.graph = graph,
                   .program = program,
                   .last_user = calloc(nodes, sizeof *s.last_user),
                   .locations = calloc(nodes, sizeof *s.locations),
                   .free_registers = calloc(nodes, sizeof *s.free_registers)};
    const shtc_status status = s.last_user && s.locations && s.free_registers
                                   ? schedule(&s, count, outputs, error)
                                   : shtc_fail_memory(error);
    free(s.last_user);
    free(s.locations);
    free(s.free_registers);
    return status;
}

void shtc_program_destroy(shtc_program *program) {
    free(program->instructions);
    free(program->outputs);
    free(program->constants);
    *program = (shtc_program){0};
}
