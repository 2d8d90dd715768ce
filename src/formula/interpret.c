/* Runs a program one instruction at a time over blocks of points, so that dispatch costs little
 * and the temporaries stay in cache. */
#include "formula/maths.h"
#include "formula/program.h"

enum { BLOCK = 256, STORAGE = SHTC_MAX_TEMPORARIES * SHTC_LANES };

typedef struct {
    double *const *rows;
    shtc_rows temporaries;
    const double *uniforms;
    int first, count;
} block;

/* A uniform value is SHTC_LANES copies that do not advance. */
typedef struct {
    double *at;
    ptrdiff_t step;
} stream;

SHTC_INLINE stream open_stream(const block *points, const shtc_operand *operand, double *copies) {
    if (operand->kind == SHTC_IN_ROW)
        return (stream){points->rows[operand->index] + points->first + operand->shift, SHTC_LANES};
    if (operand->kind == SHTC_IN_TEMPORARY)
        return (stream){shtc_row(points->temporaries, operand->index), SHTC_LANES};
    SHTC_FOR_LANES(i, SHTC_LANES) {
        copies[i] = points->uniforms[operand->index];
    }
    return (stream){copies, 0};
}

#define FOR_POINTS(value)                                                                          \
    for (; out < end;                                                                              \
         out += SHTC_LANES, a.at += a.step, b.at += b.step, c.at += c.step, d.at += d.step)        \
        SHTC_FOR_LANES(i, SHTC_LANES)                                                              \
            out[i] = value;                                                                        \
    break;

#define CALL(id, f, operands, ...)                                                                 \
    case SHTC_OP_##id:                                                                             \
        FOR_POINTS(SHTC_CALL_##operands(f, a.at[i], b.at[i], c.at[i]))

#define KEY(op, left, right) ((((op) << 8 | (left)) << 8) | (right))
#define ADD(x, y) ((x) + (y))
#define SUBTRACT(x, y) ((x) - (y))
#define MULTIPLY(x, y) ((x) * (y))
#define COPY(x, y) (x)
#define JOIN(op, left, right)                                                                      \
    case KEY(SHTC_OP_##op, SHTC_OP_##left, SHTC_OP_##right):                                       \
        FOR_POINTS(op(left(a.at[i], b.at[i]), right(c.at[i], d.at[i])))
#define JOIN_LEFT(op, left)                                                                        \
    JOIN(op, left, COPY) JOIN(op, left, ADD) JOIN(op, left, SUBTRACT) JOIN(op, left, MULTIPLY)
#define JOIN_ALL(op)                                                                               \
    JOIN_LEFT(op, COPY) JOIN_LEFT(op, ADD) JOIN_LEFT(op, SUBTRACT) JOIN_LEFT(op, MULTIPLY)

/* NOLINTBEGIN(bugprone-branch-clone,readability-function-size): a table of omp loops */
SHTC_INLINE void execute(const shtc_instruction *instruction, const block *points) {
    _Alignas(64) double copies[4][SHTC_LANES];
    stream a = open_stream(points, &instruction->operand[0], copies[0]);
    stream b = open_stream(points, &instruction->operand[1], copies[1]);
    stream c = open_stream(points, &instruction->operand[2], copies[2]);
    stream d = open_stream(points, &instruction->operand[3], copies[3]);
    double *out = open_stream(points, &instruction->result, copies[0]).at;
    const double *end = out + points->count;
    if (shtc_op_has_sides(instruction->op))
        switch (KEY(instruction->op, instruction->sides[0], instruction->sides[1])) {
            JOIN_ALL(ADD)
            JOIN_ALL(SUBTRACT)
            JOIN_ALL(MULTIPLY)
        default:
            break;
        }
    else
        switch (instruction->op) {
            SHTC_OPERATIONS(CALL)
        default:
            break;
        }
}
/* NOLINTEND(bugprone-branch-clone,readability-function-size) */

SHTC_KERNEL static void run_block(const shtc_program *program, const block *points) {
    for (int k = 0; k < program->instruction_count; k++)
        execute(&program->instructions[k], points);
}

void shtc_program_interpret(const shtc_program *program, int count, double *const *rows) {
    _Alignas(64) double storage[STORAGE];
    const int size = program->temporary_count <= STORAGE / BLOCK
                         ? BLOCK
                         : SHTC_MAX_TEMPORARIES / program->temporary_count * SHTC_LANES;
    for (int first = 0; first < count; first += size)
        run_block(program, &(block){rows,
                                    {storage, size},
                                    program->values,
                                    first,
                                    count - first < size ? count - first : size});
}
