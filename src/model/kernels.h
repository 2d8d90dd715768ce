/* The inside of an energy: one program for each kernel of each block. */
#ifndef SHTC_MODEL_KERNELS_H
#define SHTC_MODEL_KERNELS_H

#include "formula/program.h"
#include "model/energy.h"

typedef enum {
    SHTC_DENSITY_KERNEL,
    SHTC_DUAL_KERNEL,
    SHTC_BOUNDS_KERNEL,
    SHTC_FIRST_NODES_KERNEL,
    SHTC_NODE_KERNEL,
    SHTC_HESSIAN_KERNEL,
    SHTC_MULTIPLY_KERNEL,
    SHTC_SQUARE_KERNEL,
    SHTC_SOLVE_KERNEL,
    SHTC_CORRECT_KERNEL,
    SHTC_WAVE_FLUX_KERNEL, /* from p to f and F, so it is the same for every energy */
    SHTC_FLUID_FLUX_KERNEL,
    SHTC_KERNEL_COUNT
} shtc_kernel_kind;

/* A kernel's groups of rows, and its scalars. The coefficients are the materials, or a stored
 * Hessian. */
enum { SHTC_STATE_ROWS, SHTC_COEFFICIENT_ROWS, SHTC_INCREMENT_ROWS, SHTC_PREVIOUS_ROWS };
enum { SHTC_PATH_POSITION, SHTC_NODE_WEIGHT, SHTC_NODE_SCALARS /* for each node */ };

struct shtc_block_kernels {
    shtc_program programs[SHTC_KERNEL_COUNT];     /* without outputs where it is not needed */
    shtc_kernel *machine_code[SHTC_KERNEL_COUNT]; /* NULL: interpret the program */
};

struct shtc_energy {
    int block_count;
    shtc_block blocks[2];
    struct shtc_block_kernels kernels[2];
    shtc_kernel_origin origin;
    void *library; /* from dlopen */
};

/* Fills in a block whose place and components are set, from its part of the parsed energy. */
shtc_status shtc_block_derive(shtc_block *block, const shtc_energy_spec *spec,
                              const shtc_graph *parsed, shtc_node part, shtc_error *error);

#endif
