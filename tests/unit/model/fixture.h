/* Energies in a fixed scope, and rows of seeded states for them. */
#ifndef SHTC_TESTS_MODEL_FIXTURE_H
#define SHTC_TESTS_MODEL_FIXTURE_H

#include <string.h>

#include "check.h"
#include "model/catalogue.h"
#include "model/energy.h"

/* More than one block of the interpreter, in rows that are not aligned. */
enum { COUNT = 136, STRIDE = COUNT + 3, MOST_ROWS = 36 };

typedef struct {
    double at[MOST_ROWS][STRIDE];
} table;

static const double EPSILON = 2.25, MU = 1.5, CHI3 = 0.3, CH = 3, C = 2, A = 0.05, GAMMA = 1.4,
                    CV = 0.7;

static inline shtc_rows rows_of(table *values) {
    return (shtc_rows){(double *)values->at, STRIDE};
}

/* `glass` is a material, and so is `material` unless it is NULL. */
static inline shtc_status try_energy(const char *system, const char *text, bool staggered,
                                     const char *material, shtc_energy **energy,
                                     shtc_error *error) {
    shtc_parameter parameters[] = {
        {"epsilon", EPSILON, false}, {"mu", MU, false}, {"chi3", CHI3, false},
        {"ch", CH, false},           {"c", C, false},   {"a", A, false},
        {"gamma", GAMMA, false},     {"cv", CV, false}};
    shtc_definition definitions[] = {{"glass", NULL, false}, {material, NULL, false}};
    const shtc_scope scope = {parameters, 8, definitions, material ? 2 : 1, false, false};
    const shtc_energy_spec spec = {shtc_system_find(system), text, scope, staggered, !staggered};
    return shtc_energy_create(&spec, energy, error);
}

static inline shtc_energy *energy_of(const char *system, const char *text, bool staggered) {
    shtc_energy *energy = NULL;
    shtc_error error;
    assert_succeeds(try_energy(system, text, staggered, NULL, &energy, &error), error);
    return energy;
}

static inline void fill(table *values, uint64_t seed, double centre, double radius) {
    for (int k = 0; k < MOST_ROWS; k++)
        for (int i = 0; i < STRIDE; i++)
            values->at[k][i] = centre + radius * random_value(&seed);
}

/* Of either sign, but with a positive density. */
static inline void fill_state(table *q, const char *system, const shtc_block *block) {
    const int density = shtc_system_find_component(shtc_system_find(system), "rho") - block->first;
    fill(q, 1, 0, 0.4);
    for (int i = 0; density >= 0 && i < STRIDE; i++)
        q->at[density][i] += 1.5;
}

static inline void assert_tables_close(const table *a, const table *b, int rows, double tolerance) {
    for (int k = 0; k < rows; k++)
        for (int i = 0; i < COUNT; i++)
            assert_close(a->at[k][i], b->at[k][i], tolerance * (1 + fabs(b->at[k][i])));
}

/* The results of every kernel that a block has, with all its materials equal to `material`. */
typedef struct {
    table density, dual, bounds, node, product, solution, flux;
} results;

static inline void run_kernels(const char *system, const shtc_block *block, bool staggered,
                               double material, results *out) {
    table q, increment, materials, hessian;
    fill_state(&q, system, block);
    fill(&increment, 2, 0, 0.2);
    fill(&materials, 3, material, 0);
    memset(out, 0, sizeof *out);
    const shtc_path path = {rows_of(&q), rows_of(&increment), rows_of(&materials)};
    shtc_block_density(block, COUNT, path.q, path.materials, out->density.at[0]);
    shtc_block_dual(block, COUNT, path.q, path.materials, rows_of(&out->dual));
    shtc_block_bounds(block, COUNT, path.q, path.materials, rows_of(&out->bounds));
    if (!staggered) {
        shtc_block_flux(block, COUNT, path.q, path.materials, rows_of(&out->flux));
        return;
    }
    const shtc_gauss_rule rule = shtc_gauss_rule_of(3);
    shtc_block_average(block, COUNT, path, &rule, rows_of(&out->node));
    shtc_block_hessian(block, COUNT, path, 0.3, rows_of(&hessian));
    shtc_block_multiply(block, COUNT, rows_of(&hessian), path.q, rows_of(&out->product));
    shtc_block_solve(block, COUNT, rows_of(&hessian), path.q, rows_of(&out->solution));
}

static inline void assert_energies_agree(const char *system, const shtc_energy *a,
                                         const shtc_energy *b, double material) {
    static results first, second;
    const int blocks = shtc_energy_block_count(a);
    for (int k = 0; k < blocks; k++) {
        run_kernels(system, shtc_energy_block(a, k), blocks == 2, material, &first);
        run_kernels(system, shtc_energy_block(b, k), blocks == 2, material, &second);
        assert_tables_close(&first.density, &second.density, 1, 1e-14);
        assert_tables_close(&first.dual, &second.dual, MOST_ROWS, 1e-14);
        assert_tables_close(&first.bounds, &second.bounds, MOST_ROWS, 1e-13);
        assert_tables_close(&first.node, &second.node, MOST_ROWS, 1e-14);
        assert_tables_close(&first.product, &second.product, MOST_ROWS, 1e-14);
        assert_tables_close(&first.solution, &second.solution, MOST_ROWS, 1e-14);
        assert_tables_close(&first.flux, &second.flux, MOST_ROWS, 1e-14);
    }
}

/* Calls `check` for each named energy, collocated and then, where it can be, staggered. */
static inline void for_each_named(void (*check)(const shtc_named_energy *named, bool staggered)) {
    for (int i = 0; shtc_catalogue_at(i); i++) {
        check(shtc_catalogue_at(i), false);
        if (!shtc_system_find(shtc_catalogue_at(i)->system)->is_fluid)
            check(shtc_catalogue_at(i), true);
    }
}

#define BORN_INFELD "sqrt(1 + B^2 + D^2 + B^2*D^2 - dot(B, D)^2)"

#endif
