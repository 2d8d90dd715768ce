#include "medium/quantities.h"

#include <math.h>
#include <stdlib.h>

#include "base/oblique.h"

static shtc_node input_of(shtc_graph *graph, int index) {
    return shtc_graph_input(graph, (shtc_input){0, index, SHTC_ON_POSITION, "input", 0});
}

static shtc_node coordinate(shtc_graph *graph, shtc_input input, void *context) {
    const shtc_quantities *quantities = context;
    return input.index < quantities->grid->domain.dimension ? input_of(graph, input.index)
                                                            : SHTC_ZERO;
}

static shtc_node material(shtc_quantities *quantities, int definition) {
    const shtc_formula *formula = quantities->data->formulas[definition];
    quantities->has_voxels |= !formula;
    if (!formula)
        return input_of(&quantities->graph, SHTC_FIRST_VOXELS + definition);
    shtc_node root;
    const shtc_graph *graph = shtc_formula_graph(formula, &root);
    shtc_graph_copy(&quantities->graph, graph, 1, &root, coordinate, quantities, &root);
    return root;
}

static shtc_node spell_out(shtc_graph *graph, shtc_input input, void *quantities) {
    return input.group == SHTC_GROUP_MATERIAL
               ? material(quantities, input.index)
               : coordinate(graph, (shtc_input){.index = input.group}, quantities);
}

static int enlist(shtc_quantities *quantities, shtc_node node) {
    int index = 0;
    while (index < quantities->count && quantities->nodes[index] != node)
        index++;
    quantities->nodes[index] = node;
    quantities->count += index == quantities->count;
    return index;
}

static void enlist_entries(shtc_quantities *quantities, const shtc_cluster *cluster) {
    const shtc_smoothing *smoothing = quantities->smoothing;
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j <= i; j++) {
            const int row = cluster->components[i], column = cluster->components[j];
            shtc_node node = smoothing->hessian.at[row][column];
            shtc_graph_copy(&quantities->graph, &smoothing->graph, 1, &node, spell_out, quantities,
                            &node);
            quantities->of_entry[row][column] = quantities->of_entry[column][row] =
                enlist(quantities, node);
        }
}

static bool has_row(const shtc_energy *energy, int definition) {
    for (int b = 0; b < shtc_energy_block_count(energy); b++) {
        const shtc_block *block = shtc_energy_block(energy, b);
        for (int m = 0; m < block->material_count; m++)
            if (block->materials[m].definition == definition)
                return true;
    }
    return false;
}

/* A softening needs the means of all that A depends on. */
static void enlist_materials(shtc_quantities *quantities, const shtc_energy *energy) {
    const bool softens = has_row(energy, SHTC_A_SOFTENING);
    quantities->of_one = softens ? enlist(quantities, SHTC_ONE) : -1;
    for (int d = 0; d < SHTC_MAX_MATERIALS; d++)
        quantities->of_material[d] = (softens ? shtc_energy_reads(energy, d) : has_row(energy, d))
                                         ? enlist(quantities, material(quantities, d))
                                         : -1;
}

shtc_status shtc_quantities_create(shtc_quantities *quantities, const shtc_energy *energy,
                                   shtc_error *error) {
    const shtc_smoothing *smoothing = quantities->smoothing;
    const size_t size = (size_t)smoothing->hessian.size;
    SHTC_TRY(shtc_graph_create(&quantities->graph, error));
    if (!(quantities->nodes = calloc(size * size + SHTC_MAX_MATERIALS + 1, sizeof(shtc_node))))
        return shtc_fail_memory(error);
    for (int c = 0; c < smoothing->cluster_count; c++)
        enlist_entries(quantities, &smoothing->clusters[c]);
    quantities->entry_count = quantities->count;
    enlist_materials(quantities, energy);
    return shtc_graph_check(&quantities->graph, error);
}

void shtc_quantities_destroy(shtc_quantities *quantities) {
    shtc_graph_destroy(&quantities->graph);
    free(quantities->nodes);
}

/* The one that a row holds away from interfaces; -1 for a coordinate. */
static int quantity_of_row(const shtc_quantities *quantities, const shtc_block_material *row) {
    if (row->definition == SHTC_AN_ENTRY)
        return quantities->of_entry[row->entry[0]][row->entry[1]];
    if (row->definition == SHTC_A_SOFTENING)
        return quantities->of_one;
    return row->definition < 0 ? -1 : quantities->of_material[row->definition];
}

/* A point may lie on a wall, or on a seam between two pieces of one medium, where a formula need
 * not have that medium's value. So it moves into the domain by some hundred roundings. */
static void nudge(const shtc_domain *domain, int count, shtc_rows positions) {
    for (int axis = 0; axis < domain->dimension && axis < 3; axis++) {
        const double size = fmax(fabs(domain->lower[axis]), fabs(domain->upper[axis]));
        const double shift =
            SHTC_OBLIQUE[axis] * fmin(1e-13 * size, 1e-4 * shtc_domain_spacing(domain, axis));
        double *row = shtc_row(positions, axis);
        for (int i = 0; i < count; i++)
            row[i] += row[i] + shift < domain->upper[axis] ? shift : -shift;
    }
}

static void run_on_spans(const shtc_quantities *quantities, const shtc_program *program,
                         shtc_offset offset, const shtc_field *materials) {
    const shtc_field *voxels = quantities->data->voxels;
    double *rows[SHTC_MEDIUM_INPUTS + SHTC_MAX_MATERIAL_ROWS] = {0};
    SHTC_SPAN_ROWS(positions, 3);
    SHTC_FOR_SPANS(span, quantities->grid) {
        shtc_grid_coordinates(quantities->grid, span, offset, positions);
        nudge(&quantities->grid->domain, span->count, positions);
        for (int axis = 0; axis < 3; axis++)
            rows[axis] = shtc_row(positions, axis);
        for (int d = 0; d < SHTC_MAX_MATERIALS; d++)
            if (voxels[d].data)
                rows[SHTC_FIRST_VOXELS + d] = shtc_field_rows(&voxels[d], span).base;
        for (int m = 0; m < materials->components; m++)
            rows[SHTC_MEDIUM_INPUTS + m] = shtc_row(shtc_field_rows(materials, span), m);
        shtc_program_interpret(program, span->count, rows);
    }
}

shtc_status shtc_quantities_sample(const shtc_quantities *quantities, const shtc_block *block,
                                   const shtc_field *materials, shtc_error *error) {
    shtc_status status = SHTC_OK;
    for (shtc_offset offset = 0; status == SHTC_OK && offset < SHTC_OFFSET_COUNT; offset++) {
        shtc_assignment assignments[SHTC_MAX_MATERIAL_ROWS];
        int count = 0;
        for (int m = 0; m < block->material_count; m++) {
            const int quantity = quantity_of_row(quantities, &block->materials[m]);
            if (quantity >= 0 && block->materials[m].offset == offset)
                assignments[count++] =
                    (shtc_assignment){SHTC_MEDIUM_INPUTS + m, quantities->nodes[quantity]};
        }
        if (count == 0)
            continue;
        shtc_program program;
        status = shtc_program_create(&quantities->graph, count, assignments, &program, error);
        if (status == SHTC_OK) {
            shtc_program_set_scalars(&program, NULL);
            run_on_spans(quantities, &program, offset, materials);
        }
        shtc_program_destroy(&program);
    }
    return status;
}
