/* Runs a program one instruction at a time over blocks of points, so that dispatch costs little
 * and the registers stay in cache. A uniform value is SHTC_LANES copies that do not advance. */
#include "formula/maths.h"
#include "formula/program.h"

enum { BLOCK = 128, STORAGE = SHTC_MAX_REGISTERS * SHTC_LANES };

typedef struct {
    const double *at;
    ptrdiff_t step;
} stream;

SHTC_INLINE stream open_stream(const shtc_rows *sources, const shtc_operand *operand) {
    return (stream){shtc_row(sources[operand->source], operand->index),
                    operand->uniform ? 0 : SHTC_LANES};
}

#define EXECUTE(id, f, operands, ...)                                                              \
    case SHTC_OP_##id:                                                                             \
        for (; out < end; out += SHTC_LANES, a.at += a.step, b.at += b.step, c.at += c.step)       \
            SHTC_FOR_LANES(i, SHTC_LANES)                                                          \
                out[i] = SHTC_CALL_##operands(f, a.at[i], b.at[i], c.at[i]);                       \
        break;

SHTC_INLINE void execute(const shtc_instruction *instruction, const shtc_rows *sources, double *out,
                         const double *end) {
    stream a = open_stream(sources, &instruction->operand[0]);
    stream b = open_stream(sources, &instruction->operand[1]);
    stream c = open_stream(sources, &instruction->operand[2]);
    switch (instruction->op) {
        SHTC_OPERATIONS(EXECUTE) /* NOLINT(bugprone-branch-clone): it cannot see into omp loops */
    default:
        break;
    }
}

SHTC_KERNEL static void run_block(const shtc_program *program, int count, const shtc_rows *sources,
                                  shtc_rows out) {
    for (int k = 0; k < program->instruction_count; k++) {
        const shtc_instruction *instruction = &program->instructions[k];
        double *result = shtc_row(sources[SHTC_IN_REGISTER], instruction->result.index);
        execute(instruction, sources, result,
                result + (instruction->result.uniform ? SHTC_LANES : count));
    }
    for (int k = 0; k < program->output_count; k++) {
        stream value = open_stream(sources, &program->outputs[k]);
        double *row = shtc_row(out, k);
        for (int first = 0; first < count; first += SHTC_LANES, value.at += value.step) {
            SHTC_FOR_LANES(i, SHTC_LANES) {
                row[first + i] = value.at[i];
            }
        }
    }
}

void shtc_program_interpret(const shtc_program *program, int count,
                            const shtc_rows groups[SHTC_MAX_GROUPS],
                            const double scalars[SHTC_MAX_SCALARS], shtc_rows out) {
    _Alignas(64) double registers[STORAGE], copies[SHTC_MAX_SCALARS * SHTC_LANES];
    const int block = program->register_count <= STORAGE / BLOCK
                          ? BLOCK
                          : SHTC_MAX_REGISTERS / program->register_count * SHTC_LANES;
    for (int i = 0; i < SHTC_MAX_SCALARS * SHTC_LANES; i++)
        copies[i] = scalars[i / SHTC_LANES];
    shtc_rows sources[SHTC_SOURCE_COUNT] = {[SHTC_IN_REGISTER] = {registers, block},
                                            [SHTC_IN_SCALAR] = {copies, SHTC_LANES},
                                            [SHTC_IN_CONSTANT] = {program->constants, SHTC_LANES}};
    for (int first = 0; first < count && program->output_count; first += block) {
        for (int g = 0; g < SHTC_MAX_GROUPS; g++)
            if (groups[g].base)
                sources[g] = (shtc_rows){groups[g].base + first, groups[g].stride};
        run_block(program, count - first < block ? count - first : block, sources,
                  (shtc_rows){out.base + first, out.stride});
    }
}
