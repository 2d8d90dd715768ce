/* Runs a program one instruction at a time over blocks of points, so that dispatch costs little
 * and the temporaries stay in cache. */
#include "base/rounding.h"
#include "formula/maths.h"
#include "formula/program.h"

enum { BLOCK = 512, STORAGE = SHTC_MAX_TEMPORARIES * SHTC_LANES };

typedef struct {
    double *const *rows;
    shtc_rows temporaries;
    const double *uniforms;
    int first, count;
    double *const *next_rows; /* those of the next block, or NULL */
    int next_first;
} block;

/* A uniform value is SHTC_LANES copies that do not advance. */
typedef struct {
    double *at;
    ptrdiff_t step;
    double uniform;
} stream;

SHTC_INLINE stream open_stream(const block *points, const shtc_operand *operand, double *copies) {
    if (operand->kind == SHTC_IN_ROW)
        return (stream){points->rows[operand->index] + points->first + operand->shift, SHTC_LANES,
                        0};
    if (operand->kind == SHTC_IN_TEMPORARY)
        return (stream){shtc_row(points->temporaries, operand->index), SHTC_LANES, 0};
    SHTC_FOR_LANES(i, SHTC_LANES) {
        copies[i] = points->uniforms[operand->index];
    }
    return (stream){copies, 0, points->uniforms[operand->index]};
}

SHTC_INLINE const double *row_to_fetch(const block *points, shtc_fetch fetch, const double *idle) {
    if (fetch.row < 0 || (fetch.is_next && !points->next_rows))
        return idle;
    return fetch.is_next ? points->next_rows[fetch.row] + points->next_first
                         : points->rows[fetch.row] + points->first;
}

#define FOR_POINTS(value)                                                                          \
    for (; out < end; out += SHTC_LANES, fetched += SHTC_LANES, a.at += a.step, b.at += b.step,    \
                      c.at += c.step, d.at += d.step) {                                            \
        __builtin_prefetch(fetched);                                                               \
        SHTC_FOR_LANES(i, SHTC_LANES)                                                              \
            out[i] = value;                                                                        \
    }                                                                                              \
    break;

#define CALL(id, f, operands, ...)                                                                 \
    case SHTC_OP_##id:                                                                             \
        FOR_POINTS(SHTC_CALL_##operands(f, a.at[i], b.at[i], c.at[i]))

/* How a side joins its operands. A uniform factor stays in a register. */
typedef enum { ADD, SUBTRACT, MULTIPLY, COPY, SCALE, FORMS } form;
#define ADD(x, y) (x.at[i] + y.at[i])
#define SUBTRACT(x, y) (x.at[i] - y.at[i])
#define MULTIPLY(x, y) (x.at[i] * y.at[i])
#define COPY(x, y) x.at[i]
#define SCALE(x, y) (x.uniform * y.at[i])

SHTC_INLINE form form_of(shtc_op op, const shtc_operand *first) {
    if (op == SHTC_OP_MULTIPLY)
        return first->kind == SHTC_IN_UNIFORM ? SCALE : MULTIPLY;
    return op == SHTC_OP_ADD ? ADD : op == SHTC_OP_SUBTRACT ? SUBTRACT : COPY;
}

#define KEY(op, left, right) (((op)*FORMS + (left)) * FORMS + (right))
#define JOIN(op, sign, left, right)                                                                \
    case KEY(SHTC_OP_##op, left, right):                                                           \
        FOR_POINTS(left(a, b) sign right(c, d))
/* clang-format off */
#define JOIN_LEFT(op, sign, left)                                                                  \
    JOIN(op, sign, left, ADD) JOIN(op, sign, left, SUBTRACT) JOIN(op, sign, left, MULTIPLY)        \
    JOIN(op, sign, left, COPY) JOIN(op, sign, left, SCALE)
#define JOIN_ALL(op, sign)                                                                         \
    JOIN_LEFT(op, sign, ADD) JOIN_LEFT(op, sign, SUBTRACT) JOIN_LEFT(op, sign, MULTIPLY)           \
    JOIN_LEFT(op, sign, COPY) JOIN_LEFT(op, sign, SCALE)
/* clang-format on */

/* NOLINTBEGIN(bugprone-branch-clone,readability-function-size): a table of omp loops */
SHTC_INLINE void execute(const shtc_instruction *instruction, const block *points) {
    _Alignas(64) double copies[4][SHTC_LANES];
    stream a = open_stream(points, &instruction->operand[0], copies[0]);
    stream b = open_stream(points, &instruction->operand[1], copies[1]);
    stream c = open_stream(points, &instruction->operand[2], copies[2]);
    stream d = open_stream(points, &instruction->operand[3], copies[3]);
    double *out = open_stream(points, &instruction->result, copies[0]).at;
    const double *end = out + points->count;
    const double *fetched = row_to_fetch(points, instruction->fetch, out);
    if (shtc_op_has_sides(instruction->op))
        switch (KEY(instruction->op, form_of(instruction->sides[0], &instruction->operand[0]),
                    form_of(instruction->sides[1], &instruction->operand[2]))) {
            JOIN_ALL(ADD, +)
            JOIN_ALL(SUBTRACT, -)
            JOIN_ALL(MULTIPLY, *)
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

/* Equal blocks, as long as the temporaries have room for. */
static int block_size(const shtc_program *program, int count) {
    const int most = program->temporary_count <= STORAGE / BLOCK
                         ? BLOCK
                         : SHTC_MAX_TEMPORARIES / program->temporary_count * SHTC_LANES;
    return count <= most
               ? count
               : shtc_round_to_lanes(shtc_ceiling_ratio(count, shtc_ceiling_ratio(count, most)));
}

void shtc_program_interpret_before(const shtc_program *program, int count, double *const *rows,
                                   double *const *next_rows) {
    _Alignas(64) double storage[STORAGE];
    const int size = block_size(program, count);
    for (int first = 0; first < count; first += size) {
        const bool is_last = count - first <= size;
        const block points = {.rows = rows,
                              .temporaries = {storage, size},
                              .uniforms = program->values,
                              .first = first,
                              .count = is_last ? count - first : size,
                              .next_rows = is_last ? next_rows : rows,
                              .next_first = is_last ? 0 : first + size};
        run_block(program, &points);
    }
}
