/* Reads any text as a formula and as an energy, and runs whatever is accepted. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "model/energy.h"

enum { MOST_ROWS = 40 };

static shtc_parameter parameters[] = {{"a", 2, false}, {"b", 0, false}};
static shtc_definition definitions[] = {{"g", "1 + a*x", false}, {"f", NULL, false}};
static const shtc_scope scope = {parameters, 2, definitions, 2, true, true, true};
static double input[MOST_ROWS * SHTC_LANES] = {0.5, -2, 3}, output[MOST_ROWS * SHTC_LANES];

static void evaluate_and_destroy(shtc_formula *formula) {
    if (formula)
        shtc_formula_evaluate(formula, 11, (const double *[]){input, input, input}, 1, output);
    shtc_formula_destroy(formula);
}

static void try_formula(const char *text) {
    shtc_formula *formula = NULL;
    shtc_formula_term terms[SHTC_MAX_TERMS];
    shtc_error error;
    int count = 0;
    if (shtc_formula_create(text, &scope, &formula, &error) == SHTC_OK)
        (void)shtc_formula_separate(formula, terms, &count, &error);
    for (int i = 0; i < count; i++) {
        evaluate_and_destroy(terms[i].shape);
        evaluate_and_destroy(terms[i].signal);
        evaluate_and_destroy(terms[i].rest);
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
    const shtc_energy_spec spec = {
        system,         text,
        scope,          system->not_staggered ? SHTC_COLLOCATED : arrangement,
        .dimension = 3, .smoothing = true};
    shtc_energy *energy = NULL;
    shtc_error error;
    if (shtc_energy_create(&spec, &energy, &error) != SHTC_OK)
        return;
    for (int b = 0; b < shtc_energy_block_count(energy); b++)
        run_kernels(shtc_energy_block(energy, b));
    shtc_energy_destroy(energy);
}

/* The first byte picks the system and the scheme. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = size ? strndup((const char *)data + 1, size - 1) : NULL;
    if (!text)
        return 0;
    try_formula(text);
    try_energy(text, shtc_system_at(data[0] % 5), (shtc_arrangement)(data[0] / 5 % 3));
    free(text);
    return 0;
}
