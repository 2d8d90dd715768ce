/* Energies in a fixed scope, and rows of seeded states for them. */
#ifndef SHTC_TESTS_MODEL_FIXTURE_H
#define SHTC_TESTS_MODEL_FIXTURE_H

#include <string.h>

#include "check.h"
#include "model/catalogue.h"
#include "model/energy.h"
#include "named_system.h"

/* More than one block of the interpreter, in rows that are not aligned. */
enum { COUNT = 264, STRIDE = COUNT + 3, MOST_ROWS = 12 };

typedef struct {
    double at[MOST_ROWS][STRIDE];
} table;

static const double EPSILON = 2.25, MU = 1.5, CHI3 = 0.3, CH = 3, C = 2, A = 0.05, GAMMA = 1.4,
                    CV = 0.7, DENSITY = 1.2, LAMBDA = 0.6, BETA = 3.5;

static inline shtc_rows rows_of(table *values) {
    return (shtc_rows){(double *)values->at, STRIDE};
}

enum { PARAMETER_COUNT = 11 };

static inline shtc_parameter *parameters_of_tests(void) {
    static shtc_parameter kept[PARAMETER_COUNT];
    const shtc_parameter parameters[] = {
        {"epsilon", EPSILON, false}, {"mu", MU, false},    {"chi3", CHI3, false},
        {"ch", CH, false},           {"c", C, false},      {"a", A, false},
        {"gamma", GAMMA, false},     {"cv", CV, false},    {"density", DENSITY, false},
        {"lambda", LAMBDA, false},   {"beta", BETA, false}};
    return memcpy(kept, parameters, sizeof kept);
}

/* `glass` is a material, and so is `material` unless it is NULL. */
static inline shtc_status try_energy(const char *system, const char *text, bool staggered,
                                     const char *material, shtc_energy **energy,
                                     shtc_error *error) {
    shtc_definition definitions[] = {{"glass", NULL, false}, {material, NULL, false}};
    const shtc_scope scope = {
        parameters_of_tests(), PARAMETER_COUNT, definitions, material ? 2 : 1, false, false, false};
    const shtc_energy_spec spec = {named_system(system), text, scope,
                                   .arrangement = staggered ? SHTC_STAGGERED : SHTC_COLLOCATED};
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
    const int density = shtc_system_find_component(named_system(system), "rho") - block->first;
    fill(q, 1, 0, 0.4);
    for (int i = 0; density >= 0 && i < STRIDE; i++)
        q->at[density][i] += 1.5;
}

static inline void assert_tables_close(const table *a, const table *b, int rows, double tolerance) {
    for (int k = 0; k < rows; k++)
        for (int i = 0; i < COUNT; i++)
            assert_close(a->at[k][i], b->at[k][i], tolerance * (1 + fabs(b->at[k][i])));
}

typedef enum { MULTIPLY, SOLVE } hessian_use;

/* Replaces x by the Hessian at q times x, or by its inverse times x. */
static inline void apply_hessian(const shtc_block *block, hessian_use use, table *q,
                                 table *materials, table *x) {
    table *const tables[] = {x, q, materials};
    shtc_node inputs[3][MOST_ROWS], y[MOST_ROWS];
    double *rows[3 * MOST_ROWS];
    shtc_graph graph;
    shtc_error error;
    assert_succeeds(shtc_graph_create(&graph, &error), error);
    for (int r = 0; r < 3 * MOST_ROWS; r++) {
        rows[r] = tables[r / MOST_ROWS]->at[r % MOST_ROWS];
        inputs[r / MOST_ROWS][r % MOST_ROWS] =
            shtc_graph_input(&graph, (shtc_input){0, r, SHTC_ON_CELLS, "row", 0});
    }
    shtc_matrix hessian = {.size = block->size};
    for (int k = 0; k < block->size; k++)
        shtc_block_express(block, &graph, inputs[1], inputs[2], block->size, block->hessian.at[k],
                           hessian.at[k]);
    (use == SOLVE ? shtc_matrix_solve : shtc_matrix_multiply)(&graph, &hessian, inputs[0], y);
    shtc_assignment assignments[MOST_ROWS];
    for (int k = 0; k < block->size; k++)
        assignments[k] = (shtc_assignment){k, y[k]};
    shtc_program program;
    assert_succeeds(shtc_program_create(&graph, block->size, assignments, &program, &error), error);
    shtc_program_set_scalars(&program, NULL);
    shtc_program_interpret(&program, COUNT, rows);
    shtc_program_destroy(&program);
    shtc_graph_destroy(&graph);
}

/* All that a block yields, with each of its materials equal to `material`. */
typedef struct {
    table density, dual, bounds, product, solution;
} results;

static inline void evaluate_block(const char *system, const shtc_block *block, double material,
                                  results *out) {
    table q, materials;
    fill_state(&q, system, block);
    fill(&materials, 3, material, 0);
    memset(out, 0, sizeof *out);
    shtc_block_density(block, COUNT, rows_of(&q), rows_of(&materials), out->density.at[0]);
    shtc_block_dual(block, COUNT, rows_of(&q), rows_of(&materials), rows_of(&out->dual));
    shtc_block_bounds(block, COUNT, rows_of(&q), rows_of(&materials), rows_of(&out->bounds));
    fill(&out->product, 2, 0, 0.2);
    out->solution = out->product;
    apply_hessian(block, MULTIPLY, &q, &materials, &out->product);
    apply_hessian(block, SOLVE, &q, &materials, &out->solution);
}

static inline void assert_energies_agree(const char *system, const shtc_energy *a,
                                         const shtc_energy *b, double material) {
    static results first, second;
    const int blocks = shtc_energy_block_count(a);
    for (int k = 0; k < blocks; k++) {
        evaluate_block(system, shtc_energy_block(a, k), material, &first);
        evaluate_block(system, shtc_energy_block(b, k), material, &second);
        assert_tables_close(&first.density, &second.density, 1, 1e-14);
        assert_tables_close(&first.dual, &second.dual, MOST_ROWS, 1e-14);
        assert_tables_close(&first.bounds, &second.bounds, MOST_ROWS, 1e-13);
        assert_tables_close(&first.product, &second.product, MOST_ROWS, 1e-14);
        assert_tables_close(&first.solution, &second.solution, MOST_ROWS, 1e-14);
    }
}

/* Calls `check` for each named energy, collocated and then, where it can be, staggered. */
static inline void for_each_named(void (*check)(const shtc_named_energy *named, bool staggered)) {
    for (int i = 0; shtc_catalogue_at(i); i++) {
        check(shtc_catalogue_at(i), false);
        if (!named_system(shtc_catalogue_at(i)->system)->is_fluid)
            check(shtc_catalogue_at(i), true);
    }
}

#define BORN_INFELD "sqrt(1 + B^2 + D^2 + B^2*D^2 - dot(B, D)^2)"

#endif
