#include "model/gain.h"

#include <math.h>
#include <stdlib.h>

#include "formula/parse.h"
#include "model/structure.h"
#include "model/terms.h"

static double value_of_input(const shtc_block *block, const double *materials,
                             const shtc_graph_entry *input) {
    for (int m = 0; m < block->material_count; m++) {
        const shtc_block_material own = block->materials[m];
        if (input->group == SHTC_GROUP_MATERIAL
                ? own.definition == input->index
                : own.definition == SHTC_A_COORDINATE && own.axis == input->group)
            return materials[m];
    }
    return input->value;
}

static void evaluate(const shtc_graph *graph, const shtc_block *block, const double *materials,
                     double *values) {
    for (shtc_node node = 0; node < graph->count; node++) {
        const shtc_graph_entry *entry = &graph->nodes[node];
        const shtc_node *operand = entry->operand;
        if (!(entry->depends & SHTC_ON_POSITION))
            values[node] = entry->value;
        else if (entry->op == SHTC_OP_INPUT)
            values[node] = value_of_input(block, materials, entry);
        else
            values[node] = shtc_operation_evaluate(entry->op, values[operand[0]],
                                                   values[operand[1]], values[operand[2]]);
    }
}

static bool is_in(const shtc_block *block, shtc_local_term term) {
    return term.row >= block->first && term.row < block->first + block->size;
}

static const shtc_local_term *find_not_finite(const shtc_local_matrix *matrix,
                                              const shtc_block *block, const double *values) {
    for (int t = 0; t < matrix->count; t++)
        if (is_in(block, matrix->terms[t]) && !isfinite(values[matrix->terms[t].coefficient]))
            return &matrix->terms[t];
    return NULL;
}

static const shtc_local_term *find_negative(const shtc_system *system, const shtc_block *block,
                                            const double *values) {
    const shtc_local_term *terms = system->damping.terms;
    double matrix[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS] = {{0}};
    for (int t = 0; t < system->damping.count; t++)
        if (is_in(block, terms[t]))
            matrix[terms[t].row][terms[t].column] = values[terms[t].coefficient];
    int row = 0, column = 0;
    const bool found = shtc_find_gain(matrix, system->component_count, &row, &column);
    for (int t = 0; found && t < system->damping.count; t++)
        if (terms[t].row == row && terms[t].column == column)
            return &terms[t];
    return NULL;
}

static void explain(const shtc_system *system, const shtc_block *block, const double *values,
                    shtc_text *text) {
    const shtc_local_term *term = find_not_finite(&system->skew, block, values);
    term = term ? term : find_not_finite(&system->damping, block, values);
    const char *fault = "is not finite there; look at its materials";
    if (!term && (term = find_negative(system, block, values)))
        fault = term->row == term->column
                    ? "has a positive coefficient there, so the energy would grow; change its sign "
                      "or its materials"
                    : "outweighs the damping of the two components there, so the energy could "
                      "grow; weaken it, or damp them more";
    if (term)
        shtc_text_append(text, ": the term '%s' in the rate of %s %s",
                         shtc_local_text(system, *term).text, system->components[term->row].name,
                         fault);
}

void shtc_gain_explain(const shtc_system *system, const shtc_block *block, const double *materials,
                       shtc_text *text) {
    double *values = calloc((size_t)system->graph.count, sizeof *values);
    if (values) {
        evaluate(&system->graph, block, materials, values);
        explain(system, block, values, text);
    }
    free(values);
}
