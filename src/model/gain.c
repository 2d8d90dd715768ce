#include "model/gain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formula/evaluate.h"
#include "model/structure.h"
#include "model/terms.h"

/* The value of each node of the block's graph where the state is zero, for the caller to free. */
static double *evaluate_at_rest(const shtc_block *block, const double *materials) {
    double *values = calloc((size_t)block->graph.count, sizeof *values);
    double rows[SHTC_MAX_COMPONENTS + SHTC_MAX_MATERIAL_ROWS] = {0};
    memcpy(rows + block->size, materials, (size_t)block->material_count * sizeof *rows);
    if (values)
        shtc_graph_evaluate(&block->graph, (const double *const[]){rows}, values);
    return values;
}

static double value_of(const shtc_block *block, const shtc_matrix *matrix, shtc_local_term term,
                       const double *values) {
    return values[matrix->at[term.row - block->first][term.column - block->first]];
}

static bool is_in(const shtc_block *block, shtc_local_term term) {
    return term.row >= block->first && term.row < block->first + block->size;
}

static const shtc_local_term *find_not_finite(const shtc_local_matrix *matrix,
                                              const shtc_matrix *own, const shtc_block *block,
                                              const double *values) {
    for (int t = 0; t < matrix->count; t++)
        if (is_in(block, matrix->terms[t]) &&
            !isfinite(value_of(block, own, matrix->terms[t], values)))
            return &matrix->terms[t];
    return NULL;
}

static const shtc_local_term *find_negative(const shtc_system *system, const shtc_block *block,
                                            const double *values) {
    const shtc_local_term *terms = system->damping.terms;
    double matrix[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS] = {{0}};
    for (int t = 0; t < system->damping.count; t++)
        if (is_in(block, terms[t]))
            matrix[terms[t].row][terms[t].column] =
                value_of(block, &block->damping, terms[t], values);
    int row = 0, column = 0;
    const bool found = shtc_find_gain(matrix, system->component_count, &row, &column);
    for (int t = 0; found && t < system->damping.count; t++)
        if (terms[t].row == row && terms[t].column == column)
            return &terms[t];
    return NULL;
}

static void explain(const shtc_system *system, const shtc_block *block, const double *values,
                    shtc_text *text) {
    const shtc_local_term *term = find_not_finite(&system->skew, &block->skew, block, values);
    term = term ? term : find_not_finite(&system->damping, &block->damping, block, values);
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
    double *values = evaluate_at_rest(block, materials);
    if (values)
        explain(system, block, values, text);
    free(values);
}

bool shtc_gain_lacks_permittivity(const shtc_system *system, const shtc_block *block,
                                  const double *materials) {
    const int field = shtc_system_find_field(system, "D");
    if (field < block->first_field || field >= block->first_field + block->field_count ||
        system->fields[field].size != 3)
        return false;
    double *values = evaluate_at_rest(block, materials);
    bool lacks = false;
    for (int k = 0, c = system->fields[field].first - block->first; values && k < 3; k++, c++)
        lacks |= values[block->hessian.at[c][c]] < 0 || isinf(values[block->hessian.at[c][c]]);
    free(values);
    return lacks;
}
