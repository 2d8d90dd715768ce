/* Reads any text as a source and as an energy, and runs whatever is accepted. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "grid/delta/quadrature.h"
#include "model/energy.h"

enum { MOST_ROWS = 40 };

static shtc_parameter parameters[] = {{"a", 2, false}, {"b", 0, false}};
static shtc_definition definitions[] = {{"g", "1 + a*x", false}, {"f", NULL, false}};
static const shtc_scope scope = {parameters, 2, definitions, 2, true, true, false};
static double input[MOST_ROWS * SHTC_LANES] = {0.5, -2, 3}, output[MOST_ROWS * SHTC_LANES];

static void evaluate_and_destroy(shtc_formula *formula) {
    if (formula)
        shtc_formula_evaluate(formula, 11, (const double *[]){input, input, input}, 1, output);
    shtc_formula_destroy(formula);
}

static void try_terms(const shtc_formula *formula) {
    shtc_formula_term terms[SHTC_MAX_TERMS];
    int count = 0;
    (void)shtc_formula_separate(formula, terms, &count, &(shtc_error){0});
    for (int i = 0; i < count; i++) {
        evaluate_and_destroy(terms[i].shape);
        evaluate_and_destroy(terms[i].signal);
        evaluate_and_destroy(terms[i].rest);
    }
}

static bool wants_all(void *context, const shtc_interval box[3]) {
    (void)context, (void)box;
    return true;
}

static void require_inside(void *context, const double at[3], double weight) {
    (void)context;
    if (!(weight >= 0 && fabs(at[0]) < 1.001 && fabs(at[1]) < 1.001 && fabs(at[2]) < 1.001))
        abort();
}

static void try_formula(const char *text, int dimension) {
    shtc_domain domain = {.dimension = dimension, .cells = {1, 1, 1}};
    for (int axis = 0; axis < dimension; axis++) {
        domain.cells[axis] = 3 - axis;
        domain.lower[axis] = -1;
        domain.upper[axis] = 1;
    }
    shtc_scope of_sources = scope;
    of_sources.has_delta = true;
    shtc_formula *formula = NULL;
    shtc_error error;
    if (shtc_formula_create(text, &of_sources, &formula, &error) != SHTC_OK)
        return;
    try_terms(formula);
    const shtc_formula_delta *delta;
    for (int d = 0; (delta = shtc_formula_delta_at(formula, d)); d++) {
        try_terms(delta->factor);
        if (shtc_delta_check(&domain, delta, &(bool){false}, &error) == SHTC_OK)
            (void)shtc_delta_integrate(&domain, delta, 2,
                                       (shtc_point_sink){wants_all, require_inside, NULL}, &error);
    }
    evaluate_and_destroy(formula);
}

static void run_kernels(const shtc_block *block) {
    const shtc_rows in = {input, SHTC_LANES}, out = {output, SHTC_LANES};
    shtc_block_density(block, SHTC_LANES, in, in, output);
    shtc_block_dual(block, SHTC_LANES, in, in, out);
    shtc_block_bounds(block, SHTC_LANES, in, in, out);
}

static void try_energy(const char *text, const shtc_system *system, shtc_arrangement arrangement) {
    const shtc_energy_spec spec = {system,
                                   text,
                                   scope,
                                   system->not_staggered ? SHTC_COLLOCATED : arrangement,
                                   .dimension = 3,
                                   .smoothing = true,
                                   .has_rough_materials = true};
    shtc_energy *energy = NULL;
    shtc_error error;
    if (shtc_energy_create(&spec, &energy, &error) != SHTC_OK)
        return;
    for (int b = 0; b < shtc_energy_block_count(energy); b++)
        run_kernels(shtc_energy_block(energy, b));
    shtc_energy_destroy(energy);
}

/* The first byte picks the system, the scheme and the dimension. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = size ? strndup((const char *)data + 1, size - 1) : NULL;
    if (!text)
        return 0;
    try_formula(text, 1 + data[0] / 15 % 3);
    try_energy(text, shtc_system_at(data[0] % 5), (shtc_arrangement)(data[0] / 5 % 3));
    free(text);
    return 0;
}
