/* Calls a block's kernels. */
#include "model/kernels.h"

typedef struct {
    shtc_rows groups[SHTC_MAX_GROUPS];
} inputs;

static const double no_scalars[SHTC_MAX_SCALARS];

SHTC_INLINE void run(const shtc_block *block, shtc_kernel_kind kind, int count, inputs in,
                     const double *scalars, shtc_rows out) {
    const shtc_program *program = &block->kernels->programs[kind];
    shtc_kernel *machine_code = block->kernels->machine_code[kind];
    if (machine_code)
        machine_code(count, in.groups, scalars, program->constants, out);
    else
        shtc_program_interpret(program, count, in.groups, scalars, out);
}

void shtc_block_density(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                        double *density) {
    run(block, SHTC_DENSITY_KERNEL, count, (inputs){{q, materials}}, no_scalars,
        (shtc_rows){density, 0});
}

void shtc_block_dual(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                     shtc_rows p) {
    run(block, SHTC_DUAL_KERNEL, count, (inputs){{q, materials}}, no_scalars, p);
}

void shtc_block_bounds(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                       shtc_rows bounds) {
    run(block, SHTC_BOUNDS_KERNEL, count, (inputs){{q, materials}}, no_scalars, bounds);
}

void shtc_block_average(const shtc_block *block, int count, shtc_path path,
                        const shtc_gauss_rule *rule, shtc_rows average) {
    const inputs in = {{path.q, path.materials, path.increment, average}};
    const double *s = rule->node, *weight = rule->weight;
    run(block, SHTC_FIRST_NODES_KERNEL, count, in,
        (const double[]){s[0], weight[0], s[1], weight[1]}, average);
    for (int i = shtc_block_least_nodes(block); i < rule->count; i++)
        run(block, SHTC_NODE_KERNEL, count, in, (const double[SHTC_MAX_SCALARS]){s[i], weight[i]},
            average);
}

void shtc_block_hessian(const shtc_block *block, int count, shtc_path path, double s,
                        shtc_rows hessian) {
    run(block, SHTC_HESSIAN_KERNEL, count, (inputs){{path.q, path.materials, path.increment}},
        (const double[SHTC_MAX_SCALARS]){s}, hessian);
}

void shtc_block_multiply(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                         shtc_rows y) {
    run(block, SHTC_MULTIPLY_KERNEL, count, (inputs){{x, hessian}}, no_scalars, y);
}

void shtc_block_solve(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                      shtc_rows y) {
    run(block, SHTC_SOLVE_KERNEL, count, (inputs){{x, hessian}}, no_scalars, y);
}

void shtc_block_square(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                       double *square) {
    run(block, SHTC_SQUARE_KERNEL, count, (inputs){{x, hessian}}, no_scalars,
        (shtc_rows){square, 0});
}

void shtc_block_correct(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                        shtc_rows y) {
    run(block, SHTC_CORRECT_KERNEL, count, (inputs){{x, hessian, [SHTC_PREVIOUS_ROWS] = y}},
        no_scalars, y);
}

void shtc_block_flux(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                     shtc_rows flux) {
    if (block->kernels->programs[SHTC_FLUID_FLUX_KERNEL].output_count) {
        run(block, SHTC_FLUID_FLUX_KERNEL, count, (inputs){{q, materials}}, no_scalars, flux);
        return;
    }
    shtc_block_dual(block, count, q, materials, flux);
    run(block, SHTC_WAVE_FLUX_KERNEL, count, (inputs){{flux}}, no_scalars,
        shtc_rows_from(flux, block->size));
}
