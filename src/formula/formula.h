/* Formulas in position and time: initial data, materials, sources and exact solutions. */
#ifndef SHTC_FORMULA_FORMULA_H
#define SHTC_FORMULA_FORMULA_H

#include <stdbool.h>

#include "formula/graph.h"

typedef struct {
    const char *name;
    double value;
    bool used; /* set when a formula refers to it */
} shtc_parameter;

/* A named function of position: a material. */
typedef struct {
    const char *name;
    const char *text; /* NULL if its values come from a file; only an energy or a rate can use it */
    bool used;        /* set when a formula refers to it */
} shtc_definition;

/* The names that a formula may use. A definition may use the definitions before it. */
typedef struct {
    shtc_parameter *parameters;
    int parameter_count;
    shtc_definition *definitions;
    int definition_count;
    bool has_position; /* x, y, z; they are zero beyond the grid's dimension */
    bool has_time;     /* t */
    bool has_delta;    /* delta(), whose name counts only before "(" */
} shtc_scope;

/* Keeps no reference to its text or scope. */
typedef struct shtc_formula shtc_formula;

/* A failure is SHTC_BAD_INPUT and names the cause; the caller adds file, line and key. */
shtc_status shtc_formula_create(const char *text, const shtc_scope *scope, shtc_formula **formula,
                                shtc_error *error);
void shtc_formula_destroy(shtc_formula *formula);

/* The finite value of a formula in parameters alone. */
shtc_status shtc_formula_constant(const char *text, const shtc_scope *scope, double *value,
                                  shtc_error *error);

/* Evaluates `count` points, any number of them, without allocating. A point's result does not
 * depend on its neighbours or its place in the row. */
void shtc_formula_evaluate(const shtc_formula *formula, int count, const double *const position[3],
                           double time, double *values);

/* Owned by the formula. The index of a coordinate's input is its axis. */
const shtc_graph *shtc_formula_graph(const shtc_formula *formula, shtc_node *root);

/* factor(x, t) * delta(arguments[0]) * ... * delta(arguments[count - 1]) */
typedef struct {
    int count;
    shtc_formula *arguments[3], *factor;
} shtc_formula_delta;

/* The formula's terms with deltas, which it owns; NULL past the last. All other functions here see
 * only the sum of its other terms. */
const shtc_formula_delta *shtc_formula_delta_at(const shtc_formula *formula, int index);

/* True for NULL too. */
bool shtc_formula_is_zero(const shtc_formula *formula);

/* Whether it holds an inequality or a rounding of position. */
bool shtc_formula_may_jump(const shtc_formula *formula);

/* Whether it compares a function of position with ==. */
bool shtc_formula_tests_equality(const shtc_formula *formula);

/* One term shape(x) * signal(t) * rest(x, t). `rest` is NULL where the term separates. */
typedef struct {
    shtc_formula *shape, *signal, *rest;
} shtc_formula_term;

void shtc_formula_term_destroy(shtc_formula_term *term);

enum { SHTC_MAX_TERMS = 8 };

/* Writes a formula as a sum of terms, moving as much as it can out of `rest`. The caller destroys
 * the factors. */
shtc_status shtc_formula_separate(const shtc_formula *formula,
                                  shtc_formula_term terms[SHTC_MAX_TERMS], int *term_count,
                                  shtc_error *error);

/* True for pi, x, y, z, t and the names of functions. */
bool shtc_formula_reserves(const char *name);

/* The usage line of function `index`, such as "atan2(y, x)"; NULL past the last. */
const char *shtc_formula_function_usage(int index);

#endif
