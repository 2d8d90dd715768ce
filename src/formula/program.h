/* Straight-line code that computes nodes of a graph along rows of points, and stores them in rows.
 * It can be interpreted, or emitted as C, with the same bits.
 *
 * An input that varies by point is read from the row `index`, `group` points further on. Any other
 * is the scalar `index`, or a parameter. A point's rows are read before they are overwritten. */
#ifndef SHTC_FORMULA_PROGRAM_H
#define SHTC_FORMULA_PROGRAM_H

#include "base/rows.h"
#include "formula/graph.h"

enum { SHTC_MAX_TEMPORARIES = 2048 };

typedef enum { SHTC_IN_ROW, SHTC_IN_TEMPORARY, SHTC_IN_UNIFORM } shtc_operand_kind;

typedef struct {
    shtc_operand_kind kind;
    int index;
    int shift;       /* within a row */
    int instruction; /* that computed it, or -1 */
} shtc_operand;

/* A row that the interpreter fetches from memory during an instruction, for a later one. */
typedef struct {
    int row;      /* or -1 */
    bool is_next; /* for the block of points after the present one */
} shtc_fetch;

/* op(operand 0, 1, 2). A sum, difference or product takes its sides from the operands 0, 1 and 2, 3
 * instead, each joined by one more such operation or, for SHTC_OP_COPY, the first as it is. */
typedef struct {
    shtc_op op, sides[2];
    shtc_operand result, operand[4];
    shtc_fetch fetch;
} shtc_instruction;

static inline bool shtc_op_has_sides(shtc_op op) {
    return op == SHTC_OP_ADD || op == SHTC_OP_SUBTRACT || op == SHTC_OP_MULTIPLY;
}

/* A value that is the same at every point: a number, a parameter (SHTC_OP_COPY), the scalar
 * operand[0] (SHTC_OP_INPUT), or an operation on earlier ones. */
typedef struct {
    shtc_op op;
    int operand[3];
} shtc_uniform;

/* Keeps no reference to its graph. */
typedef struct {
    int instruction_count, uniform_count, temporary_count;
    shtc_instruction *instructions;
    shtc_uniform *uniforms;
    double *values; /* of the uniforms */
} shtc_program;

typedef struct {
    int row;
    shtc_node value;
} shtc_assignment;

/* Destroy it even after a failure. No row may be assigned twice. */
shtc_status shtc_program_create(const shtc_graph *graph, int count,
                                const shtc_assignment *assignments, shtc_program *program,
                                shtc_error *error);
void shtc_program_destroy(shtc_program *program);

/* Computes the uniform values for the runs that follow. */
void shtc_program_set_scalars(const shtc_program *program, const double *scalars);

/* `count` is a multiple of SHTC_LANES. Rows with different numbers do not overlap, unless both are
 * only read. Allocates nothing. The start of `next_rows`, unless NULL, is fetched for the next
 * call. */
void shtc_program_interpret_before(const shtc_program *program, int count, double *const *rows,
                                   double *const *next_rows);

static inline void shtc_program_interpret(const shtc_program *program, int count,
                                          double *const *rows) {
    shtc_program_interpret_before(program, count, rows, NULL);
}

#endif
