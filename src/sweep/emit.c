/* Sweeps as C. Arithmetic is in explicit vectors, so no compiler can leave it scalar. No name from
 * a case appears in the code, nor the value of any parameter or the size of the grid. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/hash.h"
#include "formula/prelude.h"
#include "sweep/plan.h"

/* A loop takes two vectors at a turn where they fit into SHTC_LANES, so that one fills the waits of
 * the other. That doubles the code, which in a longer loop only costs time to compile. */
enum { LONGEST_PAIRED_LOOP = 128 };

static const char VECTORS[] =
    "\n#if defined(__AVX512F__) || __ARM_FEATURE_SVE_BITS >= 512\n#define WIDTH 8\n"
    "#elif defined(__AVX2__) || __ARM_FEATURE_SVE_BITS >= 256\n#define WIDTH 4\n"
    "#else\n#define WIDTH 2\n#endif\n"
    "#if WIDTH < 8\n#define SECOND(code) code\n#else\n#define SECOND(code)\n#endif\n"
    "typedef double vec __attribute__((vector_size(8 * WIDTH), aligned(8)));\n"
    "typedef long long bits __attribute__((vector_size(8 * WIDTH)));\n"
    "#define PARAMETERS int count, double *const *restrict rows, const double *uniforms, \\\n"
    "    int fetches, int lines, int pitch\n"
    "#define AT(row, shift) (*(vec *)((char *)(rows[row] + (shift)) + i))\n"
    "#define PACKED(row, shift) (*(vec *)((char *)(rows[row] + (shift)) + packed))\n"
    "#define FETCH(row) __builtin_prefetch((char *)rows[row] + i)\n"
    "#define SPREAD(value) ((value) - (vec){0})\n"
    "#define CHOOSE(mask, a, b) ((vec)(((bits)(a) & (bits)(mask)) | ((bits)(b) & ~(bits)(mask))))\n"
    "#if defined(__AVX2__) && WIDTH == 4\n"
    "#define EXTREME(name, beyond) __builtin_ia32_##name##pd256(x, y)\n"
    "#else\n#define EXTREME(name, beyond) CHOOSE(x beyond y, x, y)\n#endif\n"
    "#define BY_LANE(f, call) SHTC_INLINE vec vec_##f(vec x, vec y, vec z) { \\\n"
    "    union { vec all; double lane[WIDTH]; } a = {x}, b = {y}, c = {z}, result; \\\n"
    "    _Pragma(\"omp simd\") for (int l = 0; l < WIDTH; l++) \\\n"
    "        result.lane[l] = shtc_op_##f call; \\\n"
    "    return result.all; }\n";

/* Operations that are a few vector instructions. They equal those of maths.h. */
static const char *const DIRECT[SHTC_OP_COPY + 1] = {
    [SHTC_OP_DIVIDE] = "x / y",
    [SHTC_OP_LESS] = "CHOOSE(x < y, SPREAD(1.0), SPREAD(0.0))",
    [SHTC_OP_ABS] = "(vec)((bits)x & 0x7fffffffffffffff)",
    [SHTC_OP_MIN] = "CHOOSE((x < y) | (x != x), x, y)",
    [SHTC_OP_MAX] = "CHOOSE((x > y) | (x != x), x, y)",
    [SHTC_OP_SELECT] = "CHOOSE(x != 0, y, z)",
    [SHTC_OP_LARGER] = "EXTREME(max, >)",
    [SHTC_OP_SMALLER] = "EXTREME(min, <)",
    [SHTC_OP_COPY] = "x"};

static void emit_functions(shtc_text *text) {
    static const char *const calls[] = {"", "(a.lane[l])", "(a.lane[l], b.lane[l])"};
    for (shtc_op op = SHTC_OP_DIVIDE; op <= SHTC_OP_COPY; op++) {
        const shtc_operation *operation = &shtc_operations[op];
        if (DIRECT[op])
            shtc_text_append(text, "SHTC_INLINE vec vec_%s(vec x, vec y, vec z) { return %s; }\n",
                             operation->function, DIRECT[op]);
        else
            shtc_text_append(text, "BY_LANE(%s, %s)\n", operation->function,
                             calls[operation->operand_count]);
    }
}

static void emit_row(const shtc_kernel *kernel, shtc_operand operand, bool second,
                     shtc_text *text) {
    const bool is_packed =
        kernel->takes_lines && shtc_row_is_packed(&kernel->rows.items[operand.index]);
    shtc_text_append(text, "%s(%d, %d%s)", is_packed ? "PACKED" : "AT", operand.index,
                     operand.shift, second ? " + WIDTH" : "");
}

static void emit_operand(const shtc_kernel *kernel, shtc_operand operand, bool second,
                         shtc_text *text) {
    const shtc_row_source *row =
        operand.kind == SHTC_IN_ROW ? &kernel->rows.items[operand.index] : NULL;
    if (row && row->is_level)
        shtc_text_append(text, "level%d", operand.index);
    else if (row && row->kind == SHTC_MASK_ROW && operand.shift == 0)
        shtc_text_append(text, "%cmask%d", second ? 'w' : 'v', operand.index);
    else if (row && operand.instruction < 0)
        emit_row(kernel, operand, second, text);
    else if (operand.kind == SHTC_IN_UNIFORM)
        shtc_text_append(text, "u%d", operand.index);
    else
        shtc_text_append(text, "%c%d", second ? 'w' : 'v', operand.instruction);
}

static void emit_side(const shtc_kernel *kernel, const shtc_instruction *instruction, int side,
                      bool second, shtc_text *text) {
    const shtc_op op = instruction->sides[side];
    shtc_text_append(text, "%s", op == SHTC_OP_COPY ? "" : "(");
    emit_operand(kernel, instruction->operand[2 * side], second, text);
    if (op == SHTC_OP_COPY)
        return;
    shtc_text_append(text, " %s ", shtc_operations[op].spelling);
    emit_operand(kernel, instruction->operand[2 * side + 1], second, text);
    shtc_text_append(text, ")");
}

static void emit_instruction(const shtc_kernel *kernel, const shtc_instruction *instruction,
                             bool second, shtc_text *text) {
    const shtc_operation *operation = &shtc_operations[instruction->op];
    shtc_text_append(text, "        %sconst vec ", second ? "SECOND(" : "");
    emit_operand(kernel, instruction->result, second, text);
    shtc_text_append(text, " = ");
    if (instruction->result.kind == SHTC_IN_ROW) {
        emit_row(kernel, instruction->result, second, text);
        shtc_text_append(text, " = ");
    }
    if (shtc_op_has_sides(instruction->op)) {
        emit_side(kernel, instruction, 0, second, text);
        shtc_text_append(text, " %s ", operation->spelling);
        emit_side(kernel, instruction, 1, second, text);
    } else {
        shtc_text_append(text, "vec_%s(", operation->function);
        for (int k = 0; k < 3; k++) {
            emit_operand(kernel, instruction->operand[k], second, text);
            shtc_text_append(text, "%s", k < 2 ? ", " : ")");
        }
    }
    shtc_text_append(text, ";%s\n", second ? ")" : "");
}

static void emit_loop(const shtc_kernel *kernel, bool is_paired, shtc_text *text) {
    if (kernel->takes_lines) {
        shtc_text_append(text,
                         "    for (ptrdiff_t line = 0, packed = 0; line < lines; line++)\n"
                         "    for (ptrdiff_t i = line * pitch * 8, end = i + count * 8; i < end;\n"
                         "         i += sizeof(vec), packed += sizeof(vec)) {\n");
        return;
    }
    shtc_text_append(text,
                     "    for (ptrdiff_t i = 0; i < count * (ptrdiff_t)8; i += sizeof(vec)%s) {\n"
                     "        if (fetches && i %% 64 == 0) {\n",
                     is_paired ? " SECOND(* 2)" : "");
    for (int s = 0; s < kernel->streamed.count; s++)
        shtc_text_append(text, "            FETCH(%d);\n", kernel->rows.count + s);
    shtc_text_append(text, "        }\n");
}

/* Read once, since the compiler cannot know that no store changes them. */
static void emit_masks(const shtc_kernel *kernel, bool is_paired, shtc_text *text) {
    for (int r = 0; r < kernel->rows.count; r++) {
        if (kernel->rows.items[r].kind != SHTC_MASK_ROW)
            continue;
        shtc_text_append(text, "        const vec vmask%d = AT(%d, 0);\n", r, r);
        if (is_paired)
            shtc_text_append(text, "        SECOND(const vec wmask%d = AT(%d, WIDTH);)\n", r, r);
    }
}

static void emit_body(const shtc_kernel *kernel, bool is_paired, shtc_text *text) {
    const shtc_program *program = &kernel->program;
    shtc_text_append(text, "(PARAMETERS) {\n");
    for (int u = 0; u < program->uniform_count; u++)
        if (program->uniforms[u].op == SHTC_OP_NUMBER && isfinite(program->values[u]))
            shtc_text_append(text, "    const vec u%d = SPREAD(%a);\n", u, program->values[u]);
        else
            shtc_text_append(text, "    const vec u%d = SPREAD(uniforms[%d]);\n", u, u);
    for (int r = 0; r < kernel->rows.count; r++)
        if (kernel->rows.items[r].is_level)
            shtc_text_append(text, "    const vec level%d = SPREAD(*rows[%d]);\n", r, r);
    emit_loop(kernel, is_paired, text);
    emit_masks(kernel, is_paired, text);
    for (int k = 0; k < program->instruction_count; k++)
        for (int second = 0; second <= is_paired; second++)
            emit_instruction(kernel, &program->instructions[k], second, text);
    shtc_text_append(text, "    }\n}\n");
}

static void emit_legend(const shtc_sweep *sweep, const shtc_kernel *kernel, shtc_text *text) {
    static const char *const kinds[] = {"",
                                        "mask",
                                        "weight",
                                        "box",
                                        "added value",
                                        "shared value",
                                        "terms of a sum",
                                        "terms of an exact sum",
                                        "terms of a maximum"};
    shtc_text_append(text, "\n/* %s", sweep->name);
    for (int r = 0; r < kernel->rows.count; r++) {
        const shtc_row_source *row = &kernel->rows.items[r];
        const char *name = row->kind == SHTC_FIELD_ROW ? ((const shtc_field *)row->subject)->name
                                                       : kinds[row->kind];
        shtc_text_append(text, "\n * row %d: %s %d", r, name ? name : "field", row->index);
        if (row->shift[0] || row->shift[1])
            shtc_text_append(text, " at y%+d, z%+d", row->shift[0], row->shift[1]);
    }
    shtc_text_append(text, " */\n");
}

/* Returns whether its code is new. */
static bool emit_kernel(const shtc_sweep *sweep, const shtc_pass *pass, const shtc_kernel *kernel,
                        shtc_text *source, shtc_text *table) {
    shtc_text body = {0};
    emit_body(kernel, !pass->region && kernel->program.instruction_count <= LONGEST_PAIRED_LOOP,
              &body);
    char name[32];
    (void)snprintf(name, sizeof name, "kernel_%016llx",
                   (unsigned long long)shtc_hash_string(SHTC_HASH_START, shtc_text_string(&body)));
    const bool is_new = !strstr(shtc_text_string(table), name);
    if (is_new) {
        emit_legend(sweep, kernel, source);
        shtc_text_append(source, "static void %s%s", name, shtc_text_string(&body));
    }
    shtc_text_append(table, "    %s,\n", name);
    source->failed |= body.failed;
    shtc_text_free(&body);
    return is_new;
}

int64_t shtc_backend_emit(const shtc_backend *backend, shtc_text *source) {
    int64_t instructions = 0;
    shtc_text table = {0};
    shtc_prelude_append(source);
    shtc_text_append(source, "%s", VECTORS);
    emit_functions(source);
    for (const shtc_sweep *sweep = backend->first; sweep; sweep = sweep->next)
        SHTC_FOR_KERNELS(kernel, sweep) {
            if (sweep->usage == SHTC_EVERY_STEP && kernel->stored.count > 0 &&
                emit_kernel(sweep, pass_of_kernel, kernel, source, &table))
                instructions += kernel->program.instruction_count;
        }
    shtc_text_append(source,
                     "\nvoid (*const shtc_kernels[])(PARAMETERS) = "
                     "{\n%s    0};\n",
                     shtc_text_string(&table));
    source->failed |= table.failed;
    shtc_text_free(&table);
    return instructions;
}
