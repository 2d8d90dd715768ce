/* The strengths that bound a system's wave speed, by Schur's test.
 *
 * Let H_fg(n) be the block of sum_k n_k H_k between two fields, in orthonormal components, N_fg its
 * largest norm over unit vectors n, and |A| = sqrt(A^T A). Since 2 x.Ay <= x.|A^T|x + y.|A|y, a
 * pair's strength can be  N_fg * max_n max_f || sum_g |H_gf(n)| / N_fg ||. */
#include <math.h>
#include <stdlib.h>

#include "base/rounding.h"
#include "model/structure.h"
#include "model/symbol.h"

static void divide(shtc_symbol *b, double divisor) {
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < SHTC_MAX_FIELD_SIZE; i++)
            for (int j = 0; j < SHTC_MAX_FIELD_SIZE; j++)
                b->along[axis].at[i][j] /= divisor;
}

/* Fills the block from field f to field g, and returns its largest entry. */
static double gather(const shtc_system *system, int g, int f, shtc_symbol *b) {
    const shtc_system_field *rows = &system->fields[g], *columns = &system->fields[f];
    double largest = 0;
    for (int axis = 0; axis < 3; axis++)
        b->along[axis] = (shtc_symbol_matrix){rows->size, columns->size, {{0}}};
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term term = system->derivatives.terms[t];
        const shtc_component *row = &system->components[term.row];
        const shtc_component *column = &system->components[term.column];
        if (row->field != g || column->field != f)
            continue;
        const double entry = term.coefficient * sqrt(row->multiplicity * column->multiplicity);
        b->along[term.axis].at[term.row - rows->first][term.column - columns->first] = entry;
        largest = fmax(largest, fabs(entry));
    }
    return largest;
}

/* Lists the pairs of f with the fields from f on, with N as their strength. Returns f's sum. */
static double list_pairs(shtc_system *system, int f, shtc_symbol *blocks) {
    int count = 0;
    for (int g = 0; g < system->field_count; g++) {
        const double largest = gather(system, g, f, &blocks[count]);
        if (largest == 0)
            continue;
        divide(&blocks[count], largest);
        const double norm = shtc_symbol_norm(&blocks[count], 1);
        divide(&blocks[count++], norm);
        if (g >= f)
            system->pairs[system->pair_count++] = (shtc_field_pair){{f, g}, largest * norm};
    }
    return count > 1 ? shtc_symbol_norm(blocks, count) : count;
}

shtc_status shtc_derive_pairs(shtc_system *system, shtc_error *error) {
    const size_t count = (size_t)system->field_count;
    shtc_symbol *blocks = calloc(count, sizeof *blocks);
    system->pairs = calloc(count * count, sizeof *system->pairs);
    if (!blocks || !system->pairs) {
        free(blocks);
        return shtc_fail_memory(error);
    }
    double crowding = 0;
    for (int f = 0; f < system->field_count; f++)
        crowding = fmax(crowding, list_pairs(system, f, blocks));
    for (int p = 0; p < system->pair_count; p++) /* so that a strength of 1 is exactly 1 */
        system->pairs[p].strength = shtc_rounded(crowding * system->pairs[p].strength, 12);
    free(blocks);
    return SHTC_OK;
}
