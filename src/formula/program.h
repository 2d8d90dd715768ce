/* Straight-line code that computes some nodes of a graph along rows. It can be interpreted, or
 * emitted as C. Either way a point's inputs are all read before its outputs are written. */
#ifndef SHTC_FORMULA_PROGRAM_H
#define SHTC_FORMULA_PROGRAM_H

#include "base/rows.h"
#include "formula/graph.h"

enum { SHTC_MAX_GROUPS = 4, SHTC_MAX_SCALARS = 4, SHTC_MAX_REGISTERS = 2048 };

/* Where an operand is: in a group of rows, below SHTC_MAX_GROUPS, or in one of these. */
enum { SHTC_IN_REGISTER = SHTC_MAX_GROUPS, SHTC_IN_SCALAR, SHTC_IN_CONSTANT, SHTC_SOURCE_COUNT };

typedef struct {
    int source, index;
    int instruction; /* the one that filled the register */
    bool uniform;    /* the same at every point */
    bool literal;    /* a constant that emitted code spells out */
} shtc_operand;

typedef struct {
    shtc_op op;
    shtc_operand result, operand[3];
} shtc_instruction;

/* Keeps no reference to its graph. */
typedef struct {
    int instruction_count, output_count, constant_count, register_count;
    unsigned cached_groups; /* a bit for each that emitted code need not prefetch; 0 at first */
    shtc_instruction *instructions;
    shtc_operand *outputs;
    double *constants; /* each SHTC_LANES times */
} shtc_program;

/* Destroy it even after a failure. */
shtc_status shtc_program_create(const shtc_graph *graph, int count, const shtc_node *outputs,
                                shtc_program *program, shtc_error *error);
void shtc_program_destroy(shtc_program *program);

/* `count` is a multiple of SHTC_LANES. Allocates nothing. */
void shtc_program_interpret(const shtc_program *program, int count,
                            const shtc_rows groups[SHTC_MAX_GROUPS],
                            const double scalars[SHTC_MAX_SCALARS], shtc_rows out);

/* An emitted program. It takes the constants of the program that it came from. */
typedef void shtc_kernel(int count, const shtc_rows *groups, const double *scalars,
                         const double *constants, shtc_rows out);

/* The C that must precede emitted kernels. It includes no file of this project. */
void shtc_program_emit_prelude(shtc_text *text);

/* The parameter list and body of a shtc_kernel. No name from a formula appears in it, and no
 * value of a parameter that the graph kept as an input. */
void shtc_program_emit(const shtc_program *program, shtc_text *text);

#endif
