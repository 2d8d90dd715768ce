/* Seeded smooth formulas of moderate size, with their values computed independently. */
#ifndef SHTC_TESTS_RANDOM_FORMULA_H
#define SHTC_TESTS_RANDOM_FORMULA_H

#include "base/text.h"
#include "check.h"

typedef struct {
    const char *text;
    double value;
} leaf;

typedef struct {
    leaf leaves[5]; /* conditions test the first */
    uint64_t seed;
    shtc_text text;
} formula_source;

/* Appends a formula to the source's text and returns its value. */
static inline double random_formula(formula_source *source, int depth) {
    static const char *const forms[][3] = {{"(", " + ", ")"},        {"(", " - ", ")"},
                                           {"(", "*", ")"},          {"(-", "/(2 + ", "^2))"},
                                           {"sin(", " - ", ")"},     {"exp(cos(", " + ", "))"},
                                           {"if(x > 0, ", ", ", ")"}};
    if (depth == 0 || random_below(&source->seed, 6) == 0) {
        const leaf *chosen = &source->leaves[random_below(&source->seed, 5)];
        shtc_text_append(&source->text, "%s", chosen->text);
        return chosen->value;
    }
    const int form = random_below(&source->seed, 7);
    shtc_text_append(&source->text, "%s", forms[form][0]);
    const double a = random_formula(source, depth - 1);
    shtc_text_append(&source->text, "%s", forms[form][1]);
    const double b = random_formula(source, depth - 1);
    shtc_text_append(&source->text, "%s", forms[form][2]);
    const double values[] = {a + b,
                             a - b,
                             a * b,
                             -a / (2 + b * b),
                             sin(a - b),
                             exp(cos(a + b)),
                             source->leaves[0].value > 0 ? a : b};
    return values[form];
}

#endif
