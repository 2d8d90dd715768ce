/* A scope with two parameters and three materials, and formulas evaluated in it. */
#ifndef SHTC_TESTS_FORMULA_FIXTURE_H
#define SHTC_TESTS_FORMULA_FIXTURE_H

#include "check.h"
#include "formula/formula.h"

static shtc_parameter parameters[] = {{"a", 2, false}, {"sigma", 0.25, false}};
static shtc_definition definitions[] = {
    {"index", "1 + a*x", false}, {"eps", "index^2", false}, {"measured", NULL, false}};
static const shtc_scope scope = {parameters, 2, definitions, 3, true, true, false};

static inline shtc_formula *formula_of(const char *text) {
    shtc_formula *formula = NULL;
    shtc_error error;
    assert_succeeds(shtc_formula_create(text, &scope, &formula, &error), error);
    return formula;
}

static inline double value_at(const shtc_formula *formula, const double point[3], double time) {
    double value = NAN;
    shtc_formula_evaluate(formula, 1, (const double *[]){point, point + 1, point + 2}, time,
                          &value);
    return value;
}

#endif
