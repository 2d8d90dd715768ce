/* Using a block's expressions: in another graph, or on rows. */
#include <string.h>

#include "model/energy.h"

typedef struct {
    int size;
    const shtc_node *q, *materials;
} arguments;

static shtc_node substitute(shtc_graph *graph, shtc_input input, void *context) {
    const arguments *given = context;
    if (!(input.depends & SHTC_ON_POINT))
        return shtc_graph_input(graph, input);
    return input.index < given->size ? given->q[input.index]
                                     : given->materials[input.index - given->size];
}

void shtc_block_express(const shtc_block *block, shtc_graph *graph, const shtc_node *q,
                        const shtc_node *materials, int count, const shtc_node *expressions,
                        shtc_node *results) {
    shtc_graph_copy(graph, &block->graph, count, expressions, substitute,
                    &(arguments){block->size, q, materials}, results);
}

int shtc_block_find_material(const shtc_block *block, const shtc_block_material *wanted) {
    int m = 0;
    while (m < block->material_count && memcmp(&block->materials[m], wanted, sizeof *wanted) != 0)
        m++;
    return m;
}

static void run(const shtc_block *block, const shtc_program *program, int count, shtc_rows q,
                shtc_rows materials, shtc_rows results, int result_count) {
    double *rows[SHTC_MAX_COMPONENTS + SHTC_MAX_MATERIAL_ROWS + SHTC_STIFFNESS + SHTC_MAX_FIELDS];
    int row = 0;
    for (int c = 0; c < block->size; c++)
        rows[row++] = shtc_row(q, c);
    for (int m = 0; m < block->material_count; m++)
        rows[row++] = shtc_row(materials, m);
    for (int r = 0; r < result_count; r++)
        rows[row++] = shtc_row(results, r);
    shtc_program_interpret(program, count, rows);
}

void shtc_block_density(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                        double *density) {
    run(block, &block->density_program, count, q, materials, (shtc_rows){density, 0}, 1);
}

void shtc_block_gradient(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                         shtc_rows p) {
    for (int c = 0; c < block->size && p.base != q.base; c++)
        memcpy(shtc_row(p, c), shtc_row(q, c), (size_t)count * sizeof(double));
    run(block, &block->gradient_program, count, p, materials, p, 0);
}

void shtc_block_dual(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                     shtc_rows p) {
    shtc_block_gradient(block, count, q, materials, p);
    shtc_block_gradient_to_dual(block, count, p);
}

void shtc_block_gradient_to_dual(const shtc_block *block, int count, shtc_rows p) {
    for (int c = 0; c < block->size; c++)
        for (int i = 0; block->multiplicity[c] > 1 && i < count; i++)
            shtc_row(p, c)[i] /= block->multiplicity[c];
}

void shtc_block_bounds(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                       shtc_rows bounds) {
    run(block, &block->bounds_program, count, q, materials, bounds,
        SHTC_STIFFNESS + block->field_count);
}
