/* Orders a graph's operations depth first from each assignment, which keeps few values alive. */
#include "formula/program.h"

#include <stdlib.h>

typedef struct {
    int uses;       /* by instructions that are still to come */
    bool absorbed;  /* as a side of its only user */
    bool absorbs;   /* a side, and so cannot be one */
    bool is_placed; /* at `location` */
    shtc_operand location;
    int row; /* one that it is assigned to, or -1 */
} node_plan;

typedef struct {
    const shtc_graph *graph;
    shtc_program *program;
    node_plan *nodes;
    int *reads;                /* by row: those still to come */
    shtc_node *stack;          /* of the depth-first walk */
    int *vacant, vacant_count; /* temporaries */
    shtc_assignment *waiting;  /* for the last read of their rows */
    int waiting_count;
} scheduler;

static bool varies(const scheduler *s, shtc_node node) {
    return shtc_graph_depends(s->graph, node, SHTC_ON_POINT);
}

static bool is_known(const shtc_graph_entry *entry) {
    return !(entry->depends & ~(unsigned)SHTC_ON_PARAMETER);
}

static void count_uses(scheduler *s) {
    for (shtc_node node = s->graph->count - 1; node >= 0; node--) {
        const shtc_graph_entry *entry = &s->graph->nodes[node];
        if (s->nodes[node].uses == 0 || is_known(entry))
            continue;
        if (entry->op == SHTC_OP_INPUT && varies(s, node))
            s->reads[entry->index] += s->nodes[node].uses;
        for (int k = 0; k < shtc_operations[entry->op].operand_count; k++)
            s->nodes[entry->operand[k]].uses++;
    }
}

/* From the leaves up, which leaves the fewest instructions. */
static void absorb_sides(scheduler *s) {
    for (shtc_node node = 0; node < s->graph->count; node++) {
        const shtc_graph_entry *entry = &s->graph->nodes[node];
        if (s->nodes[node].uses == 0 || !shtc_op_has_sides(entry->op))
            continue;
        for (int k = 0; k < 2; k++) {
            const shtc_node side = entry->operand[k];
            s->nodes[side].absorbed = s->nodes[side].uses == 1 && varies(s, side) &&
                                      shtc_op_has_sides(s->graph->nodes[side].op) &&
                                      !s->nodes[side].absorbs;
            s->nodes[node].absorbs |= s->nodes[side].absorbed;
        }
    }
}

static shtc_operand add_uniform(scheduler *s, const shtc_graph_entry *entry) {
    shtc_program *program = s->program;
    shtc_uniform uniform = {entry->op, {entry->index}};
    if (is_known(entry))
        uniform.op = entry->depends ? SHTC_OP_COPY : SHTC_OP_NUMBER;
    else
        for (int k = 0; k < shtc_operations[entry->op].operand_count; k++)
            uniform.operand[k] = s->nodes[entry->operand[k]].location.index;
    program->values[program->uniform_count] = entry->value;
    program->uniforms[program->uniform_count] = uniform;
    return (shtc_operand){.kind = SHTC_IN_UNIFORM, .index = program->uniform_count++};
}

static void place_leaves(scheduler *s) {
    for (shtc_node node = 0; node < s->graph->count; node++) {
        const shtc_graph_entry *entry = &s->graph->nodes[node];
        node_plan *plan = &s->nodes[node];
        plan->is_placed = plan->uses > 0 && (!varies(s, node) || entry->op == SHTC_OP_INPUT);
        if (plan->is_placed)
            plan->location = varies(s, node)
                                 ? (shtc_operand){SHTC_IN_ROW, entry->index, entry->group, -1}
                                 : add_uniform(s, entry);
    }
}

/* The operations of a node's instruction, and its operands as nodes; -1 where there is none. A
 * side's uniform factor comes first. */
static shtc_instruction outline(const scheduler *s, shtc_node node, shtc_node operands[4]) {
    const shtc_graph_entry *entry = &s->graph->nodes[node];
    shtc_instruction instruction = {.op = entry->op, .sides = {SHTC_OP_COPY, SHTC_OP_COPY}};
    for (int k = 0; k < 4; k++)
        operands[k] =
            k < 3 && k < shtc_operations[entry->op].operand_count ? entry->operand[k] : -1;
    for (int k = 0; k < 2 && shtc_op_has_sides(entry->op); k++) {
        const shtc_graph_entry *side = &s->graph->nodes[entry->operand[k]];
        const bool absorbed = s->nodes[entry->operand[k]].absorbed;
        instruction.sides[k] = absorbed ? side->op : SHTC_OP_COPY;
        const bool turned =
            absorbed && side->op == SHTC_OP_MULTIPLY && !varies(s, side->operand[1]);
        operands[2 * k] = absorbed ? side->operand[turned] : entry->operand[k];
        operands[2 * k + 1] = absorbed ? side->operand[!turned] : -1;
    }
    return instruction;
}

static bool is_input(const node_plan *plan) {
    return plan->is_placed && plan->location.kind == SHTC_IN_ROW && plan->location.instruction < 0;
}

static shtc_operand consume(scheduler *s, shtc_node node) {
    node_plan *plan = &s->nodes[node];
    if (is_input(plan))
        s->reads[plan->location.index]--;
    if (--plan->uses == 0 && plan->location.kind == SHTC_IN_TEMPORARY)
        s->vacant[s->vacant_count++] = plan->location.index;
    return plan->location;
}

static shtc_operand append(scheduler *s, shtc_instruction instruction, const shtc_node operands[4],
                           int row) {
    shtc_program *program = s->program;
    for (int k = 0; k < 4; k++)
        instruction.operand[k] = operands[k] < 0 ? instruction.operand[0] : consume(s, operands[k]);
    if (row >= 0 && s->reads[row] == 0)
        instruction.result = (shtc_operand){.kind = SHTC_IN_ROW, .index = row};
    else
        instruction.result = (shtc_operand){.kind = SHTC_IN_TEMPORARY,
                                            .index = s->vacant_count ? s->vacant[--s->vacant_count]
                                                                     : program->temporary_count++};
    instruction.result.instruction = program->instruction_count;
    instruction.fetch.row = -1;
    program->instructions[program->instruction_count++] = instruction;
    return instruction.result;
}

/* A value goes straight into its row, unless that is still to be read. */
static void compute(scheduler *s, shtc_node value) {
    int depth = 0;
    if (!s->nodes[value].is_placed)
        s->stack[depth++] = value;
    while (depth > 0) {
        shtc_node operands[4], node = s->stack[depth - 1];
        const shtc_instruction instruction = outline(s, node, operands);
        int k = 0;
        while (k < 4 && (operands[k] < 0 || s->nodes[operands[k]].is_placed))
            k++;
        if (k < 4) {
            s->stack[depth++] = operands[k];
            continue;
        }
        depth--;
        s->nodes[node].location = append(s, instruction, operands, s->nodes[node].row);
        s->nodes[node].is_placed = true;
    }
}

static shtc_operand copy(scheduler *s, shtc_node node, int row) {
    return append(s, (shtc_instruction){.op = SHTC_OP_COPY}, (shtc_node[]){node, -1, -1, -1}, row);
}

/* A row that is passed on waits in a temporary, or two rows could wait for each other. */
static void assign(scheduler *s, shtc_assignment target) {
    node_plan *plan = &s->nodes[target.value];
    if (is_input(plan) && s->reads[target.row] > 0) {
        s->reads[plan->location.index] -= plan->uses - 1;
        plan->location = copy(s, target.value, -1);
        plan->uses++;
    }
    compute(s, target.value);
    if (is_input(plan) || plan->location.kind != SHTC_IN_ROW || plan->location.index != target.row)
        s->waiting[s->waiting_count++] = target;
    int kept = 0;
    for (int i = 0; i < s->waiting_count; i++)
        if (s->reads[s->waiting[i].row] == 0)
            copy(s, s->waiting[i].value, s->waiting[i].row);
        else
            s->waiting[kept++] = s->waiting[i];
    s->waiting_count = kept;
}

/* Rows that are also read come last, so that few of them have to wait. */
static void schedule(scheduler *s, int count, const shtc_assignment *assignments, bool *is_read) {
    for (shtc_node node = 0; node < s->graph->count; node++)
        s->nodes[node].row = -1;
    for (int i = 0; i < count; i++) {
        s->nodes[assignments[i].value].uses++;
        s->nodes[assignments[i].value].row = assignments[i].row;
    }
    count_uses(s);
    absorb_sides(s);
    place_leaves(s);
    for (int i = 0; i < count; i++)
        is_read[i] = s->reads[assignments[i].row] > 0;
    for (int round = 0; round < 2; round++)
        for (int i = 0; i < count; i++)
            if (is_read[i] == round)
                assign(s, assignments[i]);
    for (int i = 0; i < s->waiting_count; i++)
        copy(s, s->waiting[i].value, s->waiting[i].row);
}

/* The row of an instruction's operand k, or of its result for k = 4; -1 if it is not in one. */
static int row_of(const shtc_instruction *instruction, int k) {
    const shtc_operand *operand = k < 4 ? &instruction->operand[k] : &instruction->result;
    return operand->kind == SHTC_IN_ROW ? operand->index : -1;
}

/* Each row goes to the last free instruction before its first use, counting back into the block
 * before. Memory and arithmetic then overlap, as they do within a compiled loop. */
static void plan_fetches(shtc_program *program, int *first_use) {
    shtc_instruction *code = program->instructions;
    const int count = program->instruction_count;
    for (int use = 5 * count - 1; use >= 0; use--)
        if (row_of(&code[use / 5], use % 5) >= 0)
            first_use[row_of(&code[use / 5], use % 5)] = use;
    for (int use = 5 * count - 1, slot = count; use >= 0; use--) {
        const int row = row_of(&code[use / 5], use % 5);
        if (row < 0 || first_use[row] != use)
            continue;
        slot = (slot < use / 5 ? slot : use / 5) - 1;
        while (slot >= -count && code[(slot + count) % count].fetch.row >= 0)
            slot--;
        if (slot >= -count)
            code[(slot + count) % count].fetch = (shtc_fetch){row, slot < 0};
    }
}

static size_t count_rows(const shtc_graph *graph, int count, const shtc_assignment *assignments) {
    int last = 0;
    for (int i = 0; i < count; i++)
        last = assignments[i].row > last ? assignments[i].row : last;
    for (shtc_node node = 0; node < graph->count; node++)
        last = graph->nodes[node].index > last ? graph->nodes[node].index : last;
    return (size_t)last + 1;
}

shtc_status shtc_program_create(const shtc_graph *graph, int count,
                                const shtc_assignment *assignments, shtc_program *program,
                                shtc_error *error) {
    *program = (shtc_program){0};
    SHTC_TRY(shtc_graph_check(graph, error));
    const size_t most = (size_t)graph->count + 2 * (size_t)count;
    program->instructions = calloc(most, sizeof *program->instructions);
    program->uniforms = malloc(most * sizeof *program->uniforms);
    program->values = malloc(most * sizeof *program->values);
    scheduler s = {.graph = graph,
                   .program = program,
                   .nodes = calloc(most, sizeof *s.nodes),
                   .reads = calloc(count_rows(graph, count, assignments), sizeof *s.reads),
                   .stack = calloc(most, sizeof *s.stack),
                   .vacant = calloc(most, sizeof *s.vacant),
                   .waiting = calloc(most, sizeof *s.waiting)};
    bool *is_read = calloc(most, sizeof *is_read);
    const bool allocated = program->instructions && program->uniforms && program->values &&
                           s.nodes && s.reads && s.stack && s.vacant && s.waiting && is_read;
    if (allocated) {
        schedule(&s, count, assignments, is_read);
        plan_fetches(program, s.reads);
        void *fitted = realloc(program->instructions,
                               (program->instruction_count + 1) * sizeof *program->instructions);
        program->instructions = fitted ? fitted : program->instructions;
    }
    void *const scratch[] = {s.nodes, s.reads, s.stack, s.vacant, s.waiting, is_read};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++)
        free(scratch[i]);
    if (program->temporary_count > SHTC_MAX_TEMPORARIES)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the formula is too large: it or its derivatives need more than %d "
                         "intermediate values at once",
                         SHTC_MAX_TEMPORARIES);
    return allocated ? SHTC_OK : shtc_fail_memory(error);
}

void shtc_program_destroy(shtc_program *program) {
    free(program->instructions);
    free(program->uniforms);
    free(program->values);
    *program = (shtc_program){0};
}

void shtc_program_set_scalars(const shtc_program *program, const double *scalars) {
    double *values = program->values;
    for (int u = 0; u < program->uniform_count; u++) {
        const shtc_op op = program->uniforms[u].op;
        const int *operand = program->uniforms[u].operand;
        if (op == SHTC_OP_INPUT)
            values[u] = scalars[operand[0]];
        else if (op != SHTC_OP_NUMBER && op != SHTC_OP_COPY)
            values[u] = shtc_operation_evaluate(op, values[operand[0]], values[operand[1]],
                                                values[operand[2]]);
    }
}
