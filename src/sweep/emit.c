/* A program as C: what is uniform first, then one vector loop that ends with all its stores. */
#include <string.h>

#include "formula/program.h"

static const unsigned char prelude[] = {
#include "prelude.inc" /* the bytes of base/rows.h and formula/maths.h */
};

void shtc_program_emit_prelude(shtc_text *text) {
    shtc_text_append(text, "#undef SHTC_VECTOR_MATHS\n#define SHTC_VECTOR_MATHS %d\n",
                     SHTC_VECTOR_MATHS);
    shtc_text_append_bytes(text, (const char *)prelude, sizeof prelude);
}

static void emit_number(double value, shtc_text *text) {
    const size_t start = text->length;
    shtc_text_append_number(text, value);
    if (!text->failed && !strpbrk(text->data + start, ".e"))
        shtc_text_append(text, ".0");
}

static void emit_operand(const shtc_program *program, shtc_operand operand, shtc_text *text) {
    if (operand.literal)
        emit_number(program->constants[operand.index * SHTC_LANES], text);
    else if (operand.source == SHTC_IN_CONSTANT)
        shtc_text_append(text, "k%d", operand.index);
    else if (operand.source == SHTC_IN_SCALAR)
        shtc_text_append(text, "s%d", operand.index);
    else if (operand.source == SHTC_IN_REGISTER)
        shtc_text_append(text, "v%d", operand.instruction);
    else
        shtc_text_append(text, "g%d_%d[i]", operand.source, operand.index);
}

/* Reads a constant, a scalar or a row pointer before the loop, if no earlier line does. */
static void emit_declaration(shtc_operand operand, size_t start, shtc_text *text) {
    shtc_text line = {0};
    const int index = operand.index;
    if (operand.source == SHTC_IN_CONSTANT && !operand.literal)
        shtc_text_append(&line, "    const double k%d = constants[%d];\n", index,
                         index * SHTC_LANES);
    else if (operand.source == SHTC_IN_SCALAR)
        shtc_text_append(&line, "    const double s%d = scalars[%d];\n", index, index);
    else if (operand.source < SHTC_MAX_GROUPS)
        shtc_text_append(&line, "    const double *g%d_%d = shtc_row(groups[%d], %d);\n",
                         operand.source, index, operand.source, index);
    if (line.length && !text->failed && !strstr(text->data + start, line.data))
        shtc_text_append(text, "%s", line.data);
    text->failed |= line.failed;
    shtc_text_free(&line);
}

static void emit_input(shtc_operand operand, size_t start, int rows[SHTC_MAX_GROUPS],
                       shtc_text *text) {
    emit_declaration(operand, start, text);
    if (operand.source < SHTC_MAX_GROUPS && operand.index >= rows[operand.source])
        rows[operand.source] = operand.index + 1;
}

/* Also counts the rows of each group. */
static void emit_declarations(const shtc_program *program, int rows[SHTC_MAX_GROUPS],
                              shtc_text *text) {
    const size_t start = text->length;
    for (int i = 0; i < program->instruction_count; i++)
        for (int k = 0; k < 3; k++)
            emit_input(program->instructions[i].operand[k], start, rows, text);
    for (int i = 0; i < program->output_count; i++) {
        emit_input(program->outputs[i], start, rows, text);
        shtc_text_append(text, "    double *out%d = shtc_row(out, %d);\n", i, i);
    }
}

static bool is_fetched(const shtc_program *program, const int rows[SHTC_MAX_GROUPS], int group) {
    return rows[group] > 0 && !(program->cached_groups >> group & 1U);
}

/* Opens the loop over cache lines, which starts with the prefetches. */
static void emit_line_loop(const shtc_program *program, const int rows[SHTC_MAX_GROUPS],
                           shtc_text *text) {
    for (int g = 0; g < SHTC_MAX_GROUPS; g++)
        if (is_fetched(program, rows, g))
            shtc_text_append(text, "    const shtc_rows g%d = groups[%d];\n", g, g);
    shtc_text_append(text, "    SHTC_FOR_LINES(line, count) {\n"
                           "        const ptrdiff_t ahead = line + SHTC_FETCH_DISTANCE;\n");
    for (int g = 0; g < SHTC_MAX_GROUPS; g++)
        if (is_fetched(program, rows, g))
            shtc_text_append(text, "        shtc_fetch_rows(g%d, %d, ahead);\n", g, rows[g]);
    shtc_text_append(text, "        shtc_fetch_rows(out, %d, ahead);\n", program->output_count);
}

static void emit_value(const shtc_program *program, const shtc_instruction *instruction,
                       shtc_text *text) {
    const shtc_operation *operation = &shtc_operations[instruction->op];
    if (instruction->op <= SHTC_OP_DIVIDE) {
        emit_operand(program, instruction->operand[0], text);
        shtc_text_append(text, " %s ", operation->spelling);
        emit_operand(program, instruction->operand[1], text);
        return;
    }
    shtc_text_append(text, "shtc_op_%s(", operation->function);
    for (int k = 0; k < operation->operand_count; k++) {
        emit_operand(program, instruction->operand[k], text);
        shtc_text_append(text, k + 1 < operation->operand_count ? ", " : ")");
    }
}

static void emit_instructions(const shtc_program *program, bool uniform, shtc_text *text) {
    for (int i = 0; i < program->instruction_count; i++)
        if (program->instructions[i].result.uniform == uniform) {
            shtc_text_append(text, "%*sconst double v%d = ", uniform ? 4 : 12, "", i);
            emit_value(program, &program->instructions[i], text);
            shtc_text_append(text, ";\n");
        }
}

void shtc_program_emit(const shtc_program *program, shtc_text *text) {
    shtc_text_append(text, "(int count, const shtc_rows *groups, const double *scalars,\n"
                           "        const double *constants, shtc_rows out) {\n"
                           "    (void)groups, (void)scalars, (void)constants, (void)out;\n");
    int rows[SHTC_MAX_GROUPS] = {0};
    emit_declarations(program, rows, text);
    emit_instructions(program, true, text);
    emit_line_loop(program, rows, text);
    shtc_text_append(text, "        SHTC_FOR_LANES(lane, SHTC_LANES) {\n            const "
                           "ptrdiff_t i = line + lane;\n");
    emit_instructions(program, false, text);
    for (int i = 0; i < program->output_count; i++) {
        shtc_text_append(text, "            out%d[i] = ", i);
        emit_operand(program, program->outputs[i], text);
        shtc_text_append(text, ";\n");
    }
    shtc_text_append(text, "        }\n    }\n}\n");
}
